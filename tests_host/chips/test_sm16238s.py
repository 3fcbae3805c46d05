"""The SM16238S panel on the mock. The limits are the datasheet's."""

import numpy as np
import pytest

from ledwave import SM16238S, Hub75
from ledwave_host import MockBackend, VirtualSM16238S
from tests_host.mock_rig import MockRig
from tests_host.support import hub75_arguments, in_format, levels_of, noise

PINS = Hub75(**hub75_arguments())


def make_rig(width=32, height=8, **settings):
    return MockRig(width, height, "SM16238S", **settings)


def pulses(mock):
    starts, ends = mock.trace["OE"].pulses(0)
    return ends - starts


@pytest.mark.parametrize("depth", range(1, 13))
@pytest.mark.parametrize("split", [1, 4])
def test_lit_time_is_the_level_times_the_shortest_pulse(depth, split):
    rig, picture = make_rig(depth=depth, split=split, pulse_ns=50), noise(32, 8)
    rig.show(picture)
    np.testing.assert_array_equal(rig.virtual.lit_ns, 50 * levels_of(picture, 2**depth - 1))


@pytest.mark.parametrize("format", ["RGB565", "RGB565_SWAPPED", "XRGB8888", "RGB48"])
def test_every_format_decodes(format):
    pixels, light, gamma = in_format(format, 32, 8)
    levels = make_rig(format=format).show(pixels)
    np.testing.assert_array_equal(levels, levels_of(light, 1023, gamma=gamma, largest=1))


