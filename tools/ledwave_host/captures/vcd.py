"""Reads value change dumps (IEEE 1364, clause 18), from analysers and from simulators."""

import re
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ledwave_host.captures import limits, text
from ledwave_host.captures.fields import Fields
from ledwave_host.captures.names import Channel, could_match
from ledwave_host.captures.rates import UNITS_NS, keeps_time, parse_rate
from ledwave_host.captures.recording import LEVELS, NOT_A_LEVEL, Capture, Recording, to_ns

SIGNATURE = re.compile(rb"^[ \t]*\$(date|version|comment|timescale|scope|var)\s", re.M)

_EXACT_WRITERS = re.compile(
    "icarus|verilator|ghdl|modelsim|questa|vivado|xsim|vcs|xcelium|nvc|yosys|amaranth", re.I
)
_NOT_LOGIC = ("real", "realtime", "string", "event", "parameter")
_LONGEST_CODE = 8  # so that a code is one 64-bit number
_TWO_WORDS = np.zeros(256, np.bool_)  # a vector, a real or a string; its code is the next word
_TWO_WORDS[list(b"bBrRsS")] = True
_DAMAGED = "the file is damaged, so export it again"
_FEWER = "dump only the scope that has the connector"
_END = re.compile(rb"(?<!\S)\$end(?!\S)")


def read_vcd(blocks: Iterator[bytes], recording: Recording) -> Capture:
    header = _Header(recording.wanted)
    line, rest = header.read(blocks)
    changes = _Changes(header, recording)
    text.feed(chain([rest], blocks), line, changes.parse, recording.notes)
    if changes.start is None:
        raise ValueError("it has no samples; record for longer, and export again")

    rate_hz = recording.rate(header.rate_hz)
    sample_ns = 1e9 / rate_hz if rate_hz else 0.0 if header.is_exact else None
    start_ns, end_ns = to_ns(np.array([changes.start, changes.now]), changes.unit_ns).tolist()
    capture = recording.finish(start_ns, end_ns, sample_ns)
    grid_ns = capture.sample_ns if sample_ns is None else 0
    is_exact = grid_ns and keeps_time(capture.trace.values(), grid_ns)
    return replace(capture, sample_ns=0.0) if is_exact else capture


class _Header:
    def __init__(self, wanted: Mapping[str, str]) -> None:
        self.channels: list[Channel] = []  # past the first few, only those that could be used
        self.analog: list[str] = []
        self.bits: dict[Channel, tuple[int, int]] = {}  # its code, and its place in the value
        self.codes = array("Q")
        self.unit_ns: float | None = None
        self.rate_hz: float | None = None
        self.is_exact = False
        self._wanted = wanted
        self._scope: tuple[str, ...] = ()

    def read(self, blocks: Iterator[bytes]) -> tuple[int, bytes]:
        """Take the definitions. Returns the line on which they end, and the rest of its block."""
        rest, line, total = b"", 1, 0
        for block in blocks:
            rest, done = rest + block, 0
            for end in _END.finditer(rest):
                source, done = text.decode(rest[done : end.start()]), end.end()
                keyword, *words = source[source.find("$") :].split() or [""]
                if keyword == "$enddefinitions":
                    return line + rest.count(b"\n", 0, done), rest[done:]
                self._define(keyword, words)
            line, total, rest = line + rest.count(b"\n", 0, done), total + done, rest[done:]
            limits.check("bytes in one definition", len(rest), limits.HEADER_BYTES, _DAMAGED)
            limits.check("bytes of definitions or more", total, limits.DEFINITIONS_BYTES, _FEWER)
        raise ValueError(f"it ends before $enddefinitions; {_DAMAGED}")

    def _define(self, keyword: str, words: list[str]) -> None:
        if keyword == "$var":
            self._variable(words)
        elif keyword == "$scope":
            self._scope += ("".join(words[1:]),)
            limits.check("scopes in one another", len(self._scope), 256, _DAMAGED)
            # An analyser writes one scope, of wires.
            self.is_exact |= self._scope == ("ledwave",) or len(self._scope) > 1
        elif keyword == "$upscope":
            self._scope = self._scope[:-1]
        elif keyword == "$timescale":
            self._timescale("".join(words))
        elif stated := re.search(r"Acquisition with \S{1,20} channels at (.*)", " ".join(words)):
            self.rate_hz = parse_rate(stated[1])
        elif keyword == "$version":
            self.is_exact |= bool(_EXACT_WRITERS.search(" ".join(words)))

    def _timescale(self, scale: str) -> None:
        found = re.fullmatch(
            r"([0-9]{1,12}(?:\.[0-9]{1,12})?)(\D+)", scale.lower().replace(",", ".")
        )
        if not found or found[2] not in UNITS_NS or not float(found[1]):
            raise ValueError(f"$timescale {scale[:40]!r} is no time; write it like '10 ns'")
        self.unit_ns = float(found[1]) * UNITS_NS[found[2]]

    def _variable(self, words: list[str]) -> None:
        if len(words) < 4 or not re.fullmatch("[0-9]{1,9}", words[1]):
            raise ValueError(f"$var {' '.join(words)[:40]!r} lacks a size or a name; {_DAMAGED}")
        size, spelling, name = int(words[1]), words[2].encode(), " ".join(words[3:])
        code = int.from_bytes(spelling, "little") if len(spelling) <= _LONGEST_CODE else 0
        self.codes.append(code)
        self.is_exact |= words[0] in ("reg", "logic", "integer", "parameter")
        name = name.removeprefix("\\").replace(" [", "[")
        count = len(self.channels) + len(self.analog)
        if count > limits.UNNAMED_CHANNELS and not could_match(name.split("[")[0], self._wanted):
            return
        limits.check("signals named like ours or more", count, limits.NAMESAKES, _FEWER)
        if words[0] in _NOT_LOGIC or size > 64:
            self.analog.append(name)
            return
        first, step = 0, 1
        if span := re.search(r"\[(-?[0-9]{1,9}):(-?[0-9]{1,9})\]$", name):
            name, first = name[: span.start()], int(span[2])
            step = 1 if int(span[1]) >= first else -1
        for bit in range(size):
            label = f"{name}[{first + step * bit}]" if size > 1 else name
            self.channels.append(Channel(label, (spelling, bit), self._scope))
            self.bits[self.channels[-1]] = code, bit


