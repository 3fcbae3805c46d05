"""Reads sigrok session files (.sr): a zip archive of an INI file and chunks of raw samples."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ledwave_host.captures import limits, text
from ledwave_host.captures.names import Channel
from ledwave_host.captures.rates import NO_RATE, parse_rate
from ledwave_host.captures.recording import Capture, Recording, to_ns

SIGNATURE = b"PK\x03\x04"

_DAMAGED = "the file is damaged or cut off, so save or copy it again"
# What zipfile lets out of a damaged archive. RuntimeError: encrypted, or an unknown feature.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError)


def read_session(file: BinaryIO, recording: Recording) -> Capture:
    try:
        with zipfile.ZipFile(file) as archive:
            return _read(archive, recording)
    except _ZIP_ERRORS as error:
        raise ValueError(f"it cannot be unpacked ({error}); {_DAMAGED}") from None


def _read(archive: zipfile.ZipFile, recording: Recording) -> Capture:
    device = _device(archive, recording.notes)
    probes = {int(key[5:]) - 1: name for key, name in device.items() if _is_numbered(key, "probe")}
    analog = [name for key, name in device.items() if _is_numbered(key, "analog")]
    limits.check_channels(len(probes) + len(analog))
    chosen = recording.choose([Channel(name, bit) for bit, name in probes.items()], analog)
    bit_of = {Channel(name, bit): bit for bit, name in probes.items()}
    bits = {signal: bit_of[channel] for signal, channel in chosen.items()}

    stated = device.get("unitsize", "")
    size = int(stated) if re.fullmatch("[0-9]{1,3}", stated) else 0
    if not 0 <= min(bits.values()) <= max(bits.values()) < 8 * size:
        raise ValueError(f"unitsize={stated[:20]!r} cannot hold its channels; {_DAMAGED}")
    rate_hz = recording.rate(parse_rate(device.get("samplerate", "")))
    if not rate_hz:
        raise ValueError(NO_RATE)
    chunks = _chunks(archive, device.get("capturefile", "logic-1"))
    total = sum(chunk.file_size for chunk in chunks)
    limits.check("bytes of samples", total, limits.UNPACKED_BYTES)

    masks: dict[int, int] = {}  # the chosen bits of each byte of a sample
    for bit in bits.values():
        masks[bit // 8] = masks.get(bit // 8, 0) | 1 << bit % 8
    count = 0
    for block in _blocks(archive, chunks, size):
        samples = np.frombuffer(block, np.uint8).reshape(-1, size)
        for byte, mask in masks.items():
            column = samples[:, byte] & mask
            changed = np.flatnonzero(np.append(True, column[1:] != column[:-1]))
            times, column = to_ns(changed + count, 1e9 / rate_hz), column.take(changed)
            for signal, bit in bits.items():
                if bit // 8 == byte:
                    recording.add(signal, times, (column >> bit % 8 & 1).view(np.uint8))
        count += len(samples)
        recording.progress(min(1.0, count * size / total))
    if not count:
        raise ValueError("it has no samples; record for longer, and save again")
    if total % size:
        recording.notes.append("the last sample is cut off and was left out")
    return recording.finish(0, int(to_ns(np.array([count]), 1e9 / rate_hz)[0]), 1e9 / rate_hz)


def _is_numbered(key: str, word: str) -> bool:
    return bool(re.fullmatch(word + "[0-9]{1,6}", key))


def _device(archive: zipfile.ZipFile, notes: list[str]) -> dict[str, str]:
    """The settings of the first device."""
    if not {"version", "metadata"} <= set(archive.namelist()):
        raise ValueError(
            "it is a zip archive, but no sigrok session; unpack it, or if it is a .sal, .dsl or "
            "spreadsheet file, export it as CSV or VCD"
        )
    version = _small_file(archive, "version").strip()
    if version not in ("1", "2"):
        raise ValueError(f"its session version is {version[:20]!r}, not 1 or 2; export it as VCD")
    devices: list[dict[str, str]] = []
    section: dict[str, str] = {}
    for line in _small_file(archive, "metadata").splitlines():
        key, _, value = line.partition("=")
        if key.startswith("["):
            section = {}
            if key.startswith("[device"):
                devices.append(section)
        else:
            section[key.strip()] = value.strip().replace("\\s", " ").replace("\\\\", "\\")
    if not devices:
        raise ValueError(f"its metadata names no device; {_DAMAGED}")
    if len(devices) > 1:
        notes.append(f"only the first of its {len(devices)} devices was read")
    return devices[0]


def _small_file(archive: zipfile.ZipFile, name: str) -> str:
    member = archive.getinfo(name)
    limits.check(f"bytes of {name}", member.file_size, limits.HEADER_BYTES, _DAMAGED)
    return text.decode(b"".join(_blocks(archive, [member], 1)))


def _chunks(archive: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    """Version 1 has the one file `name`, and version 2 has `name`-1, `name`-2 and so on."""
    members = {member.filename: member for member in archive.infolist()}
    if name in members:
        return [members[name]]
    count = sum(other.startswith(name + "-") for other in members)
    try:
        return [members[f"{name}-{number + 1}"] for number in range(count)]
    except KeyError as missing:
        raise ValueError(f"its chunk {missing} is missing; {_DAMAGED}") from None


def _blocks(archive: zipfile.ZipFile, chunks: list[zipfile.ZipInfo], size: int) -> Iterator[bytes]:
    """Whole samples of `size` bytes, wherever the chunks are cut."""
    rest = b""
    for chunk in chunks:
        # sigrok uses no other method, and zipfile would unpack the others without a bound.
        if chunk.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(f"compression method {chunk.compress_type}")
        if not 0 <= chunk.header_offset <= limits.FILE_BYTES:
            raise zipfile.BadZipFile("a chunk lies outside the file")
        with archive.open(chunk) as file:
            while data := file.read(text.BLOCK_BYTES):
                data = rest + data
                cut = len(data) - len(data) % size
                rest = data[cut:]
                if cut:
                    yield data[:cut]
