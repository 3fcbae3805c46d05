"""Shift registers by PIO and DMA: show() returns as the frame goes out. Reading is bit-banged."""

from array import array

from ledwave.backends import clocked_bitbang
from ledwave.backends.pio import Machines
from ledwave.ports import const

if False:
    from typing import Any

    from ledwave.backends.clocked import Wire

_QUEUED_CLOCKS = const(640)  # more than it takes to send what DMA can be ahead by

# The stream is the frame, padding to a whole word, the length of each level of the latch, and the
# length of the next frame. DMA puts the first byte lowest in a word, so bytes go through the ISR.
# Its 18 words just fit in a block beside a strip's and Wi-Fi's.
_PROGRAM = """
.side_set 1 opt         ; the clock
pulse:  set pins, {active}
        out x, 32
hold:   jmp x-- hold
idle:   set pins, {idle}
        out x, 32
rest:   jmp x-- rest
        jmp y-- pulse
frame:  out x, 32
byte:   out isr, 8
        in null, 24
        set y, 7
bit:    mov pins, ::isr     side 0 [{low}]
        in null, 1          side 1 [{high}]
        jmp y-- bit
        jmp x-- byte
        mov pins, null      side {clock_idle}
        out null, {padding}
end:    set y, {pulses}             ; wraps to `idle`
"""


def program(wire: "Wire", cycles: int) -> str:
    """The program for a clock period of 4 to 16 cycles. Between bytes, it is high for 4 more."""
    return _PROGRAM.format(
        low=cycles - cycles // 2 - 1,
        high=cycles // 2 - 2,
        clock_idle=wire.clock_idle,
        padding=32 - wire.size % 4 * 8,
        pulses=wire.pulses,
        active=1 - wire.latch_idle,
        idle=wire.latch_idle,
    )


class Route(clocked_bitbang.Route):
    name = "pio"
    _stream: "Any" = None
    _unsettled = False

    def __init__(self, port: "Any", wire: "Wire") -> None:
        from ledwave.backends.pio_setup import gpio_of, whole_divider

        super().__init__(port, wire)
        rp2 = port.pio()
        self._machines = Machines(port)
        self._gpios = {name: gpio_of(rp2, name, self._pins[name]) for name, _ in wire.resting}

        self._divider, self._cycles = whole_divider(rp2.frequency(), wire.clock_hz, 4, 16)
        self.clock_hz = rp2.frequency() // (self._cycles * self._divider)

        levels = 2 * wire.pulses + 1
        level = (rp2.frequency() // 1_000_000 + 1) * wire.latch_us // self._divider
        self._tail = bytes(array("I", [level] * levels + [wire.size - 1]))
        self._spare = 4 - wire.size % 4 + len(self._tail)
        clocks_per_ms = self.clock_hz // 1000
        self._queued_us = _QUEUED_CLOCKS * 1000 // clocks_per_ms + 2 * levels * wire.latch_us
        self._patience_us = 16_000 * wire.size // clocks_per_ms + 2 * self._queued_us

    def exchange(self, out: "Any", into: "Any") -> None:
        self.pause(0)
        try:
            self._machines.lend_pins(True)
            super().exchange(out, into)
        finally:
            self._data(0)
            self._clock(self._wire.clock_idle)
            self._machines.lend_pins(False)

    def pause(self, microseconds: int) -> None:
        self._wait()
        super().pause(microseconds + self._unsettled * self._queued_us)
        self._unsettled = False

    def _claim(self) -> None:
        wire, gpios = self._wire, self._gpios
        self._buffer[-len(self._tail) :] = self._tail
        machines = self._machines.load(program(wire, self._cycles), 1)
        self._stream = machines.stream(0, False)
        super()._claim()
        for name, level in wire.resting:
            machines.connect(gpios[name], level)
        machines.configure(
            0,
            "frame",
            ("idle", "end"),
            divider=self._divider,
            out=(gpios[wire.data], 1),
            side=gpios[wire.clock],
            side_bits=1,
            optional=True,
            set_pin=gpios[wire.latch],
        )
        machines.put(0, wire.size - 1)
        self._machines.start()

    def _wait(self) -> None:
        self._machines.wait(Route._taken, self, self._patience_us)

    def _taken(self) -> bool:
        stream = self._stream
        return not (stream.playing and stream.busy())  # CircuitPython's is busy until first used

    def _transmit(self) -> None:
        self._unsettled = True
        self._stream.send(self._buffer)

    def _release(self) -> None:
        self._machines.release()
        self._stream = None
        super()._release()
