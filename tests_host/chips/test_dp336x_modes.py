"""The DP336x drivers' PWM modes, edge modes and timing, decoded by the virtual panel."""

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.mock_rig import MockRig
from tests_host.support import distinct_pictures, levels_of, noise

both_chips = pytest.mark.parametrize("chip", ["DP3365S", "DP3369S"])
MODES = [
    {"mode": 1},
    {"mode": 2},
    {"mode": 3, "repeats": 2},
    {"mode": 4, "repeats": 3},
    {"send_once": True},
]
every_mode = pytest.mark.parametrize("mode", MODES, ids=str)


def played(rig, full_scale, count=3):
    """Shows some pictures, each of which must appear whole and in order."""
    pictures = [noise(rig.panel.width, rig.panel.height, seed) for seed in range(count)]
    for picture in pictures:
        rig.panel.blit(picture.tobytes())
        rig.panel.show()
    trace = rig.mock.trace
    seen = rig.look()
    lit = [levels for levels in distinct_pictures(seen.frames) if levels.any()]
    np.testing.assert_array_equal(lit, [levels_of(picture, full_scale) for picture in pictures])
    return trace, seen


def times_of(seen, name):
    return np.array([command.time_ns for command in seen.commands if command.name == name])


@both_chips
@every_mode
@pytest.mark.parametrize("ddr", [False, True], ids=["sdr", "ddr"])
def test_11_7_each_mode_shows_every_picture_and_ends_dark(chip, mode, ddr):
    rig = MockRig(32, 6, chip, groups=4, ddr=ddr, **mode)
    _, seen = played(rig, 1023)
    assert (seen.mode, seen.ddr) == (mode.get("mode", 2), ddr)
    rig.panel.deinit()
    assert not rig.look().levels.any() and not seen.lit


@every_mode
def test_11_6_there_is_one_w12_in_groups_times_lines_pulses(mode):
    trace, _ = played(MockRig(16, 6, groups=4, **mode), 1023)
    widths = trace.high_widths("OE")
    assert len(widths) >= 36 and widths == np.resize([12] + [4] * 11, len(widths)).tolist()


@pytest.mark.parametrize(("mode", "repeats"), [(3, 1), (3, 2), (4, 1), (4, 5)])
def test_11_7_3_and_4_a_vsync_is_followed_by_repeats_times_groups_times_lines_rows(mode, repeats):
    trace, seen = played(MockRig(16, 6, groups=4, mode=mode, repeats=repeats), 1023)
    counts = np.diff(np.searchsorted(trace["OE"].rising, times_of(seen, "VSYNC")))
    assert set(np.trim_zeros(counts, "f")) == {repeats * 4 * 3}


@pytest.mark.parametrize("mode", [{"mode": 2}, {"send_once": True}], ids=str)
@pytest.mark.parametrize("width", [16, 256], ids=["short-upload", "long-upload"])
def test_11_7_2_row_has_one_period_through_uploads_and_vsyncs(mode, width):
    trace, _ = played(MockRig(width, 6, groups=2, **mode), 511)
    assert len(set(np.diff(trace["OE"].rising))) == 1


def test_send_once_uploads_each_picture_once():
    rig = MockRig(16, 6, groups=4, send_once=True)
    before = len(times_of(rig.look(), "DATA_LATCH"))
    _, seen = played(rig, 1023)
    assert len(times_of(seen, "DATA_LATCH")) - before == 3 * 16 * 3


@pytest.mark.parametrize(
    ("chip", "groups", "line_length"),
    [("DP3365S", 64, 1024), ("DP3365S", 128, 512), ("DP3369S", 128, 512)],
)
@pytest.mark.parametrize("mode", [{}, {"send_once": True}], ids=str)
def test_11_8_5_all_16_bits_of_rgb48_reach_the_leds(chip, groups, line_length, mode):
    rig = MockRig(16, 4, chip, format="RGB48", groups=groups, line_length=line_length, **mode)
    values = np.random.default_rng(0).integers(0, 65536, (4, 16, 3))
    values[0, 0] = 0, 1, 65535
    np.testing.assert_array_equal(rig.show(values.astype("<u2")), values)
    assert rig.panel.depth == 16


@pytest.mark.parametrize(("length", "low", "high"), [(512, 127, 0), (516, 0, 8), (1024, 127, 8)])
def test_11_8_2_register_0x14_lengthens_a_dp3365s_line(length, low, high):
    _, seen = played(MockRig(groups=2, line_length=length), 2 * length - 1)
    assert (seen.registers[0x04], seen.registers[0x14]) == (low, high)


@pytest.mark.parametrize("multiplier", [1, 2, 3, 4])
def test_11_8_4_the_line_stretches_to_suit_the_multiplier(multiplier):
    _, seen = played(MockRig(groups=2, multiplier=multiplier), 511)
    assert seen.registers[0x06] & 3 == multiplier - 1


def test_line_clocks_and_row_change_clocks_are_what_the_wire_shows():
    trace, _ = played(MockRig(groups=4, line_clocks=200, row_change_clocks=50), 1023)
    rows = trace["OE"].rising
    assert set(np.diff(rows[:8])) == {200 * 80}
    assert rows[1] - trace["A"].rising[0] == 50 * 80


