"""blit() against Pillow's paste()."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests_host.mock_rig import MockRig
from tests_host.support import noise

BACKGROUND = noise(16, 6)


def pasted(sprite, x, y):
    image = Image.fromarray(BACKGROUND)
    image.paste(Image.fromarray(sprite), (x, y))
    return image.tobytes()


def drawn_panel():
    return MockRig(16, 6, buffer=bytearray(BACKGROUND)).panel


@settings(deadline=None, database=None, derandomize=True)
@given(st.integers(1, 20), st.integers(1, 8), st.integers(-22, 18), st.integers(-9, 7))
def test_what_falls_outside_is_left_out(width, height, x, y):
    panel, sprite = drawn_panel(), noise(width, height, seed=1)
    panel.blit(sprite.tobytes(), x, y, width=width)
    assert panel.buffer == pasted(sprite, x, y)


@pytest.mark.parametrize("x", [-3, 0, 1])
@pytest.mark.parametrize("y", [-2, 0, 1])
def test_the_panels_own_buffer_scrolls(x, y):
    panel = drawn_panel()
    panel.blit(panel.buffer, x, y)
    assert panel.buffer == pasted(BACKGROUND, x, y)


def test_a_source_may_carry_its_own_width():
    class Sprite(bytearray):
        width = 2

    panel = drawn_panel()
    panel.blit(Sprite(noise(2, 3)), 4, 1)
    assert panel.buffer == pasted(noise(2, 3), 4, 1)


def test_pixels_are_in_the_panels_format():
    panel = MockRig(format="RGB565").panel
    panel.blit(np.array([0xF800, 0x001F], "<u2"), 15, 2, width=1)
    lit = {index: color for index, color in enumerate(panel) if any(color)}
    assert lit == {47: (255, 0, 0), 63: (0, 0, 255)}


@pytest.mark.parametrize(
    "pixels, width, words",
    [
        (bytes(50), None, "50 bytes.*rows of 16 RGB888.*pass"),
        (bytes(48), 0, "width=0.*pass.*from 1"),
        ([1, 2, 3], 1, "list; pass a bytearray"),
    ],
)
def test_a_refused_blit_changes_nothing(pixels, width, words):
    panel = drawn_panel()
    with pytest.raises(ValueError, match=words):
        panel.blit(pixels, width=width)
    assert panel.buffer == BACKGROUND.tobytes()


@pytest.mark.parametrize("x, y, words", [(1.5, 0, "x 1.5"), (0, 2.0, "y 2.0"), ("1", 0, "x '1'")])
def test_a_place_that_is_no_integer_is_named(x, y, words):
    panel = drawn_panel()
    with pytest.raises(TypeError, match=words + " is not an integer; use int"):
        panel.blit(bytes(48), x, y)
    assert panel.buffer == BACKGROUND.tobytes()


def test_numpys_narrow_integers_are_places():
    panel = drawn_panel()
    panel.blit(noise(2, 3).tobytes(), np.int8(-1), np.uint8(2), width=2)
    assert panel.buffer == pasted(noise(2, 3), -1, 2)
