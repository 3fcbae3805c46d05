"""Row drivers: which row of a panel has power, and when."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace

NO_ROW = -1

_ADDRESS = ("A", "B", "C", "D", "E")


class BinaryRows:
    """A decoder with the row number on A (bit 0) to E. It has only the inputs that it needs."""

    def __init__(self, rows: int) -> None:
        most = 1 << len(_ADDRESS)
        if rows > most:
            raise ValueError(
                f"{rows} scan lines are more than the {most} that A to E can address; "
                f"pass a height of at most {2 * most}"
            )
        self.signals = _ADDRESS[: (rows - 1).bit_length()]
        self._rows = rows

    def feed(self, trace: Trace) -> tuple[Times, NDArray[np.int64]]:
        """The trace's start and each later change: the times, and the row from then on."""
        wires = [trace[name] for name in self.signals]
        times = np.unique(np.concatenate([[trace.start_ns], *(wire.edges for wire in wires)]))
        address = np.zeros(len(times), np.int64)
        for bit, wire in enumerate(wires):
            address |= wire.level_before(times + 1) << bit
        return times, np.where(address < self._rows, address, NO_ROW)
