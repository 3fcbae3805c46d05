"""What both S-PWM routes on PIO have: DCLK and the rows, which need no help from the CPU."""

from ledwave.backends import Backend
from ledwave.backends.hub75 import write_bits
from ledwave.backends.hub75_pio import Gpios
from ledwave.backends.pio import Machines, whole_divider
from ledwave.ports import const

if False:
    from typing import Any

    from ledwave.backends.spwm import Wire
    from ledwave.pixels.curve import Curve

# The shifters lie between the rows and the clock. Priority rises, so that a range of pins may have
# a later machine's pin in a gap.
_ROWS = const(0)
_CLOCK = const(-1)

_SHORTEST_TABLE = const(96)  # words; CircuitPython takes an interrupt at the end of every pass


class Scanner(Backend):
    name = "pio"
    _packer: "Any"

    def __init__(self, port: "Any", wire: "Wire") -> None:
        super().__init__(port, wire.pins)
        rp2 = port.pio()
        self._wire: Any = wire
        self._machines = Machines(port)
        self._gpios = Gpios(rp2, self._pins, wire)
        if wire.edges == 2:
            self._gpios.check_outside("CLK", True)
        self._divider, self._cycles = whole_divider(
            rp2.frequency(), wire.clock_hz * wire.edges, 5, 32
        )
        self._tick_hz = rp2.frequency() // (self._cycles * self._divider)
        self.clock_hz = self._tick_hz // wire.edges
        self._patience_us = 4 * self._microseconds(
            wire.repeats * wire.cycle_ticks + wire.upload_ticks
        )

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def _load(self, shifters: int) -> None:
        from ledwave.backends import spwm_program as code

        wire = self._wire
        self._machines.load(code.program(self._cycles, wire.edges, wire.endless), 2 + shifters)
        self._rows = self._machines.stream(_ROWS, True)

    def _streams(self) -> "Any":
        from ledwave.backends import spwm_program as code

        return code.Streams(self._machines.labels, self._wire, self._gpios.colors.bits)

    def _connect(self, shifters: int) -> "Any":
        """Take the pins and set the machines up. Returns the stream for the rows."""
        from ledwave.backends import spwm_program as code

        wire, machines, gpios = self._wire, self._machines, self._gpios
        table = code.scan_table(wire.scan, gpios.address, machines.labels)
        while len(table) < _SHORTEST_TABLE:
            table = table + table
        for name in self._pins:
            self._output(name)
        self._reset_rows()
        for name in wire.colors + wire.address + ["CLK", "LAT", "OE"]:
            machines.connect(gpios.of[name])

        def configure(index: int, entry: str, wrap: "Any", out: "Any", side: str) -> None:
            machines.configure(
                index,
                entry,
                wrap,
                divider=self._divider,
                out=out,
                side=gpios.of[side],
                side_bits=index != _CLOCK or wire.edges == 1,
                optional=index != _CLOCK,
            )

        # In a tick of 5 cycles `rest` falls on the tick, and waiting would break an endless scan.
        after_rest = "due" if wire.endless and self._cycles == 5 else "low"
        configure(_ROWS, "step", (after_rest, "rest"), gpios.address.out, "OE")
        for index in range(1, 1 + shifters):
            configure(index, "order", ("order", "order"), gpios.colors.out, "LAT")
        configure(_CLOCK, "clock", ("clock", "tick"), (gpios.of["CLK"], 1), "CLK")
        machines.keep(_ROWS, wire.groups - 1)
        machines.run(_ROWS, "set y, 0")
        machines.run(_CLOCK, "set x, 0")
        machines.clear_flags(0xFF)
        machines.set_flags(1 << code.TICK)
        wire.scan = wire.pins = wire.source.runs = None  # these lists are large
        return table

    def _stop(self) -> None:
        """Stop where a grey cycle ends."""
        machines = self._machines
        if self._wire.endless:
            machines.park("rest")
        self._wait(Scanner._rows_rest)
        machines.park("rise")
        self._port.sleep_us(self._microseconds(2))
        machines.lend_pins(True)
        self._reset_rows()

    def _reset_rows(self) -> None:
        names, port = list(self._pins), self._port
        outputs = [port.writer(self._outputs[names.index(name)]) for name in self._wire.address]
        for levels in self._wire.rows.reset():
            write_bits(outputs, levels)

    def _release(self) -> None:
        self._machines.release()
        self._packer = self._rows = None

    def _wait(self, done: "Any") -> None:
        self._machines.wait(done, self, self._patience_us)

    def _rows_rest(self) -> bool:
        """The machine also passes there between any two cycles."""
        before = self._machines.is_at(_ROWS, "rest")
        self._port.sleep_us(self._microseconds(64))
        return before and self._machines.is_at(_ROWS, "rest")

    def _microseconds(self, ticks: int) -> int:
        rate = self._tick_hz // 1000
        return ticks // rate * 1000 + ticks % rate * 1000 // rate + 1
