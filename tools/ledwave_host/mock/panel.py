"""What the mock's two kinds of panel share: the address pins."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ledwave.panel.setup import PanelProtocol
from ledwave_host.mock.encoder import PanelEncoder
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Times


class PanelRecorder(Recorder):
    def __init__(self, protocol: PanelProtocol, planes: Sequence[int] = ()) -> None:
        self._bits = range(len(protocol.colors))
        super().__init__(protocol.pins, PanelEncoder(protocol.source(), self._bits, planes))
        self._protocol = protocol

    def _reset_rows(self) -> None:
        steps, step_ns = np.array(self._protocol.rows.reset()), self._protocol.rows.step_ns
        times = step_ns * np.arange(len(steps))
        self._record(step_ns * len(steps) + 1, partial(self._address, times, steps))

    def _address(self, times: Times, steps: Times) -> dict[str, Signal]:
        return {
            name: Signal.from_levels(times, steps >> bit & 1, self._levels[name])
            for bit, name in enumerate(self._protocol.address)
        }
