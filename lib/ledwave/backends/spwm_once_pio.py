"""S-PWM by PIO, each picture sent once and a line at a time. The chips then hold it."""

from ledwave.backends import clear
from ledwave.backends.hub75 import command_data
from ledwave.backends.spwm import HEAD
from ledwave.backends.spwm_scanner import Scanner
from ledwave.ports import forget_set_up, packer_class

if False:
    from typing import Any


class Route(Scanner):
    _stream: "Any"
    _frame = 0

    def show(self) -> None:
        self._upload(self._packer)

    def rewrite(self, frame: int) -> None:
        """Send a frame's register at once. No upload has begun, so it needs no VSYNC."""
        self._send(self._streams().commands(self._wire.frames[frame][1:]))
        forget_set_up()

    def _start(self) -> None:
        wire, packer = self._wire, packer_class()
        self._line = bytearray(HEAD + 16 * wire.source.positions)
        self._packer = packer(wire.source, self._gpios.colors.bits, 1)
        self._load(1)
        self._stream = self._machines.stream(1, False)
        streams = self._streams()
        streams.head(self._line, 16)
        self._commands = streams.next_frame(wire.frames[0])
        table = self._connect(1)
        self._machines.start()
        self._send(streams.commands(wire.startup()))
        for _ in range(wire.source.lines):
            self._send(self._line)
        self._send(streams.commands(wire.frames[0]))
        self._wait(Route._taken)  # the VSYNC has gone, so the first ROW finds black
        self._rows.loop(table)

    def _upload(self, packer: "Any") -> None:
        line, lines = 0, self._wire.source.lines
        try:
            while line < lines:
                self._send_line(packer, line)
                line += 1
        finally:
            if line:  # after Ctrl-C too: only a VSYNC takes the chips back to line 0
                for rest in range(line, lines):
                    self._send_line(packer, rest)
                self._end_frame()

    def _send_line(self, packer: "Any", line: int) -> None:
        self._wait(Route._taken)
        if packer:
            packer.write(self._line, HEAD, line)
        self._stream.send(self._line)

    def _end_frame(self) -> None:
        """VSYNC, and the next register in turn."""
        frames, bits = self._wire.frames, self._gpios.colors.bits
        self._frame = (self._frame + 1) % len(frames)
        data = command_data(frames[self._frame][-1], self._wire.source.positions, bits)
        self._commands[-len(data) :] = data
        self._send(self._commands)

    def _send(self, data: bytearray) -> None:
        self._wait(Route._taken)
        self._stream.send(data)

    def _darken(self) -> None:
        """Put black in both of the chips' banks."""
        self._wait(Route._taken)
        clear(memoryview(self._line)[HEAD:])
        self._upload(None)
        self._upload(None)
        self._wait(Route._taken)
        self._port.sleep_us(self._microseconds(64))
        self._stop()

    def _release(self) -> None:
        super()._release()
        self._line, self._stream = bytearray(), None

    def _taken(self) -> bool:
        return not (self._stream.playing and self._stream.busy())
