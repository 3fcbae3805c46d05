"""DP3365S and DP3369S: 16-channel S-PWM column drivers with their own frame memory.

Section numbers refer to their datasheets, which number alike.
"""

import sys

from ledwave.backends import const, create, preload, reserve
from ledwave.backends.hub75 import out_of_memory
from ledwave.backends.spwm import HEAD, TAIL, Wire
from ledwave.chips.dp336x_registers import KNEE, REMOVE_OPEN_LEDS, Registers, encode
from ledwave.chips.panel import Panel
from ledwave.pixels.checks import choice, number

if False:
    from typing import Any

    from ledwave.backends.hub75 import Command
    from ledwave.chips.hub75 import Hub75

# 11.1: a command is the number of clocks for which LE stays high. DATA_LATCH is 1.
_DDR = const(2)
_VSYNC = const(3)
_WR_CFG = const(5)
_PRE_ACT = const(14)
_SDR = const(15)

_FCLK_MAX_HZ = const(25_000_000)  # 6.1, an absolute maximum rating
_IDD_MA = const(6)
_CODE_BYTES = const(40_000)  # roughly, for the backend and its tables

# The bits that the waveform was made for.
_TIMING_BITS = {0x02: 0x3F, 0x03: 0x7F, 0x04: 0x7F, 0x05: 0xFF, 0x06: 0x07, 0x0C: 0xC0, 0x14: 0x08}

_TIMING = "mode repeats depth groups line_length multiplier line_clocks row_change_clocks"

if sys.implementation.name != "circuitpython":  # whose small heap needs the buffers first
    preload("spwm")


