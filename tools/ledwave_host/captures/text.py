"""A text file of any size, encoding and line ending, as blocks of whole UTF-8 lines."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ledwave_host.captures import limits

BLOCK_BYTES = 1 << 19  # small enough for a block's arrays to stay in the processor's cache
HEAD_BYTES = 1 << 18  # how much is looked at to tell the format and the columns

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class LineError(ValueError):
    """A fault in a line, counted from 0 within its block."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """The first `size` bytes, and all the chunks again, of which the first holds those bytes."""
    head = bytearray()
    while len(head) < size and (data := next(chunks, None)) is not None:
        head += data
    return bytes(head[:size]), chain([bytes(head)], chunks)


def blocks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Each block ends with LF. A last line that has no ending comes last, alone."""
    start, chunks = peek(chunks, 64)
    encoding = _wide_encoding(start)
    decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
    rest, after_return = b"", False
    for data in filter(None, chain([next(chunks).removeprefix(codecs.BOM_UTF8)], chunks)):
        if decoder:
            data = decoder.decode(data).encode()
        if after_return:
            data = data.removeprefix(b"\n")
        after_return = data.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = rest + data
        if (data.find(b"\n") + 1 or len(data)) > limits.LINE_BYTES:
            raise ValueError(
                f"a line is longer than the limit of {limits.LINE_BYTES:,} bytes; "
                "export the capture as VCD, .sr or CSV, with a line for each sample"
            )
        cut = data.rfind(b"\n") + 1
        rest = data[cut:]
        if cut:
            yield data[:cut]
    if rest := rest.rstrip(b"\0\x1a \t"):
        yield rest


def feed(
    body: Iterable[bytes], line: int, parse: Callable[[bytes], None], notes: list[str]
) -> None:
    """Parse blocks that start at `line`. `parse` must change nothing when it fails."""
    parts = (part for block in body for part in _unended_apart(block))
    for block in filter(None, parts):
        ended = block.endswith(b"\n")
        try:
            parse(block if ended else block + b"\n")
        except LineError as error:
            if ended:
                raise ValueError(f"line {line + error.line}: {error}") from None
            notes.append(f"line {line}, the last, is cut off and was left out")
        line += block.count(b"\n")


def _unended_apart(block: bytes) -> tuple[bytes, bytes]:
    cut = block.rfind(b"\n") + 1
    return block[:cut], block[cut:]


def decode(data: bytes) -> str:
    """Names and units: UTF-8, or else Windows' Western code page."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def quoted(data: bytes) -> str:
    return repr(decode(data[:40]))


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) // 4 and 0 not in start[1 - offset :: 2]:
            return encoding
    return None
