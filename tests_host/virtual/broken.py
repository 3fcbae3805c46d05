"""For each rule of the DP336x panel, a trace that breaks it."""

import numpy as np

from ledwave_host.trace import Signal, Trace
from tests_host.virtual.waveform import (
    ADDRESS,
    DDR,
    PRE_ACT,
    VSYNC,
    Controller,
    command,
    idle,
    join,
    overlay,
    to_ddr_trace,
    to_trace,
)

C = Controller()
PICTURE = C.picture()
LEGAL = C.play([PICTURE])
REXT_OHMS = 1000  # 18 mA at a gain of 1
FREE, ASYNC = Controller(mode=2), Controller(mode=3)
_START = C.start(PICTURE)
_LATCHES = C.latches(PICTURE)


def _sent(*parts):
    return to_trace(join(*parts, idle(1)))


def _with_line(slot, line):
    lines = C.scan_lines()
    lines[slot] = line
    return _sent(_START, *lines)


def _with_period(clock, period):
    periods = np.full(len(LEGAL), 80)
    periods[clock] = period
    return to_trace(LEGAL, periods)


def _with_registers(*writes):
    return _sent(C.configure(), *writes, C.upload(PICTURE), VSYNC)


def _le_dipping_between_two_clocks():
    trace = _sent(command(3 + 14))
    latch = Signal(0, np.insert(trace["LAT"].edges, 1, [4 * 80 - 10, 4 * 80 + 10]))
    return Trace({**trace, "LAT": latch}, 0, trace.end_ns)


BROKEN = {
    "clock-too-fast": to_trace(LEGAL, 39),
    "clock-uneven": _with_period(100, 90),
    "clock-stopped": _with_period(len(_START) + 40, 1000),
    "setup-hold": to_trace(LEGAL, lead=7),
    "unknown-command": _sent(command(4)),
    "command-gap": _le_dipping_between_two_clocks(),
    "ddr-repeated": to_ddr_trace(command(2), before=[DDR]),
    "short-data": _sent(VSYNC[:-1], _LATCHES[0][1:]),
    "write-not-enabled": _sent(PRE_ACT, VSYNC, C.wr_cfg(2, 2)),
    "write-in-upload": _sent(C.configure(), _LATCHES[0], C.write(2, 2)),
    "knee-unknown": _sent(C.write(0x0B, 5 << 5)),
    "over-current": _with_registers(C.write(0x08, 0xBF)),  # 27 mA
    "over-knee-current": _with_registers(C.write(0x08, 0xAA), C.write(0x0B, 0)),  # 18.1 mA
    "unconfigured": _sent(C.write(2, 2), C.write(3, 3), C.line(0, 12)),
    "chips-disagree": _with_registers(C.write(3, [3, 4])),
    "too-many-levels": _with_registers(C.write(3, 127), C.write(4, 0), C.write(0x14, 8)),
    "upload-too-long": _sent(C.configure(), *_LATCHES, _LATCHES[0]),
    "upload-partial": _sent(C.configure(), *_LATCHES[:-1], VSYNC),
    "upload-missing": _sent(LEGAL, VSYNC),
    "grey-overflow": _sent(C.start(np.full_like(PICTURE, 128))),
    "row-width": _with_line(1, C.line(1, 5)),
    "row-before-picture": _sent(C.configure(), C.line(0, 12)),
    "w12-missing": _with_line(0, C.line(0, 4)),
    "w12-misplaced": _with_line(3, C.line(0, 12)),
    "row-surplus": _sent(LEGAL, C.line(0, 12)),
    "cycle-cut-short": _sent(_START, *C.scan_lines()[:-1], C.upload(PICTURE), VSYNC),
    "row-broken": _sent(FREE.start(PICTURE), FREE.scan(), idle(1), FREE.scan()[:-1]),
    "group-cut-short": _sent(
        ASYNC.start(PICTURE), overlay(join(*C.scan_lines()[:4]), C.upload(PICTURE)), VSYNC
    ),
    "line-too-short": _sent(_START, C.line(0, 12, period=21), C.line(0)),
    "row-change-while-lit": _with_line(1, join(C.line(1, period=21), idle(11) | 2 << ADDRESS)),
}
