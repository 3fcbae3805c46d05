"""One driver's LEDs: mock pins that feed virtual chips as they move, and keep nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Trace
from ledwave_host.virtual import Fault, VirtualDevice, VirtualSM16238S, VirtualSM16238SChain

Light = NDArray[np.float64]


class Display:
    """`chips` has its virtual hardware: one device, or one for each strip."""

    def __init__(self, name: str, moved: Callable[[Display], None]) -> None:
        """`moved` is called whenever the driver has put something on the pins."""
        self.name = name
        self.chips: Sequence[VirtualDevice] = ()
        self._moved = moved
        self._driver: Any = None
        self._colours = [0, 1, 2]
        self._light: Light | None = None  # None when out of date
        self._oe = Signal(0, np.empty(0, np.int64))  # in the latest part; tied low if there is none
        self._scanning = False
        self._wire_ns = 0  # of all that has been decoded

    @property
    def light(self) -> Light:
        """What the LEDs give now: linear, from 0 to 1, indexed [y, x, colour]."""
        if self._light is None:
            self._recorder.settle()
            light = np.vstack([self._light_of(chip) for chip in self.chips])[..., self._colours]
            light.flags.writeable = False
            self._light, self._scanning = light, False
        return self._light

    @property
    def faults(self) -> list[Fault]:
        """The rules broken so far, timed by the driver's own waveform."""
        return sorted(fault for chip in self.chips for fault in chip.faults)

    def __str__(self) -> str:
        height = sum(chip.height for chip in self.chips)
        return f"{self.chips[0].width}x{height} {self.name}"

    def _backend_for(self, kind: str, wire: Any) -> Recorder:
        """How a driver's `backend=` is asked for its route."""
        recorder: Recorder = import_module(f"ledwave_host.mock.{kind}").Route(wire)
        self._recorder, self._pins = recorder, dict(wire.pins)
        return recorder

    def _connect(self, driver: Any, chips: Sequence[VirtualDevice], color_order: str) -> None:
        """`color_order` is for chips that give their outputs' levels, not their LEDs'."""
        self._driver, self.chips = driver, chips
        self._colours = [color_order.index(colour) for colour in "RGB"]
        self._recorder.device = chips[0]
        self._recorder.recorded = lambda: self._moved(self)
        self._moved(self)

    def _decode(self) -> list[Trace]:
        parts = self._recorder.drain()
        for part in parts:
            self._light, self._wire_ns = None, part.end_ns
            self._oe = part.signals.get("OE", self._oe)
            self._scanning |= len(self._oe.edges) > 0
            for chip in self.chips:
                chip.feed(part)
                for log in ("frames", "commands"):
                    getattr(chip, log, []).clear()
        return parts

    def _light_of(self, chip: VirtualDevice) -> Light:
        if isinstance(chip, VirtualSM16238SChain):
            # A settled trace ends in some periods of PWM, or else at a level that will stay.
            return chip.light * (chip.duty if len(self._oe.edges) > 2 else 1 - self._oe.final)
        if isinstance(chip, VirtualSM16238S):
            return chip.light * self._scanning * self._pulse_share(chip)
        return chip.light

    def _pulse_share(self, panel: VirtualSM16238S) -> float:
        """These panels dim by shorter OE pulses: their length, against that at full brightness."""
        full_ns = getattr(self._driver, "pulse_ns", None)
        if not (full_ns and panel.shortest_pulse_ns):
            return 1
        return float(min(panel.shortest_pulse_ns / full_ns, 1))
