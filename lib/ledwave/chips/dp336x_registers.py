"""The registers of a DP3365S or DP3369S. Section numbers refer to their datasheets."""

if False:
    from ledwave.chips.dp336x_timing import Timing

# The datasheets have no register map. These addresses and values, in this order, lit four panels
# of sibling chips. Only 0x08 differs: 100 % current, since the panel's resistor is unknown.
_SIBLING_SET = "1100 0200 033f 043f 0504 0642 0700 087f 0960 0abe 0b8b 0c08 0d12"

# Fields: (address, highest bit, lowest bit).
_LINES = (0x02, 5, 0)  # 11.8.1
_GROUPS = (0x03, 6, 0)  # 11.8.3
_LINE_LENGTH = (0x04, 6, 0)  # 11.8.2
_LONG_LINE = (0x14, 3, 3)  # 11.8.2, DP3365S only
_MULTIPLIER = (0x06, 2, 0)  # from siblings


class Registers:
    """The values for the red, green and blue chips, in the order in which they are written."""

    def __init__(self, timing: "Timing", long_lines: bool) -> None:
        self._rows = bytearray()  # address, red, green, blue
        for word in _SIBLING_SET.split():
            self._set((int(word[:2], 16), 7, 0), int(word[2:], 16))
        self._set(_LINES, timing.lines - 1)
        self._set(_GROUPS, timing.groups - 1)
        long, length = divmod(timing.line_length // 4 - 1, 128)
        self._set(_LINE_LENGTH, length)
        if long_lines:
            self._set(_LONG_LINE, long)
        self._set(_MULTIPLIER, timing.multiplier - 1)

    def words(self) -> "list[list[int]]":
        """11.4: for each register and colour, the address and then the value."""
        rows = self._rows
        return [
            [rows[at] << 8 | value for value in rows[at + 1 : at + 4]]
            for at in range(0, len(rows), 4)
        ]

    def _set(self, field: "tuple[int, int, int]", value: int) -> None:
        address, high, low = field
        rows, at = self._rows, 0
        while at < len(rows) and rows[at] != address:
            at += 4
        if at == len(rows):
            rows.extend(bytes((address, 0, 0, 0)))
        for index in range(at + 1, at + 4):
            rows[index] = rows[index] & ~((2 << high) - (1 << low)) | value << low
