"""The named settings of a DP3365S or DP3369S: their codes, limits, and changing them."""

from ledwave.chips.dp336x_registers import GAIN, KNEE, REMOVE_OPEN_LEDS
from ledwave.pixels.checks import choice, number, whole

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.chips.dp336x_registers import Field, Registers

SET_UP_ONLY = True

# The bits that the waveform was made for.
_TIMING_BITS = {0x02: 0x3F, 0x03: 0x7F, 0x04: 0x7F, 0x05: 0xFF, 0x06: 0x07, 0x0C: 0xC0, 0x14: 0x08}


def change(panel: "Any", name: "Any", value: "Any") -> None:
    """Change a setting or a raw register while the panel runs."""
    registers = panel._registers
    field, codes = encode(name, value)
    address, index, before = field[0], registers.index(field[0]), bytes(registers.rows)
    if index < 0:
        raise ValueError(f"register {address:#04x} is not in use; start it with registers=")
    old = pixel_milliamps(panel)
    try:
        registers.set(field, codes)
        new = pixel_milliamps(panel)
        for at in range(4 * index + 1, 4 * index + 4):
            if (before[at] ^ registers.rows[at]) & _TIMING_BITS.get(address, 0):
                raise ValueError(
                    f"{value} in register {address:#04x} would change the timing; "
                    + "pass it in registers= to a new driver"
                )
        if panel._limiter and any(more > less for more, less in zip(new, old)):
            panel._limit([max(pair) for pair in zip(old, new)])
            panel.show()  # dimmed before the current rises
    except BaseException:
        registers.rows[:] = before
        raise
    panel._backend.rewrite(index)
    if panel._limiter:
        panel._limit(new)


def pixel_milliamps(panel: "Any") -> "list[float]":
    """The mean current of a pixel's red, green and blue at full scale, if the resistor is known."""
    currents = _milliamps(panel._registers, panel._rext_ohms) if panel._rext_ohms else []
    return [current * panel._lit_share / panel._lines for current in currents]


def _milliamps(registers: "Registers", rext_ohms: float) -> "list[float]":
    """Of one output of each colour. Raises if that is more than the chip can take."""
    currents = [18_000 * gain / rext_ohms for gain in registers.gains()]
    for current, gain, knee in zip(currents, registers.gains(), registers.get(KNEE) or [4] * 3):
        limit = (18, 21, 25)[min(knee, 2)]
        if current > limit:
            raise ValueError(
                f"gain={gain} with rext_ohms={rext_ohms} gives {current:.1f} mA, and the limit "
                + f"at knee={knee} is {limit} mA; pass a gain of {gain * limit / current:.2f} "
                + "or less"
            )
    return currents


def _per_color(name: str, value: "Any") -> "Sequence[Any]":
    if not isinstance(value, (tuple, list)):
        return [value] * 3
    if len(value) != 3:
        raise ValueError(f"{name}={value} is not possible; pass one value, or (red, green, blue)")
    return value


def encode(name: "Any", value: "Any") -> "tuple[Field, list[int]]":
    """The field and codes of a named setting. A raw register's name is its address."""
    values = _per_color(name, value)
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
