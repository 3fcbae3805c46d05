"""The virtual panel's PWM modes, edge modes, current and rates, on hand-made waveforms."""

import numpy as np
import pytest

from ledwave_host.virtual import VirtualDP3365S
from tests_host.virtual.waveform import (
    DDR,
    SDR,
    VSYNC,
    Controller,
    idle,
    join,
    overlay,
    to_ddr_trace,
    to_trace,
)

# 3 lines and 4 groups, with a ROW every 32 clocks of 80 ns; a line's PWM is 16 clocks.
C, FREE, ASYNC, FAST = (Controller(mode=mode) for mode in (1, 2, 3, 4))
ONE, TWO = C.picture(1), C.picture(2)
BLACK = np.zeros_like(ONE)


def fed(*waves, **options):
    return VirtualDP3365S(32, 6, **options).feed(to_trace(join(*waves)))


def rules(panel):
    return {fault.rule for fault in panel.faults}


def shown(panel):
    panel.check()
    return [frame.levels.tolist() for frame in panel.frames]


def cycles(count):
    return np.tile(C.scan(), count)


def test_mode_2_keeps_showing_a_picture_sent_once():
    panel = fed(FREE.start(ONE), idle(999), cycles(3))
    assert shown(panel) == [ONE.tolist()] * 3 and panel.mode == 2


def test_mode_2_takes_lines_with_pauses_and_a_vsync_in_mid_cycle():
    latches = C.latches(TWO)
    lines = [join(*latches[at : at + 16], idle(77)) for at in (0, 16, 32)]
    sent = join(C.write(8, 0x3F), C.write(0x0B, 0x40), *lines, VSYNC)
    assert 4 < len(sent) / len(C.scan()) < 5
    assert shown(fed(FREE.start(ONE), overlay(cycles(6), sent))) == [ONE.tolist()] * 5 + [
        TWO.tolist()
    ]


@pytest.mark.parametrize("rest", [cycles(1)[:-1], cycles(1)[32:]], ids=["cycle", "line"])
def test_mode_2_refuses_an_early_row(rest):
    assert "row-broken" in rules(fed(FREE.start(ONE), cycles(1)[:-1], rest))


def test_mode_2_may_stop_only_after_black():
    def stopped_after(picture):
        return fed(
            FREE.start(ONE), overlay(cycles(5)[:-64], join(C.upload(picture), VSYNC)), idle(99)
        )

    assert rules(stopped_after(BLACK)) == set()
    assert rules(stopped_after(TWO)) == {"row-broken"}


@pytest.mark.parametrize(("picture", "expected"), [(ONE, {"clock-stopped"}), (BLACK, set())])
@pytest.mark.parametrize("early", [1, 40], ids=["between-cycles", "in-a-cycle"])
def test_mode_2_needs_its_clock_until_black(picture, expected, early):
    wave = join(FREE.start(picture), cycles(1)[:-early])
    trace = to_trace(wave, [80] * (len(wave) - 1) + [9000])
    assert rules(VirtualDP3365S(32, 6).feed(trace)) == expected


def test_mode_2_may_pause_on_an_unsteady_clock():
    panel = fed(FREE.start(ONE), cycles(1), idle(500), cycles(1), idle(500), steady_clock=False)
    assert shown(panel) == [ONE.tolist()] * 2


def test_mode_2_has_no_row_before_the_first_picture():
    assert rules(fed(FREE.configure(), FREE.upload(ONE), C.line(0, 12))) == {"row-before-picture"}


def test_mode_3_carries_its_cycle_across_vsync():
    six_groups, the_rest = np.split(cycles(3), [6 * 3 * 32])
    panel = fed(ASYNC.start(ONE), overlay(six_groups, C.upload(TWO)), VSYNC, the_rest)
    assert shown(panel) == [ONE.tolist(), ONE.tolist(), TWO.tolist()]


def test_mode_3_has_no_w12_for_a_vsync_in_mid_cycle():
    first = overlay(cycles(2)[: 6 * 3 * 32], C.upload(TWO))
    assert rules(fed(ASYNC.start(ONE), first, VSYNC, C.line(0, 12))) == {"w12-misplaced"}


def test_mode_4_repeats_whole_cycles():
    panel = fed(FAST.start(ONE), overlay(cycles(3), C.upload(TWO)), VSYNC, cycles(2))
    assert shown(panel) == [ONE.tolist()] * 3 + [TWO.tolist()] * 2
    cut = overlay(cycles(2)[: 6 * 3 * 32], C.upload(TWO))
    assert rules(fed(FAST.start(ONE), cut, VSYNC)) == {"cycle-cut-short"}


@pytest.mark.parametrize("controller", [FREE, ASYNC, FAST])
def test_every_repeat_begins_with_w12(controller):
    assert rules(fed(controller.start(ONE), cycles(1), C.line(0, 4))) == {"w12-missing"}


def test_chips_must_agree_on_the_mode():
    panel = fed(C.configure(), C.write(0x0C, [0x08, 0x48]), C.upload(ONE), VSYNC)
    assert rules(panel) == {"chips-disagree"} and panel.mode is None


def test_after_a_power_cycle_mode_2_waits_for_a_w12():
    panel = VirtualDP3365S(32, 6)
    panel.power_cycle()
    sent = join(idle(150), FREE.configure(), C.upload(ONE), VSYNC)
    assert 5.25 < len(sent) / len(C.scan()) < 5.75
    panel.feed(to_trace(overlay(cycles(7), sent)))
    assert shown(panel) == [ONE.tolist()]


