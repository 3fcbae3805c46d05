"""A backend that records pins. Module `<kind>` makes the waveform of one wire format."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Trace
from ledwave_host.virtual.base import VirtualDevice


class MockBackend:
    """Pass one as a driver's `backend=`. It serves one driver, and runs on its own clock.

    A virtual `device` is fed as the pins move, and its output is what the driver reads back.
    """

    def __init__(self, device: VirtualDevice | None = None) -> None:
        self._device = device
        self._recorder: Recorder | None = None
        self._parts: list[Trace] = []

    @property
    def trace(self) -> Trace:
        """The pins so far. Reading this lets time pass until the last picture has been seen."""
        if self._recorder:
            self._recorder.settle()
            self._collect()
        if len(self._parts) != 1 and self._parts:
            self._parts = [Trace.join(self._parts)]
        return self._parts[0] if self._parts else Trace({}, 0, 0)

    def take(self) -> Trace:
        """`trace`, which then starts afresh. Feed each piece to a virtual chip in a long test."""
        trace = self.trace
        self._parts = []
        return trace

    def _backend_for(self, kind: str, wire: Any) -> Recorder:
        if self._recorder:
            raise ValueError("this MockBackend has had a driver; give each driver a new one")
        recorder: Recorder = import_module(f"{__name__}.{kind}").Route(wire)
        self._recorder = recorder
        if self._device is not None:
            recorder.device, recorder.recorded = self._device, self._collect
        return recorder

    def _collect(self) -> None:
        for part in self._recorder.drain() if self._recorder else ():
            self._parts.append(part)
            if self._device is not None:
                self._device.feed(part)
