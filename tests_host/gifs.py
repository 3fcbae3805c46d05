"""GIF files put together byte by byte, from the GIF89a specification."""

import struct

KEEP, CLEAR, RESTORE = 1, 2, 3  # what becomes of a frame's area afterwards
PALETTE = {"R": (255, 0, 0), ".": (0, 0, 0), "G": (0, 255, 0), "B": (0, 0, 255), "_": (255, 0, 255)}


def frame(rows, at=(0, 0), centiseconds=10, disposal=KEEP):
    """`rows` has a letter of PALETTE for each pixel, with spaces between rows. "_" is clear."""
    rows, letters = rows.split(), list(PALETTE)
    flags = disposal << 2 | any("_" in row for row in rows)
    control = b"\x21\xf9\4" + struct.pack("<BHBx", flags, centiseconds, letters.index("_"))
    # Codes of 8 bits, with the table cleared (128) before it can grow. 129 ends them.
    blocks = b"".join(bytes([len(row) + 1, 128, *map(letters.index, row)]) for row in rows)
    place = struct.pack("<4Hx", *at, len(rows[0]), len(rows))
    return control + b"," + place + b"\7" + blocks + b"\1\x81\0"


def gif(size, frames, repeats=None, background="."):
    screen = struct.pack("<HHBBx", *size, 0x86, list(PALETTE).index(background))
    table = bytes(sum(PALETTE.values(), ())).ljust(3 * 128, b"\0")
    loop = b"" if repeats is None else b"\x21\xff\x0bNETSCAPE2.0\3\1" + struct.pack("<Hx", repeats)
    return b"GIF89a" + screen + table + loop + b"".join(frames) + b";"


def pixels(rows):
    return [[list(PALETTE[letter]) for letter in row] for row in rows.split()]
