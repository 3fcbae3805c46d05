"""CircuitPython's bit-banger for one-wire pixels, whose timing each port fixes."""

import sys

if False:
    from typing import Any

# By their sources, these hold a 0 high for 310 to 410 ns and never take under 1250 ns a bit.
# RP2 aims at 312 and 1250 ns through a fractional divider, and so falls below them.
_FIT = ("nRF52840", "nRF52833", "Espressif")


def unfit() -> str:
    """Why it cannot make the pulses on this board, or ""."""
    return "" if sys.platform in _FIT else f"neopixel_write is not exact enough on {sys.platform}"


def send(output: "Any", timing: "tuple[int, int, int, int]", frame: "Any") -> None:
    from neopixel_write import neopixel_write

    neopixel_write(output, frame)
