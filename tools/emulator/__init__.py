"""Runs scripts on real MicroPython and CircuitPython firmware, on an emulated RP2040 or RP2350."""

from emulator.errors import EmulatorError, ScriptError, Unavailable
from emulator.images import Firmware, firmwares, newest
from emulator.runner import Result, prepare, run, serve, serve_and_record

__all__ = [
    "EmulatorError",
    "Firmware",
    "Result",
    "ScriptError",
    "Unavailable",
    "firmwares",
    "newest",
    "prepare",
    "run",
    "serve",
    "serve_and_record",
]
