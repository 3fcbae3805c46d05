"""A virtual strip of FL1934 pixels. Section numbers refer to the datasheet."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self, Unpack

import numpy as np

from ledwave_host.trace import Trace
from ledwave_host.virtual.base import INFERRED, Fault, VirtualDevice
from ledwave_host.virtual.fold import Grid, fold, picture
from ledwave_host.virtual.inputs import Inputs
from ledwave_host.virtual.strip.receiver import Packet, Receiver

RULES = {
    "high-time": "timing table",
    "bit-too-short": "timing table",
    "bit-too-long": "timing table",
    "gap-ambiguous": "timing table",
    "partial-pixel": "12.2",
    "reset-missing": INFERRED,
    "idle-high": INFERRED,
}

_FULL_SCALE = 255  # 12.2
_OUTPUT_MILLIAMPS = 14
_SWITCH_NS = 300_000_000  # inferred from the TM1914: the silence after which a chip tries FDIN


class VirtualFL1934(VirtualDevice):
    """Each chip's FDIN has the signal that feeds the DIN of the chip before it."""

    def __init__(
        self,
        count: int,
        *,
        signal: str = "DIN",
        dead: Iterable[int] = (),
        width: int | None = None,
        zigzag: bool = False,
        **grid: Unpack[Grid],
    ) -> None:
        """`count` chips on `signal`, in rows of `width`. Chip 0 is nearest the controller.

        The first chip's FDIN is the optional signal "F" + `signal`. A `dead` chip is dark and
        passes nothing on. `zigzag` and `grid` fold the strip as the driver's keywords do.
        """
        self._chip_at = fold(count, width, zigzag, **grid)
        alive = np.ones(count, np.bool_)
        for chip in dead:
            if chip not in range(count):
                raise ValueError(f"dead chip {chip!r} is not on this strip; pass 0 to {count - 1}")
            alive[chip] = False
        super().__init__(*self._chip_at.shape[::-1])

        # A chip on FDIN skips its dead neighbour's pixel, so every chip keeps its own.
        self._working = alive & np.logical_and.accumulate(alive | np.append(True, alive[:-1]))
        self._held = np.zeros((count, 3), np.int32)
        self._inputs = Inputs((signal,), ("F" + signal,))
        self._main = Receiver(signal, self._report)
        self._backup = Receiver("F" + signal, self._report)

    @property
    def full_scale(self) -> int:
        return _FULL_SCALE

    @property
    def milliamps(self) -> float:
        """The mean current through all LEDs in the latest frame, without the chips' own."""
        return _OUTPUT_MILLIAMPS * int(self.levels.sum()) / _FULL_SCALE

    def feed(self, trace: Trace) -> Self:
        """Play the next part of the waveform. It may be cut anywhere."""
        if not trace.signals:
            return self
        part = self._inputs.follow(trace)
        packets = self._main.feed(part)
        for time_ns, pixels in self._backup.feed(part):
            if self._working[0] and self._main.silence_before(time_ns) > _SWITCH_NS:
                packets.append(Packet(time_ns, pixels[1:]))
        for time_ns, pixels in sorted(packets, key=lambda packet: packet.time_ns):
            self._held[: len(pixels)] = pixels[: len(self._held)]
            self._held[~self._working] = 0
            self._show(time_ns, picture(self._held, self._chip_at), _FULL_SCALE)
        return self

    def _report(self, time_ns: int, rule: str, message: str) -> None:
        self._add_fault(Fault(time_ns, rule, message, RULES[rule]))
