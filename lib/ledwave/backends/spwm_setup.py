"""Gets the S-PWM machines and their streams going."""

from ledwave.backends import spwm_program as code
from ledwave.backends.hub75_pio import Gpios
from ledwave.backends.pio_setup import whole_divider
from ledwave.ports import const

if False:
    from typing import Any

    from ledwave.backends.pio import Machines
    from ledwave.backends.spwm import Wire

SET_UP_ONLY = True

# The shifters lie between the rows and the clock. Priority rises, so that a range of pins may have
# a later machine's pin in a gap.
_ROWS = const(0)
_CLOCK = const(-1)

_SHORTEST_TABLE = const(96)  # words; CircuitPython takes an interrupt at the end of every pass


class Builder:
    def __init__(self, machines: "Machines", pins: "dict[str, Any]", wire: "Wire") -> None:
        self._machines, self._wire = machines, wire
        self.gpios = Gpios(machines.rp2, pins, wire)
        if wire.edges == 2:
            self.gpios.check_outside("CLK", True)
        hz = machines.rp2.frequency()
        self._divider, self._cycles = whole_divider(hz, wire.clock_hz * wire.edges, 5, 32)
        self.tick_hz = hz // (self._cycles * self._divider)

    def load(self, shifters: int, loop: bool) -> "list[Any]":
        """Claim the machines. Returns the shifters' streams."""
        wire = self._wire
        program = code.program(self._cycles, wire.edges, wire.endless)
        self._loader = self._machines.load(program, 2 + shifters)
        self._shifters = range(1, 1 + shifters)
        self._rows = self._loader.stream(_ROWS, True)
        return [self._loader.stream(index, loop) for index in self._shifters]

    def configure(self) -> "Any":
        """Returns the rows' stream and table, and the GPIOs to take."""
        wire, machines, gpios = self._wire, self._loader, self.gpios
        used = [gpios.of[name] for name in wire.colors + wire.address + ["CLK", "LAT", "OE"]]
        for gpio in used:
            machines.prepare(gpio)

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
        for index in self._shifters:
            configure(index, "order", ("order", "order"), gpios.colors.out, "LAT")
        configure(_CLOCK, "clock", ("clock", "tick"), (gpios.of["CLK"], 1), "CLK")
        machines.keep(_ROWS, wire.groups - 1)
        machines.run(_ROWS, "set y, 0")
        machines.run(_CLOCK, "set x, 0")
        self._machines.clear_flags(0xFF)
        self._machines.set_flags(1 << code.TICK)
        table = code.scan_table(wire.scan, gpios.address, machines.labels)
        while len(table) < _SHORTEST_TABLE:
            table = table + table
        return self._rows, table, used
