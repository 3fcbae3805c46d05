"""One-wire pixels by PIO and DMA. One frame is packed while the one before it goes out.

A frame is one transfer: its count of bits, the bits, and the length of the reset. So the machine
keeps the reset by itself, and can only ever wait with the line low.
"""

from ledwave.backends import Backend, clear
from ledwave.backends.nrz import allocate
from ledwave.backends.pio import Machines
from ledwave.ports import nrz_kernels

if False:
    from typing import Any

    from ledwave.backends.nrz import Wire
    from ledwave.pixels.curve import Curve

# Eight words, so that a block has room for one on each of its machines.
_PROGRAM = """
frame: out y, {head}
bit: out x, {step}
mov pins, ~null [{zero}]
mov pins, x [{one}]
mov pins, null [{low}]
jmp y-- bit
out y, {tail}
reset: jmp y-- reset [31]
"""
# With a backup, two machines play the same frame. That of DIN leaves out the first pixel.
_SKIP = """
skip: out y, {head}
set x, 23
drop: out null, 1
jmp y-- next
next: jmp x-- drop
jmp bit
"""


class Route(Backend):
    name = "pio"

    def __init__(self, port: "Any", wire: "Wire") -> None:
        from ledwave.backends.pio_setup import gpio_of

        super().__init__(port, wire.pins)
        rp2 = port.pio()
        self._wire = wire
        self._machines = Machines(port)
        self._gpios = [gpio_of(rp2, name, self._pins[name]) for name, _ in wire.pins]
        data = self._gpios[: wire.strips]
        if max(data) - min(data) >= len(data):
            raise ValueError(
                f"GPIO {data} leave a gap; use consecutive pins, or a driver for each group"
            )
        # A whole divider, so no jitter. At ticks of 16 ns or more, each delay fits an instruction.
        self._divider = -(-rp2.frequency() // 62_500_000)
        self.clock_hz = rp2.frequency() // self._divider
        self._ticks: Any = wire.ticks(self.clock_hz)
        if not self._ticks or self._ticks[2] - self._ticks[1] < 3:
            raise ValueError(
                f"a {rp2.frequency()} Hz CPU cannot time the pulses; use 12 MHz or more"
            )

    def set_curve(self, curve: "Curve") -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        spare = self._spare()
        if self._levels:
            self._sampler.write(self._levels)
            self._transpose(self._levels, self._bodies[spare], self._wire.strips)
        else:
            self._sampler.write(self._frames[spare])
        self._send(spare)

    def _start(self) -> None:
        wire, gpios = self._wire, self._gpios
        zero, one, period = self._ticks
        step = 8 if wire.strips > 1 else 1  # bits of the frame for each bit on the wire
        size = step * wire.size + 3 * wire.backup
        head = 3 if size % 4 == 3 else 4  # so that the tail has two bytes or more
        tail = 4 - (head + size) % 4
        self._allocate(head, size, tail, 8 * size // step)
        self._patience_us = 30 * wire.size + 10 * wire.reset_us

        program = (_SKIP * wire.backup + _PROGRAM).format(
            head=8 * head,
            step=step,
            zero=zero - 1,
            one=one - zero - 1,
            low=period - one - 3,
            tail=8 * tail,
        )
        count = 1 + wire.backup
        machines = self._machines.load(program, count)
        self._streams = [machines.stream(index, False, True) for index in range(count)]
        for name in self._pins:
            self._output(name)
        for gpio in gpios:
            machines.connect(gpio)
        for index in range(count):
            entry = "skip" if index < wire.backup else "frame"
            out = gpios[-1] if index else min(gpios[: wire.strips]), wire.strips
            machines.configure(
                index, entry, (entry, "reset"), divider=self._divider, out=out, high_bit_first=True
            )
        self._machines.start()
        self._port.sleep_us(wire.reset_us)

    def _allocate(self, head: int, size: int, tail: int, bits: int) -> None:
        wire = self._wire
        self._levels = None
        starts = [head + 3 * wire.backup]
        if wire.strips > 1:
            self._transpose = nrz_kernels().transpose
            self._levels = allocate(wire.strips * wire.size)
            starts = [(gpio - min(self._gpios)) * wire.size for gpio in self._gpios]
        self._frames = [allocate(head + size + tail) for _ in range(2)]
        self._bodies = [memoryview(frame)[head:-tail] for frame in self._frames]
        for frame in self._frames:
            frame[:head] = (bits - 1).to_bytes(head, "big")
            frame[-tail:] = (wire.reset_us * self.clock_hz // 32_000_000).to_bytes(tail, "big")
        self._sampler = wire.sampler(starts)

    def _darken(self) -> None:
        spare = self._spare()
        clear(self._bodies[spare])
        self._send(spare)
        self._machines.wait(Route._taken, self, self._patience_us)
        # The machine still has up to 9 words, which can be several frames of a short strip.
        self._port.sleep_us(400 + (2 + 36 // len(self._frames[0])) * (self._wire.reset_us + 10))

    def _release(self) -> None:
        self._machines.release()
        self._frames, self._bodies, self._streams = [], [], []
        self._sampler = self._levels = None

    def _spare(self) -> int:
        """Which frame DMA is not reading."""
        if self._streams[0].playing is not self._streams[-1].playing:  # Ctrl-C came between them
            self._machines.wait(Route._taken, self, self._patience_us)
        return self._streams[0].playing is self._frames[0]

    def _send(self, frame: int) -> None:
        self._machines.wait(Route._taken, self, self._patience_us)
        for stream in self._streams:
            stream.send(self._frames[frame])

    def _taken(self) -> bool:
        for stream in self._streams:
            if stream.playing and stream.busy():  # CircuitPython's is busy until first used
                return False
        return True
