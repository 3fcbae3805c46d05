"""Reads logic captures: VCD, sigrok sessions, and the CSV of sigrok and Saleae Logic."""

import os
import stat
from collections.abc import Callable, Mapping
from itertools import chain
from typing import BinaryIO

from ledwave_host.captures import csv_rows, limits, session, text, vcd
from ledwave_host.captures.recording import Capture, Recording

__all__ = ["Capture", "read"]

_OTHER_FORMATS = {
    b"<SALEAE>": "a binary export of Saleae Logic; export the raw data as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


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
    start = file.read(16)
    file.seek(0)
    if start.startswith(session.SIGNATURE):
        return session.read_session(file, recording)
    for signature, what in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise ValueError(f"it is {what}")

    blocks = text.blocks(file, size, recording.progress)
    head = [next(blocks, b"")]
    while sum(map(len, head)) < text.HEAD_BYTES and (block := next(blocks, None)):
        head.append(block)
    start = b"".join(head)[: text.HEAD_BYTES]
    if not start.strip():
        raise ValueError("it is empty; export the capture again")
    if b"\0" in start[:1024]:
        raise ValueError("it is no VCD, .sr or CSV file; export the capture as one of these")
    if vcd.SIGNATURE.search(start):
        return vcd.read_vcd(chain(head, blocks), recording)
    return csv_rows.read_csv(chain([b"".join(head)], blocks), recording)