class _Changes:
    """The body of a dump, a block at a time."""

    def __init__(self, header: _Header, recording: Recording) -> None:
        chosen = recording.choose(header.channels, header.analog)
        if header.unit_ns:
            self.unit_ns = header.unit_ns
        elif recording.rate_hz:
            self.unit_ns = 1e9 / recording.rate_hz
        else:
            raise ValueError("it has no $timescale; pass the rate of its time steps with --rate")
        self.start: int | None = None
        self.now = 0
        self._recording = recording
        self._bits = {signal: header.bits[channel] for signal, channel in chosen.items()}
        if long := [signal for signal, (code, _) in self._bits.items() if not code]:
            raise ValueError(
                f"the code of {chosen[long[0]].path} is longer than the limit of {_LONGEST_CODE} "
                f"bytes; {_FEWER}"
            )
        self._codes = np.unique(np.frombuffer(header.codes, np.uint64))
        self._unfinished = b""  # a value without its code, or the start of a comment

    def parse(self, block: bytes) -> None:
        block, unfinished = _without_comments(self._unfinished + block)
        data = np.frombuffer(block, np.uint8)
        bounds = np.flatnonzero(np.diff(data > ord(" "), prepend=False))
        words = Fields(data, bounds[::2].copy(), bounds[1::2].copy())
        first = data.take(words.starts)

        is_value = _values_with_codes(first)
        if len(words) and is_value[-1]:
            unfinished = words.text(-1) + b" " + unfinished
            words, first, is_value = words[:-1], first[:-1], is_value[:-1]
        is_code = np.roll(is_value, 1)
        is_stamp = (first == ord("#")) & ~is_code
        is_change = ~(is_stamp | is_code | (first == ord("$")))

        stamps = words[np.flatnonzero(is_stamp)]
        counts = Fields(data, stamps.starts + 1, stamps.ends).integers(f"is no time; {_DAMAGED}")
        start = self.start if self.start is not None or not len(counts) else int(counts[0])
        counts = np.append(self.now if self.start is not None else start or 0, counts)
        stamps.refuse(counts[1:] < counts[:-1], f"is before the time above it; {_DAMAGED}")

        at = np.flatnonzero(is_change)
        changes, is_long, first = words[at], is_value.take(at), first.take(at)
        levels = LEVELS.take(first)
        changes.refuse((levels == NOT_A_LEVEL) & ~is_long, f"is no change of value; {_DAMAGED}")
        spelled = words[at + is_long] if is_long.any() else changes
        codes = _numbers(Fields(data, spelled.starts + ~is_long, spelled.ends))
        declared = self._codes.take(np.searchsorted(self._codes, codes), mode="clip")
        changes.refuse(declared != codes, f"is for no declared signal; {_DAMAGED}")

        times = to_ns(counts, self.unit_ns).take(is_stamp.cumsum(dtype=np.int32).take(at))
        found = {}
        for signal, (code, bit) in self._bits.items():
            own = np.flatnonzero(codes == np.uint64(code))
            long = is_long.take(own)
            found[signal] = times.take(own), levels.take(own)
            if long.any():
                found[signal][1][long] = _bit_of(changes[own[long]], bit)
        for signal, (own_times, own_levels) in found.items():
            self._recording.add(signal, own_times, own_levels)
        self.start, self.now, self._unfinished = start, int(counts[-1]), unfinished


def _without_comments(block: bytes) -> tuple[bytes, bytes]:
    """Strip comments but keep their line ends. Also returns "$comment " if one is still open."""
    first, *comments = block.split(b"$comment")
    parts, closed = [first], b"$end"
    for part in comments:
        comment, closed, rest = part.partition(b"$end")
        parts += [b" " + b"\n" * comment.count(b"\n"), rest]
    return b"".join(parts), b"" if closed else b"$comment "


def _values_with_codes(first: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """Which words are followed by their code. A code may itself start like such a word."""
    found = _TWO_WORDS.take(first)
    if (found[1:] & found[:-1]).any():
        places = np.arange(len(found))
        found &= (places - np.maximum.accumulate(np.where(found, -1, places))) % 2 == 1
    return found


def _numbers(codes: Fields) -> NDArray[np.uint64]:
    """Each code as a number; 0 for one that is too long or empty."""
    widths = codes.ends - codes.starts
    numbers = np.zeros(len(codes), np.uint64)
    for place in range(min(_LONGEST_CODE, widths.max(initial=0))):
        characters = codes.data.take(codes.starts + place, mode="clip") * (widths > place)
        numbers |= characters.astype(np.uint64) << np.uint64(8 * place)
    numbers[widths > _LONGEST_CODE] = 0
    return numbers


def _bit_of(vectors: Fields, bit: int) -> NDArray[np.uint8]:
    """A short vector is filled from the left: with x or z if it starts so, or else with 0."""
    places = vectors.ends - 1 - bit
    levels = LEVELS.take(vectors.data.take(np.maximum(places, vectors.starts + 1)))
    vectors.refuse(levels == NOT_A_LEVEL, f"is no vector of bits; {_DAMAGED}")
    levels[(places <= vectors.starts) & (levels == 1)] = 0
    return levels
