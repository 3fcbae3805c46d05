"""Reads logic captures: VCD, sigrok sessions, and the CSV of sigrok and Saleae Logic."""

import io
import os
import stat
from collections.abc import Callable, Iterator, Mapping
from typing import BinaryIO

from ledwave_host.captures import csv_rows, limits, packed, session, text, vcd
from ledwave_host.captures.recording import Capture, Recording

__all__ = ["Capture", "read"]


def read(
    path: str | os.PathLike[str],
    channels: Mapping[str, str] | None = None,
    rate_hz: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Capture:
    """Read a capture, in the format that its content shows.

    `channels` gives the file's channel for a signal, where its name does not tell. `rate_hz` is the
    sample rate, where the file does not tell. `progress` is called with the share read, up to 1.
    """
    if rate_hz is not None and not 1 <= rate_hz <= limits.RATE_HZ:
        raise ValueError(f"--rate {rate_hz:g} is not possible; pass 1 Hz to {limits.RATE_HZ:g} Hz")
    recording = Recording(channels or {}, rate_hz, progress or (lambda share: None))
    status = os.stat(path)
    try:
        if not stat.S_ISREG(status.st_mode):
            raise ValueError("it is a folder, a pipe or a device; name a capture file")
        limits.check("bytes", status.st_size, limits.FILE_BYTES)
        with open(path, "rb") as file:
            capture = _read_file(file, max(1, status.st_size), recording)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    recording.progress(1.0)
    return capture


def _read_file(file: BinaryIO, size: int, recording: Recording) -> Capture:
    if file.read(len(session.SIGNATURE)) == session.SIGNATURE:
        return session.read_session(file, recording)
    file.seek(0)
    start, chunks = text.peek(packed.chunks(file, size, recording.progress), 16)
    if start.startswith(session.SIGNATURE):
        return session.read_session(_in_memory(chunks), recording)
    if start.startswith(b"<SALEAE>"):
        raise ValueError("it is a binary export of Saleae Logic; export the raw data as CSV")

    start, blocks = text.peek(text.blocks(chunks), text.HEAD_BYTES)
    if not start.strip():
        raise ValueError("it is empty; export the capture again")
    if b"\0" in start[:1024]:
        raise ValueError("it is no VCD, .sr or CSV file; export the capture as one of these")
    if vcd.SIGNATURE.search(start):
        return vcd.read_vcd(blocks, recording)
    return csv_rows.read_csv(blocks, recording)


def _in_memory(chunks: Iterator[bytes]) -> BinaryIO:
    """A zip archive is read from its end, which a stream does not allow."""
    file = io.BytesIO()
    for data in chunks:
        file.write(data)
        limits.check("bytes of .sr file or more", file.tell(), limits.PACKED_SESSION, "unpack it")
    return file
