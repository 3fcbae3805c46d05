"""Shift registers that the CPU latches. An SPI bus or bit-banging does the shifting."""

from ledwave.backend import Backend

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ledwave.backend import Bytes, Encoder, Held, Sleep, Write, Writer
    from ledwave.chain.dimmer import Dimmer
    from ledwave.chain.setup import Protocol
    from ledwave.setup import Claims


def start_bitbang(protocol: "Protocol", claims: "Claims") -> Backend:
    frame, encoder, dimmer = _begin(protocol, claims)
    outputs = {name: claims.output(name, level) for name, level in protocol.resting}
    shifter, latch = bit_banger(protocol, claims, outputs), outputs[protocol.latch]
    parts = encoder, frame, shifter, latch, dimmer, claims.port.sleep_us
    return CpuChain(claims.held, "bitbang", protocol.clock_hz, protocol, *parts)


def start_spi(protocol: "Protocol", claims: "Claims") -> Backend:
    if protocol.latch == protocol.data:
        raise ValueError(
            "SPI cannot pulse the data with the clock still, as the automatic latch needs; "
            + 'pass latch=, or backend="pio" or "bitbang"'
        )
    frame, encoder, dimmer = _begin(protocol, claims)
    pins = [claims.pins.get(name) for name in (protocol.data, protocol.clock, protocol.readback)]
    bus = claims.port.spi_bus(claims.bus, *pins)
    claims.held.append((bus.release,))
    latch = claims.output(protocol.latch, protocol.latch_idle)
    bus.configure(protocol.clock_hz // 4, 3 * protocol.clock_idle)  # CircuitPython wants a new rate
    for quarters in (4, 3, 2):  # some firmwares take the nearest rate, even if it is higher
        hz = bus.configure(protocol.clock_hz * quarters // 4, 3 * protocol.clock_idle)
        if hz <= protocol.clock_hz:
            parts = encoder, frame, bus, latch, dimmer, claims.port.sleep_us
            return CpuChain(claims.held, "spi", hz, protocol, *parts)
    raise ValueError(
        f"clock_hz={protocol.clock_hz} is below this SPI bus's {hz}; "
        + 'pass a higher one, or backend="bitbang"'
    )


def bit_banger(protocol: "Protocol", claims: "Claims", outputs: "dict[str, Writer]") -> "BitBanger":
    read = claims.port.input(claims.pins[protocol.readback]) if protocol.readback else int
    clock, data = outputs[protocol.clock], outputs[protocol.data]
    pause = -(-500_000 // protocol.clock_hz) if protocol.clock_hz < 1_000_000 else 0
    return BitBanger(clock, data, read, protocol.clock_idle, claims.port.sleep_us, pause)


def _begin(protocol: "Protocol", claims: "Claims") -> "tuple[bytearray, Encoder, Dimmer | None]":
    claims.begin()
    (frame, encoder), dimmer = protocol.allocate(), None
    if protocol.enable:  # ahead of the other pins, so that nothing shows while they settle
        from ledwave.chain.dimmer import Dimmer

        pin = claims.port.enable_pin(claims.pins[protocol.enable])
        dimmer = Dimmer(pin, protocol.enable, claims.port.sleep_us, *protocol.dimming)
        claims.held.append((dimmer.set, 0))
    return frame, encoder, dimmer


class BitBanger:
    """Shifts as an SPI bus does, on any pins. Each level of the clock lasts `pause_us` or more."""

    def __init__(
        self,
        clock: "Writer",
        data: "Writer",
        read: "Callable[[], int]",
        clock_idle: int,
        sleep_us: "Sleep",
        pause_us: int,
    ) -> None:
        self._clock = clock
        self._data = data
        self._read = read
        self._clock_idle = clock_idle
        self._sleep_us = sleep_us
        self._pause_us = pause_us

    def write(self, buffer: "Bytes") -> None:
        self.exchange(buffer, None)

    def exchange(
        self, out: "Any", into: "Any", bits: "Sequence[int]" = (7, 6, 5, 4, 3, 2, 1, 0)
    ) -> None:
        """Shift these `bits` of each number in `out`."""
        clock, data, pause = self._clock, self._data, self._pause_us
        for at, byte in enumerate(out):
            value = 0
            for bit in bits:
                clock(0)
                data(byte >> bit & 1)
                if pause:
                    self._sleep_us(pause)
                if into:
                    value |= self._read() << bit
                clock(1)
                if pause:
                    self._sleep_us(pause)
            if into:
                into[at] = value
        clock(self._clock_idle)
        data(0)


class CpuChain(Backend):
    """`shifter` is a `ports.Bus` or a `BitBanger`. Only the second can shift part of a byte."""

    def __init__(
        self,
        held: "Held",
        name: str,
        clock_hz: int,
        protocol: "Protocol",
        encoder: "Encoder",
        frame: bytearray,
        shifter: "Any",
        latch: "Writer",
        dimmer: "Dimmer | None",
        sleep_us: "Sleep",
    ) -> None:
        super().__init__(held, encoder)
        self.name = name
        self.clock_hz = clock_hz
        self.frame: memoryview = memoryview(frame)
        self._dark = protocol.dark
        self._latch_clocks = protocol.latch_clocks
        self._pulses = protocol.pulses, protocol.latch_idle, protocol.latch_us
        self._shifter = shifter
        self._latch = latch
        self._dimmer = dimmer
        self._sleep_us = sleep_us
        self._darken()  # the registers may hold anything at power-on

    def show(self) -> None:
        self.encoder.write(self.frame)
        self._deliver(self.frame, self._latch_clocks)

    def send(self, frame: "Bytes") -> None:
        self.frame[:] = frame
        self._deliver(self.frame, self._latch_clocks)

    def write_registers(self, writes: "Sequence[Write]") -> None:
        for word, clocks, zeros in writes:
            self._shift_bits(0, zeros)
            self._deliver(word.to_bytes(2, "big") * (len(self.frame) // 2), clocks)

    def exchange(self, out: "Bytes", into: bytearray) -> None:
        self._shifter.exchange(out, into)

    def wait(self, microseconds: int) -> None:
        self._sleep_us(microseconds)

    def dim(self, share: float) -> None:
        if self._dimmer:
            self._dimmer.set(share)

    def _darken(self) -> None:
        self.dim(0)
        for at in range(len(self.frame)):
            self.frame[at] = self._dark
        self._deliver(self.frame, self._latch_clocks)

    def _forget(self) -> None:
        super()._forget()
        self.frame = memoryview(b"")

    def _shift_bits(self, value: int, count: int) -> None:
        self._shifter.exchange((value,), None, range(count - 1, -1, -1))

    def _deliver(self, data: "Bytes", clocks: int) -> None:
        """Shift and latch. The last `clocks` bits go out within the latch pulse."""
        (pulses, idle, level_us), latch, sleep_us = self._pulses, self._latch, self._sleep_us
        if clocks:
            last_word = data[-2] << 8 | data[-1]
            self._shifter.write(data[:-2])
            self._shift_bits(last_word >> clocks, 16 - clocks)
        else:
            self._shifter.write(data)
        try:
            if self._dimmer:  # a second latch may pass data on only as the outputs are enabled
                self._dimmer.blank(True)
            for _ in range(pulses):
                sleep_us(level_us)
                latch(1 - idle)
                if clocks:
                    self._shift_bits(last_word, clocks)
                sleep_us(level_us)
                latch(idle)
        finally:
            latch(idle)  # left open by Ctrl-C, it would show the next frame shifting
            if self._dimmer:
                self._dimmer.blank(False)
        sleep_us(level_us)
