"""A file's bytes a block at a time, unpacked on the way if it is a .gz or .xz file."""

import gzip
import lzma
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO

from ledwave_host.captures import limits, text

_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"


def chunks(file: BinaryIO, size: int, progress: Callable[[float], None]) -> Iterator[bytes]:
    start = file.read(len(_XZ))
    file.seek(0)
    is_packed = start.startswith((_GZIP, _XZ))
    source = _unxz(file) if start == _XZ else _read(gzip.open(file) if is_packed else file)
    total = 0
    try:
        for data in source:
            total += len(data)
            if is_packed:
                limits.check("bytes or more when unpacked", total, limits.UNPACKED_BYTES)
            progress(min(1.0, file.tell() / size))
            yield data
    except (gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError) as error:
        fix = "the file is damaged or cut off, so copy it again"
        if "Memory" in str(error):
            fix = f"the limit is {limits.XZ_MEMORY:,} bytes, so pack it with xz -9 or less"
        raise ValueError(f"it cannot be unpacked ({error}); {fix}") from None


def _read(file: BinaryIO | gzip.GzipFile) -> Iterator[bytes]:
    return iter(lambda: file.read(text.BLOCK_BYTES), b"")


def _unxz(file: BinaryIO) -> Iterator[bytes]:
    """`lzma.open` would take as much memory as the file asks for."""
    stream = None
    # Small reads, since each end of a stream copies what was read beyond it.
    while data := file.read(1 << 12):
        while data or (stream and not stream.needs_input):
            if stream is None:
                if not (data := data.lstrip(b"\0")):  # padding between streams
                    break
                stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, limits.XZ_MEMORY)
            yield stream.decompress(data, text.BLOCK_BYTES)
            data, stream = (stream.unused_data, None) if stream.eof else (b"", stream)
    if stream:
        raise EOFError("it ends too early")
