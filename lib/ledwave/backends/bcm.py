"""The wire format of shift-register panels: binary-coded modulation, timed by OE.

A scan is a list of passes over all lines. Each pass shows one bit plane, for a power of two times
the shortest pulse. A line is shifted in while the one before is lit; then, in the dark, the row
changes and the line is latched.
"""

from ledwave.backends.hub75 import PanelWire, command_data

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.chips.sm16238s_facts import Write
    from ledwave.pixels.source import Source


class Wire(PanelWire):
    """`passes` holds (plane, pulse in units). Times are in ns."""

    def __init__(
        self,
        pins: "Sequence[tuple[str, Any]]",
        source: "Source",
        rows: "Any",
        *,
        clock_hz: int,
        passes: "Sequence[tuple[int, int]]",
        pulse_ns: "int | None",
        least_pulse_ns: int,
        blanking_ns: int,
        latch_clocks: int,
        startup: "Sequence[Write]",
    ) -> None:
        super().__init__(pins, source, rows, clock_hz)
        self.planes = [plane for plane, _ in passes]
        self.lengths = [length for _, length in passes]
        self.pulse_ns = pulse_ns
        self.least_pulse_ns = least_pulse_ns
        self.blanking_ns = blanking_ns
        self.latch_clocks = latch_clocks
        self.startup = startup
        self.size = len(passes) * source.lines * source.positions

    def write_data(self, write: "Write") -> bytes:
        word, high, lead = write
        count = len(self.colors)
        data = command_data((high, [word] * count), self.source.positions, range(count))
        return bytes(lead) + data


class Timing:
    """A scan in ticks of `hz / divider`, with the divider that keeps counts within 16 bits.

    `period` is that of the clock, and `overhead` what a line takes beyond its parts, both at `hz`.
    """

    def __init__(self, wire: Wire, hz: int, period: int, overhead: int = 0) -> None:
        def cycles(nanoseconds: int) -> int:
            return -(-nanoseconds * hz // 1_000_000_000)

        shift, depth = period * wire.source.positions, max(wire.planes) + 1
        # By default, a line is lit 1.6 times as long as its planes take to shift.
        unit = cycles(wire.pulse_ns) if wire.pulse_ns else (8 * depth * shift // 5 - 1 >> depth) + 1
        least, blanking = cycles(wire.least_pulse_ns), cycles(wire.blanking_ns)
        unit = max(unit, least)
        self.divider = divider = (unit * max(wire.lengths) + blanking) // 60_000 + 1
        self.full, self._least, self.blanking, self.step = [
            -(-count // divider) for count in (unit, least, blanking, cycles(wire.rows.step_ns))
        ]
        self.unit = self.full

        lines = wire.source.lines
        change = (len(wire.rows.select(0)) - 1) * self.step * divider + overhead
        lit = [length * self.full * divider for length in wire.lengths]
        line = sum([max(shift, pulse + 2 * self.blanking * divider) + change for pulse in lit])
        self.scan_hz = hz / (line * lines)
        self.lit_share = sum(lit) / line
        self.pulse_ns = self.full * divider * 1e9 / hz

    def shorten(self, brightness: float) -> float:
        """Take the shortest unit that gives this much light. Returns its share of the full one."""
        self.unit = max(int(self.full * brightness + 0.999), self._least)
        return self.unit / self.full

    def pulse(self, length: int) -> "tuple[int, int]":
        """The ticks lit, then dark. Their sum is fixed, so dimming does not change the rate."""
        return length * self.unit, length * (self.full - self.unit) + self.blanking