@pytest.mark.parametrize(("controller", "repeats"), [(C, 1), (ASYNC, 2), (FAST, 3)])
def test_rates_are_measured_from_vsync_to_vsync(controller, repeats):
    frame = join(overlay(cycles(repeats), C.upload(ONE), idle(1995)), VSYNC)  # 2000 clocks
    assert fed(controller.start(ONE), frame[:-5]).frame_hz == 0
    panel = fed(controller.start(ONE), frame)
    assert panel.frame_hz == pytest.approx(6250)
    assert panel.refresh_hz == pytest.approx(6250 * 4 * repeats)
    assert panel.lit_share == pytest.approx(repeats * 12 * 16 / 2000)


def test_mode_2_rates_are_measured_from_w12_to_w12():
    panel = fed(FREE.start(ONE), cycles(2))
    expected = 0, 12.5e6 / (3 * 32), 0.5  # one VSYNC has no rate
    assert (panel.frame_hz, panel.refresh_hz, panel.lit_share) == pytest.approx(expected)


@pytest.mark.parametrize("offset", [0, 1], ids=["rising", "falling"])
def test_in_ddr_words_begin_on_either_edge_and_row_counts_rising_edges(offset):
    sent = join(idle(offset), C.configure(), C.upload(ONE), VSYNC)
    wave = join(sent, idle(len(sent) % 2), C.scan().repeat(2))
    panel = VirtualDP3365S(32, 6).feed(to_ddr_trace(wave, before=[SDR, DDR]))
    assert shown(panel) == [ONE.tolist()] and panel.ddr


@pytest.mark.parametrize(("edges", "ddr"), [(14, True), (15, False)])
def test_15_edges_return_to_sdr(edges, ddr):
    wave = join(idle(1), idle(edges) | DDR[1], idle(1))
    panel = VirtualDP3365S(32, 6).feed(to_ddr_trace(wave, before=[DDR]))
    assert panel.faults == [] and panel.ddr is ddr


def test_in_ddr_data_must_hold_still_at_falling_edges_too():
    panel = fed(DDR, idle(1), idle(1) | 1, idle(2))
    assert rules(panel) == {"setup-hold"} and "falling" in panel.faults[0].message


@pytest.mark.parametrize("where", range(4))
def test_a_stray_2_clock_le_shows_as_faults(where):
    parts = [C.configure(), C.write(2, 2), C.upload(ONE), VSYNC, C.scan()]
    parts.insert(where, DDR)
    assert rules(fed(*parts)) - {"setup-hold"}


def test_a_chip_that_starts_in_ddr_needs_the_sdr_command():
    assert shown(fed(C.play([ONE]), starts_in_ddr=True)) == [ONE.tolist()]
    panel = fed(C.play([ONE])[len(SDR) :], starts_in_ddr=True)
    assert panel.frames == [] and {"write-not-enabled", "unconfigured"} <= rules(panel)


def test_gain_knee_and_open_led_removal_come_from_the_registers():
    unwritten = fed(C.write(2, 2), idle(1))
    assert (unwritten.gain, unwritten.knee, unwritten.remove_open_leds) == ((None,) * 3, None, None)
    gains = np.array([0x0F, 0x7F, 0xFF] * 2)[:, None]
    panel = fed(C.write(8, gains), C.write(0x0B, 0x6B), C.write(0x0C, 0x0A), idle(1))
    assert (panel.gain, panel.knee, panel.remove_open_leds) == ((0.125, 1, 2), 3, True)


@pytest.mark.parametrize(
    ("knee", "limit", "rule"),
    [(0, 18, "over-knee-current"), (1, 21, "over-knee-current"), (2, 25, "over-current")],
)
def test_the_current_may_reach_its_limit_but_not_pass_it(knee, limit, rule):
    wave = join(C.write(0x0B, knee << 5), C.write(8, 0x7F), C.play([ONE]))
    assert rules(fed(wave, rext_ohms=np.ceil(18_000 / limit))) == set()
    assert rules(fed(wave, rext_ohms=np.ceil(18_000 / limit) - 1)) == {rule}


def test_a_gain_that_is_too_high_for_a_moment_counts_only_once_there_is_a_picture():
    moment = join(C.write(8, 0xFF), C.write(8, 0x7F), idle(1))
    assert rules(fed(C.configure(), moment, C.play([ONE]), rext_ohms=1000)) == set()
    assert rules(fed(C.play([ONE]), moment, rext_ohms=1000)) == {"over-current"}


def test_milliamps_add_up_each_leds_current_and_time():
    picture = BLACK.copy()
    picture[0, :10] = (
        64,
        32,
        0,
    )  # for 1/2 and 1/4 of a line, which is lit for half of 1/3 of the time
    gains = np.array([0x7F, 0x3F, 0xFF] * 2)[:, None]  # 6 mA, 3 mA and 12 mA at 3 kohm
    panel = fed(C.write(8, gains), FREE.start(picture), cycles(2), rext_ohms=3000)
    assert panel.milliamps == pytest.approx(10 * (6 / 2 + 3 / 4) / 6)


def test_the_current_needs_a_resistor():
    with pytest.raises(ValueError, match="pass rext_ohms"):
        _ = VirtualDP3365S(16, 2).milliamps
    with pytest.raises(ValueError, match="rext_ohms=0"):
        VirtualDP3365S(16, 2, rext_ohms=0)
