"""The protocol of shift-register panels: binary-coded modulation, timed by OE.

A scan is a list of passes over all lines. Each pass shows one bit plane, for a power of two times
the shortest pulse. A line is shifted in while the one before is lit; then, in the dark, the row
changes and the line is latched.
"""

import ledwave.ports as ports
from ledwave.panel.bcm import find_protocol
from ledwave.panel.bcm.timing import Timing
from ledwave.panel.setup import PanelProtocol
from ledwave.setup import check_clock, has_psram, reserve, spare_sram
from ledwave.sm16238s import CLK_MAX_HZ, OE_MIN_NS, sequence
from ledwave.stages import free_heap
from ledwave.values import choice, const, number, whole

if False:
    from typing import Any

    from ledwave.ports import Port
    from ledwave.setup import ResetPlan, Start

SET_UP_ONLY = True

_IDD_UA = const(5900)  # at most, with the outputs off
_CODE_BYTES = const(20_000)  # roughly, for a backend and its set-up


class Protocol(PanelProtocol):
    """Each pass has one of `planes`, and one of `lengths`: its OE pulse in units. Times are in ns.

    The first three methods are the steps of set-up, in their order.
    """

    chip = "SM16238S"
    FIGURES = PanelProtocol.FIGURES + "depth pulse_ns blanking_ns startup latch_clocks lengths"
    find = staticmethod(find_protocol)

    def set_times(
        self, depth: int, clock_hz: int, pulse_ns: "int | None", blanking_ns: int
    ) -> None:
        self.depth = whole("depth", depth, 1, 12)
        self.clock_hz = check_clock(clock_hz, 100_000, CLK_MAX_HZ)
        if pulse_ns is not None:
            whole("pulse_ns", pulse_ns, OE_MIN_NS, 1_000_000 >> depth - 1)
        self.pulse_ns = pulse_ns
        self.blanking_ns = whole("blanking_ns", blanking_ns, 0, 100_000)

    def set_init(self, init: "Any", latch_clocks: "int | None") -> None:
        self.init = init
        usual, self.startup = sequence(init)
        clocks = usual if latch_clocks is None else latch_clocks
        self.latch_clocks = whole("latch_clocks", clocks, 0, 3)

    def plan(self, split: "int | None", rext_ohms: "Any", backend: "Any") -> None:
        choice("split", split, (None, 1, 2, 4, 8))
        dma_first = has_psram(backend)  # since it needs SRAM, and the pixels do not
        if not dma_first:
            self.allocate()
        depth, one_pass = self.depth, self.lines * self.positions
        if split is None:  # two buffers of four more passes, and as much again for the program
            roomy = free_heap() - _CODE_BYTES > 4 * (depth + 4) * one_pass
            roomy = roomy and spare_sram(backend, 2 * (depth + 4) * one_pass)
            split = 4 if roomy and depth > 4 and backend != "bitbang" else 1
        self.split = min(split, max(1 << depth >> 3, 1))  # shorter pieces would gain nothing
        passes = _passes(depth, self.split)
        self.planes = [plane for plane, _ in passes]
        self.lengths = [length for _, length in passes]
        self.size = len(passes) * one_pass
        self.reserved = [reserve(backend, self.size) for _ in range(2)]
        if dma_first:
            self.allocate()
        if rext_ohms is not None or self.picture.max_milliamps is not None:
            why = "must be the chips' resistor, within their 1 to 32 mA"
            currents = [17_160 / number("rext_ohms", rext_ohms, 536, 17_160, why)] * 3
            idle = _IDD_UA / 1000 * len(self.colors) * self.positions / 16
            from ledwave.picture import limit

            limit(self.picture, idle, currents, 1 / self.lines / ((1 << depth) - 1))
        needed = ports.panel_costs(self.lines, self.positions)[1] + _CODE_BYTES
        needed += self.size * (1 if backend == "bitbang" else 2)
        self.refusal = (needed, "a lower depth or split, or a smaller panel")

    def backend(self, port: "Port", name: str) -> "Start":
        return port.bcm_backend(name)

    def reset_plan(self) -> "ResetPlan":
        return [("OE", 1)], ()

    def encoding(self) -> "tuple[Any, ...]":
        """The arguments of `equip`."""
        return self.plain_source(), self.lines, self.planes, None, self.refusal

    def timing(self, hz: int, period: int, overhead: int) -> Timing:
        """`period` is that of CLK, and `overhead` what a line takes beyond its parts, at `hz`."""

        def cycles(nanoseconds: int) -> int:
            return -(-nanoseconds * hz // 1_000_000_000)

        shift, depth = period * self.positions, self.depth
        # By default, a line is lit 1.6 times as long as its planes take to shift.
        unit = cycles(self.pulse_ns) if self.pulse_ns else (8 * depth * shift // 5 - 1 >> depth) + 1
        least, blanking = cycles(OE_MIN_NS), cycles(self.blanking_ns)
        unit = max(unit, least)
        divider = (unit * max(self.lengths) + blanking) // 60_000 + 1  # keeps counts within 16 bits
        full, least, blanking, step = [
            -(-count // divider) for count in (unit, least, blanking, cycles(self.rows.step_ns))
        ]
        change = (len(self.rows.select(0)) - 1) * step * divider + overhead
        lit = [length * full * divider for length in self.lengths]
        line = sum([max(shift, pulse + 2 * blanking * divider) + change for pulse in lit])
        rates = hz / (line * self.lines), sum(lit) / line, full * divider * 1e9 / hz
        return Timing(divider, full, least, blanking, step, *rates)


def _passes(depth: int, split: int) -> "list[tuple[int, int]]":
    """(plane, length) in the order shown: `split` parts, each led by a piece of the top plane."""
    piece = (1 << depth - 1) // split
    parts: list[list[tuple[int, int]]] = [[] for _ in range(split)]
    for plane in range(depth - 1, -1, -1):
        length = min(1 << plane, piece)
        # A short plane takes as long as its shift, which is about half a piece.
        loads = [sum([max(2 * time, piece) for _, time in part]) for part in parts]
        for part in range(loads.index(min(loads)), split, split * length >> plane):
            parts[part].append((plane, length))
    return [one for part in parts for one in part]