class _DP336x(Panel):
    _LONGEST_LINE: int
    _backend: "Any"

    def __init__(
        self,
        pins: "Hub75",
        width: int,
        height: int,
        *,
        clock_hz: int = 12_500_000,
        send_once: bool = False,
        sdr: bool = True,
        ddr: bool = False,
        register_set: str = "default",
        registers: "dict[int, Any] | None" = None,
        rext_ohms: "float | None" = None,
        backend: "Any" = None,
        **more: "Any",
    ) -> None:
        number("clock_hz", clock_hz, 100_000, _FCLK_MAX_HZ, "is outside the chip's range")
        for name, flag in ("send_once", send_once), ("sdr", sdr), ("ddr", ddr):
            choice(name, flag, (False, True))
        given = {name: more.pop(name, None) for name in _TIMING.split()}
        if send_once:
            given["mode"] = choice("mode", given["mode"] or 2, (2,), "cannot go with send_once")
        raw = {} if registers is None else registers
        if not isinstance(raw, dict):
            raise ValueError(f"registers={raw} is not possible; pass a dict of address: value")
        self._registers = Registers(register_set)
        for change in sorted([encode(*pair) for pair in raw.items()]):
            self._registers.set(*change)
        for name in "gain", "knee", "remove_open_leds":
            value = more.pop(name, None)
            if value is not None:
                field, codes = encode(name, value)
                if field[0] in raw and self._registers.get(field) != codes:
                    raise ValueError(
                        f"{name}={value} contradicts register {field[0]:#04x} in registers=; "
                        + "leave out one of the two"
                    )
                self._registers.set(field, codes)

        self._route = "none" if send_once else backend
        # 11.2: a latch has one word for each chip.
        source, rows = self._wire_up(pins, width, height, 16, more)
        from ledwave.chips.dp336x_timing import Timing

        edges = 1 + ddr
        timing = Timing(self._registers, raw, register_set != "default", given)
        timing.plan(rows, source.positions, self._LONGEST_LINE, int(clock_hz), edges)
        self._frame_clocks = timing.frame_clocks
        self._passes = timing.lit_pulses // rows.lines
        self._lit_share = timing.lit_pulses * timing.lit_clocks / timing.frame_clocks
        self._lines = rows.lines
        self._rext_ohms = rext_ohms
        if rext_ohms is not None or self._max_milliamps is not None:
            number("rext_ohms", rext_ohms, 90, 72_000, "must be the chips' resistor")
            self._draws(self._pixel_milliamps(), _IDD_MA * self._signals * source.positions / 16)

        wire = Wire(
            pins._named(),
            source,
            rows,
            clock_hz=int(clock_hz),
            edges=edges,
            # 11.3: these two count whole clocks, as the chip may not be in DDR yet.
            opening=[(_SDR * edges, None)] * sdr + [(_DDR * edges, None)] * ddr,
            frames=_Frames(self._registers, (self._channels() * 2)[: self._signals]),
            scan=list(timing.scan()),
            groups=timing.groups,
            repeats=timing.repeats,
            endless=timing.mode == 2,
            reserved=self._reserved,
        )
        full_scale = timing.line_length * timing.groups - 1  # 11.8.5
        del self._reserved, self._route, timing, Timing
        kind = "spwm_once" if send_once else "spwm"
        try:
            self._connect(create(kind, ("pio", "bitbang"), backend, wire, False), full_scale)
        except MemoryError:
            needed = (16 * source.positions if send_once else wire.upload_ticks) + _CODE_BYTES
            wire.reserved = None
            raise out_of_memory(needed, "a smaller panel" + ", or send_once=True" * (not send_once))

    @property
    def frame_hz(self) -> float:
        """The most new pictures a second that the wire can carry."""
        return self.clock_hz / self._frame_clocks

    @property
    def refresh_hz(self) -> float:
        """How often a second each line is lit."""
        return self.frame_hz * self._passes

    @property
    def lit_share(self) -> float:
        """The share of the time for which a line is lit at full scale."""
        return self._lit_share

    @property
    def gain(self) -> "Any":
        """The current of red, green and blue, as a fraction of what the resistor sets."""
        return tuple(self._registers.gains())

    @gain.setter
    def gain(self, value: "Any") -> None:
        self._change("gain", value)

    @property
    def knee(self) -> "int | None":
        return min(self._registers.get(KNEE) or [None])  # type: ignore[type-var]

    @knee.setter
    def knee(self, level: int) -> None:
        self._change("knee", level)

    @property
    def remove_open_leds(self) -> bool:
        return any(self._registers.get(REMOVE_OPEN_LEDS))

    @remove_open_leds.setter
    def remove_open_leds(self, on: bool) -> None:
        self._change("remove_open_leds", on)

    @property
    def registers(self) -> "dict[int, tuple[int, ...]]":
        """A copy: each address with its values for red, green and blue."""
        rows = self._registers.rows
        return {rows[at]: tuple(rows[at + 1 : at + 4]) for at in range(0, len(rows), 4)}

    def set_register(self, address: int, value: "Any") -> None:
        """Change a register while the panel runs: one value, or one for each colour."""
        self._change(address, value)

    def _reserve(self, slots: int) -> None:
        self._reserved = reserve(self._route, HEAD + 16 * slots + TAIL)

    def _change(self, name: "Any", value: "Any") -> None:
        registers = self._registers
        self._backend.check_open()
        field, codes = encode(name, value)
        address, index, before = field[0], registers.index(field[0]), bytes(registers.rows)
        if index < 0:
            raise ValueError(f"register {address:#04x} is not in use; start it with registers=")
        old = self._pixel_milliamps()
        try:
            registers.set(field, codes)
            new = self._pixel_milliamps()
            for at in range(4 * index + 1, 4 * index + 4):
                if (before[at] ^ registers.rows[at]) & _TIMING_BITS.get(address, 0):
                    raise ValueError(
                        f"{value} in register {address:#04x} would change the timing; "
                        + "pass it in registers= to a new driver"
                    )
            if self._limiter and any(more > less for more, less in zip(new, old)):
                self._limit([max(pair) for pair in zip(old, new)])
                self.show()  # dimmed before the current rises
        except BaseException:
            registers.rows[:] = before
            raise
        self._backend.rewrite(index)
        if self._limiter:
            self._limit(new)

    def _pixel_milliamps(self) -> "list[float]":
        currents = self._registers.milliamps(self._rext_ohms) if self._rext_ohms else []
        return [current * self._lit_share / self._lines for current in currents]


class _Frames:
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


class DP3365S(_DP336x):
    """A HUB75 panel of DP3365S chips. It starts dark; draw, then call show()."""

    _LONGEST_LINE = 1024


class DP3369S(_DP336x):
    """A HUB75 panel of DP3369S chips. It starts dark; draw, then call show()."""

    _LONGEST_LINE = 512
