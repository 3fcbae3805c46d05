"""Strict doubles of MicroPython's and CircuitPython's modules, on an emulated RP2040."""

from tests_host.doubles.board import Board
from tests_host.doubles.fault import Fault

__all__ = ["Board", "Fault"]
