"""A HUB75 connector: its pins, and their levels as the bits of a number."""

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backend import Pin, Writer


class Hub75:
    """`rgb` is R1 G1 B1 R2 G2 B2, and `address` is A to E, each as far as they are wired.

    On S-PWM panels `latch` reaches the chips' LE, and `oe` their ROW.
    """

    def __init__(
        self, rgb: "Sequence[Pin]", address: "Sequence[Pin]", clock: "Pin", latch: "Pin", oe: "Pin"
    ) -> None:
        self.rgb = _pins("rgb", rgb, 1, 6)
        self.address = _pins("address", address, 0, 5)
        self.clock = clock
        self.latch = latch
        self.oe = oe


def _pins(name: str, pins: "Any", least: int, most: int) -> "tuple[Pin, ...]":
    if not isinstance(pins, (tuple, list, range)) or not least <= len(pins) <= most:
        raise ValueError(f"{name}={pins} is not possible; pass a tuple of {least} to {most} pins")
    return tuple(pins)


def word_clocks(words: "Sequence[int]", bits: "Sequence[int]") -> bytearray:
    """A byte for each of 16 clocks, from a word for each of R, G and B. `bits` places R1 to B2."""
    masks = [0, 0, 0]
    for signal, bit in enumerate(bits):
        masks[signal % 3] |= 1 << bit
    (red, green, blue), (r, g, b), data = words, masks, bytearray(16)
    for bit in range(16):
        data[15 - bit] = (red >> bit & 1) * r | (green >> bit & 1) * g | (blue >> bit & 1) * b
    return data


def write_bits(outputs: "Sequence[Writer]", bits: int) -> None:
    for write in outputs:
        write(bits & 1)
        bits >>= 1
