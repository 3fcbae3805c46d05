"""Nothing is left lit or claimed, however a driver ends."""

import gc

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.backends.rig import assert_shows, build, run_cycles, show_noise, watch
from tests_host.doubles import Board
from tests_host.support import USUAL_GPIOS


def assert_dark_and_free(board, steady_clock=True):
    ended = board.now_ns
    board.run(0.2)
    seen = watch(board, steady_clock=steady_clock)
    seen.check()
    assert any(frame.levels.any() for frame in seen.frames)
    assert not seen.lit
    assert board.claimed == {}
    for name, signal in board.trace(USUAL_GPIOS).between(ended + 1, board.now_ns).items():
        assert (signal.initial, len(signal.edges)) == (0, 0), name
    return seen


def assert_starts_afresh(board, since_ns, levels):
    run_cycles(board, 4)
    seen = VirtualDP3365S(16, 4).feed(board.trace(USUAL_GPIOS).between(since_ns, board.now_ns))
    seen.check()
    np.testing.assert_array_equal(seen.levels, levels)


@pytest.mark.parametrize("pause_us", [0, 25])
def test_deinit_is_dark_and_frees_everything(board, pause_us):
    panel = build()
    show_noise(panel)
    board.run(pause_us / 1000)
    panel.deinit()
    assert not assert_dark_and_free(board).levels.any()


def test_bitbang_deinit_is_dark_and_frees_everything(board):
    with build(backend="bitbang") as panel:
        show_noise(panel)
    assert_dark_and_free(board, steady_clock=False)


def test_deinit_may_be_repeated_but_show_is_refused(board):
    with build() as panel:
        panel.deinit()
    with pytest.raises(RuntimeError, match="shut down"):
        panel.show()
    assert board.claimed == {}


def test_a_dropped_driver_keeps_the_buffers_that_dma_reads(board):
    levels = show_noise(build())
    gc.collect()
    assert_shows(board, levels)


def test_a_second_driver_on_the_same_pins_takes_over(board):
    first = build()
    show_noise(first, 1)
    claimed = board.claimed
    second = build()
    levels = show_noise(second, 2)
    with pytest.raises(RuntimeError, match="a newer one on its pins"):
        first.show()
    first.deinit()  # must not disturb the second
    run_cycles(board, 4)
    assert board.claimed == claimed
    seen = watch(board, steady_clock=False)  # the clock stops between the two
    seen.check()
    np.testing.assert_array_equal(seen.levels, levels)


def test_circuitpython_goes_dark_at_the_end_of_the_program():
    with Board("circuitpython") as board:
        show_noise(build())
        board.end_program()
        assert not assert_dark_and_free(board).levels.any()


def test_micropython_starts_again_after_a_soft_reset_that_left_dma_running():
    with Board("micropython") as board:
        show_noise(build(), 1)
        board.end_program()
        board.run(0.05)
        _old_heap = board.forget_lib()
        since = board.now_ns
        levels = show_noise(build(), 2)
        clock = board.trace(USUAL_GPIOS).between(since, board.now_ns)["CLK"]
        assert_starts_afresh(board, int(clock.rising[0]) - 1000, levels)


def test_micropython_stops_dma_that_a_soft_reset_left_on_channels_it_does_not_take_again():
    with Board("micropython") as board:
        _lowest_channels = [board.modules["rp2"].DMA() for _ in range(6)]
        show_noise(build(), 1)
        board.end_program()
        _old_heap = board.forget_lib()
        build().deinit()
        assert board.claimed == {}
