"""A HUB75 connector driven by the CPU. The interpreter sets the pace, up to `clock_hz`."""

from ledwave.panel import word_clocks, write_bits

if False:
    from collections.abc import Sequence

    from ledwave.backend import Bytes, Write
    from ledwave.panel.setup import PanelProtocol
    from ledwave.setup import Claims


class Connector:
    """Claims the pins: OE goes to `oe_dark`, and LE low, before the clock can move.

    Data is a byte a tick, with a bit for each colour. With two `edges`, a tick is half a clock.
    """

    def __init__(
        self, protocol: "PanelProtocol", claims: "Claims", oe_dark: int, edges: int = 1
    ) -> None:
        self.oe, self.latch = claims.output("OE", oe_dark), claims.output("LAT")
        write = {name: claims.output(name) for name, _ in protocol.pins[:-2]}
        self.clock = write["CLK"]
        self.colors = [write[name] for name in protocol.colors]
        self.address = [write[name] for name in protocol.address]
        self.positions = protocol.positions
        self.row_reset = bytes(protocol.rows.reset())
        self.sleep_us = claims.port.sleep_us
        self._pause_us = -(-500_000 // protocol.clock_hz) if protocol.clock_hz < 1_000_000 else 0
        self._edges = edges
        self._level = 0  # of the clock

    def select(self, steps: "Bytes") -> None:
        for levels in steps:
            write_bits(self.address, levels)

    def shift(self, data: "Bytes", high: int) -> None:
        """Clock `data` out, with LE high for the last `high` ticks."""
        last, left, clock, slow = -1, len(data), self.clock, self._pause_us or self._edges == 2
        for byte in data:
            if byte != last:
                write_bits(self.colors, byte)
                last = byte
            if left == high:
                self.latch(1)
            left -= 1
            if slow:
                self.tick(1)
            else:
                clock(1)
                clock(0)
        self.latch(0)

    def tick(self, ticks: int) -> None:
        clock, pause = self.clock, self._pause_us
        for _ in range(ticks):
            if self._edges == 2:
                self.sleep_us(pause)
                self._level ^= 1
                clock(self._level)
                continue
            for level in (1, 0):
                if pause:
                    self.sleep_us(pause)
                clock(level)

    # The rest is for shift-register panels.

    def latch_line(self, data: "Bytes", high: int) -> None:
        """With no clocks under LE, it gets a pulse of its own."""
        self.shift(data, high)
        if not high:
            self.latch(1)
            self.latch(0)

    def write_registers(self, writes: "Sequence[Write]") -> None:
        for write in writes:
            self.latch_line(register_data(write, len(self.colors), self.positions), write[1])

    def darken(self, high: int) -> None:
        """Zeros in the latches keep the panel dark even if OE then floats."""
        self.oe(1)
        self.latch(0)
        self.latch_line(bytes(self.positions), high)
        self.select(self.row_reset)


def register_data(write: "Write", signals: int, positions: int) -> bytes:
    word, _, zeros = write
    return bytes(zeros) + bytes(word_clocks([word] * 3, range(signals))) * (positions // 16)
