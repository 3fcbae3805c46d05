"""The bit-bang backend, and its agreement with PIO and the mock."""

from contextlib import nullcontext

import numpy as np
import pytest

from ledwave_host import MockBackend, VirtualDP3365S
from tests_host.backends.rig import build, run_cycles, show_half, show_noise, watch
from tests_host.doubles import Board
from tests_host.support import HUB75_NAMES, USUAL_GPIOS


@pytest.mark.parametrize(("width", "height"), [(16, 2), (32, 6)])
def test_each_show_scans_its_picture_once_on_any_pins(board, width, height):
    gpios = dict(zip(HUB75_NAMES, range(27, 0, -2), strict=True))
    panel = build(width, height, gpios, backend="bitbang")
    assert panel.backend == "bitbang"
    pictures = [show_noise(panel, seed) for seed in (1, 2)]
    seen = watch(board, width, height, gpios, steady_clock=False)
    seen.check()
    np.testing.assert_array_equal([frame.levels for frame in seen.frames], pictures)


def test_a_slow_clock_is_never_above_the_request(board):
    show_noise(build(16, 2, backend="bitbang", clock_hz=100_000))
    assert np.diff(board.trace(USUAL_GPIOS)["CLK"].rising).min() >= 10_000


def test_bitbang_pio_and_the_mock_send_the_same_commands_in_the_same_order(firmware):
    frames = 16  # enough for the registers to go round

    def commands(backend):
        on_mock = isinstance(backend, MockBackend)  # which knows only the PC's copy of the library
        with nullcontext() if on_mock else Board(firmware) as board:
            panel = build(16, 2, backend=backend)
            for _ in range(frames):
                panel.show()
            if backend == "pio":
                run_cycles(board, 2)
            trace = backend.trace if on_mock else board.trace(USUAL_GPIOS)
        seen = VirtualDP3365S(16, 2, steady_clock=backend != "bitbang").feed(trace)
        seen.check()
        return [(each.name, each.clocks, each.register, each.value) for each in seen.commands]

    by_hand = commands("bitbang")
    assert [name for name, *_ in by_hand].count("DATA_LATCH") == 16 * frames
    assert commands("pio")[: len(by_hand)] == by_hand
    assert commands(MockBackend())[: len(by_hand)] == by_hand


def test_the_picture_after_ctrl_c_in_an_upload_is_in_place(board):
    panel = build(backend="bitbang")
    show_half(panel)
    levels = show_noise(panel, 2)
    np.testing.assert_array_equal(watch(board, steady_clock=False).levels, levels)
