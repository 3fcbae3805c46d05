"""One-wire pixels by the firmware's own bit-banger. Strips are sent one after another."""

from ledwave.backends import Backend, clear
from ledwave.backends.nrz import allocate
from ledwave.ports import module

if False:
    from typing import Any

    from ledwave.backends.nrz import Wire
    from ledwave.pixels.curve import Curve


class Route(Backend):
    name = "bitbang"

    def __init__(self, port: "Any", wire: "Wire") -> None:
        super().__init__(port, wire.pins)
        if wire.backup:
            raise ValueError("backup= needs PIO; leave the first chip's FDIN open")
        self._wire = wire
        self._banger = module(port.__name__ + "_nrz")
        reason = self._banger.unfit()
        if reason:
            fix = 'backend="pio"' if port.pio() else "an SPI bus as backend="
            raise ValueError(f"bit-banging misses the chip's timing, since {reason}; pass {fix}")
        zero, one, period = [aim for _, aim, _ in wire.windows]
        self._timing = zero, period - zero, one, period - one

    def set_curve(self, curve: "Curve") -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        self._sampler.write(self._levels)
        self._send()

    def _start(self) -> None:
        wire = self._wire
        self._levels = allocate(wire.strips * wire.size)
        starts = range(0, len(self._levels), wire.size)
        self._frames = [memoryview(self._levels)[at : at + wire.size] for at in starts]
        self._sampler = wire.sampler(starts)
        for name, _ in wire.pins:
            self._output(name)
        self._port.sleep_us(wire.reset_us)

    def _darken(self) -> None:
        self._port.sleep_us(self._wire.reset_us)  # Ctrl-C may have cut the last one short
        clear(memoryview(self._levels))
        self._send()

    def _release(self) -> None:
        self._levels, self._frames, self._sampler = bytearray(), [], None

    def _send(self) -> None:
        for strip in range(self._wire.strips):
            self._banger.send(self._outputs[strip], self._timing, self._frames[strip])
        self._port.sleep_us(self._wire.reset_us)
