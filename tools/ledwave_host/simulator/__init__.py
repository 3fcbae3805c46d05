"""Runs board programs on a PC: every driver gets virtual hardware, and time is simulated."""

from ledwave_host.simulator.display import Display
from ledwave_host.simulator.session import Simulator, Snapshot

__all__ = ["Display", "Simulator", "Snapshot"]
