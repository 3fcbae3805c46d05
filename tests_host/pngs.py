"""PNG files that Pillow cannot write, put together from the specification."""

import struct
import zlib


def png(width, height, packed=b"", depth=8, kind=2):
    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
        for body in (b"IHDR" + header, b"IDAT" + packed, b"IEND")
    )
