"""What the PIO backend puts on the pins."""

import numpy as np
import pytest

from ledwave_host import VirtualDP3369S
from tests_host.backends.rig import assert_shows, build, run_cycles, show_noise, watch
from tests_host.doubles import Board
from tests_host.support import HUB75_NAMES, USUAL_GPIOS


@pytest.mark.parametrize(("width", "lines"), [(16, 1), (32, 3), (16, 32)])
def test_the_pins_decode_to_the_formula(board, width, lines):
    panel = build(width, 2 * lines)
    assert panel.backend == "pio"
    seen = assert_shows(board, show_noise(panel))
    assert seen.registers[0x02] == lines - 1  # 11.8.1


def test_a_dp3369s_decodes_too(board):
    levels = show_noise(build(chip="DP3369S"))
    run_cycles(board, 4)
    seen = VirtualDP3369S(16, 4).feed(board.trace(USUAL_GPIOS))
    seen.check()
    np.testing.assert_array_equal(seen.levels, levels)


@pytest.mark.parametrize(
    "numbers",
    [
        pytest.param((7, 6, 5, 4, 3, 2, 12, 11, 10, 9, 8, 1, 0, 28), id="reversed"),
        pytest.param((0, 1, 3, 4, 6, 7, 8, 9, 10, 11, 12, 2, 5, 13), id="CLK and LAT among rgb"),
        pytest.param((2, 3, 4, 5, 6, 7, 0, 14, 15, 16, 17, 8, 9, 10), id="all between A and B"),
    ],
)
def test_pins_need_not_be_in_a_row(board, numbers):
    gpios = dict(zip(HUB75_NAMES, numbers, strict=True))
    assert_shows(board, show_noise(build(16, 6, gpios)), gpios)
    assert board.touched_pins == set(numbers)


@pytest.mark.parametrize(
    ("sys_hz", "clock_hz", "cycles"),
    [
        (125_000_000, 25_000_000, 5),
        (48_000_000, 25_000_000, 5),  # the program can go no faster
        (125_000_000, 12_500_000, 10),
        (133_000_000, 12_500_000, 11),
        (150_000_000, 25_000_000, 6),
        (250_000_000, 7_812_500, 32),  # the longest period with no divider
        (125_000_000, 3_800_000, 34),  # 33 is too long for one, and odd
        (200_000_000, 1_000_000, 203),  # 7 x 29
    ],
)
def test_dclk_is_even_and_never_above_the_request(firmware, sys_hz, clock_hz, cycles):
    with Board(firmware, sys_hz, watchdog_ms=100) as board:
        panel = build(16, 2, clock_hz=clock_hz)
        assert_shows(board, show_noise(panel))
        clock = board.trace(USUAL_GPIOS)["CLK"]

    def in_cycles(nanoseconds):
        return set(np.rint(nanoseconds * sys_hz / 1e9))

    starts, ends = clock.pulses()
    assert in_cycles(np.diff(clock.rising)) == {cycles}
    (high,) = in_cycles(ends - starts)
    assert 0.4 <= high / cycles <= 0.6
    assert panel.clock_hz == sys_hz // cycles <= clock_hz


def test_the_picture_stays_and_the_registers_return_with_no_call_from_python(board):
    levels = show_noise(build())
    seen = assert_shows(board, levels)
    registers, since = seen.registers, board.now_ns + 1
    seen.power_cycle()
    run_cycles(board, len(registers) + 4)
    seen.feed(board.trace(USUAL_GPIOS).between(since, board.now_ns)).check()
    assert seen.registers == registers
    np.testing.assert_array_equal(seen.levels, levels)


def test_a_new_panel_is_dark(board):
    build()
    run_cycles(board, 3)
    seen = watch(board)
    seen.check()
    assert seen.frames
    assert not any(frame.levels.any() for frame in seen.frames)
