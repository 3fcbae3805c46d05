"""A driver on a doubled board, and a virtual panel on its pins."""

from importlib import import_module

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.support import USUAL_GPIOS, hub75_arguments, levels_of, noise

FULL_SCALE = 511  # 11.8.5: two groups of 256


def build(width=16, height=4, gpios=USUAL_GPIOS, chip="DP3365S", **settings):
    ledwave = import_module("ledwave")  # each board loads its own copy
    pins = ledwave.Hub75(**hub75_arguments(gpios))
    return getattr(ledwave, chip)(pins, width, height, **{"groups": 2} | settings)


def show_noise(panel, seed=0, full_scale=FULL_SCALE):
    """Returns the levels that should appear."""
    picture = noise(panel.width, panel.height, seed)
    panel.blit(picture.tobytes())
    panel.show()
    return levels_of(picture, full_scale)


def run_cycles(board, count, gpios=USUAL_GPIOS):
    """Let time pass until `count` more grey cycles have begun."""
    pins = {name: gpios[name] for name in ("CLK", "OE")}

    def begun():
        return board.trace(pins).high_widths("OE").count(12)

    goal = begun() + count
    while begun() < goal:  # the board's watchdog ends this if the scan has stopped
        board.run(0.05)


def watch(board, width=16, height=4, gpios=USUAL_GPIOS, **options):
    """A virtual panel that has seen everything so far."""
    return VirtualDP3365S(width, height, **options).feed(board.trace(gpios))


def assert_shows(board, levels, gpios=USUAL_GPIOS):
    """Soon the panel has these levels, and no rule has ever been broken."""
    run_cycles(board, 4, gpios)
    seen = watch(board, levels.shape[1], levels.shape[0], gpios)
    seen.check()
    np.testing.assert_array_equal(seen.levels, levels)
    return seen


def show_half(panel):
    """Ctrl-C comes after the first line, on a backend that encodes a line at a time."""
    encoder = import_module("ledwave.ports.reference").PanelEncoder
    write = encoder.write

    def interrupted(self, output, offset, line):
        if line:
            encoder.write = write
            raise KeyboardInterrupt
        write(self, output, offset, line)

    encoder.write = interrupted
    with pytest.raises(KeyboardInterrupt):
        show_noise(panel, seed=99)
