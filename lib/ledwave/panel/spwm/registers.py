"""The registers of an S-PWM chip, and the named settings in them. Sections are the DP3365S's."""

from ledwave.values import choice, number, whole

if False:
    from collections.abc import Sequence
    from typing import Any

    Field = tuple[int, int, int]  # address, highest bit, lowest bit

SET_UP_ONLY = ONE_STAGE_ONLY = True  # and for a program that reads or changes a setting

FIELDS = {
    "gain": (0x08, 7, 0),  # from siblings
    "knee": (0x0B, 7, 5),  # from siblings
    "remove_open_leds": (0x0C, 1, 1),  # 11.9
}
# The bits that the waveform was made for.
_TIMING_BITS = {0x02: 0x3F, 0x03: 0x7F, 0x04: 0x7F, 0x05: 0xFF, 0x06: 0x07, 0x0C: 0xC0, 0x14: 0x08}


class Registers:
    """`rows` has four bytes for each, in the order written: address, red, green and blue."""

    def __init__(self, rows: bytearray) -> None:
        self.rows = rows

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

    def words(self, index: int, color_order: str) -> "list[int]":
        """What goes out on R, G and B."""
        row = self.rows[4 * index : 4 * index + 4]
        return [row[0] << 8 | row[1 + "RGB".index(letter)] for letter in color_order]

    def setting(self, name: str) -> "list[int]":
        return self.get(FIELDS[name])

    def gains(self) -> "list[float]":
        codes = self.setting("gain") or [0x7F] * 3
        return [(code % 64 + 1) * (code // 64 + 1) / 128 for code in codes]

    def milliamps(self, rext_ohms: "float | None") -> "list[float]":
        """Of one output of each colour, if known. Raises if that is more than the chip can take."""
        currents = [18_000 * gain / rext_ohms for gain in self.gains() if rext_ohms]
        for current, gain, knee in zip(currents, self.gains(), self.setting("knee") or [4] * 3):
            limit = (18, 21, 25)[min(knee, 2)]
            if current > limit:
                raise ValueError(
                    f"gain={gain} with rext_ohms={rext_ohms} gives {current:.1f} mA, and the limit "
                    + f"at knee={knee} is {limit} mA; pass a gain of {gain * limit / current:.2f} "
                    + "or less"
                )
        return currents

    def change(self, name: "str | int", value: "Any") -> int:
        """Set what a running panel can take. Returns the register's index."""
        field, codes = encode(name, value)
        address, index, before = field[0], self.index(field[0]), bytes(self.rows)
        if index < 0:
            raise ValueError(f"register {address:#04x} is not in use; start it with registers=")
        self.set(field, codes)
        for at in range(4 * index + 1, 4 * index + 4):
            if (before[at] ^ self.rows[at]) & _TIMING_BITS.get(address, 0):
                raise ValueError(
                    f"{value} in register {address:#04x} would change the timing; "
                    + "pass it in registers= to a new driver"
                )
        return index


def encode(name: "Any", value: "Any") -> "tuple[Field, list[int]]":
    """The field and codes of a named setting. A raw register's name is its address."""
    values = value if isinstance(value, (tuple, list)) else [value] * 3
    if len(values) != 3:
        raise ValueError(f"{name}={value} is not possible; pass one value, or (red, green, blue)")
    if name == "gain":
        return FIELDS[name], [_gain_code(128 * number(name, gain, 0.125, 2)) for gain in values]
    if name == "knee":
        return FIELDS[name], [whole(name, level, 0, 4) for level in values]
    if name == "remove_open_leds":
        return FIELDS[name], [int(choice(name, on, (False, True))) for on in values]
    address = whole("register", name, 0, 0xFF)
    return (address, 7, 0), [whole(f"register {address:#04x}", one, 0, 0xFF) for one in values]


def _gain_code(steps: float) -> int:
    """The nearest, in the lowest range that has it: there two readings of the register agree."""
    options = [(n, min(round(steps / n), 64)) for n in (1, 2, 3, 4)]
    _, times, count = min([(abs(n * count - steps), n, count) for n, count in options])
    return 64 * (times - 1) + count - 1
