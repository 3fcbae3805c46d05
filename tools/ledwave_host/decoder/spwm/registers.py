"""What DP336x registers mean. The datasheets have no map, so most is from sibling chips."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ledwave_host.decoder.result import Register
from ledwave_host.virtual.spwm.registers import gain_of

Pins = tuple[int | None, ...]  # a register's value on the R, G and B pins

MODES = {1: "frame sync", 2: "independent refresh", 3: "asynchronous", 4: "high refresh"}

_SIBLINGS = "inferred from siblings"


class Field(NamedTuple):
    name: str
    address: int
    high: int
    low: int
    section: str = ""  # of the datasheets
    meaning: Callable[[int], int] = int

    def read(self, value: int) -> int:
        return self.meaning(value % (2 << self.high) >> self.low)


def _plus_one(code: int) -> int:
    return code + 1


def _gap(code: int) -> int:
    return 2 * (code + 1)


LINES = Field("lines", 0x02, 5, 0, "11.8.1", _plus_one)
GROUPS = Field("groups", 0x03, 6, 0, "11.8.3", _plus_one)
LINE_LENGTH = Field("GCLKs a line", 0x04, 6, 0, "11.8.2", lambda code: 4 * (code + 1))
MULTIPLIER = Field("GCLKs a clock", 0x06, 2, 0, meaning=_plus_one)
MODE = Field("PWM mode", 0x0C, 7, 6, meaning=_plus_one)
LONG_LINE = Field("further GCLKs a line (DP3365S)", 0x14, 3, 3, "11.8.2", lambda bit: 512 * bit)

_FIELDS = (
    LINES,
    GROUPS,
    LINE_LENGTH,
    Field("GCLKs of first gap", 0x05, 7, 4, meaning=_gap),
    Field("of second gap", 0x05, 3, 0, meaning=_gap),
    MULTIPLIER,
    Field("coupling factor", 0x06, 7, 3),
    Field("coarse gamma on", 0x07, 7, 7),
    Field("its level", 0x07, 6, 4),
    Field("fine gamma on", 0x07, 3, 3),
    Field("its level", 0x07, 2, 0),
    Field("current gain in %", 0x08, 7, 0, meaning=lambda code: round(100 * gain_of(code))),
    Field("coupling trim", 0x09, 4, 0),
    Field("coupling strength", 0x0A, 7, 6),
    Field("anti-ghost on", 0x0A, 4, 4),
    Field("coupling fix on", 0x0A, 3, 3),
    Field("speckle fix", 0x0A, 2, 1),
    Field("low-grey boost", 0x0A, 0, 0),
    Field("knee level", 0x0B, 7, 5),
    Field("anti-ghost level", 0x0B, 4, 0),
    Field("hide open LEDs", 0x0C, 1, 1, "11.9"),
    MODE,
    Field("power saving", 0x0C, 5, 4),
    Field("open-LED detection", 0x0C, 0, 0),
    Field("coupling level", 0x0D, 4, 0),
    Field("reference current without a resistor", 0x0F, 6, 0),
    Field("open-LED detection step", 0x11, 7, 7),
    LONG_LINE,
)
_KEYED = (LINES._replace(section=""),)  # all that is known of the chips with key words


def read(registers: dict[int, Pins], field: Field) -> int | None:
    """The field, on the first pin that has it."""
    values = [value for value in registers.get(field.address, ()) if value is not None]
    return field.read(values[0]) if values else None


def explain(address: int, pins: Pins, keyed: bool) -> Register:
    by_basis: dict[str, list[str]] = {}
    for field in (field for field in (_KEYED if keyed else _FIELDS) if field.address == address):
        each = ["-" if value is None else str(field.read(value)) for value in pins]
        seen = set(each) - {"-"}
        basis = f"datasheet {field.section}" if field.section else _SIBLINGS
        figure = "/".join(each) if len(seen) > 1 else seen.pop()
        by_basis.setdefault(basis, []).append(f"{field.name}: {figure}")
    meanings = [f"{', '.join(fields)} [{basis}]" for basis, fields in by_basis.items()]
    values = tuple("--" if value is None else f"{value:02X}" for value in pins)
    return Register(f"0x{address:02X}", values, meanings or ["no known meaning"])
