"""Shift-register panels by bit-banging. refresh() is one scan; between calls all is dark."""

from ledwave.backend import Backend
from ledwave.panel.connector import Connector

if False:
    from collections.abc import Sequence

    from ledwave.backend import Held, Write
    from ledwave.panel.bcm.setup import Protocol
    from ledwave.setup import Claims


def start(protocol: "Protocol", claims: "Claims") -> Backend:
    claims.begin()
    frame = bytearray(protocol.size)
    connector = Connector(protocol, claims, 1)
    connector.select(connector.row_reset)
    connector.write_registers(protocol.startup)
    return BcmBitbang(claims.held, protocol, connector, frame)


class BcmBitbang(Backend):
    name = "bitbang"
    timing = None

    def __init__(
        self,
        held: "Held",
        protocol: "Protocol",
        connector: Connector,
        frame: bytearray,
    ) -> None:
        super().__init__(held, None)
        self.bits = range(len(protocol.colors))
        self.clock_hz = protocol.clock_hz
        self._connector = connector
        self._frame = frame
        self._rows = [bytes(protocol.rows.select(line)) for line in range(protocol.lines)]
        self._lengths = protocol.lengths
        self._latch_clocks = protocol.latch_clocks
        self._pulse_us = -(-(protocol.pulse_ns or 50_000) // 1000)
        self._blanking_us = protocol.blanking_ns // 1000

    def show(self) -> None:
        self.encoder.write(self._frame, 0)
        self.refresh()

    def refresh(self) -> None:
        connector, frame, at = self._connector, memoryview(self._frame), 0
        positions, oe, sleep_us = connector.positions, connector.oe, connector.sleep_us
        pulse_us, blanking_us = self._pulse_us, self._blanking_us
        try:
            for length in () if self.is_paused else self._lengths:
                for steps in self._rows:
                    connector.select(steps)
                    connector.latch_line(frame[at : at + positions], self._latch_clocks)
                    at += positions
                    sleep_us(blanking_us)
                    # Equal pulses keep the planes in proportion, whatever a call costs.
                    for _ in range(length):
                        oe(0)
                        sleep_us(pulse_us)
                        oe(1)
                    sleep_us(blanking_us)
        finally:
            oe(1)
            connector.latch(0)

    def pause(self, paused: bool) -> None:
        self.is_paused = paused

    def write_registers(self, writes: "Sequence[Write]") -> None:
        self._connector.write_registers(writes)

    def _darken(self) -> None:
        self._connector.darken(self._latch_clocks)

    def _forget(self) -> None:
        super()._forget()
        self._frame = bytearray()
