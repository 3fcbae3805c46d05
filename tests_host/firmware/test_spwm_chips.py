"""Each of the other S-PWM chips on real firmware, decoded by its own virtual chip."""

import numpy as np
import pytest

import emulator
import ledwave_host
from tests_host.firmware.panels import HEADER
from tests_host.support import USUAL_GPIOS, distinct_pictures, hub75_arguments, levels_of, noise

# The full scales that open drivers use.
CHIPS = {
    "DP3364S": (8191, {}),
    "DP3264S": (8191, {"align": "left"}),
    "DP3265S": (8191, {"data_edge": "rising"}),
    "FM6373": (16383, {}),
    "ICND2055": (8191, {"align": "left"}),
    "ICND1065L": (4095, {}),
    "SM16380SH": (8191, {"data_edge": "rising"}),
}
SCRIPT = """
with ledwave.{chip}(pins, 32, 4, gamma=1, **{settings}) as panel:
    panel.blit({picture})
    panel.show()
"""


@pytest.mark.only("rp2040")
def test_a_picture_decodes_exactly(firmware):
    picture = noise(32, 4)
    # CircuitPython compiles the library for each driver, so it gets one of each family.
    chips = CHIPS if firmware.python == "micropython" else ("DP3264S", "SM16380SH")
    with emulator.session(firmware, USUAL_GPIOS, precompiled=True, timeout_s=900) as board:
        board.run(HEADER.format(hub75_arguments(USUAL_GPIOS)))
        for chip in chips:
            full_scale, settings = CHIPS[chip]
            result = board.run(
                SCRIPT.format(chip=chip, settings=settings, picture=picture.tobytes())
            )
            seen = getattr(ledwave_host, "Virtual" + chip)(32, 4, **settings).feed(result.trace)
            seen.check()
            (shown,) = [levels for levels in distinct_pictures(seen.frames) if levels.any()]
            assert np.array_equal(shown, levels_of(picture, full_scale, gamma=1)), chip