@pytest.mark.parametrize("split", [1, 2, 4, 8])
def test_oe_pulses_are_powers_of_two_and_never_under_35_ns(split):
    rig = make_rig(16, 2, clock_hz=30_000_000, split=split)
    assert set(pulses(rig.mock)) == {35 << n for n in range(10) if 1 << n <= 512 // split}


def test_the_next_line_shifts_while_the_last_is_lit():
    rig = make_rig(depth=4, pulse_ns=4000)
    trace = rig.mock.trace
    assert np.mean(trace["OE"].level_before(trace["CLK"].rising) == 0) > 0.8


def test_by_default_no_clock_runs_under_le_and_each_chip_gets_16_clocks():
    rig = make_rig(48, 4)
    rig.show(noise(48, 4))
    rig.panel.show()
    trace = rig.mock.trace
    assert set(trace.high_widths("LAT")) == {0}
    assert set(np.diff(np.searchsorted(trace["CLK"].rising, trace["LAT"].rising))) == {48}
    assert not trace["CLK"].level_before(trace["R1"].edges + 1).any()


@pytest.mark.parametrize("blanking_ns", [0, 300, 5000])
def test_the_row_changes_and_the_latch_falls_in_the_dark_with_time_to_settle(blanking_ns):
    trace = make_rig(blanking_ns=blanking_ns).mock.trace
    on, off = trace["OE"].pulses(0)
    changes = trace["A"].edges
    assert (on - trace["LAT"].falling).min() == blanking_ns
    assert (changes - off[np.searchsorted(off, changes, "right") - 1]).min() == blanking_ns


def test_brightness_shortens_oe_first_and_keeps_the_scan_rate():
    rig, picture = make_rig(pulse_ns=160), noise(32, 8)
    rig.show(picture)
    rate = rig.virtual.scan_hz
    for brightness, pulse_ns in (0.5, 80), (0.25, 40), (0.1, 35), (1, 160):
        rig.panel.brightness = brightness
        rig.show()
        levels = levels_of(picture, 1023, brightness * 160 / pulse_ns)
        np.testing.assert_array_equal(rig.virtual.lit_ns, pulse_ns * levels)
        assert rig.virtual.scan_hz == pytest.approx(rate, rel=1e-3)
    rig.panel.brightness = 0
    assert not rig.show().any()


def test_the_reported_rates_are_those_on_the_wire():
    rig = make_rig(64, 64)
    rig.show(noise(64, 64))
    assert rig.panel.frame_hz == pytest.approx(rig.virtual.scan_hz, rel=0.01)
    assert rig.panel.lit_share == pytest.approx(rig.virtual.lit_share, rel=0.01)
    assert rig.panel.pulse_ns == rig.virtual.shortest_pulse_ns
    assert rig.panel.refresh_hz == 4 * rig.panel.frame_hz


@pytest.mark.parametrize("pulse_ns", [35, 200])
def test_max_milliamps_holds(pulse_ns):
    rig = make_rig(rext_ohms=1716, max_milliamps=200, brightness=0.8, pulse_ns=pulse_ns)
    rig.panel.fill(0xFFFFFF)
    rig.show()
    milliamps = 10 * rig.virtual.lit_ns.sum() * 1e-9 * rig.virtual.scan_hz + 12 * 5.9
    assert 185 < milliamps <= 200


def test_a_paused_panel_is_dark_and_shows_the_latest_picture_on_resume():
    rig, picture = make_rig(), noise(32, 8)
    rig.show(255 - picture)
    rig.panel.pause()
    rig.panel.blit(picture.tobytes())
    rig.panel.show()
    assert rig.is_silent()
    rig.panel.resume()
    np.testing.assert_array_equal(rig.look().levels, levels_of(picture, 1023))


def test_deinit_leaves_oe_high_and_zeros_latched():
    rig = make_rig()
    with pytest.raises(KeyboardInterrupt), rig.panel:
        rig.panel.fill(0xFFFFFF)
        rig.panel.show()
        raise KeyboardInterrupt
    assert not rig.look().is_lit
    assert not rig.virtual.latched.any()


def written(trace, width):
    """For each LE pulse, its clocks and the R1 words before it."""
    clocks, highs = trace["CLK"].rising, trace.high_widths("LAT")
    bits = trace["R1"].level_before(clocks)
    ends = np.searchsorted(clocks, trace["LAT"].falling)
    words = [set(np.packbits(bits[end - width : end]).view(">u2")) for end in ends]
    return list(zip(words, highs, strict=True))


@pytest.mark.parametrize(
    "init, chip, writes, latch",
    [
        ("fm6126a", "fm6126a", [(0x7FFF, 11), (0x0040, 12)], 0),
        ("fm6126a-3", "fm6126a", [(0x0040, 12), (0xFFC0, 11), (0, 3)], 3),
        ("fm6124", "fm6124", [(0x07E0, 11), (0x0040, 12), (0, 1)], 1),
        ("icn2038s", "icn2038s", [(0x07E0, 11), (0x0040, 12), (0, 1)], 1),
        ("dp3246", "dp3246", [(0, 3), (0x00FF, 11), (0xFF00, 12), (0, 3)], 3),
        ("fm6127", "fm6127", [(0xFFCE, 11), (0xE062, 12), (0x5F00, 10)], 0),
        ([(0xFFFF, 11), (0x0040, 12)], "fm6126a", [(0xFFFF, 11), (0x0040, 12)], 0),
    ],
)
def test_init_spans_the_chain_can_be_repeated_and_lights_its_chip(init, chip, writes, latch):
    mock, picture = MockBackend(), noise(48, 4)
    panel = SM16238S(PINS, 48, 4, init=init, backend=mock)
    panel.blit(picture.tobytes())
    panel.show()
    trace = mock.take()
    seen = VirtualSM16238S(48, 4, chip=chip).feed(trace)
    seen.check()
    np.testing.assert_array_equal(seen.levels, levels_of(picture, 1023))
    expected = [({word}, clocks) for word, clocks in writes]
    assert written(trace, 48)[: len(writes)] == expected
    assert set(trace.high_widths("LAT")[len(writes) :]) == {latch}
    panel.initialize()
    assert written(mock.take(), 48)[: len(writes)] == expected


def test_a_raw_write_reaches_every_chip_in_the_dark():
    rig = make_rig()
    rig.look()
    rig.panel.write_register(0x1234, 7)
    trace = rig.mock.take()
    assert written(trace, 32)[0] == ({0x1234}, 7)
    assert trace["OE"].initial == 1
    assert trace["OE"].edges[0] > trace["LAT"].falling[1]


@pytest.mark.parametrize(
    "name, values, fix",
    [
        ("depth", [0, 13, 8.0], "from 1 to 12"),
        ("clock_hz", [0, 30_000_001], "to 30000000"),
        ("pulse_ns", [34, 2000, 40.5], "from 35 to 1953"),
        ("blanking_ns", [-1, None], "from 0 to 100000"),
        ("split", [0, 3], "1, 2, 4, 8"),
        ("init", ["fm6128", 5], "'fm6126a'"),
        ("latch_clocks", [-1, 4], "from 0 to 3"),
        ("rext_ohms", [500, "1k"], "from 536 to 17160"),
    ],
)
def test_what_cannot_work_is_refused_before_a_pin_moves(name, values, fix):
    for value in values:
        mock = MockBackend()
        with pytest.raises(ValueError, match=f"{name}=.*{fix}"):
            SM16238S(PINS, 32, 8, backend=mock, **{name: value})
        assert not mock.trace
