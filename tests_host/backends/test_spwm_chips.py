"""The other S-PWM chips on the real backends."""

import numpy as np
import pytest

import ledwave_host
from tests_host.backends.rig import build, show_noise
from tests_host.doubles import Board
from tests_host.support import USUAL_GPIOS, distinct_pictures

# With settings that keep a frame short.
CASES = [
    ("micropython", "pio", "DP3364S", 255, {"groups": 2}, {"align": "right"}),
    ("circuitpython", "pio", "DP3264S", 255, {"groups": 2}, {"data_edge": "rising"}),
    ("micropython", "bitbang", "DP3265S", 255, {"groups": 2}, {"data_edge": "rising"}),
    ("circuitpython", "pio", "ICND1065L", 4095, {"groups": 18}, {"align": "left"}),
    ("micropython", "bitbang", "SM16380SH", 8191, {"groups": 18}, {"data_edge": "rising"}),
]


@pytest.mark.parametrize(("firmware", "backend", "chip", "full_scale", "timing", "wiring"), CASES)
def test_a_picture_and_a_changed_register_decode(
    firmware, backend, chip, full_scale, timing, wiring
):
    with Board(firmware) as board:
        with build(chip=chip, backend=backend, **timing, **wiring) as panel:
            levels = show_noise(panel, 0, full_scale)
            panel.set_register(0x0D, (1, 2, 3))
            panel.show()
        assert board.claimed == {}
        trace = board.trace(USUAL_GPIOS)
    virtual = getattr(ledwave_host, "Virtual" + chip)
    seen = virtual(16, 4, steady_clock=backend == "pio", **wiring).feed(trace)
    seen.check()
    (shown,) = [picture for picture in distinct_pictures(seen.frames) if picture.any()]
    np.testing.assert_array_equal(shown, levels)
    assert [seen.registers_of(colour + "2")[0x0D] for colour in "RGB"] == [1, 2, 3]
