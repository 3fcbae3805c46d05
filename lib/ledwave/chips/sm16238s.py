"""A HUB75 panel of SM16238S chips. They have no PWM, so the controller makes the grey levels."""

from ledwave.backends import create, preload
from ledwave.backends.bcm import Wire
from ledwave.backends.hub75 import free_heap
from ledwave.chips import sm16238s_facts as facts
from ledwave.chips.panel import Panel
from ledwave.pixels.checks import choice, number, whole

if False:
    from typing import Any

    from ledwave.chips.hub75 import Hub75

_IDD_MA = 5.9  # at most, with the outputs off

preload("bcm")


class SM16238S(Panel):
    """It starts dark; draw, then call show()."""

    gain = staticmethod(facts.gain)
    gain_code = staticmethod(facts.gain_code)
    _backend: "Any"

    def __init__(
        self,
        pins: "Hub75",
        width: int,
        height: int,
        *,
        depth: int = 10,
        clock_hz: int = 12_500_000,
        pulse_ns: "int | None" = None,
        blanking_ns: int = 300,
        split: "int | None" = None,
        init: "Any" = None,
        latch_clocks: "int | None" = None,
        rext_ohms: "float | None" = None,
        backend: "Any" = None,
        **panel: "Any",
    ) -> None:
        from ledwave.chips.panel_setup import wire_up

        whole("depth", depth, 1, 12)
        number("clock_hz", clock_hz, 100_000, facts.CLK_MAX_HZ, "is outside the chip's range")
        if pulse_ns is not None:
            whole("pulse_ns", pulse_ns, facts.OE_MIN_NS, 1_000_000 >> depth - 1)
        whole("blanking_ns", blanking_ns, 0, 100_000)
        choice("split", split, (None, 1, 2, 4, 8))
        usual_clocks, self._startup = facts.sequence(init)
        latch_clocks = usual_clocks if latch_clocks is None else latch_clocks
        whole("latch_clocks", latch_clocks, 0, 3)
        source, rows = wire_up(self, pins, width, height, 1, panel)
        wants_current = rext_ohms is not None or self._max_milliamps is not None
        milliamps = facts.milliamps(rext_ohms) if wants_current else 0

        if split is None:  # two buffers of four more passes, and as much again for the program
            roomy = free_heap() > 4 * (depth + 4) * rows.lines * source.positions
            split = 4 if roomy and depth > 4 and backend != "bitbang" else 1
        self._split = min(split, max(1 << depth >> 3, 1))  # shorter pieces would gain nothing
        wire = Wire(
            pins._named(),
            source,
            rows,
            clock_hz=int(clock_hz),
            passes=_passes(depth, self._split),
            pulse_ns=pulse_ns,
            least_pulse_ns=facts.OE_MIN_NS,
            blanking_ns=blanking_ns,
            latch_clocks=latch_clocks,
            startup=self._startup,
        )
        route: Any = create("bcm", ("pio", "bitbang"), backend, wire, fall_back=False)
        duty = (route.timing.lit_share if route.timing else 1) / rows.lines
        self._draws([milliamps * duty] * 3, _IDD_MA * len(source.signals) * source.positions / 16)
        self._connect(route, (1 << depth) - 1)

    @property
    def frame_hz(self) -> "float | None":
        """Whole scans a second. This and the next three are None when bit-banging."""
        return self._timed("scan_hz")

    @property
    def refresh_hz(self) -> "float | None":
        """How often a second the longest plane of a row is lit."""
        return self._timed("scan_hz", self._split)

    @property
    def lit_share(self) -> "float | None":
        """The share of the time for which a row is lit, at full brightness."""
        return self._timed("lit_share")

    @property
    def pulse_ns(self) -> "float | None":
        """The shortest OE pulse at full brightness, as obtained."""
        return self._timed("pulse_ns")

    def refresh(self) -> None:
        """When bit-banging, light the picture for one scan. With PIO this does nothing."""
        self._backend.check_open()
        self._backend.refresh()

    def pause(self) -> None:
        """Go dark until resume(). A picture shown meanwhile appears then."""
        self._backend.check_open()
        self._backend.pause(True)

    def resume(self) -> None:
        self._backend.check_open()
        self._backend.pause(False)

    def initialize(self) -> None:
        """Send the `init` sequence again, for a panel that has lost power."""
        self._write_registers(self._startup)

    def write_register(self, word: int, clocks: int) -> None:
        """Send a 16-bit word to every chip, with LE high for the last `clocks` clocks."""
        self._write_registers([facts.checked_write(word, clocks)])

    def _write_registers(self, writes: "Any") -> None:
        backend = self._backend
        backend.check_open()
        paused = backend.pause(True)
        try:
            backend.write_registers(writes)
        finally:
            backend.pause(paused)

    def _timed(self, name: str, factor: int = 1) -> "float | None":
        timing = self._backend.timing
        return getattr(timing, name) * factor if timing else None

    def _dim_by_timing(self) -> float:
        share: float = self._backend.shorten(self._brightness)
        return share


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
