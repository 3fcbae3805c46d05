"""A virtual chain of bare SM16238S chips, as on/off outputs."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import VirtualDevice
from ledwave_host.virtual.bcm.rules import Findings
from ledwave_host.virtual.bcm.serial import WORD_BITS, Chains, bits_of
from ledwave_host.virtual.inputs import Inputs


class VirtualSM16238SChain(VirtualDevice):
    """Its frames are one row of white LEDs, from OUT0 of the nearest chip, at level 0 or 1."""

    def __init__(self, chips: int, *, chip: str = "sm16238s") -> None:
        if not isinstance(chips, int) or chips < 1:
            raise ValueError(f"chips={chips!r} is not possible; pass a whole number, 1 or more")
        super().__init__(chips * WORD_BITS, 1)
        self._inputs = Inputs(("CLK", "SDI", "LE"), ("OE",))
        findings = Findings(self.faults)
        self._chains = Chains(("SDI",), "LE", chips, chip, findings, may_start_in_row=False)
        self.warnings = findings.warnings
        self.commands = self._chains.commands
        self._outputs = np.zeros(self.width, bool)
        self._enabled = False
        self._oe_edges: Times = np.empty(0, np.int64)  # the last three: one period
        self._end_ns = 0

    @property
    def full_scale(self) -> int:
        return 1

    @property
    def outputs(self) -> NDArray[np.bool_]:
        """Which outputs sink current while OE is low. Index 0 is OUT0 of the nearest chip."""
        return self._outputs.copy()

    @property
    def duty(self) -> float:
        """The share of OE's last period that was low; 0 or 1 once it has rested for longer."""
        if len(self._oe_edges) == 3:
            first, middle, last = self._oe_edges.tolist()
            if self._end_ns - last <= last - first:
                return float((middle - first if self._enabled else last - middle) / (last - first))
        return float(self._enabled)

    @property
    def is_lit(self) -> bool:
        """Whether the trace so far ends with an output on, steadily or by PWM."""
        return self.duty > 0 and bool(self._outputs.any())

    def feed(self, trace: Trace) -> Self:
        """Play the next part of the waveform. It may be cut anywhere."""
        if not trace.signals:
            return self
        part = self._inputs.follow(trace)
        outputs = self._chains.feed(part)
        bits = bits_of(outputs.words).reshape(-1, self.width)
        levels = bits[outputs.is_latch, None, :, None].repeat(3, axis=3).astype(np.int32)
        for time_ns, frame in zip(outputs.times[outputs.is_latch].tolist(), levels, strict=True):
            self._show(time_ns, frame, 1)
        self._outputs = bits[-1].astype(bool)
        self._enabled = not part["OE"].final
        self._oe_edges = np.append(self._oe_edges, part["OE"].edges[-3:])[-3:]
        self._end_ns = part.end_ns
        return self
