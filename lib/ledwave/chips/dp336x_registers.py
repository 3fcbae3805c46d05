"""The registers of a DP3365S or DP3369S. Section numbers refer to their datasheets."""

from ledwave.pixels.checks import choice, number, whole

if False:
    from collections.abc import Sequence
    from typing import Any

    Field = tuple[int, int, int]

# The datasheets have no register map. These addresses and values, in this order, lit four panels
# of sibling chips. Only 0x08 differs: 100 % current, since the panel's resistor is unknown.
_DEFAULT = "1100 0200 033f 043f 0504 0642 0700 087f 0960 0abe 0b8b 0c08 0d12"

# Fields: (address, highest bit, lowest bit).
GAIN = (0x08, 7, 0)  # from siblings
KNEE = (0x0B, 7, 5)  # from siblings
REMOVE_OPEN_LEDS = (0x0C, 1, 1)  # 11.9


class Registers:
    """The values for the red, green and blue chips, in the order in which they are written."""

    def __init__(self, name: str) -> None:
        words = _DEFAULT
        if name != "default":
            from ledwave.chips.dp336x_sets import SETS

            words = SETS[choice("register_set", name, ["default"] + sorted(SETS))]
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

    def milliamps(self, rext_ohms: float) -> "list[float]":
        """Of one output of each colour. Raises if that is more than the chip can take."""
        currents = [18_000 * gain / rext_ohms for gain in self.gains()]
        for current, gain, knee in zip(currents, self.gains(), self.get(KNEE) or [4] * 3):
            limit = (18, 21, 25)[min(knee, 2)]
            if current > limit:
                raise ValueError(
                    f"gain={gain} with rext_ohms={rext_ohms} gives {current:.1f} mA, and the limit "
                    + f"at knee={knee} is {limit} mA; pass a gain of {gain * limit / current:.2f} "
                    + "or less"
                )
        return currents


def per_color(name: str, value: "Any") -> "Sequence[Any]":
    if not isinstance(value, (tuple, list)):
        return [value] * 3
    if len(value) != 3:
        raise ValueError(f"{name}={value} is not possible; pass one value, or (red, green, blue)")
    return value


def encode(name: str, value: "Any") -> "tuple[Field, list[int]]":
    """The field and codes of a named setting. A raw register's name is its address."""
    values = per_color(name, value)
    if name == "gain":
        return GAIN, [_gain_code(128 * number(name, gain, 0.125, 2)) for gain in values]
    if name == "knee":
        return KNEE, [whole(name, level, 0, 4) for level in values]
    if name == "remove_open_leds":
        return REMOVE_OPEN_LEDS, [int(choice(name, on, (False, True))) for on in values]
    address = whole("register", name, 0, 0xFF)
    return (address, 7, 0), [whole(f"register {address:#04x}", one, 0, 0xFF) for one in values]


def _gain_code(steps: float) -> int:
    """The nearest, in the lowest range that has it: there two readings of the register agree."""
    options = [(n, min(round(steps / n), 64)) for n in (1, 2, 3, 4)]
    _, times, count = min([(abs(n * count - steps), n, count) for n, count in options])
    return 64 * (times - 1) + count - 1
