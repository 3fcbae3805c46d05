"""MicroPython's bit-banger for one-wire pixels."""

import sys

import machine

if False:
    from typing import Any


def unfit() -> str:
    """Why it cannot hold a pulse to 50 ns on this board, or ""."""
    if not hasattr(machine, "bitstream"):
        return "this firmware has no machine.bitstream"
    clocks: Any = getattr(machine, "freq", int)()
    hz = clocks[0] if isinstance(clocks, tuple) else clocks
    if hz < 120_000_000 and sys.platform != "esp32":  # whose RMT peripheral times the pulses
        return f"machine.bitstream needs a CPU at 120 MHz, and this one reports {hz} Hz"
    return ""


def send(output: "Any", timing: "tuple[int, int, int, int]", frame: "Any") -> None:
    """`timing` is the high and low time of a 0, then of a 1, in ns."""
    machine.bitstream(output, 0, timing, frame)
