"""The reference kernels for one-wire pixels. The fast ones must give the same bytes."""

if False:
    from typing import Any


def transpose(levels: "Any", output: "Any", strips: int) -> None:
    """Bit s of output byte 8j + k is bit 7 - k of byte j of strip s, for 2 to 8 strips."""
    size = len(levels) // strips
    for at in range(size):
        word = 0
        for strip in range(strips):
            word |= int("0".join(bin(levels[strip * size + at])[2:]), 16) << strip
        output[8 * at : 8 * at + 8] = word.to_bytes(8, "big")


def expand(levels: "Any", output: "Any", codes: bytes) -> None:
    """Each pair of bits, high pair first, becomes the quarter of `codes` that it numbers."""
    size = len(codes) // 4
    quarters = [codes[at : at + size] for at in range(0, len(codes), size)]
    at = 0
    for level in levels:
        for shift in (6, 4, 2, 0):
            output[at : at + size] = quarters[level >> shift & 3]
            at += size
