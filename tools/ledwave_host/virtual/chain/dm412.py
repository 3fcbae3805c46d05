"""A virtual chain of DM412 pixels, after datasheet PRE.004."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self, Unpack

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, INFERRED, Fault, Levels, VirtualDevice
from ledwave_host.virtual.chain.auto_latch import AutoLatch
from ledwave_host.virtual.clock import Clock
from ledwave_host.virtual.fold import Grid, fold, picture
from ledwave_host.virtual.inputs import Inputs

Bits = NDArray[np.uint8]

RULES = {
    "clock-too-fast": "operating conditions",
    "pulse-too-short": "operating conditions",
    "setup-hold": "operating conditions",
    "shift-while-transparent": "pin table",
    "short-frame": INFERRED,
    "auto-latch-count": INFERRED,
    "auto-latch-fast": INFERRED,
}

# Recommended operating conditions.
FCKI_MAX_HZ = 20_000_000
_FCKI_MAX_SDO_LOW_HZ = 10_000_000  # in a chain
PULSE_MIN_NS = 20
SETUP_HOLD_NS = 15
_PWM_CYCLE_MAX_NS = 65536 * 10**9 // 14_000_000

_SETTLED_NS = 2 * _PWM_CYCLE_MAX_NS  # one cycle for new data to take effect, and one to shine
_WORD_BITS = 16
_FULL_SCALE = 0xFFFF
_COLOURS = ("R", "G", "B")
_RETURN_WIRES = ("ok", "low", "high")
_NO_EDGES: Times = np.empty(0, np.int64)
_NEVER = 1 << 62

_STI_FALL, _STI_RISE, _AUTO_LATCH = range(3)


class VirtualDM412(VirtualDevice):
    """The chips form one long shift register, so the farthest chip's data goes first."""

    def __init__(
        self,
        count: int,
        *,
        invert: bool = False,
        open_leds: Iterable[tuple[int, str]] = (),
        return_wire: str = "ok",
        sdo_high: bool = True,
        width: int | None = None,
        zigzag: bool = False,
        **grid: Unpack[Grid],
    ) -> None:
        """`count` chips on CKI, DAI and, unless it is tied high, STI. Pixel 0 is the nearest.

        `invert` straps POL low. `open_leds` are pairs such as (0, "G"). `return_wire` is "ok",
        or the level, "low" or "high", at which `output()` is stuck. The rest fold the chain.
        """
        self._chip_at = fold(count, width, zigzag, **grid)
        if return_wire not in _RETURN_WIRES:
            raise ValueError(f"return_wire={return_wire!r} is unknown; pass 'ok', 'low' or 'high'")
        self._open = np.zeros((count, 3), np.bool_)
        for pixel, colour in open_leds:
            if pixel not in range(count) or colour not in _COLOURS:
                raise ValueError(
                    f"open LED {(pixel, colour)!r} is not in this chain; "
                    f"pass a pixel from 0 to {count - 1}, and 'R', 'G' or 'B'"
                )
            self._open[pixel, _COLOURS.index(colour)] = True
        super().__init__(*self._chip_at.shape[::-1])
        self._invert = invert
        self._return_wire = return_wire
        self._sdo_high = sdo_high

        max_hz = FCKI_MAX_HZ if sdo_high or count == 1 else _FCKI_MAX_SDO_LOW_HZ
        self._inputs = Inputs(("CKI", "DAI"), ("STI",))
        self._clock = Clock(self._report, max_hz=max_hz, margin_ns=SETUP_HOLD_NS, steady=False)
        self._auto_latch = AutoLatch(self._report)
        self._last_edges = {"CKI": _NO_EDGES, "STI": _NO_EDGES}

        self._register: Bits = np.zeros(count * 3 * _WORD_BITS, np.uint8)  # oldest bit first
        self._new_bits = 0  # since the last latch
        self._leaked = False  # whether data has shifted through to the LEDs since STI fell
        self._on_since = np.full((count, 3), _NEVER)
        self._dao = Signal(0, _NO_EDGES)

    @property
    def full_scale(self) -> int:
        return _FULL_SCALE

    def output(self) -> Signal:
        """The last chip's DAO over the part last fed, as the return wire delivers it."""
        if self._return_wire == "ok":
            return self._dao
        return Signal(int(self._return_wire == "high"), _NO_EDGES)

    def feed(self, trace: Trace) -> Self:
        """Play the next part of the waveform. It may be cut anywhere."""
        if not trace.signals:
            self._dao = Signal(self._dao.final, _NO_EDGES)
            return self
        tied_high = {"STI": Signal(1, _NO_EDGES), **trace.signals}
        part = self._inputs.follow(Trace(tied_high, trace.start_ns, trace.end_ns))
        self._check_timing(part)

        clocks = part["CKI"].rising
        bits = part["DAI"].level_before(clocks)
        transparent = not part["STI"].initial
        oldest = [self._register[:1].copy()]  # at the part's start, and after each clock
        done = 0
        for time_ns, kind in self._events(part):
            run = slice(done, int(np.searchsorted(clocks, time_ns, "right")))
            oldest.append(self._shift(clocks[run], bits[run], transparent))
            done = run.stop
            if kind != _STI_RISE:
                self._latch(time_ns)
            elif self._leaked:
                self._light(time_ns)
            if kind != _AUTO_LATCH:
                transparent, self._leaked = kind == _STI_FALL, False
        oldest.append(self._shift(clocks[done:], bits[done:], transparent))

        changes = part["CKI"].falling if self._sdo_high else clocks
        levels = np.concatenate(oldest)[np.searchsorted(clocks, changes, "right")]
        self._dao = Signal.from_levels(changes, levels, self._dao.final)
        return self

    def _check_timing(self, part: Trace) -> None:
        self._clock.feed(part, "CKI")
        for name in ("DAI", "STI"):
            self._clock.sample(name, part[name].edges)
        for name, last in self._last_edges.items():
            edges = np.append(last, part[name].edges)
            widths = np.diff(edges)
            for index in np.flatnonzero(widths < PULSE_MIN_NS)[:FAULTS_PER_RULE]:
                message = f"a level of {name} lasted {widths[index]} ns; allow {PULSE_MIN_NS} ns"
                self._report(int(edges[index + 1]), "pulse-too-short", message)
            self._last_edges[name] = edges[-1:]

    def _events(self, part: Trace) -> list[tuple[int, int]]:
        """Time and kind of everything that works the latch, in order."""
        sources = {
            _STI_FALL: part["STI"].falling,
            _STI_RISE: part["STI"].rising,
            _AUTO_LATCH: self._auto_latch.feed(part),
        }
        return sorted((int(time), kind) for kind, times in sources.items() for time in times)

    def _shift(self, clocks: Times, bits: Bits, transparent: bool) -> Bits:
        """Shift `bits` in, and return the chain's oldest bit after each."""
        length = len(self._register)
        stream = np.concatenate([self._register, bits])
        self._register = stream[-length:].copy()
        self._new_bits += len(bits)
        if transparent:
            # Zeros into an empty chain change nothing, as when pins start up in any order.
            ones = np.cumsum(stream)
            leaks = clocks[ones[length:] > np.append(0, ones)[: len(bits)]]
            self._leaked |= len(leaks) > 0
            for time_ns in leaks[:FAULTS_PER_RULE]:
                message = "CKI rose while STI was low, so half-shifted data reached the LEDs"
                self._report(int(time_ns), "shift-while-transparent", message)
        return stream[1 : len(bits) + 1]

    def _latch(self, time_ns: int) -> None:
        """Show the shift register, then write the open-LED flags into bit 0 of its words."""
        if self._new_bits < len(self._register):
            message = f"a latch after {self._new_bits} bits; the chain holds {len(self._register)}"
            self._report(time_ns, "short-frame", message)
        self._new_bits = 0
        found_open = self._open & (time_ns - self._on_since >= _SETTLED_NS)
        self._light(time_ns)
        self._register[_WORD_BITS - 1 :: _WORD_BITS] = ~found_open[::-1].ravel()

    def _light(self, time_ns: int) -> None:
        words = np.packbits(self._register).view(">u2").reshape(-1, 3)[::-1]
        duty: Levels = (_FULL_SCALE - words if self._invert else words).astype(np.int32)
        self._on_since = np.where(duty == _FULL_SCALE, np.minimum(self._on_since, time_ns), _NEVER)
        duty[self._open] = 0
        self._show(time_ns, picture(duty, self._chip_at), _FULL_SCALE)

    def _report(self, time_ns: int, rule: str, message: str) -> None:
        self._add_fault(Fault(time_ns, rule, message, RULES[rule]))
