"""S-PWM by PIO, each picture sent once and a line at a time. The chips then hold it."""

from ledwave.backends import clear
from ledwave.backends.hub75 import command_data
from ledwave.backends.spwm import HEAD
from ledwave.backends.spwm_scanner import Scanner
from ledwave.ports import forget_set_up, lines_at_once

if False:
    from typing import Any


class Route(Scanner):
    _stream: "Any"
    _word = 0

    def show(self) -> None:
        self._upload(self._packer)

    def rewrite(self, frame: int) -> None:
        """Send a frame's register at once. No upload has begun, so it needs no VSYNC."""
        self._note_words()
        self._send(self._streams().commands(self._wire.frames[frame][1:]))
        forget_set_up()

    def _prepare(self) -> "Any":
        wire = self._wire
        self._band = band = lines_at_once(wire.lines, wire.positions)
        self._line = wire.reserved or bytearray(HEAD + 16 * wire.positions * band)
        (self._stream,) = self._builder.load(1, False)
        streams = self._streams()
        streams.head(self._line, 16 * band)
        self._commands = streams.next_frame(wire.frames[0])
        self._note_words()
        # Many small streams, since a large wall leaves no long piece of heap.
        frames = [streams.commands(wire.frames[n]) for n in range(len(wire.frames))]
        return [streams.commands(wire.opening)] + frames

    def _note_words(self) -> None:
        """One chip's 16 clocks of each register, so that `show` need not work them out."""
        frames = self._wire.frames
        words = [command_data(frames[n][-1], 16, self._bits) for n in range(len(frames))]
        self._words = b"".join(words)

    def _open(self, opening: "Any") -> None:
        self._machines.start()
        for stream in opening:
            self._send(stream)
        for _ in range(self._wire.lines // self._band):
            self._send(self._line)
        self._send(opening[1])
        self._wait(Route._taken)  # the VSYNC has gone, so the first ROW finds black

    def _upload(self, packer: "Any") -> None:
        self._stream.sent = 0
        try:
            self._send_rest(packer)
        except BaseException:
            if self._stream.sent:  # only a VSYNC takes the chips back to line 0
                self._send_rest(packer)
            raise

    def _send_rest(self, packer: "Any") -> None:
        """The stream keeps the count, since Ctrl-C could come between a band and counting it."""
        stream, band = self._stream, self._band
        bands = self._wire.lines // band
        while stream.sent < bands:
            self._wait(Route._taken)
            if packer:
                packer.write(self._line, HEAD, stream.sent * band)
            stream.send(self._line)
        if stream.sent == bands:
            self._end_frame()

    def _end_frame(self) -> None:
        """VSYNC, and the next register in turn."""
        commands, words, positions = self._commands, self._words, self._wire.positions
        self._word = word = (self._word + 16) % len(words)
        for at in range(positions):
            commands[at - positions] = words[word + at % 16]
        self._send(commands)

    def _send(self, data: bytearray) -> None:
        self._wait(Route._taken)
        self._stream.send(data)

    def _blacken(self) -> None:
        self._wait(Route._taken)
        clear(memoryview(self._line)[HEAD:])
        self._upload(None)
        self._upload(None)
        self._wait(Route._taken)
        self._port.sleep_us(self._microseconds(64))

    def _release(self) -> None:
        super()._release()
        self._line, self._stream = bytearray(), None

    def _taken(self) -> bool:
        return not (self._stream.playing and self._stream.busy())