@every_mode
@pytest.mark.parametrize(
    "settings",
    [
        {"groups": 4},
        {"groups": 4, "ddr": True},
        {"groups": 1, "line_length": 64, "clock_hz": 5_000_000},  # the upload sets the pace
        {"groups": 8, "line_length": 1024, "multiplier": 2},
    ],
    ids=str,
)
def test_the_reported_rates_are_those_on_the_wire(mode, settings):
    rig = MockRig(64, 6, **mode, **settings)
    _, seen = played(rig, settings["groups"] * settings.get("line_length", 256) - 1)
    assert rig.panel.refresh_hz == pytest.approx(seen.refresh_hz, rel=1e-3)
    assert rig.panel.lit_share == pytest.approx(seen.lit_share, rel=1e-3)
    if "send_once" in mode:  # the program sets the pace, and frame_hz is the most that it can reach
        assert rig.panel.frame_hz >= seen.frame_hz > 0
    else:
        assert rig.panel.frame_hz == pytest.approx(seen.frame_hz, rel=1e-3)


def test_11_3_the_sdr_command_can_be_left_out():
    trace, _ = played(MockRig(groups=2, sdr=False), 511)
    assert set(trace.high_widths("LAT")) == {1, 3, 5, 14}


@pytest.mark.parametrize("ddr", [False, True])
def test_11_3_the_sdr_command_reaches_chips_that_woke_in_ddr(ddr):
    rig = MockRig(groups=2, ddr=ddr)
    rig.virtual = VirtualDP3365S(16, 4, starts_in_ddr=True)
    assert played(rig, 511)[1].ddr is ddr


def test_11_3_ddr_is_chosen_once_and_halves_the_time_between_latches():
    _, seen = played(MockRig(32, 4, groups=4, ddr=True), 1023)
    names = [command.name for command in seen.commands]
    assert names[:2] == ["SDR", "DDR"] and not {"SDR", "DDR"} & set(names[2:])
    assert np.diff(times_of(seen, "DATA_LATCH")).min() == 32 * 40


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"mode": 0}, "mode=0"),
        ({"mode": 5}, "mode=5"),
        ({"mode": 1, "repeats": 2}, "repeats"),
        ({"mode": 2, "repeats": 2}, "repeats"),
        ({"mode": 4, "repeats": 0}, "repeats=0"),
        ({"mode": 1, "send_once": True}, "send_once"),
        ({"line_length": 1028}, "line_length=1028"),
        ({"line_length": 516, "chip": "DP3369S"}, "line_length=516"),
        ({"line_length": 30}, "line_length=30"),
        ({"line_length": 1024, "groups": 128}, "16 bits"),
        ({"line_length": 256, "groups": 4, "depth": 12}, "depth=12"),
        ({"multiplier": 0}, "multiplier=0"),
        ({"multiplier": 1, "line_length": 256, "line_clocks": 128}, "line_clocks=128"),
    ],
    ids=str,
)
def test_settings_that_the_chip_cannot_follow_are_refused(settings, named):
    with pytest.raises(ValueError, match=named):
        MockRig(**settings)


@every_mode
def test_row_and_the_clock_keep_going_during_an_upload(mode):
    """Panels stay dark on bursts of ROW, and pulse when the clock changes rate."""
    trace, seen = played(MockRig(64, 6, groups=4, **mode), 1023)
    latches, rows = times_of(seen, "DATA_LATCH")[-48:], trace["OE"].rising
    during = rows[(rows > latches[0]) & (rows < latches[-1])]
    assert len(during) > 4 and np.diff(during).max() < 1.2 * np.diff(rows).min()
    assert set(np.diff(trace["CLK"].rising)) == {80}


@every_mode
def test_the_row_address_follows_the_scan_in_register_2_and_nothing_else(mode):
    """Otherwise rows repeat further down, or the first and last line get a ghost."""
    trace, seen = played(MockRig(16, 10, groups=2, **mode), 511)
    changes = np.unique(np.concatenate([trace[name].edges for name in "ABC"]))
    rows = np.dot([1, 2, 4], [trace[name].level_before(changes + 1) for name in "ABC"])
    assert seen.registers[0x02] == 4
    assert rows.tolist() == [step % 5 for step in range(1, len(rows) + 1)]


@pytest.mark.parametrize(("ddr", "margin_ns"), [(False, 40), (True, 16)])
def test_data_and_le_change_far_from_the_edges_that_sample_them(ddr, margin_ns):
    """Too little set-up or hold time gives wrong colours in blocks of 16 columns."""
    trace, seen = played(MockRig(groups=2, ddr=ddr), 511)
    edges = trace["CLK"].edges if ddr else trace["CLK"].rising
    changes = np.concatenate([trace[name].edges for name in ("R1", "B2", "LAT")])
    changes = changes[(changes > times_of(seen, "VSYNC")[0]) & (changes < edges[-1])]
    after = np.searchsorted(edges, changes)
    assert min((edges[after] - changes).min(), (changes - edges[after - 1]).min()) >= margin_ns
