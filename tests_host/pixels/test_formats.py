"""The five pixel formats, and buffers that the caller owns."""

from array import array

import numpy as np
import pytest

from tests_host.mock_rig import MockRig
from tests_host.support import in_format, levels_of

# 0xFF8408 as each format stores it, and as it reads back.
STORED = {
    "RGB888": ("ff8408", (255, 132, 8)),
    "XRGB8888": ("0884ff00", (255, 132, 8)),
    "RGB565": ("21fc", (255, 134, 8)),
    "RGB565_SWAPPED": ("fc21", (255, 134, 8)),
    "RGB48": ("ffff84840808", (0xFFFF, 0x8484, 0x0808)),
}


@pytest.mark.parametrize("format", STORED)
def test_a_colour_is_stored_as_the_format_says(format):
    stored, read = STORED[format]
    panel = MockRig(format=format).panel
    panel[1] = 0xFF8408
    assert panel.buffer.hex() == "0" * len(stored) + stored + "0" * 62 * len(stored)
    assert (panel.format, panel[1]) == (format, read)


@pytest.mark.parametrize("format", STORED)
def test_every_format_gives_the_levels_of_the_formula(format):
    pixels, fractions, gamma = in_format(format, 32, 6)
    levels = MockRig(32, 6, format=format).show(pixels)
    assert np.array_equal(levels, levels_of(fractions, 16383, 1, gamma, largest=1))


def test_rgb48_is_linear_whatever_the_gamma():
    rig = MockRig(format="RGB48", depth=16, gamma=3)
    rig.panel[0] = (1, 0x1234, 0xFFFE)
    assert rig.show()[0, 0].tolist() == [1, 0x1234, 0xFFFE]


@pytest.mark.parametrize(
    "make",
    [
        lambda: array("H", [0] * 64),
        lambda: memoryview(bytearray(256))[128:].cast("H"),
        lambda: np.zeros(64, np.uint16),
    ],
    ids=["array", "memoryview", "numpy"],
)
def test_a_callers_buffer_is_used_in_place(make):
    buffer = make()
    rig = MockRig(format="RGB565", buffer=buffer, depth=8)
    assert rig.panel.buffer is buffer
    rig.panel[1] = 0x00FF00
    buffer[63] = 0xF800
    assert buffer[1] == 0x07E0
    assert np.argwhere(rig.show()).tolist() == [[0, 1, 1], [3, 15, 0]]


def test_a_read_only_buffer_can_be_shown():
    assert (MockRig(buffer=b"\xff" * 192, depth=8).show() == 255).all()
