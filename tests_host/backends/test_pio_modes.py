"""The PWM modes, send-once and DDR on both firmwares' PIO and bit-bang backends."""

import numpy as np
import pytest

from tests_host.backends.rig import assert_shows, build, run_cycles, show_half, show_noise, watch
from tests_host.support import USUAL_GPIOS, distinct_pictures

every_case = pytest.mark.parametrize(
    "settings",
    [
        {"mode": 1},
        {"mode": 2},
        {"mode": 3, "repeats": 2},
        {"mode": 4, "repeats": 2},
        {"send_once": True},
        {"ddr": True},
        {"ddr": True, "send_once": True},
    ],
    ids=lambda settings: "-".join(f"{name}={value}" for name, value in settings.items()),
)


def assert_mode(seen, settings):
    assert seen.mode == settings.get("mode", 2 if "send_once" in settings else 1)
    assert seen.ddr == ("ddr" in settings)


def assert_ends_dark(board, panel, pictures, **options):
    panel.deinit()
    ended = board.now_ns
    board.run(0.05)
    seen = watch(board, **options)
    seen.check()
    lit = [levels for levels in distinct_pictures(seen.frames) if levels.any()]
    np.testing.assert_array_equal(lit, pictures)
    assert not seen.lit and board.claimed == {}
    for name, signal in board.trace(USUAL_GPIOS).between(ended + 1, board.now_ns).items():
        assert (signal.initial, len(signal.edges)) == (0, 0), name
    return seen


@every_case
def test_pio_shows_each_picture_at_the_reported_rates_and_ends_dark(board, settings):
    panel, pictures = build(**settings), []
    for seed in (1, 2):
        pictures.append(show_noise(panel, seed))
        run_cycles(board, 2 * settings.get("repeats", 1))
    seen = assert_shows(board, pictures[-1])
    assert_mode(seen, settings)
    assert panel.refresh_hz == pytest.approx(seen.refresh_hz, rel=0.01)
    assert panel.lit_share == pytest.approx(seen.lit_share, rel=0.01)
    if "send_once" not in settings:  # there the program sets the pace
        assert panel.frame_hz == pytest.approx(seen.frame_hz, rel=0.01)
    assert not assert_ends_dark(board, panel, pictures).levels.any()


@every_case
def test_bitbang_shows_each_picture_and_ends_dark(board, settings):
    panel = build(backend="bitbang", **settings)
    pictures = [show_noise(panel, seed) for seed in (1, 2)]
    assert_mode(watch(board, steady_clock=False), settings)
    assert_ends_dark(board, panel, pictures, steady_clock=False)


@pytest.mark.parametrize("clock_hz", [25_000_000, 21_000_000], ids=["5-cycles", "6-cycles"])
def test_mode_2_has_no_break_between_cycles_at_the_fastest_clocks(board, clock_hz):
    assert_shows(board, show_noise(build(16, 2, mode=2, clock_hz=clock_hz)))


def test_a_picture_sent_once_stays_with_no_more_data(board):
    levels = show_noise(build(send_once=True))
    run_cycles(board, 1)
    since = board.now_ns
    assert_shows(board, levels)
    assert not len(board.trace(USUAL_GPIOS).between(since, board.now_ns)["LAT"].edges)


@pytest.mark.parametrize("settings", [{}, {"send_once": True}, {"ddr": True}], ids=str)
def test_pio_changes_registers_under_a_steady_picture(board, settings):
    panel = build(16, 2, **settings)
    levels = show_noise(panel)
    panel.gain, panel.knee, panel.remove_open_leds = (0.5, 1, 1.5), 2, True
    seen = assert_shows(board, levels)
    assert (seen.gain, seen.knee, seen.remove_open_leds) == ((0.5, 1, 1.5), 2, True)
    assert sum(picture.any() for picture in distinct_pictures(seen.frames)) == 1


def test_pio_never_gives_the_chips_a_high_gain_with_a_low_knee(board):
    panel = build(16, 2, rext_ohms=1000, knee=0)
    panel.knee = 2
    panel.gain = 1.25  # 22.5 mA, and 6.3 allows 18 at knee level 0
    run_cycles(board, 4)
    seen = watch(board, 16, 2, rext_ohms=1000)
    seen.check()
    assert seen.gain == (1.25, 1.25, 1.25)


@pytest.mark.parametrize("send_once", [False, True])
def test_bitbang_sends_a_changed_register(board, send_once):
    panel = build(16, 2, backend="bitbang", send_once=send_once)
    panel.gain = 0.5
    for _ in range(1 if send_once else 14):
        levels = show_noise(panel)
    seen = watch(board, 16, 2, steady_clock=False)
    seen.check()
    assert seen.gain == (0.5, 0.5, 0.5)
    np.testing.assert_array_equal(seen.levels, levels)


def test_the_picture_dims_before_a_higher_gain_arrives(board):
    panel = build(16, 2, rext_ohms=2000, max_milliamps=200, gain=0.5)
    panel.fill(0xFFFFFF)
    panel.show()
    panel.gain = 2
    run_cycles(board, 4)
    seen = watch(board, 16, 2, rext_ohms=2000)
    assert seen.gain == (2, 2, 2)
    assert 190 < seen.milliamps + 6 * 5.93 <= 200  # 6.3: each chip's own supply current


def test_ctrl_c_between_the_lines_of_a_picture_sent_once_still_ends_its_frame(board):
    panel = build(send_once=True)
    show_half(panel)
    assert_shows(board, show_noise(panel, 2))
