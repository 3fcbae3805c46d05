"""Runs scripts on real MicroPython and CircuitPython firmware, on an emulated RP2040 or RP2350."""

from emulator.errors import EmulatorError, ScriptError, Unavailable
from emulator.images import Firmware, firmwares, newest
from emulator.job import Result, prepare
from emulator.runner import run, serve, serve_and_record
from emulator.steps import Session, session

__all__ = [
    "EmulatorError",
    "Firmware",
    "Result",
    "ScriptError",
    "Session",
    "Unavailable",
    "firmwares",
    "newest",
    "prepare",
    "run",
    "serve",
    "serve_and_record",
    "session",
]
