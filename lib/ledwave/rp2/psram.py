"""Watches a driver's DMA channels on a board with PSRAM. RP2350 datasheet, 12.6.7 and 12.6.10.

DMA from PSRAM can starve. During a flash write it is a bus error, which halts the channel.
"""

from ledwave.values import const

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

_DMA = const(0x50000000)
_CHANNEL_STRIDE = const(0x40)
_WRITE_ADDR = const(0x04)
_AL1_CTRL = const(0x10)
_AL3_READ_ADDR_TRIG = const(0x3C)
_PSRAM = const(0x11000000)
_SRAM = const(0x20000000)


class Watch:
    """`fifos` has the addresses that the channels feed."""

    has_warned = False

    def __init__(self, chip: "Any", fifos: "Sequence[int]", probe: "Callable[[], object]") -> None:
        self._chip = chip
        self._fifos = fifos
        self._probe = probe
        self._channels: list[int] = []
        self._is_halted = False

    def probe(self) -> object:
        """What the backend's own probe gives, or None once a channel has halted."""
        read = self._chip.read
        if not self._channels:
            self._channels = self._feeding(self._fifos)
            # On MicroPython a second channel rewinds each one that loops.
            self._channels += self._feeding([at + _AL3_READ_ADDR_TRIG for at in self._channels])
        for channel in self._channels:
            control = read(channel + _AL1_CTRL)
            if control >> 29 & 3:  # READ_ERROR or WRITE_ERROR
                self._is_halted = True
                self._chip.write(channel + _AL1_CTRL, control)  # a 1 clears each
            if _PSRAM <= read(channel) < _SRAM and not Watch.has_warned:
                Watch.has_warned = True
                print(
                    "ledwave: a buffer lies in PSRAM, so the LEDs may flicker, and after a flash "
                    + "write they need a show(); build the driver before other large objects, "
                    + "or on CircuitPython update to 10.3"
                )
        return None if self._is_halted else self._probe()

    def _feeding(self, targets: "Sequence[int]") -> "list[int]":
        channels = [_DMA + _CHANNEL_STRIDE * n for n in range(16 if self._chip.RP2350 else 12)]
        return [at for at in channels if self._chip.read(at + _WRITE_ADDR) in targets]
