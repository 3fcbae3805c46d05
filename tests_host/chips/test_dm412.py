"""The DM412 driver on the mock, decoded by the virtual chain."""

import numpy as np
import pytest

from ledwave import DM412
from ledwave_host import MockBackend
from tests_host.lamps import assert_frames, frames_of, show, words
from tests_host.support import in_format, levels_of

both_latches = pytest.mark.parametrize("latch", [4, None])


def build(count=3, **settings):
    mock = MockBackend()
    return mock, DM412(2, 3, count, backend=mock, **settings)


def last_bytes(trace, count):
    return np.packbits(trace["DAI"].level_before(trace["CKI"].rising))[-count:].tobytes()


@both_latches
@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("count", [1, 2, 300])
def test_a_chain_starts_dark_shows_16_bits_exactly_and_ends_dark(latch, invert, count):
    pictures = [words(count, seed) for seed in range(2)]
    mock, lamps = build(count, latch=latch, invert=invert, format="RGB48")
    with lamps:
        for picture in pictures:
            show(lamps, picture)
    assert_frames(mock.trace, pictures, invert=invert)
    assert set(mock.trace) == {"CKI", "DAI"} | ({"STI"} if latch else set())


def test_the_farthest_chip_goes_first_as_r_g_b_with_the_high_bit_first():
    mock, lamps = build(2, latch=4, format="RGB48")
    lamps[:] = [(0x1234, 0, 0), (0, 0, 0xFFFF)]
    lamps.show()
    assert last_bytes(mock.trace, 12) == bytes.fromhex("0000 0000 FFFF 1234 0000 0000")


def test_color_order_names_the_leds_on_the_three_outputs():
    mock, lamps = build(1, format="RGB48", color_order="GBR")
    lamps[0] = (1, 2, 3)
    lamps.show()
    assert last_bytes(mock.trace, 6) == bytes.fromhex("0002 0003 0001")


@pytest.mark.parametrize("format", ["RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"])
@pytest.mark.parametrize("invert", [False, True])
def test_each_format_goes_through_gamma_and_brightness(format, invert):
    stored, fractions, gamma = in_format(format, 86, 1)
    mock, lamps = build(86, format=format, buffer=bytearray(stored), brightness=0.2, invert=invert)
    lamps.show()
    expected = levels_of(fractions[0], 65535, 0.2, gamma, largest=1)
    np.testing.assert_array_equal(frames_of(mock.trace, 86, invert=invert)[-1], expected)


def test_sti_rests_high_and_pulses_low_after_the_last_clock():
    trace = build(latch=4)[0].trace
    (start,), (end,) = trace["STI"].pulses(0)
    assert trace["STI"].initial == trace["STI"].final == 1
    assert start - trace["CKI"].edges[-1] >= 1000 and end - start == 20_000


@pytest.mark.parametrize("settings, level_ns", [({}, 20_000), ({"latch_us": 1}, 1000)])
def test_the_automatic_latch_is_eight_pulses_of_dai_with_cki_high(settings, level_ns):
    trace = build(**settings)[0].trace
    assert len(trace["CKI"].rising) == 3 * 48 and trace["CKI"].final == 1
    assert trace["DAI"].edges[0] > trace["CKI"].edges[-1]
    assert list(np.diff(trace["DAI"].edges)) == [level_ns] * 15


@pytest.mark.parametrize("settings, period_ns", [({}, 1000), ({"clock_hz": 20_000_000}, 50)])
def test_the_clock_is_1_mhz_unless_asked_and_reaches_20(settings, period_ns):
    mock, lamps = build(latch=4, format="RGB48", **settings)
    with lamps:
        show(lamps, words(3))
    assert_frames(mock.trace, [words(3)])
    assert np.diff(mock.trace["CKI"].rising).min() == period_ns == 10**9 // lamps.clock_hz


@pytest.mark.parametrize("invert", [False, True])
def test_max_milliamps_dims_a_frame_that_would_draw_more(invert):
    mock, lamps = build(10, max_milliamps=318, led_milliamps=20, invert=invert)
    lamps.fill(0xFFFFFF)
    lamps.show()
    drawn = 10 * 1.8 + 20 * frames_of(mock.trace, 10, invert=invert)[-1].sum() / 65535
    assert 0.97 * 318 <= drawn <= 318


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"pixels": 0}, "pixels=0 .* 1 to 65535"),
        ({"pixels": 2.0}, "pixels=2.0 .* whole"),
        ({"clock_hz": 20_000_001}, "clock_hz=20000001 .* 20000000"),
        ({"clock_hz": "fast"}, "clock_hz='fast'"),
        ({"clock_hz": float("nan")}, "clock_hz=nan"),
        ({"latch_us": 0}, "latch_us=0 .* 1 to 1000"),
        ({"invert": "no"}, "invert='no' .* False, True"),
        ({"latch": 2}, "CKI and STI are both 2"),
        ({"readback": 3}, "DAI and DAO are both 3"),
        ({"data": None}, "DAI=None is not a pin"),
        ({"max_milliamps": 100}, "led_milliamps=None .* Rext"),
        ({"led_milliamps": 201}, "led_milliamps=201 .* 5 to 200"),
        ({"max_milliamps": 5, "led_milliamps": 20}, "max_milliamps=5 "),
        ({"buffer": bytearray(8)}, "8 bytes, but 3 RGB888 pixels take 9"),
    ],
)
def test_bad_settings_are_refused_before_a_pin_moves(settings, message):
    mock = MockBackend()
    with pytest.raises(ValueError, match=message):
        DM412(**{"clock": 2, "data": 3, "pixels": 3, "backend": mock} | settings)
    assert not any(len(signal.edges) for signal in mock.trace.values())


@pytest.mark.parametrize(
    "key, color",
    [
        (3, (1, 2, 3)),
        (0, (1, 2, 65536)),
        (0, (1, 2)),
        (0, "red"),
        (slice(None), [(1, 2, 3), (4, 5, 6), (7, 8, -1)]),
        (slice(None), [(1, 2, 3), (4, 5, 6)]),
    ],
)
def test_an_assignment_that_raises_changes_and_sends_nothing(key, color):
    mock, lamps = build(format="RGB48", auto_write=True)
    lamps.fill((9, 9, 9))
    with pytest.raises((IndexError, ValueError)):
        lamps[key] = color
    assert lamps[:] == [(9, 9, 9)] * 3
    assert len(mock.trace["CKI"].rising) == 2 * 3 * 48  # black, and the fill


def test_after_deinit_nothing_more_is_sent():
    mock, lamps = build(readback=5)
    lamps.deinit()
    lamps.deinit()
    for method in (lamps.show, lamps.open_leds):
        with pytest.raises(RuntimeError, match="shut down"):
            method()
    assert len(frames_of(mock.trace, 3)) == 2
