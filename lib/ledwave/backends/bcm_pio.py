"""Shift-register panels by PIO and DMA. Once shown, a picture stays with no help from the CPU.

One machine shifts and latches; the other changes rows and times OE. Neither can wait for data while
a row is lit. Register writes are bit-banged, with the machines parked.
"""

from array import array

from ledwave.backends import bcm_bitbang
from ledwave.backends.bcm import Timing
from ledwave.backends.pio import Machines
from ledwave.ports import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backends.bcm import Wire
    from ledwave.chips.sm16238s_facts import Write

_ROWS = const(0)
_DATA = const(1)
_HANDSHAKES = const(13)  # cycles a line, from the end of its shift or its light to the next

_PROGRAM = """
.side_set 1             ; CLK. ISR is the clocks before LE rises, less one.
line:   mov x, isr          side 0
bit:    out pins, 8         side 0 [{low}]
        jmp x-- bit         side 1 [{high}]
        irq wait FLAG0      side 0
        wait 1 irq FLAG1    side 0
        set pins, 1         side 0 [{low}]
        {under_latch}
        nop                 side 0 [{high}]
        set pins, 0         side 0
sent:   irq wait FLAG0      side 0

.side_set 1 opt         ; OE. ISR is the wait between latch and light.
row:    wait 1 irq FLAG0
step:   out pins, 20        side 1  ; a step is: A to E, its length, whether another follows
        out x, 11
hold:   jmp x-- hold
        out y, 1
        jmp y-- step
        irq set FLAG1
        wait 1 irq FLAG0
        mov x, isr
settle: jmp x-- settle
        out x, 16                   ; then one word holds the ticks lit and dark
lit:    jmp x-- lit         side 0
        out x, 16           side 1
dark:   jmp x-- dark
"""
_UNDER_LATCH = """
        set x, {last}       side 0
tail:   out pins, 8         side 0 [{low}]
        jmp x-- tail        side 1 [{high}]
"""


