"""The registers of a DP3365S or DP3369S. Section numbers refer to their datasheets."""

from ledwave.backends import const

if False:
    from collections.abc import Sequence

    from ledwave.backends.hub75 import Command

    Field = tuple[int, int, int]

# 11.1: a command is the number of clocks for which LE stays high. DATA_LATCH is 1.
_VSYNC = const(3)
_WR_CFG = const(5)
_PRE_ACT = const(14)

# Fields: (address, highest bit, lowest bit).
GAIN = (0x08, 7, 0)  # from siblings
KNEE = (0x0B, 7, 5)  # from siblings
REMOVE_OPEN_LEDS = (0x0C, 1, 1)  # 11.9


class Registers:
    """The values for the red, green and blue chips, in the order in which they are written."""

    def __init__(self, words: str) -> None:
        self.rows = bytearray()  # address, red, green, blue
        for word in words.split():
            row = bytes.fromhex(word)
            self.rows.extend(row if len(row) == 4 else row + row[1:] * 2)

    def index(self, address: int) -> int:
        """Its place in the order, or -1."""
        for at in range(0, len(self.rows), 4):
            if self.rows[at] == address:
                return at // 4
        return -1

    def get(self, field: "Field") -> "list[int]":
        """For each colour; empty if the register is not written."""
        address, high, low = field
        at = 4 * self.index(address)
        return [value % (2 << high) >> low for value in self.rows[at + 1 : at + 4] if at >= 0]

    def set(self, field: "Field", values: "Sequence[int]") -> None:
        address, high, low = field
        if self.index(address) < 0:
            self.rows.extend(bytes((address, 0, 0, 0)))
        for at, value in enumerate(values, 4 * self.index(address) + 1):
            self.rows[at] = self.rows[at] & ~((2 << high) - (1 << low)) | value << low

    def gains(self) -> "list[float]":
        return [(code % 64 + 1) * (code // 64 + 1) / 128 for code in self.get(GAIN) or [0x7F] * 3]


class Frames:
    """11.5: the commands before each upload. One register a frame is enough."""

    def __init__(self, registers: Registers, channels: "list[int]") -> None:
        self._rows = registers.rows
        self._channels = channels

    def __len__(self) -> int:
        return len(self._rows) // 4

    def __getitem__(self, index: int) -> "list[Command]":
        at = 4 * index
        words = [self._rows[at] << 8 | self._rows[at + 1 + channel] for channel in self._channels]
        return [(_VSYNC, None), (_PRE_ACT, None), (_WR_CFG, words)]
