"""A driver indexes like a list of colours."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests_host.mock_rig import MockRig
from tests_host.support import noise

FORMATS = ["RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"]
BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)
BOUNDS = st.none() | st.integers(-40, 40)
SLICES = st.builds(slice, BOUNDS, BOUNDS, st.none() | st.integers(-40, 40).filter(bool))


def test_a_new_panel_is_black_and_knows_its_size():
    panel = MockRig(32, 6).panel
    assert (len(panel), panel.width, panel.height) == (192, 32, 6)
    assert list(panel) == [BLACK] * 192


@pytest.mark.parametrize("key", [37, -27, (5, 2), (-11, -2), np.int64(37)], ids=str)
@pytest.mark.parametrize("color", [(255, 0, 255), [255, 0, 255], 0xFF00FF], ids=str)
def test_pixels_count_in_rows_from_the_top_left(key, color):
    rig = MockRig(depth=8)
    rig.panel[key] = color
    assert rig.panel[key] == rig.panel[37] == (255, 0, 255)
    assert np.argwhere(rig.show()).tolist() == [[2, 5, 0], [2, 5, 2]]


def test_a_colour_reads_back_unscaled():
    panel = MockRig(brightness=0.1, color_order="BGR").panel
    panel[0], panel[1] = 0x123456, (1.0, 2.5, 255.0)
    panel.show()
    assert panel[:2] == [(0x12, 0x34, 0x56), (1, 2, 255)]


@settings(deadline=None, database=None, derandomize=True)
@given(SLICES, SLICES, st.sampled_from(["RGB888", "XRGB8888", "RGB48"]))
def test_slices_read_and_write_as_those_of_a_list_do(written, read, format):
    panel, model = MockRig(16, 2, format=format).panel, [BLACK] * 32
    colors = [(n + 1, 200 - n, 7) for n in range(len(model[written]))]
    panel[written] = model[written] = colors
    assert panel[:] == model
    assert panel[read] == model[read]


@pytest.mark.parametrize("color", [BLUE, 0x0000FF])
@pytest.mark.parametrize("count", [0, 1, 3, 5])
def test_one_colour_fills_a_slice(color, count):
    panel = MockRig().panel
    panel[: 2 * count : 2] = color
    assert panel[:] == [BLUE, BLACK] * count + [BLACK] * (64 - 2 * count)


@pytest.mark.parametrize("kind", [list, tuple, iter])
def test_a_slice_takes_any_iterable_of_colours(kind):
    panel = MockRig().panel
    panel[1:4] = kind([0xFF0000, BLUE, RED])
    assert panel[:5] == [BLACK, RED, BLUE, RED, BLACK]


@pytest.mark.parametrize("format", FORMATS)
def test_fill_reaches_every_pixel(format):
    rig = MockRig(48, 6, format=format, depth=8)
    rig.panel.fill(0xFF00FF)
    assert (rig.show() == [255, 0, 255]).all()


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "key, color, error, words",
    [
        (64, RED, IndexError, "64.*0 to 63"),
        (-65, RED, IndexError, "-65.*0 to 63"),
        ((16, 0), RED, IndexError, "x 16.*0 to 15"),
        ((0, 4), RED, IndexError, "y 4.*0 to 3"),
        (1.0, RED, TypeError, "1.0 is not an integer"),
        ((0, "1"), RED, TypeError, "y .1. is not an integer"),
        ("1", RED, TypeError, "not an integer"),
        (1, (1, 2, 65536), ValueError, r"65536.*pass \(r, g, b\), each 0 to"),
        (1, (1, 2, -1), ValueError, "-1.*not a colour"),
        (1, (1, 2, float("nan")), ValueError, "nan.*not a colour"),
        (1, (1, 2), ValueError, "not a colour"),
        (1, (1, 2, 3, 4), ValueError, "not a colour"),
        (1, 0x1000000, ValueError, "16777216.*0xRRGGBB"),
        (1, -1, ValueError, "-1.*0xRRGGBB"),
        (1, "red", ValueError, "'red' is not a colour"),
        (1, None, ValueError, "None is not a colour"),
        (slice(3), [RED, RED], ValueError, "2 colours.*pass 3 colours, or one"),
        (slice(3), [RED] * 4, ValueError, "4 colours.*pass 3 colours, or one"),
        (slice(3), [RED, RED, "red"], ValueError, "not a colour"),
        (slice(3), (1, 2, -3), ValueError, "not a colour"),
        (slice(0, 3, 0), RED, ValueError, "zero"),
    ],
)
def test_an_assignment_that_raises_changes_and_sends_nothing(format, key, color, error, words):
    rig = MockRig(format=format, depth=4, auto_write=True)
    rig.panel.fill(0x406080)
    before = bytes(rig.panel.buffer)
    rig.mock.take()
    with pytest.raises(error, match=words):
        rig.panel[key] = color
    assert bytes(rig.panel.buffer) == before
    assert rig.is_silent()


def test_a_channel_of_256_is_refused():
    panel = MockRig().panel
    with pytest.raises(ValueError, match="256.*0 to 255"):
        panel[0] = (0, 0, 256)
    assert not any(panel.buffer)


def test_a_tuple_of_three_numbers_is_one_colour_if_it_can_be_and_otherwise_three():
    panel = MockRig().panel
    panel[:3], panel[3:6] = (0, 0, 255), (0xFF0000, 0, 255)
    assert panel[:6] == [BLUE, BLUE, BLUE, RED, BLACK, BLUE]


def test_fill_with_a_bad_colour_changes_nothing():
    panel = MockRig().panel
    panel.blit(noise(16, 4).tobytes())
    with pytest.raises(ValueError, match="not a colour"):
        panel.fill((1, 2, 256))
    assert panel.buffer == noise(16, 4).tobytes()
