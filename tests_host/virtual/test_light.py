"""The light of a virtual device, as numbers and as pictures."""

import numpy as np
import pytest
from PIL import Image

from ledwave_host.virtual import VirtualDP3369S
from tests_host.virtual.waveform import Controller, to_trace


@pytest.fixture
def panel():
    picture = np.zeros((6, 32, 3), int)
    picture[1, 2] = 127, 28, 0
    return VirtualDP3369S(32, 6).feed(to_trace(Controller().play([picture])))


def test_light_is_the_level_over_full_scale(panel):
    assert panel.light[1, 2].tolist() == [1, 28 / 127, 0]


def test_a_png_shows_22_percent_of_the_light_as_mid_grey(panel, tmp_path):
    panel.save_png(tmp_path / "light.png", scale=3)
    with Image.open(tmp_path / "light.png") as image:
        assert (image.size, image.getbbox()) == ((96, 18), (6, 3, 9, 6))
        assert image.getpixel((6, 3)) == (255, 128, 0)


def test_a_panel_that_has_shown_nothing_is_black():
    assert VirtualDP3369S(32, 6).image().getbbox() is None


def test_an_impossible_scale_is_refused(panel):
    with pytest.raises(ValueError, match="scale=0"):
        panel.image(0)
