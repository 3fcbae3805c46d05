"""The virtual SM16238S panel finds the scans of any schedule, and adds up each LED's time."""

import numpy as np
import pytest

from ledwave_host import VirtualSM16238S
from tests_host.virtual.sm16238s_waveform import Wires, by_plane, by_row, noise, pieces, word

SPREAD = (9, 8, 3, 9, 7, 4, 9, 8, 2, 9, 6, 5, 1, 0)
SCHEDULES = {
    "rows": (10, by_row(4, range(10))),
    "rows, longest first": (12, by_row(4, range(11, -1, -1))),
    "planes": (4, by_plane(4, range(4))),
    "planes, longest first": (4, by_plane(4, (3, 2, 1, 0))),
    "spread": (10, by_plane(4, SPREAD)),
    "one bit": (1, by_plane(4, [0])),
}
every_schedule = pytest.mark.parametrize(("depth", "steps"), SCHEDULES.values(), ids=SCHEDULES)
deep_schedules = pytest.mark.parametrize(
    ("depth", "steps"), list(SCHEDULES.values())[:-1], ids=list(SCHEDULES)[:-1]
)


def fed(wires, **options):
    return VirtualSM16238S(16, 8, **options).feed(wires.trace())


def assert_shows(panel, pictures, depth):
    assert panel.faults == [] and panel.warnings == []
    assert [frame.full_scale for frame in panel.frames] == [2**depth - 1] * len(pictures)
    assert np.array_equal([frame.levels for frame in panel.frames], pictures)


@every_schedule
@pytest.mark.parametrize("scans", [1, 2, 3])
def test_each_scan_is_a_frame_despite_rounded_times(depth, steps, scans):
    pictures, wires = [noise(depth, seed=n) for n in range(scans)], Wires()
    for picture in pictures:
        wires.scan(picture, steps, unit=7e9 / 150e6)
    assert_shows(fed(wires), pictures, depth)


@deep_schedules
@pytest.mark.parametrize(
    "units", [(80, 40), (40, 80, 80), (320, 160, 80, 40), (90, 53.3, 90, 53.3)]
)
def test_brightness_may_change_between_scans(depth, steps, units):
    wires = Wires()
    for unit in units:
        wires.scan(noise(depth), steps, unit)
    panel = fed(wires)
    assert_shows(panel, [noise(depth)] * len(units), depth)
    assert panel.shortest_pulse_ns == int(units[-1])


@every_schedule
@pytest.mark.parametrize("share", [0.02, 0.13, 0.3])
def test_a_capture_may_start_and_end_in_mid_scan(depth, steps, share):
    trace = Wires().scan(noise(depth), steps * 4).trace()
    part = trace.between(int(share * trace.end_ns), int(0.95 * trace.end_ns))
    panel = VirtualSM16238S(16, 8).feed(part)
    assert len(panel.frames) >= 2
    assert_shows(panel, [noise(depth)] * len(panel.frames), depth)


@every_schedule
def test_a_pause_in_mid_scan_costs_no_frame(depth, steps):
    picture = noise(depth)
    wires = Wires().scan(picture, steps + steps[:3]).wait(50_000_000)
    panel = fed(wires.scan(picture, steps[3:]))
    assert_shows(panel, [picture] * 2, depth)
    assert 50_000_000 < panel.longest_dark_ns < 51_000_000


@every_schedule
@pytest.mark.parametrize("before", [0, 1])
def test_an_abandoned_scan_is_no_frame(depth, steps, before):
    wires = Wires().scan(noise(depth), steps * before + steps[:3])
    panel = fed(wires.scan(noise(depth, seed=1), steps * 2))
    assert_shows(panel, [noise(depth)] * before + [noise(depth, seed=1)] * 2, depth)


def test_half_a_first_scan_is_no_frame():
    panel = fed(Wires().scan(noise(10), by_plane(4, SPREAD)[:28]))
    assert panel.frames == [] and panel.full_scale == 0 and not panel.lit_ns.any()
    assert panel.scan_hz == panel.lit_share == panel.shortest_pulse_ns == 0


def test_the_depth_may_change():
    wires = Wires().scan(noise(3), by_row(4, range(3)) * 2).scan(noise(5), by_row(4, range(5)))
    panel = fed(wires)
    assert [frame.full_scale for frame in panel.frames] == [7, 7, 31]
    assert np.array_equal(panel.levels, noise(5))


def test_pulses_that_are_not_powers_of_two_show_in_the_levels():
    steps = [(row, plane, units) for plane, units in enumerate((1, 2, 5)) for row in range(4)]
    panel = fed(Wires().scan(noise(3), steps * 2))
    assert panel.full_scale == 8 and np.array_equal(panel.levels, noise(3) + (noise(3) >> 2))


def test_rows_that_are_never_selected_stay_dark():
    panel = fed(Wires().scan(noise(3), by_row(2, range(3)) * 2))
    assert np.array_equal(panel.levels[:2], noise(3)[:2]) and not panel.levels[2:4].any()


