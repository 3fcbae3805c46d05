"""Every driver on every backend, as source that runs on firmware and on the doubles alike."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ledwave_host import (
    VirtualDM412,
    VirtualDP3365S,
    VirtualFL1934,
    VirtualSM16238S,
    VirtualSM16238SChain,
)
from tests_host.support import USUAL_GPIOS

# Picture 0 lights the first half of the LEDs fully, and picture 1 the second.
PRELUDE = """
import ledwave
HUB75 = ledwave.Hub75((0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13)
def draw(leds, picture):
    half = len(leds) // 2
    leds.fill(0)
    leds[picture * half : (picture + 1) * half] = 0xFFFFFF if hasattr(leds, "gamma") else True
"""
BUS = """
try:
    from machine import SPI
    bus = SPI(0, sck=18, mosi=19)
except ImportError:
    import busio, microcontroller
    bus = busio.SPI(microcontroller.pin.GPIO18, microcontroller.pin.GPIO19)
"""


class Rig(NamedTuple):
    build: str
    gpios: dict
    virtual: Callable
    pulled_up: tuple = ()  # as the manual asks, or by the chip itself

    def plus(self, keywords):
        return self._replace(build=f"{self.build[:-1]}, {keywords})")

    @property
    def prelude(self):
        return PRELUDE + BUS * ("bus" in self.build)

    @property
    def is_scanned(self):
        return "A" in self.gpios

    @property
    def needs_refresh(self):
        return self.is_scanned and "bitbang" in self.build


def _spwm(more=""):
    return Rig(
        f"ledwave.DP3365S(HUB75, 16, 4, groups=2{more})",
        USUAL_GPIOS,
        lambda: VirtualDP3365S(16, 4, steady_clock=False),
    )


def _shift_register(more=""):
    return Rig(
        f"ledwave.SM16238S(HUB75, 16, 4, depth=2{more})",
        USUAL_GPIOS,
        lambda: VirtualSM16238S(16, 4, steady_clock=not more),
        ("OE",),
    )


def _strip(more=""):
    return Rig(f"ledwave.FL1934(19, 4{more})", {"DIN": 19}, lambda: VirtualFL1934(4))


def _lamps(more="", latch=True):
    return Rig(
        f"ledwave.DM412(14, 15, 2{', latch=16' * latch}{more})",
        {"CKI": 14, "DAI": 15} | ({"STI": 16} if latch else {}),
        lambda: VirtualDM412(2),
        ("STI",) * latch,
    )


def _sinks(more):
    return Rig(
        f"ledwave.SM16238SChain(26, 27, 1, latch=21, oe=22, brightness=0.5{more})",
        {"CLK": 26, "SDI": 27, "LE": 21, "OE": 22},
        lambda: VirtualSM16238SChain(1),
        ("OE",),
    )


_BITBANG, _SPI = ', backend="bitbang"', ', backend="spi"'
RIGS = {
    "spwm": _spwm(),
    "spwm-once": _spwm(", send_once=True"),
    "spwm-bitbang": _spwm(_BITBANG),
    "shift-register": _shift_register(),
    "shift-register-bitbang": _shift_register(_BITBANG),
    "strip": _strip(),
    "strip-spi": _strip(", backend=bus"),
    "lamps": _lamps(),
    "lamps-automatic": _lamps(latch=False),
    "lamps-spi": _lamps(_SPI),
    "lamps-bitbang": _lamps(_BITBANG),
    "lamps-automatic-bitbang": _lamps(_BITBANG, latch=False),
    "sinks-spi": _sinks(_SPI),
    "sinks-bitbang": _sinks(_BITBANG),
}


def picture_of(frame):
    """0 or 1 for a whole picture, or None for black. Anything else fails."""
    lit = np.asarray(frame.levels).reshape(2, -1)
    if not lit.any():
        return None
    picture = int(lit[1].any())
    assert not lit[1 - picture].any() and (lit[picture] == frame.full_scale).all(), frame
    return picture