def program(cycles: int, latch_clocks: int) -> str:
    """The program for a clock period of 2 to 32 cycles."""
    text = _PROGRAM.replace("{under_latch}", _UNDER_LATCH if latch_clocks else "")
    return text.format(low=cycles - cycles // 2 - 1, high=cycles // 2 - 1, last=latch_clocks - 1)


class Route(bcm_bitbang.Route):
    name = "pio"
    _buffers = 2
    _data: "Any"
    _rows: "Any"
    _next_frame: "Any" = None
    _next_table: "Any" = None

    def __init__(self, port: "Any", wire: "Wire") -> None:
        from ledwave.backends.hub75_pio import Gpios
        from ledwave.backends.pio_setup import whole_divider

        super().__init__(port, wire)
        rp2 = port.pio()
        self._machines = Machines(port)
        gpios = Gpios(rp2, self._pins, wire)
        if wire.latch_clocks:
            gpios.check_outside("LAT")
        self._bits, self._gpios = gpios.colors.bits, gpios.of
        self._ranges = gpios.address.out, gpios.colors.out
        self._divider, self._cycles = whole_divider(rp2.frequency(), wire.clock_hz, 2, 32)
        period = self._cycles * self._divider
        self.clock_hz = rp2.frequency() // period
        self.timing = Timing(wire, rp2.frequency(), period, period + _HANDSHAKES * self._divider)
        self._pass = array("I")  # of the row machine's stream; `_table` fills in each line's last
        for line in range(wire.lines):
            steps = [gpios.address.levels(step) for step in wire.rows.select(line)]
            held = [step | self.timing.step << 20 | 1 << 31 for step in steps[:-1]]
            self._pass.extend(array("I", held + [steps[-1], 0]))
        self._unit = self.timing.unit  # of the table that plays
        self._patience_us = int(4e6 / self.timing.scan_hz)

    def shorten(self, brightness: float) -> float:
        before = self.timing.unit
        share: float = self.timing.shorten(brightness)
        if self.timing.unit != before or self._next_table is None and before != self._unit:
            self._next_table = None
            self._next_table = self._table()
        return share

    def show(self) -> None:
        """Waits until the picture before has begun, so every picture is seen."""
        if not self._paused:
            self._wait(Route._switched)
        spare = self._frames[self._data.playing is self._frames[0]]
        self._next_frame = None
        self._packer.write(spare, 0)
        self._next_frame = spare
        if not self._paused:
            self._switch()

    def refresh(self) -> None:
        pass

    def pause(self, paused: bool) -> bool:
        before, machines = self._paused, self._machines
        if paused:
            if not before:
                self._wait(Route._switched)
            self._paused = True
            machines.park("line")
            self._wait(Route._parked)
        else:
            machines.unpark("line")
            self._paused = False
            self._switch()
        return before

    def write_registers(self, writes: "Sequence[Write]") -> None:
        """The panel must be paused. The row driver keeps its place."""
        gpios = [self._gpios[name] for name in self._wire.colors + ["CLK", "LAT"]]
        try:
            self._machines.lend_pins(True, gpios)
            super().write_registers(writes)
        finally:
            self._latch(0)
            self._clock(0)
            self._machines.lend_pins(False, gpios)

    def _prepare(self) -> None:
        wire, gpios, timing = self._wire, self._gpios, self.timing
        machines = self._machines.load(program(self._cycles, wire.latch_clocks), 2)
        self._rows, self._data = machines.stream(_ROWS, True), machines.stream(_DATA, True)
        self._next_table = self._table()
        for name in self._used():
            machines.prepare(gpios[name], int(name == "OE"))
        machines.configure(
            _ROWS,
            "row",
            ("row", "dark"),
            divider=timing.divider,
            out=self._ranges[0],
            side=gpios["OE"],
            side_bits=1,
            optional=True,
        )
        machines.configure(
            _DATA,
            "line",
            ("line", "sent"),
            divider=self._divider,
            out=self._ranges[1],
            side=gpios["CLK"],
            side_bits=1,
            set_pin=gpios["LAT"],
        )
        machines.keep(_ROWS, max(timing.blanking - 3, 0))
        machines.keep(_DATA, wire.source.positions - wire.latch_clocks - 1)

    def _start(self) -> None:
        super()._start()
        self._machines.take_pins([self._gpios[name] for name in self._used()])
        self._rows.loop(self._next_table)
        self._next_table = None
        self._data.loop(self._frames[0])
        self._machines.start()

    def _used(self) -> "list[str]":
        return ["OE", "LAT", "CLK"] + list(self._wire.colors + self._wire.address)

    def _table(self) -> "array[int]":
        """The row machine's stream for one scan."""
        wire, timing, one_pass = self._wire, self.timing, self._pass
        size = len(one_pass) // wire.lines
        table = array("I")
        for length in wire.lengths:
            lit, dark = timing.pulse(length)
            word = max(dark - 3, 0) << 16 | lit - 1
            for at in range(size - 1, len(one_pass), size):
                one_pass[at] = word
            table.extend(one_pass)
        return table

    def _switch(self) -> None:
        """Two streams cannot change at once, so the scans between are too dark, not too bright."""
        frame, table = self._next_frame, self._next_table
        if frame is None:
            return
        if table is None:
            self._data.loop(frame)
        else:
            changes = [(self._data, frame), (self._rows, table)]
            for stream, buffer in changes[::-1] if self.timing.unit < self._unit else changes:
                self._wait(Route._switched)
                stream.loop(buffer)
        self._unit, self._next_frame, self._next_table = self.timing.unit, None, None

    def _darken(self) -> None:
        try:
            if self._machines.gpios:
                self.pause(True)
        except RuntimeError:  # the machines have stopped, and the pins can still be made dark
            pass
        self._machines.release()
        super()._darken()

    def _release(self) -> None:
        self._machines.release()
        self._data = self._rows = self._next_frame = self._next_table = None
        super()._release()

    def _wait(self, done: "Any") -> None:
        self._machines.wait(done, self, self._patience_us)

    def _switched(self) -> bool:
        return not (self._data.busy() or self._rows.busy())

    def _parked(self) -> bool:
        return self._machines.is_at(_DATA, "line") and self._machines.is_at(_ROWS, "row")
