"""Traces as value change dumps (IEEE 1364, clause 18), for PulseView, GTKWave and sigrok-cli."""

import os
from collections.abc import Iterator

import numpy as np

from ledwave_host.files import replace_atomically
from ledwave_host.trace import Trace

_CODE_CHARACTERS = bytes(range(ord("A"), ord("Z") + 1))
_CHANGES_PER_WRITE = 1 << 16


def write_vcd(trace: Trace, path: str | os.PathLike[str]) -> None:
    """Write `trace` with a timescale of 1 ns, under its own times and signal names."""
    codes = [_code(index) for index in range(len(trace))]
    with replace_atomically(path) as file:
        file.write(_header(trace, codes))
        file.writelines(_changes(trace, codes))
        if trace.end_ns > trace.start_ns:
            # Viewers stop at the last timestamp, so without this one they drop the last change.
            file.write(b"#%d\n" % trace.end_ns)


def _code(index: int) -> bytes:
    """The short name by which the dump refers to a signal: A to Z, then AA, AB and so on."""
    lead, last = divmod(index, len(_CODE_CHARACTERS))
    return (_code(lead - 1) if lead else b"") + _CODE_CHARACTERS[last : last + 1]


def _header(trace: Trace, codes: list[bytes]) -> bytes:
    lines = [b"$timescale 1 ns $end", b"$scope module ledwave $end"]
    for name, code in zip(trace, codes, strict=True):
        if name.split() != [name] or not name.isascii():
            raise ValueError(f"signal name {name!r} cannot go in a VCD; use ASCII without spaces")
        lines.append(b"$var wire 1 %s %s $end" % (code, name.encode()))
    lines += [b"$upscope $end", b"$enddefinitions $end", b"#%d" % trace.start_ns, b"$dumpvars"]
    for signal, code in zip(trace.values(), codes, strict=True):
        lines.append(b"%d%s" % (signal.initial, code))
    return b"\n".join([*lines, b"$end\n"])


def _changes(trace: Trace, codes: list[bytes]) -> Iterator[bytes]:
    """Every edge in order of time, a block at a time."""
    if not trace:
        return
    # An edge is held as its index in this list.
    spellings = [b"%d%s\n" % (level, code) for code in codes for level in (0, 1)]
    changes = np.concatenate(
        [
            2 * index + (np.arange(1, len(signal.edges) + 1) + signal.initial) % 2
            for index, signal in enumerate(trace.values())
        ]
    )
    times = np.concatenate([signal.edges for signal in trace.values()])
    order = np.argsort(times, kind="stable")

    now = trace.start_ns
    for first in range(0, len(order), _CHANGES_PER_WRITE):
        block = order[first : first + _CHANGES_PER_WRITE]
        lines = []
        for time, change in zip(times[block].tolist(), changes[block].tolist(), strict=True):
            if time != now:
                lines.append(b"#%d\n" % time)
                now = time
            lines.append(spellings[change])
        yield b"".join(lines)
