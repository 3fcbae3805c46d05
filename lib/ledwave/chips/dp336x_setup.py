"""From a DP3365S's or DP3369S's keywords to its wire. Section numbers are their datasheets'."""

import sys

from ledwave.backends import const, lines_at_once, reserve
from ledwave.backends.hub75 import free_heap
from ledwave.backends.spwm import HEAD, TAIL, Wire
from ledwave.chips.dp336x_registers import Frames, Registers
from ledwave.chips.dp336x_settings import encode, pixel_milliamps
from ledwave.chips.dp336x_timing import Timing
from ledwave.chips.panel_setup import wire_up
from ledwave.pixels.checks import choice, number

if False:
    from typing import Any

    from ledwave.chips.hub75 import Hub75

SET_UP_ONLY = True

# 11.1: clocks with LE high.
_DDR = const(2)
_SDR = const(15)

_FCLK_MAX_HZ = const(25_000_000)  # 6.1, an absolute maximum rating
_IDD_MA = const(6)

_PACKS_FAST = sys.implementation.name == "micropython"
_PACK_S = 1.2e-6  # a position of one line on an RP2040, with a margin

# The datasheets have no register map. These addresses and values, in this order, lit four panels
# of sibling chips. Only 0x08 differs: 100 % current, since the panel's resistor is unknown.
_DEFAULT = "1100 0200 033f 043f 0504 0642 0700 087f 0960 0abe 0b8b 0c08 0d12"

_TIMING = "mode repeats depth groups line_length multiplier line_clocks row_change_clocks"


def plan(
    panel: "Any",
    pins: "Hub75",
    width: int,
    height: int,
    backend: "Any",
    *,
    clock_hz: int = 12_500_000,
    send_once: bool = False,
    sdr: bool = True,
    ddr: bool = False,
    register_set: str = "default",
    registers: "dict[int, Any] | None" = None,
    register_order: "Any" = (),
    rext_ohms: "float | None" = None,
    **more: "Any",
) -> Wire:
    """Fills in the driver, and describes its wire. `more` has the timing and shared keywords."""
    number("clock_hz", clock_hz, 100_000, _FCLK_MAX_HZ, "is outside the chip's range")
    for name, flag in ("send_once", send_once), ("sdr", sdr), ("ddr", ddr):
        choice(name, flag, (False, True))
    given = {name: more.pop(name, None) for name in _TIMING.split()}
    if send_once:
        given["mode"] = choice("mode", given["mode"] or 2, (2,), "cannot go with send_once")
    raw = {} if registers is None else registers
    if not isinstance(raw, dict):
        raise ValueError(f"registers={raw} is not possible; pass a dict of address: value")
    panel._registers = _registers(register_set, raw, more)

    reserved = []

    def take_upload(lines: int, positions: int) -> None:
        band = lines_at_once(lines, positions) if send_once else lines
        reserved.append(reserve(backend, HEAD + 16 * band * positions + TAIL * (not send_once)))

    # 11.2: a latch has one word for each chip.
    source, rows = wire_up(panel, pins, width, height, 16, more, take_upload)
    edges, signals = 1 + ddr, len(source.signals)
    timing = Timing(panel._registers, raw, register_set != "default", given)
    # With room for only one wire buffer, a panel stays lit only if packing fits between uploads.
    if reserved[0] and _PACKS_FAST and free_heap() <= 3 * len(reserved[0]):
        timing.pause = int(rows.lines * source.positions * _PACK_S * clock_hz)
    timing.plan(rows, source.positions, panel._LONGEST_LINE, int(clock_hz), edges)
    _put_first(panel._registers, register_order)
    panel._frame_clocks = timing.frame_clocks
    panel._passes = timing.lit_pulses // rows.lines
    panel._lit_share = timing.lit_pulses * timing.lit_clocks / timing.frame_clocks
    panel._full_scale = timing.line_length * timing.groups - 1  # 11.8.5
    panel._lines = rows.lines
    panel._rext_ohms = rext_ohms
    if rext_ohms is not None or panel._max_milliamps is not None:
        number("rext_ohms", rext_ohms, 90, 72_000, "must be the chips' resistor")
        panel._draws(pixel_milliamps(panel), _IDD_MA * signals * source.positions / 16)

    # 11.3: these two count whole clocks, as the chip may not be in DDR yet.
    opening = [(_SDR * edges, None)] * sdr + [(_DDR * edges, None)] * ddr
    return Wire(
        pins._named(),
        source,
        rows,
        clock_hz=int(clock_hz),
        edges=edges,
        opening=opening,
        frames=Frames(panel._registers, (panel._channels() * 2)[:signals]),
        scan=list(timing.scan()),
        groups=timing.groups,
        repeats=timing.repeats,
        endless=timing.mode == 2,
        reserved=reserved.pop(),
    )


def _registers(name: str, raw: "dict[int, Any]", more: "dict[str, Any]") -> Registers:
    words = _DEFAULT
    if name != "default":
        from ledwave.chips.dp336x_sets import SETS

        words = SETS[choice("register_set", name, ["default"] + sorted(SETS))]
    registers = Registers(words)
    for change in sorted([encode(*pair) for pair in raw.items()]):
        registers.set(*change)
    for name in "gain", "knee", "remove_open_leds":
        value = more.pop(name, None)
        if value is not None:
            field, codes = encode(name, value)
            if field[0] in raw and registers.get(field) != codes:
                raise ValueError(
                    f"{name}={value} contradicts register {field[0]:#04x} in registers=; "
                    + "leave out one of the two"
                )
            registers.set(field, codes)
    return registers


def _put_first(registers: Registers, order: "Any") -> None:
    if not isinstance(order, (list, tuple)):
        raise ValueError(f"register_order={order} is not possible; pass a list of addresses")
    for address in reversed(order):
        rows = registers.rows
        at = 4 * registers.index(address)
        if at < 0:
            raise ValueError(f"register_order={order} has an unused register; add it to registers=")
        registers.rows = rows[at : at + 4] + rows[:at] + rows[at + 4 :]
