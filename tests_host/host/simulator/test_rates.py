"""With a board named, drivers run at the rates of its PIO."""

import numpy as np
import pytest

from ledwave import DP3365S, Hub75
from ledwave_host import MockBackend
from tests_host.support import hub75_arguments


def test_a_bare_mock_keeps_the_clock_that_was_asked_for():
    panel = DP3365S(Hub75(**hub75_arguments()), 64, 32, clock_hz=20_000_000, backend=MockBackend())
    assert (panel.clock_hz, round(panel.frame_hz, 1)) == (20_000_000, 152.6)


# A clock is a whole number of the CPU's cycles.
@pytest.mark.parametrize(
    "board, clock_hz, frame_hz",
    [("pico", 125_000_000 // 7, 136.2), ("featherwing_rp2350", 150_000_000 // 8, 143.1)],
)
def test_frames_come_at_the_boards_rate(run, capsys, board, clock_hz, frame_hz):
    source = """
        panel = DP3365S(PINS, 64, 32, clock_hz=20_000_000)
        print(panel.clock_hz, panel.frame_hz)
        while True:
            panel.show()
    """
    frames = run(source, frames=4, board=board).frames
    clock, rate = map(float, capsys.readouterr().out.split())
    assert (clock, round(rate, 1)) == (clock_hz, frame_hz)
    assert np.diff([frame.seconds for frame in frames]) == pytest.approx([1 / rate] * 3, rel=1e-4)
