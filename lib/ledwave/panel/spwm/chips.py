"""A record for each of Depuw's chips, the register sets reported on them, and picking one.

A word is an address and a value, or a value each for red, green and blue. The driver sets 0x02.
docs/dp336x.md says where each set was seen.
"""

from ledwave.panel.spwm.registers import Registers, encode
from ledwave.panel.spwm.setup import REGISTER
from ledwave.values import choice, const

if False:
    from collections.abc import Sequence
    from typing import Any

SET_UP_ONLY = ONE_STAGE_ONLY = True


class Chip:
    """Its default `words`, its named `sets`, and the `commands` that begin a frame.

    A command is (clocks of LE, a word or REGISTER or None, idle clocks before it). ROW waits for
    the first `gate` of them, and its first pulse is `wide`. A line may be set to `longest` GCLKs
    (11.8.2), of which the chip counts `ticks`. `depth` is a grey word's usual bits.
    """

    most_hz = 25_000_000  # 6.1, an absolute maximum; taken for the chips with no datasheet too

    def __init__(
        self,
        words: str,
        sets: "dict[str, str]",
        commands: "Sequence[Any]",
        *,
        longest: int = 512,
        ticks: int = 1024,
        depth: int = 14,
        wide: int = 12,  # 11.6
        gate: int = 0,
    ) -> None:
        self.words, self.sets, self.commands = words, sets, commands
        self.longest, self.ticks, self.depth = longest, ticks, depth
        self.wide, self.gate = wide, gate


# 11.1 and 11.5: VSYNC, PRE_ACT and WR_CFG. One register a frame is enough.
_COMMANDS = (3, None, 0), (14, None, 0), (5, REGISTER, 0)

# The datasheets have no register map. These addresses and values, in this order, lit four panels
# of sibling chips. Only 0x08 differs: 100 % current, since the panel's resistor is unknown.
_USUAL = const("1100 0200 033f 043f 0504 0642 0700 087f 0960 0abe 0b8b 0c08 0d12")

SETS = {
    "empty": "",
    "dp3264-library": "1100 0200 033f 043f 0504 0642 0700 08bf 0960 0abe 0b8b 0c88 0d12",
    "dp3364s-common": "1100 0200 033f 043f 0504 0642 0700 08bf 0960 0abe 0b8b 0c08 0d12",
    "dp3364s-128x64": "037f 0200 043f 0504 0642 0700 08bf 0960 0abe 0b8b 0c88 0d12 1100",
    "dp3364s-factory": (
        "0200 033f 041a 05040400 0639 07000c0c 087f 09686b61 0abebfbe"
        " 0b282b31 0c58 0d081218 0e080b01 0f20 15000404"
    ),
    "dp3364s-13bit": (
        "0200 0300 041a 05040400 0639 07000c0c 087f 09686b61 0abebfbe"
        " 0b282b31 0c58 0d081218 0e080b01 0f20 1000"
    ),
    "dp3264s-factory": (
        "1100 0200 033f 041f 05050404 0642 0700 08bf 0960 0abe 0b282b31 0c8c 0d081218"
    ),
    "dp3265-43-scan": (
        "1100 0200 033f 041f 0504 0642 07080909 08bf 0960 0abe 0b282b31 0c98 0d081218"
    ),
    "dp3269-8-scan": (
        "1100 0200 033f 043f 05040303 0618 07080909 08bf 0960 0abe 0b282b31 0c98 0d081218"
    ),
}

_SIBLING = Chip(_USUAL, SETS, _COMMANDS, ticks=128, depth=13)  # DP3364S datasheet, 10.8.2
CHIPS = {
    "DP3365S": Chip(_USUAL, SETS, _COMMANDS, longest=1024),
    "DP3369S": Chip(_USUAL, SETS, _COMMANDS),
    "DP3364S": _SIBLING,
    "DP3264S": _SIBLING,
    "DP3265S": _SIBLING,
}


def registers_for(chip: Chip, name: str, raw: "Any", settings: "Sequence[Any]") -> Registers:
    """From `register_set=`, `registers=`, and the values of gain, knee and remove_open_leds."""
    raw = {} if raw is None else raw
    if not isinstance(raw, dict):
        raise ValueError(f"registers={raw} is not possible; pass a dict of address: value")
    choice("register_set", name, ["default"] + sorted(chip.sets))
    registers = Registers(bytearray())
    for word in chip.sets.get(name, chip.words).split():
        row = bytes.fromhex(word)
        registers.rows.extend(row if len(row) == 4 else row + row[1:] * 2)
    for change in sorted([encode(*pair) for pair in raw.items()]):
        registers.set(*change)
    for name, value in zip(("gain", "knee", "remove_open_leds"), settings):
        if value is not None:
            field, codes = encode(name, value)
            if field[0] in raw and registers.get(field) != codes:
                raise ValueError(
                    f"{name}={value} contradicts register {field[0]:#04x} in registers=; "
                    + "leave out one of the two"
                )
            registers.set(field, codes)
    return registers


def put_first(registers: Registers, order: "Any") -> None:
    if not isinstance(order, (list, tuple)):
        raise ValueError(f"register_order={order} is not possible; pass a list of addresses")
    for address in reversed(order):
        rows, at = registers.rows, 4 * registers.index(address)
        if at < 0:
            raise ValueError(f"register_order={order} has an unused register; add it to registers=")
        registers.rows = rows[at : at + 4] + rows[:at] + rows[at + 4 :]
