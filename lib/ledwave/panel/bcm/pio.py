"""Shift-register panels by PIO and DMA. Once shown, a picture stays with no help from the CPU."""

from array import array

from ledwave.backend import Backend

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backend import Held, Write
    from ledwave.panel.bcm.setup import Protocol
    from ledwave.panel.bcm.timing import Timing
    from ledwave.panel.connector import Connector
    from ledwave.rp2 import Stream
    from ledwave.rp2.control import Control, Stop


class BcmPio(Backend):
    """`stops` and `streams` are those of the row machine, then of the data machine.

    `one_pass` is the row machine's stream for a pass, in which each line's last word is left open.
    The machines' pins are OE, LE, CLK, the colours, and then the address.
    """

    name = "pio"
    timing: "Timing"
    _next_frame: "Any" = None
    _next_table: "Any" = None
    is_scanned = True

    def __init__(
        self,
        held: "Held",
        bits: "Sequence[int]",
        protocol: "Protocol",
        clock_hz: int,
        timing: "Timing",
        connector: "Connector",
        machines: "Control",
        stops: "Sequence[Stop]",
        streams: "Sequence[Stream]",
        frames: "list[bytearray]",
        one_pass: "array[int]",
    ) -> None:
        super().__init__(held, None)
        self.bits = bits
        self.clock_hz = clock_hz
        self.timing = timing
        self._lines = protocol.lines
        self._lengths = protocol.lengths
        self._latch_clocks = protocol.latch_clocks
        self._connector = connector
        self._machines = machines
        self._stops = stops
        self._rows, self._data = streams
        self._frames = frames
        self._pass = one_pass
        self._unit = timing.unit  # of the table that plays
        self._rows.loop(self._table())
        self._data.loop(frames[0])

    def shorten(self, brightness: float) -> float:
        before = self.timing.unit
        share = self.timing.shorten(brightness)
        if self.timing.unit != before or self._next_table is None and before != self._unit:
            self._next_table = None
            self._next_table = self._table()
        return share

    def show(self) -> None:
        """Waits until the picture before has begun, so every picture is seen."""
        if not self.is_paused:
            self._wait()
        spare = self._frames[self._data.playing is self._frames[0]]
        self._next_frame = None
        self.encoder.write(spare, 0)
        self._next_frame = spare
        if not self.is_paused:
            self._switch()

    def refresh(self) -> None:
        pass

    def pause(self, paused: bool) -> None:
        if paused:
            if not self.is_paused:
                self._wait()
            self.is_paused = True
            self._machines.park(self._stops[1])
            self._machines.wait_while(BcmPio._is_scanning, self)
        else:
            self._machines.park(self._stops[1], False)
            self.is_paused = False
            self._switch()

    def write_registers(self, writes: "Sequence[Write]") -> None:
        """They are bit-banged, with the machines parked. The row driver keeps its place."""
        machines, connector, was_paused = self._machines, self._connector, self.is_paused
        gpios = machines.gpios[1 : 3 + len(connector.colors)]
        self.pause(True)
        try:
            machines.lend_pins(True, gpios)
            connector.write_registers(writes)
        finally:
            connector.latch(0)
            connector.clock(0)
            machines.lend_pins(False, gpios)
            if not was_paused:
                self.pause(False)

    def _darken(self) -> None:
        try:
            if not self.is_paused:  # so that the last picture is seen whole
                self._wait()
                self._machines.chip.sleep_us(self._machines.timeout_us // 4)
            self.pause(True)
        except RuntimeError:  # the machines have stopped, and the pins can still be made dark
            pass
        self._machines.lend_pins(True)
        self._connector.darken(self._latch_clocks)

    def _forget(self) -> None:
        super()._forget()
        self._frames.clear()
        self._data = self._rows = self._next_frame = self._next_table = None  # type: ignore[assignment]

    def _table(self) -> "array[int]":
        """The row machine's stream for one scan."""
        one_pass, table = self._pass, array("I")
        size = len(one_pass) // self._lines
        for length in self._lengths:
            lit, dark = self.timing.pulse(length)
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
                self._wait()
                stream.loop(buffer)
        self._unit, self._next_frame, self._next_table = self.timing.unit, None, None

    def _wait(self) -> None:
        self._machines.wait(self._data)
        self._machines.wait(self._rows)

    def _is_scanning(self) -> bool:
        return not (self._machines.is_at(self._stops[1]) and self._machines.is_at(self._stops[0]))
