"""S-PWM by PIO and DMA. Once shown, a picture stays with no help from the CPU."""

from ledwave.backends import clear
from ledwave.backends.hub75 import free_heap
from ledwave.backends.spwm import HEAD, HOLD, TAIL, UNSENT, UPLOADING
from ledwave.backends.spwm_scanner import Scanner
from ledwave.ports import forget_set_up

if False:
    from typing import Any


class Route(Scanner):
    _commands: "Any"
    _pixels: "Any"
    _needs_whole_gap = False

    def show(self) -> None:
        """Waits until the picture before has been sent, so every picture is seen."""
        packer = self._packer
        if len(self._uploads) == 1:
            self._hold()
            packer.write(self._uploads[0], HEAD)
            self._resume()
        else:
            self._wait(Route._switched)
            spare = self._uploads[self._pixels.playing is self._uploads[0]]
            packer.write(spare, HEAD)
            self._pixels.loop(spare)

    def rewrite(self, frame: int) -> None:
        """Returns when the round of registers under way is over, and this frame's has begun one."""
        patience_us = len(self._wire.frames) * self._patience_us
        self._machines.wait(Route._commands_taken, self, patience_us)
        self._commands.loop(self._streams().frames(frame))
        forget_set_up()
        self._machines.wait(Route._commands_taken, self, patience_us)

    def _prepare(self) -> "Any":
        wire = self._wire
        self._band = wire.lines
        self._uploads = [wire.reserved or bytearray(HEAD + wire.upload_ticks + TAIL)]
        self._commands, self._pixels = self._builder.load(2, True)
        streams = self._streams()
        streams.surround(self._uploads[0], 16 * wire.lines)
        return streams.first_turn(), streams.startup(), streams.frames(0)

    def _open(self, opening: "Any") -> None:
        first_turn, startup, frames = opening
        self._pixels.send(first_turn)
        self._wait(Route._switched)
        self._pixels.loop(self._uploads[0])
        self._commands.send(startup)
        self._machines.start()
        self._wait(Route._commands_taken)
        self._commands.loop(frames)

    def _allocate(self) -> None:
        super()._allocate()
        wire, first = self._wire, self._uploads[0]
        # Packing fits between two uploads, or else between an upload and a late one, or not at all.
        gap_us = self._microseconds(wire.repeats * wire.cycle_ticks - wire.upload_ticks)
        self._needs_whole_gap = self._packer.write_us > gap_us and not wire.endless
        if self._needs_whole_gap:
            roomy = free_heap() > 3 * len(first)
            try:
                if roomy or self._packer.write_us > 2 * gap_us:
                    self._uploads.append(bytearray(first))
            except MemoryError:
                pass  # one buffer is still untorn, but the panel is dark while show() overruns

    def _blacken(self) -> None:
        self._hold()
        for upload in self._uploads:
            clear(memoryview(upload)[HEAD : len(upload) - TAIL])
        for _ in range(2):
            self._resume()
            self._hold()

    def _release(self) -> None:
        super()._release()
        self._uploads, self._pixels, self._commands = [], None, None

    def _hold(self) -> None:
        """Keep DMA off the pixels. If `_resume` never comes, the panel goes dark, not torn."""
        if not self._machines.flags() & 1 << HOLD:  # else Ctrl-C has left it held
            self._wait(Route._sent)
            if self._needs_whole_gap:
                self._machines.set_flags(1 << UNSENT)
                self._wait(Route._sent)
            self._machines.set_flags(1 << HOLD)
        self._port.sleep_us(self._microseconds(1))  # an upload that just began now shows its flag
        self._wait(Route._between_uploads)

    def _resume(self) -> None:
        self._machines.set_flags(1 << UNSENT)
        self._machines.clear_flags(1 << HOLD)

    def _sent(self) -> bool:
        return not self._machines.flags() & 1 << UNSENT

    def _between_uploads(self) -> bool:
        return not self._machines.flags() & 1 << UPLOADING

    def _switched(self) -> bool:
        return not self._pixels.busy()

    def _commands_taken(self) -> bool:
        return not self._commands.busy()
