"""The one-wire kernels for CircuitPython. They compute what `reference` does, with ulab."""

from ulab import numpy as np

if False:
    from typing import Any


def transpose(levels: "Any", output: "Any", strips: int) -> None:
    from bitops import bit_transpose  # only RP2 has it, and only PIO needs it

    bit_transpose(levels, output, strips)


def expand(levels: "Any", output: "Any", codes: bytes) -> None:
    """A code is that of 00, plus what each bit of the pair adds to it. Sums wrap at 8 bits."""
    size = len(codes) // 4
    rest, wire = _bytes(bytearray(levels)), _bytes(output)
    two, seven = _bytes(b"\x02"), _bytes(b"\x07")
    for at in range(len(codes)):
        wire[at :: len(codes)] = codes[at % size]
    for bit in range(8):
        ones = np.right_shift(rest, seven)  # type: ignore[attr-defined]
        rest *= two
        for at in range(size):
            extra = codes[(2 - bit % 2) * size + at] - codes[at]
            if extra:
                column = wire[bit // 2 * size + at :: len(codes)]
                column += ones * _bytes(bytes([extra]))


def _bytes(buffer: "Any") -> "Any":
    return np.frombuffer(buffer, dtype=np.uint8)  # type: ignore[attr-defined]
