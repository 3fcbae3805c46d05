"""SM16238S: a 16-channel sink with a shift register and no PWM. What panels and chains share.

Its datasheet names a gain register but no command. The sequences here are other chips'.
"""

from ledwave.values import choice, number, whole

if False:
    from typing import Any

    from ledwave.backend import Write

CLK_MAX_HZ = 30_000_000
OE_MIN_NS = 35

_ICN2038S = 1, ((0x07E0, 11, 0), (0x0040, 12, 0), (0, 1, 1))
# The clocks under each data latch, then the writes.
SEQUENCES = {
    "fm6126a": (0, ((0x7FFF, 11, 0), (0x0040, 12, 0))),
    "fm6126a-3": (3, ((0x0040, 12, 0), (0xFFC0, 11, 0), (0, 3, 0))),
    "fm6124": _ICN2038S,
    "icn2038s": _ICN2038S,
    "fm6127": (0, ((0xFFCE, 11, 0), (0xE062, 12, 0), (0x5F00, 10, 0))),
    "dp3246": (3, ((0, 3, 0), (0x00FF, 11, 0), (0xFF00, 12, 0), (0, 3, 1))),
}


def sequence(init: "Any") -> "tuple[int, Any]":
    """What `init=` means: None, a name, or a list of (word, clocks with LE high)."""
    if not isinstance(init, (list, tuple)):
        return (0, ()) if init is None else SEQUENCES[choice("init", init, sorted(SEQUENCES))]
    for pair in init:
        if not isinstance(pair, (list, tuple)) or len(pair) != 2:
            raise ValueError(f"init holds {repr(pair)}; pass pairs of (word, clocks), or a name")
    return 0, [checked_write(*pair) for pair in init]


def checked_write(word: int, clocks: int) -> "Write":
    return whole("word", word, 0, 0xFFFF), whole("clocks", clocks, 0, 16), 0


def gain(code: int) -> float:
    """The current of a 5-bit gain code, as a fraction of that of the default code, 31."""
    return (8 + whole("code", code, 0, 31) % 8) / 15 / (8 >> code // 8)


def gain_code(fraction: float) -> int:
    """The code whose gain is nearest."""
    number("fraction", fraction, 0.066, 1, "is outside the chip's gains")
    return min(range(32), key=lambda code: abs(gain(code) - fraction))
