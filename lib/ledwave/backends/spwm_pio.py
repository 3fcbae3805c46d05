"""S-PWM by PIO and DMA. Once shown, a picture stays with no help from the CPU."""

import gc

from ledwave.backends import Backend, clear
from ledwave.backends import spwm_program as code
from ledwave.backends.hub75 import free_heap, out_of_memory
from ledwave.backends.hub75_pio import Gpios
from ledwave.backends.pio import Machines, whole_divider
from ledwave.ports import const, packer_class

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backends.spwm import Wire
    from ledwave.pixels.curve import Curve

# In rising priority, so that a range of pins may have a later machine's pin in a gap.
_ROWS = const(0)
_COMMANDS = const(1)
_PIXELS = const(2)
_CLOCK = const(3)

_SHORTEST_TABLE = const(96)  # words; CircuitPython takes an interrupt at the end of every pass


class Route(Backend):
    name = "pio"

    def __init__(self, port: "Any", wire: "Wire") -> None:
        super().__init__(port, wire.pins)
        rp2 = port.pio()
        self._wire: Any = wire
        self._machines = Machines(port)
        self._gpios = Gpios(rp2, self._pins, wire)
        self._divider, self._cycles = whole_divider(rp2.frequency(), wire.clock_hz, 5, 32)
        self.clock_hz = rp2.frequency() // (self._cycles * self._divider)
        self._patience_us = 4 * self._microseconds(wire.cycle_clocks + wire.upload_clocks)

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        """Waits until the picture before has been sent, so every picture is seen."""
        packer = self._packer
        packer.prepare()
        if len(self._uploads) == 1:
            self._hold()
            packer.write(self._uploads[0], code.HEAD)
            self._resume()
        else:
            self._wait(Route._switched)
            spare = self._uploads[self._pixels.playing is self._uploads[0]]
            packer.write(spare, code.HEAD)
            self._pixels.loop(spare)

    def _start(self) -> None:
        wire, machines = self._wire, self._machines
        self._wire = None  # its lists are large
        bits = self._gpios.colors.bits
        self._allocate(wire, bits)
        machines.load(code.program(self._cycles), 4)
        streams = code.Streams(machines.labels, wire.source.positions, bits)
        for upload in self._uploads:
            streams.surround(upload, 16 * wire.source.lines)
        rows = machines.stream(_ROWS, True)
        self._commands = machines.stream(_COMMANDS, True)
        self._pixels = machines.stream(_PIXELS, True)

        table = code.scan_table(wire.scan, self._gpios.address, machines.labels)
        while len(table) < _SHORTEST_TABLE:
            table = table + table
        startup, frames = streams.startup(wire.startup), streams.frames(wire.frames)

        for name in self._pins:
            self._output(name)
        for name in wire.colors + wire.address + ["CLK", "LAT", "OE"]:
            machines.connect(self._gpios.of[name])
        self._configure(wire)
        rows.loop(table)
        self._pixels.send(streams.first_turn())
        self._wait(Route._switched)
        self._pixels.loop(self._uploads[0])
        self._commands.send(startup)
        machines.start()
        self._wait(Route._commands_taken)
        self._commands.loop(frames)

    def _allocate(self, wire: "Wire", bits: "Sequence[int]") -> None:
        source, packer = wire.source, packer_class()
        size = code.HEAD + wire.upload_clocks + code.TAIL
        gc.collect()
        try:
            self._uploads = [bytearray(size)]
            self._packer = packer(source, bits, source.lines)
        except MemoryError:
            self._uploads = []
            raise out_of_memory(size + packer.memory(source), "a smaller panel")

        # Packing fits between two uploads, or else between an upload and a late one, or not at all.
        gap_us = self._microseconds(wire.cycle_clocks - wire.upload_clocks)
        self._needs_whole_gap = self._packer.write_us > gap_us
        if self._needs_whole_gap:
            roomy = free_heap() > 3 * size
            try:
                if roomy or self._packer.write_us > 2 * gap_us:
                    self._uploads.append(bytearray(size))
            except MemoryError:
                pass  # one buffer is still untorn, but the panel is dark while show() overruns

    def _configure(self, wire: "Wire") -> None:
        machines, gpios = self._machines, self._gpios
        for index, entry, wrap, out, side in (
            (_ROWS, "step", ("rest", "end"), gpios.address.out, "OE"),
            (_COMMANDS, "order", ("order", "order"), gpios.colors.out, "LAT"),
            (_PIXELS, "order", ("order", "order"), gpios.colors.out, "LAT"),
            (_CLOCK, "clock", ("clock", "tick"), (0, 0), "CLK"),
        ):
            machines.configure(
                index,
                entry,
                wrap,
                divider=self._divider,
                out=out,
                side=gpios.of[side],
                side_bits=1,
                optional=index != _CLOCK,
            )
        machines.keep(_ROWS, wire.groups - 1)
        machines.run(_ROWS, "set y, 0")
        machines.clear_flags(0xFF)
        machines.set_flags(1 << code.TICK)

    def _darken(self) -> None:
        """Put black in both of the chips' banks, and stop where a grey cycle ends."""
        self._hold()
        for upload in self._uploads:
            clear(memoryview(upload)[code.HEAD : len(upload) - code.TAIL])
        for _ in range(2):
            self._resume()
            self._hold()
        self._wait(Route._rows_rest)
        self._machines.park("rise")
        self._port.sleep_us(self._microseconds(1))

    def _release(self) -> None:
        self._machines.release()
        self._uploads, self._packer, self._pixels, self._commands = [], None, None, None

    def _hold(self) -> None:
        """Keep DMA off the pixels. If `_resume` never comes, the panel goes dark, not torn."""
        self._wait(Route._sent)
        if self._needs_whole_gap and not self._machines.flags() & 1 << code.HOLD:
            self._machines.set_flags(1 << code.UNSENT)
            self._wait(Route._sent)
        self._machines.set_flags(1 << code.HOLD)
        self._port.sleep_us(self._microseconds(1))  # an upload that just began now shows its flag
        self._wait(Route._between_uploads)

    def _resume(self) -> None:
        self._machines.set_flags(1 << code.UNSENT)
        self._machines.clear_flags(1 << code.HOLD)

    def _wait(self, done: "Any") -> None:
        self._machines.wait(done, self, self._patience_us)

    def _sent(self) -> bool:
        return not self._machines.flags() & 1 << code.UNSENT

    def _between_uploads(self) -> bool:
        return not self._machines.flags() & 1 << code.UPLOADING

    def _switched(self) -> bool:
        return not self._pixels.busy()

    def _commands_taken(self) -> bool:
        return not self._commands.busy()

    def _rows_rest(self) -> bool:
        """The flag alone is also up for a moment between any two cycles."""
        before = self._machines.flags()
        self._port.sleep_us(self._microseconds(64))
        return bool(before & self._machines.flags() & 1 << code.RESTING)

    def _microseconds(self, clocks: int) -> int:
        return clocks * 1000 // (self.clock_hz // 1000) + 1
