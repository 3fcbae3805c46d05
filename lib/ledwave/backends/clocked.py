"""The wire format of shift registers: bytes, high bit first, taken as the clock rises; a latch."""

from ledwave.backends import Backend
from ledwave.ports import sampler_class

if False:
    from typing import Any

    from ledwave.pixels.curve import Curve

    Named = tuple[str, Any]


class Wire:
    """Each pin is (name, pin). A frame is `size` bytes, and all `dark` turns the LEDs off.

    The latch is `pulses` pulses away from `latch_idle`, each level lasting `latch_us`. With no
    latch pin they are on the data pin, while the clock rests at `clock_idle`. A frame's last
    `latch_clocks` bits go out within the pulse, which only bit-banging can do.

    `enable` is active low. `dimming` is its PWM rate in Hz and its shortest pulse in ns.
    """

    def __init__(
        self,
        clock: "Named",
        data: "Named",
        latch: "Named | None",
        readback: "Named | None",
        *,
        size: int,
        clock_hz: int,
        dark: int = 0,
        clock_idle: int = 0,
        latch_idle: int = 0,
        pulses: int = 1,
        latch_us: int = 1,
        latch_clocks: int = 0,
        enable: "Named | None" = None,
        dimming: "tuple[int, int]" = (0, 0),
        source: "Any" = None,
    ) -> None:
        self.pins = [named for named in (clock, data, latch, enable, readback) if named]
        self.clock, self.data, self.latch = clock[0], data[0], (latch or data)[0]
        self.readback = readback[0] if readback else ""
        self.enable = enable[0] if enable else ""
        # In the order to claim them: the latch holds before the clock can move.
        self.resting = [(self.latch, latch_idle)] if latch else []
        self.resting += [(self.data, 0), (self.clock, clock_idle)]
        self.size = size
        self.clock_hz = clock_hz
        self.dark = dark
        self.clock_idle = clock_idle
        self.latch_idle = latch_idle
        self.pulses = pulses
        self.latch_us = latch_us
        self.latch_clocks = latch_clocks
        self.dimming = dimming
        self.source = source  # a sampler's arguments, or None for a driver that only calls `send`


class Chain(Backend):
    """What the routes share. A subclass has `_claim`, `_shift` and `exchange`."""

    dimmer: "Any" = None  # of the enable pin, which starts off
    _latch: "Any"
    _spare = 0  # bytes that the route needs after the frame

    def __init__(self, port: "Any", wire: "Wire") -> None:
        super().__init__(port, wire.pins)
        self._wire = wire
        self.clock_hz = wire.clock_hz

    def set_curve(self, curve: "Curve") -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        self._wait()
        self._sampler.write(self._buffer)
        self._transmit()

    def send(self, frame: "Any") -> None:
        """Shift and latch these bytes."""
        self._wait()
        self.frame[:] = frame
        self._transmit()

    def command(self, data: "Any", clocks: int, zeros: int) -> None:
        """Bit-bang `zeros` bits and then `data`, whose last `clocks` bits are within the latch."""
        self._shift_bits(0, zeros)
        self._deliver(data, clocks)

    def exchange(self, out: "Any", into: "Any") -> None:
        """Shift with no latch, and read each bit that leaves the chain before the clock rises."""
        raise NotImplementedError

    def pause(self, microseconds: int) -> None:
        """Wait this long after the latest latch."""
        self._port.sleep_us(microseconds)

    def _start(self) -> None:
        wire = self._wire
        try:
            self._buffer = bytearray(wire.size + self._spare)
            self._sampler: Any = wire.source and sampler_class()(*wire.source)
        except MemoryError:
            raise MemoryError(f"a frame of {wire.size} bytes does not fit; use a shorter chain")
        self.frame: Any = memoryview(self._buffer)[: wire.size]  # the latest one sent
        if wire.enable:  # ahead of the other pins, so that nothing shows while they settle
            from ledwave.backends.dimmer import Dimmer

            self.dimmer = Dimmer(self._port, wire.enable, self._pins[wire.enable], *wire.dimming)
        self._claim()
        self._darken()  # the registers may hold anything at power-on

    def _darken(self) -> None:
        if self.dimmer:
            self.dimmer.set(0)
        self._wait()
        for at in range(self._wire.size):
            self._buffer[at] = self._wire.dark
        self._transmit()
        self.pause(0)

    def _release(self) -> None:
        self._buffer, self.frame, self._sampler = bytearray(), None, None
        dimmer, self.dimmer = self.dimmer, None
        if dimmer:
            dimmer.set(0)

    def _claim(self) -> None:
        raise NotImplementedError

    def _shift(self, data: "Any") -> None:
        raise NotImplementedError

    def _shift_bits(self, value: int, count: int) -> None:
        """Shift the lowest `count` bits of `value`."""
        raise NotImplementedError

    def _wait(self) -> None:
        """Return when the frame may be written to."""

    def _transmit(self) -> None:
        self._deliver(self.frame, self._wire.latch_clocks)

    def _deliver(self, data: "Any", clocks: int) -> None:
        wire, latch, sleep_us = self._wire, self._latch, self._port.sleep_us
        if clocks:
            last_word = data[-2] << 8 | data[-1]
            self._shift(data[:-2])
            self._shift_bits(last_word >> clocks, 16 - clocks)
        else:
            self._shift(data)
        try:
            if self.dimmer:  # a second latch may pass data on only as the outputs are enabled
                self.dimmer.blank(True)
            for _ in range(wire.pulses):
                sleep_us(wire.latch_us)
                latch(1 - wire.latch_idle)
                if clocks:
                    self._shift_bits(last_word, clocks)
                sleep_us(wire.latch_us)
                latch(wire.latch_idle)
        finally:
            latch(wire.latch_idle)  # left open by Ctrl-C, it would show the next frame shifting
            if self.dimmer:
                self.dimmer.blank(False)
        sleep_us(wire.latch_us)
