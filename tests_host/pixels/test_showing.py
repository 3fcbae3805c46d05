"""What reaches the LEDs, and when."""

from itertools import permutations

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.support import levels_of, noise
from tests_host.workbench import Bench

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
    bench = Bench(16, 6, depth=8)
    bench.show(PICTURE)
    change(bench.panel)
    assert bench.is_silent()


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_auto_write_is_one_show_after_each_change(change):
    automatic, manual = Bench(16, 6, depth=8, auto_write=True), Bench(16, 6, depth=8)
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
    bench = Bench(16, 6)
    bench.panel.blit(PICTURE.tobytes())
    getattr(bench.panel, name)()
    bench.panel.fill(0xFFFFFF)
    assert np.array_equal(bench.look().levels, levels_of(PICTURE, 16383, 1, 2.2))


@pytest.mark.parametrize("brightness, gamma", [(1, 1), (0.37, 2.2), (0.9, 0.5), (0, 2.8)])
def test_brightness_and_gamma_follow_the_formula_whenever_they_are_set(brightness, gamma):
    expected = levels_of(PICTURE, 16383, brightness, gamma)
    assert np.array_equal(Bench(16, 6, brightness=brightness, gamma=gamma).show(PICTURE), expected)

    bench = Bench(16, 6)
    bench.show(PICTURE)
    bench.panel.brightness, bench.panel.gamma = brightness, gamma
    assert np.array_equal(bench.show(), expected)
    assert (bench.panel.brightness, bench.panel.gamma) == (brightness, gamma)
    assert bench.panel.buffer == PICTURE.tobytes()


@pytest.mark.parametrize("name, value, kept", [("brightness", 1.5, 1), ("gamma", 0, 2.2)])
def test_a_refused_setting_is_not_kept_or_shown(name, value, kept):
    bench = Bench(auto_write=True)
    bench.look()
    with pytest.raises(ValueError, match=f"{name}={value}.*pass a number from"):
        setattr(bench.panel, name, value)
    assert getattr(bench.panel, name) == kept
    assert bench.is_silent()


@pytest.mark.parametrize("order", ["".join(letters) for letters in permutations("RGB")])
def test_color_order_names_the_led_on_each_output(order):
    bench = Bench(depth=8, gamma=1, color_order=order)
    bench.virtual = VirtualDP3365S(16, 4)  # wired as RGB, so its colours are the outputs
    bench.panel.fill((10, 20, 30))
    assert (bench.show() == [{"R": 10, "G": 20, "B": 30}[led] for led in order]).all()
    assert bench.panel.color_order == order
