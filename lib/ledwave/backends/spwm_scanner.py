"""What both S-PWM routes on PIO have: DCLK and the rows, which need no help from the CPU."""

from ledwave.backends import Backend
from ledwave.backends.hub75 import write_bits
from ledwave.backends.pio import Machines
from ledwave.ports import const, forget_set_up, packer_class

if False:
    from typing import Any

    from ledwave.backends.spwm import Wire
    from ledwave.pixels.curve import Curve

_ROWS = const(0)


class Scanner(Backend):
    name = "pio"
    _is_black = False
    _packer: "Any"
    _band: int  # lines packed at a time

    def __init__(self, port: "Any", wire: "Wire") -> None:
        from ledwave.backends.spwm_setup import Builder

        super().__init__(port, wire.pins)
        self._wire: Any = wire
        self._machines = Machines(port)
        self._builder: Any = Builder(self._machines, self._pins, wire)
        self._bits, self._tick_hz = self._builder.gpios.colors.bits, self._builder.tick_hz
        self._row_reset = bytes(wire.rows.reset())
        self.clock_hz = self._tick_hz // wire.edges
        self._patience_us = 4 * self._microseconds(
            wire.repeats * wire.cycle_ticks + wire.upload_ticks
        )

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def _start(self) -> None:
        """In steps, so that the set-up code and the packer need not share a small heap."""
        wire = self._wire
        opening = self._prepare()
        rows, table, gpios = self._builder.configure()
        self._builder = wire.scan = wire.pins = wire.rows = None
        forget_set_up()
        self._allocate()
        wire.source = None

        for name in self._pins:
            self._output(name)
        self._reset_rows()
        self._machines.take_pins(gpios)
        self._open(opening)
        rows.loop(table)

    def _prepare(self) -> "Any":
        """Claim the machines. Returns what `_open` will send."""
        raise NotImplementedError

    def _allocate(self) -> None:
        self._packer = packer_class()(self._wire.source, self._bits, self._band)

    def _open(self, opening: "Any") -> None:
        """Start the machines, and bring the chips to where ROW may begin."""
        raise NotImplementedError

    def _streams(self) -> "Any":
        from ledwave.backends.spwm_program import Streams

        return Streams(self._machines.labels, self._wire, self._bits)

    def _blacken(self) -> None:
        """Put black in both of the chips' banks."""
        raise NotImplementedError

    def _darken(self) -> None:
        """Stop where a grey cycle ends."""
        machines = self._machines
        if not self._is_black:
            self._blacken()
            self._is_black = True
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
        for levels in self._row_reset:
            write_bits(outputs, levels)

    def _release(self) -> None:
        self._machines.release()
        self._packer = self._builder = self._wire.reserved = None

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
