"""One-wire pixels by the firmware's own bit-banger. Strips are sent one after another."""

from ledwave.backend import Backend
from ledwave.pixels import fill

if False:
    from collections.abc import Sequence

    from ledwave.backend import Encoder, Held, Sleep
    from ledwave.ports import Sender
    from ledwave.setup import Claims
    from ledwave.strip.setup import Protocol


def start(protocol: "Protocol", claims: "Claims") -> Backend:
    if protocol.backup:
        raise ValueError("backup= needs PIO; leave the first chip's FDIN open")
    port = claims.port
    reason = port.pulses_unfit()
    if reason:
        fix = 'backend="pio"' if port.offers("pio") else "an SPI bus as backend="
        raise ValueError(f"bit-banging misses the chip's timing, since {reason}; pass {fix}")
    zero, one, period = [aim for _, aim, _ in protocol.windows]

    claims.begin()
    levels = memoryview(protocol.allocate(protocol.strips * protocol.size))
    offsets = range(0, len(levels), protocol.size)
    encoder, strips = protocol.encoder(offsets), []
    for (name, _), at in zip(protocol.pins, offsets):
        claims.output(name)
        send = port.pulses(claims.pins[name], (zero, period - zero, one, period - one))
        strips.append((send, levels[at : at + protocol.size]))
    port.sleep_us(protocol.reset_us)
    return StripBitbang(claims.held, encoder, levels, strips, port.sleep_us, protocol.reset_us)


class StripBitbang(Backend):
    """Each of `strips` is what sends it, and its part of `levels`."""

    name = "bitbang"

    def __init__(
        self,
        held: "Held",
        encoder: "Encoder",
        levels: memoryview,
        strips: "Sequence[tuple[Sender, memoryview]]",
        sleep_us: "Sleep",
        reset_us: int,
    ) -> None:
        super().__init__(held, encoder)
        self._levels = levels
        self._strips = strips
        self._sleep_us = sleep_us
        self._reset_us = reset_us

    def show(self) -> None:
        self.encoder.write(self._levels)
        self._send()

    def _darken(self) -> None:
        self._sleep_us(self._reset_us)  # Ctrl-C may have cut the last one short
        fill(self._levels, b"\0")
        self._send()

    def _forget(self) -> None:
        super()._forget()
        self._levels, self._strips = memoryview(b""), ()

    def _send(self) -> None:
        for send, frame in self._strips:
            send(frame)
        self._sleep_us(self._reset_us)
