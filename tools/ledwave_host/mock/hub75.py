"""What the mock's two kinds of panel share: the address pins."""

from functools import partial

import numpy as np

from ledwave.backends.hub75 import PanelWire
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Times


class PanelRecorder(Recorder):
    def __init__(self, wire: PanelWire) -> None:
        super().__init__(wire.pins)
        self._wire = wire

    def _reset_rows(self) -> None:
        steps, step_ns = np.array(self._wire.rows.reset()), self._wire.rows.step_ns
        times = step_ns * np.arange(len(steps))
        self._record(step_ns * len(steps) + 1, partial(self._address, times, steps))

    def _address(self, times: Times, steps: Times) -> dict[str, Signal]:
        return {
            name: Signal.from_levels(times, steps >> bit & 1, self._levels[name])
            for bit, name in enumerate(self._wire.address)
        }
