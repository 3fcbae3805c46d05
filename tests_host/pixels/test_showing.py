"""What reaches the LEDs, and when."""

from itertools import permutations

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.mock_rig import MockRig
from tests_host.support import levels_of, noise

PICTURE = noise(16, 6)
CHANGES = {
    "index": lambda panel: panel.__setitem__(0, 0xFFFFFF),
    "floats": lambda panel: panel.__setitem__((0, 0), (255.0, 255.0, 255.0)),
    "slice": lambda panel: panel.__setitem__(slice(9), [0xFFFFFF] * 9),
    "fill": lambda panel: panel.fill(0xFFFFFF),
    "blit": lambda panel: panel.blit(b"\xff" * 96),
    "brightness": lambda panel: setattr(panel, "brightness", 0.5),
    "gamma": lambda panel: setattr(panel, "gamma", 1),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_change_waits_for_show(change):
    rig = MockRig(16, 6, depth=8)
    rig.show(PICTURE)
    change(rig.panel)
    assert rig.is_silent()


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_auto_write_is_one_show_after_each_change(change):
    automatic, manual = MockRig(16, 6, depth=8, auto_write=True), MockRig(16, 6, depth=8)
    automatic.panel.blit(PICTURE.tobytes())
    automatic.look()
    before = manual.show(PICTURE)
    change(automatic.panel)
    change(manual.panel)
    assert not np.array_equal(manual.show(), before)
    assert np.array_equal(automatic.look().levels, manual.virtual.levels)
    assert len(automatic.virtual.frames) == len(manual.virtual.frames)


@pytest.mark.parametrize("name", ["show", "write"])
def test_the_buffer_may_be_drawn_on_as_soon_as_show_returns(name):
    rig = MockRig(16, 6)
    rig.panel.blit(PICTURE.tobytes())
    getattr(rig.panel, name)()
    rig.panel.fill(0xFFFFFF)
    assert np.array_equal(rig.look().levels, levels_of(PICTURE, 16383, 1, 2.2))


@pytest.mark.parametrize("brightness, gamma", [(1, 1), (0.37, 2.2), (0.9, 0.5), (0, 2.8)])
def test_brightness_and_gamma_follow_the_formula_whenever_they_are_set(brightness, gamma):
    expected = levels_of(PICTURE, 16383, brightness, gamma)
    assert np.array_equal(
        MockRig(16, 6, brightness=brightness, gamma=gamma).show(PICTURE), expected
    )

    rig = MockRig(16, 6)
    rig.show(PICTURE)
    rig.panel.brightness, rig.panel.gamma = brightness, gamma
    assert np.array_equal(rig.show(), expected)
    assert (rig.panel.brightness, rig.panel.gamma) == (brightness, gamma)
    assert rig.panel.buffer == PICTURE.tobytes()


@pytest.mark.parametrize("name, value, kept", [("brightness", 1.5, 1), ("gamma", 0, 2.2)])
def test_a_refused_setting_is_not_kept_or_shown(name, value, kept):
    rig = MockRig(auto_write=True)
    rig.look()
    with pytest.raises(ValueError, match=f"{name}={value}.*pass a number from"):
        setattr(rig.panel, name, value)
    assert getattr(rig.panel, name) == kept
    assert rig.is_silent()


@pytest.mark.parametrize("order", ["".join(letters) for letters in permutations("RGB")])
def test_color_order_names_the_led_on_each_output(order):
    rig = MockRig(depth=8, gamma=1, color_order=order)
    rig.virtual = VirtualDP3365S(16, 4)  # wired as RGB, so its colours are the outputs
    rig.panel.fill((10, 20, 30))
    assert (rig.show() == [{"R": 10, "G": 20, "B": 30}[led] for led in order]).all()
    assert rig.panel.color_order == order