@pytest.mark.parametrize("order", [by_row, by_plane])
@pytest.mark.parametrize("scans", [1, 3])
def test_bit_banged_pulses_are_counted(order, scans):
    rng = np.random.default_rng(0)
    wires = Wires().scan(noise(3), order(4, range(3)) * scans, lambda: rng.integers(2000, 9000))
    assert_shows(fed(wires, steady_clock=False), [noise(3)] * scans, 3)


def test_several_steady_pulses_may_light_one_latch():
    assert_shows(fed(Wires().scan(noise(3), by_row(4, range(3)), lambda: 46.67)), [noise(3)], 3)


@pytest.mark.parametrize("scans", [1, 2])
def test_times_and_rates(scans):
    panel = fed(Wires().scan(noise(2), by_row(4, range(2)) * scans, unit=100))
    row_ns = 2 * (16 * 50 + 4 * 40) + 300
    assert np.array_equal(panel.lit_ns, 100 * noise(2))
    assert np.array_equal(panel.total_lit_ns, scans * 100 * noise(2))
    assert panel.scan_hz == pytest.approx(1e9 / (4 * row_ns))
    assert panel.lit_share == pytest.approx(300 / row_ns)
    assert panel.longest_dark_ns == (3 * row_ns if scans > 1 else 0) + 960
    assert np.allclose(panel.light, noise(2) / 3)


def test_the_first_bit_sent_is_out15_of_the_far_chip_at_the_left():
    panel = VirtualSM16238S(32, 2).feed(Wires().send([1] + [0] * 31).pulse(50).trace())
    assert np.flatnonzero(panel.latched[0]).tolist() == [31]
    assert np.flatnonzero(panel.lit_ns[0, :, 0]).tolist() == [0]


@every_schedule
def test_pieces_give_the_same_result_as_the_whole(depth, steps):
    wires, scans = Wires(), 150 * 4 // len(steps)  # past the point where scans are settled
    for n in range(scans):
        wires.scan(noise(depth, seed=n), steps, 60 if n < scans - 3 else 46.67)
    trace = wires.scan(noise(depth), steps[:2], 46.67).set("OE", 0, 500).trace()
    whole, cut = VirtualSM16238S(16, 8).feed(trace), VirtualSM16238S(16, 8)
    for part in pieces(trace, 40):
        cut.feed(part)
    for panel in (whole, cut):
        assert_shows(panel, [noise(depth, seed=n) for n in range(scans)], depth)
    assert [f.time_ns for f in cut.frames] == [f.time_ns for f in whole.frames]
    for name in ("lit_ns", "total_lit_ns", "scan_hz", "longest_dark_ns", "latched", "is_lit"):
        assert np.array_equal(getattr(cut, name), getattr(whole, name)), name


def test_a_frame_that_was_cleared_does_not_come_again():
    wires, panel, start = Wires(), VirtualSM16238S(16, 8), 0
    for n in range(3):
        trace = wires.scan(noise(10, seed=n), by_plane(4, SPREAD)).trace()
        panel.feed(trace.between(start, trace.end_ns))
        assert_shows(panel, [noise(10, seed=n)], 10)
        panel.frames.clear()
        start = trace.end_ns
        wires.wait(10)


STARTS = [  # chip, (word, clocks under LE) in order, clocks under the data latch
    ("fm6126a", [(0x7FFF, 11), (0x0040, 12)], 0),
    ("fm6126a", [(0x0040, 12), (0xFFC0, 11), (0, 3)], 3),
    ("fm6124", [(0x07E0, 11), (0x0040, 12)], 1),
    ("icn2038s", [(0x07E0, 11), (0x0040, 12)], 1),
    ("dp3246", [(0, 3), (0x00FF, 11), (0xFF00, 12), (0, 3)], 3),
    ("fm6127", [(0xFFCE, 11), (0xE062, 12), (0x5F00, 10)], 0),
]


@pytest.mark.parametrize(("chip", "writes", "under_le"), STARTS)
def test_a_sibling_takes_its_own_start_up_sequence(chip, writes, under_le):
    wires = Wires()
    for value, clocks in writes:
        wires.send(word(value), clocks)
    wires.scan(noise(2), by_row(4, range(2)), under_le=under_le)
    panel = fed(wires, chip=chip)
    assert_shows(panel, [noise(2)], 2)
    assert [(c.word, c.clocks) for c in panel.commands] == [w for w in writes if w[1] > 3]
    assert {fault.rule for fault in fed(wires).faults} == {"undocumented-command"}


def test_an_fm6126a_is_dark_until_its_outputs_are_enabled():
    wires = Wires().send(word(0x0040), 11).send(word(0xFFBF), 12)
    wires.scan(noise(2), by_row(4, range(2))).send(word(0x0040), 12)
    wires.scan(noise(2), by_row(4, range(2)))
    assert_shows(fed(wires, chip="fm6126a"), [0 * noise(2), noise(2)], 2)


def test_an_unknown_chip_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"chip='fm1'.*fm6126a"):
        VirtualSM16238S(16, 8, chip="fm1")
