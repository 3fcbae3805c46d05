"""The DP3365S and DP3369S drivers against their datasheets, whose sections the tests name."""

import numpy as np
import pytest

from tests_host.mock_rig import MockRig
from tests_host.support import levels_of, noise

both_chips = pytest.mark.parametrize("chip", ["DP3365S", "DP3369S"])


def shown_trace(*size, **settings):
    rig = MockRig(*size, **settings)
    rig.panel.blit(noise(rig.panel.width, rig.panel.height).tobytes())
    rig.panel.show()
    return rig.mock.trace


def assert_shows_noise(rig, full_scale):
    picture = noise(rig.panel.width, rig.panel.height)
    picture[0, 0], picture[-1, -1] = 255, 0
    assert np.array_equal(rig.show(picture), levels_of(picture, full_scale))
    assert rig.panel.full_scale == rig.virtual.full_scale == full_scale


def test_6_1_the_clock_is_12_5_mhz_unless_asked_otherwise():
    assert set(np.diff(shown_trace()["CLK"].rising)) == {80}


@pytest.mark.parametrize("clock_hz", [100_000, 3_000_000, 8e6, 16_000_000, 25_000_000])
def test_6_1_the_clock_is_even_and_never_faster_than_asked(clock_hz):
    rig = MockRig(clock_hz=clock_hz, depth=10)
    rig.panel.show()
    (period_ns,) = set(np.diff(rig.mock.trace["CLK"].rising))
    assert 1e9 / clock_hz <= period_ns < 1e9 / clock_hz + 1
    assert rig.panel.clock_hz == 10**9 // period_ns
    assert_shows_noise(rig, 1023)


def test_11_1_le_is_high_only_for_the_length_of_a_command():
    assert set(shown_trace().high_widths("LAT")) == {1, 3, 5, 14, 15}


def test_11_2_each_line_goes_from_out15_to_out0_starting_with_line_0():
    rig = MockRig(16, 4, depth=8, gamma=1)
    rig.panel[:32] = [(n + 1, 0, 0) for n in range(32)]  # OUT15 is on the left
    rig.panel.show()
    trace = rig.mock.trace
    clocks, latches = trace["CLK"].rising, trace["LAT"].falling[-32:]
    bits = trace["R1"].level_before(clocks)
    words = [np.packbits(bits[clocks < latch][-16:]).view(">u2")[0] for latch in latches]
    assert words == list(range(1, 33))


def test_11_3_single_edge_mode_is_chosen_once_and_first():
    widths = shown_trace().high_widths("LAT")
    assert widths[0] >= 15 > max(widths[1:])


def test_11_4_every_wr_cfg_comes_straight_after_pre_act():
    widths = np.array(shown_trace().high_widths("LAT"))
    assert set(widths[np.flatnonzero(widths == 5) - 1]) == {14}


def test_11_4_every_chip_of_every_chain_gets_the_registers():
    seen = MockRig(48, 6).look()
    assert seen.registers[0x02] == 2
    for signal in ("R1", "G1", "B1", "R2", "G2", "B2"):
        assert [seen.registers_of(signal, chip) for chip in range(3)] == [seen.registers] * 3


def test_11_5_a_frame_is_vsync_then_one_register_then_16_latches_a_line():
    frame = [3, 14, 5] + [1] * 16 * 3
    assert shown_trace(32, 6).high_widths("LAT")[-2 * len(frame) :] == 2 * frame


def test_11_6_row_is_12_clocks_wide_for_the_first_line_of_the_first_group_and_4_otherwise():
    assert shown_trace(16, 6, groups=2).high_widths("OE") == [12, 4, 4, 4, 4, 4] * 2


def test_11_6_the_address_steps_with_each_row_pulse():
    trace = shown_trace(16, 10, groups=2)
    levels = [trace[name].level_before(trace["OE"].rising) for name in "ABCDE"]
    assert np.dot([1, 2, 4, 8, 16], levels).tolist() == [0, 1, 2, 3, 4] * 4


def test_address_pins_that_the_scan_does_not_need_are_held_low():
    trace = shown_trace(16, 8)
    assert [(trace[name].initial, len(trace[name].edges)) for name in "CDE"] == [(0, 0)] * 3


@pytest.mark.parametrize("lines", range(1, 33))
def test_11_8_1_register_2_is_the_scan_lines_less_one(lines):
    rig = MockRig(16, 2 * lines, depth=10)
    assert_shows_noise(rig, 1023)
    assert rig.virtual.registers[0x02] == lines - 1


@both_chips
@pytest.mark.parametrize("depth, length", [(2, 4), (7, 128), (9, 512)])
def test_11_8_2_register_4_is_a_quarter_of_the_line_length_less_one(chip, depth, length):
    rig = MockRig(chip=chip, depth=depth, groups=1)
    assert_shows_noise(rig, length - 1)
    assert rig.virtual.registers[0x04] == length // 4 - 1


def test_11_8_2_only_the_dp3365s_has_register_0x14():
    assert MockRig(chip="DP3365S").look().registers[0x14] == 0
    assert 0x14 not in MockRig(chip="DP3369S").look().registers


@pytest.mark.parametrize("groups", [1, 2, 3, 37, 64, 127, 128])
def test_11_8_3_register_3_is_the_groups_less_one(groups):
    rig = MockRig(groups=groups)
    assert_shows_noise(rig, 256 * groups - 1)
    assert rig.virtual.registers[0x03] == groups - 1


@both_chips
@pytest.mark.parametrize("depth", range(2, 17))
def test_11_8_5_the_levels_are_line_length_times_groups(chip, depth):
    rig = MockRig(chip=chip, depth=depth)
    assert_shows_noise(rig, 2**depth - 1)
    registers = rig.virtual.registers
    assert 4 * (registers[0x04] + 1) * (registers[0x03] + 1) == 2**depth
    assert rig.panel.depth == depth


@pytest.mark.parametrize("format", ["RGB888", "RGB565", "RGB48"])
@pytest.mark.parametrize("gamma", [0.1, 1, 10])
@pytest.mark.parametrize("depth", [2, 16])
def test_11_8_5_white_is_full_scale_and_never_more(format, gamma, depth):
    rig = MockRig(16, 2, format=format, gamma=gamma, depth=depth)
    rig.panel.fill(0xFFFFFF)
    assert (rig.show() == 2**depth - 1).all()


@pytest.mark.parametrize("width", [16, 32, 48, 80, 256, 1040])
@pytest.mark.parametrize("settings", [{"depth": 8}, {"groups": 1}], ids=str)
def test_a_chain_may_have_any_number_of_chips(width, settings):
    assert_shows_noise(MockRig(width, 4, **settings), 255)


@both_chips
def test_the_defaults_are_those_reported_on_sibling_chips_at_nominal_gain(chip):
    rig = MockRig(128, 64, chip)
    assert_shows_noise(rig, 16383)
    reported = bytes.fromhex("1100 021f 033f 043f 0504 0642 0700 087f 0960 0abe 0b8b 0c08 0d12")
    assert set(zip(reported[::2], reported[1::2], strict=True)) <= rig.virtual.registers.items()
    assert np.diff([frame.time_ns for frame in rig.virtual.frames]) == 64 * 32 * 128 * 80


@both_chips
def test_a_panel_that_lost_power_recovers_in_one_round_of_the_registers(chip):
    rig = MockRig(chip=chip, depth=8)
    picture, registers = rig.show(noise(16, 4)), rig.virtual.registers
    rig.virtual.power_cycle()
    assert not rig.virtual.levels.any()
    for _ in registers:
        rig.panel.show()
    assert np.array_equal(rig.look().levels, picture)
    assert rig.virtual.registers == registers


def test_max_milliamps_dims_a_picture_that_would_draw_more():
    rig = MockRig(16, 4, rext_ohms=1000, max_milliamps=436)
    rig.panel.fill(0xFFFFFF)
    # 18 mA an output, on for level / 3 of the 64 x 2 x 128 clocks of a cycle; 6 chips of 5.93 mA.
    milliamps = 18 * rig.show().sum() / 3 / (64 * 2 * 128) + 6 * 5.93
    assert 420 < milliamps <= 436
