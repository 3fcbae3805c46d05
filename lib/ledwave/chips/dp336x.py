"""DP3365S and DP3369S: 16-channel S-PWM column drivers with their own frame memory.

Section numbers refer to their datasheets, which number alike.
"""

import sys

from ledwave.backends import const, create, forget_set_up, preload
from ledwave.backends.hub75 import out_of_memory
from ledwave.chips.dp336x_registers import KNEE, REMOVE_OPEN_LEDS, Registers
from ledwave.chips.panel import Panel

if False:
    from typing import Any

    from ledwave.chips.hub75 import Hub75

_CODE_BYTES = const(40_000)  # roughly, for the backend and its tables


def _setup() -> "Any":
    from ledwave.chips import dp336x_setup

    return dp336x_setup


if sys.implementation.name != "circuitpython":  # whose small heap needs the buffers first
    preload("spwm")
    _setup()


class _DP336x(Panel):
    _LONGEST_LINE: int
    _backend: "Any"
    _registers: Registers
    _frame_clocks: int
    _passes: int  # over all lines, in a frame
    _lit_share: float

    def __init__(
        self, pins: "Hub75", width: int, height: int, *, backend: "Any" = None, **settings: "Any"
    ) -> None:
        """`dp336x_setup.plan` lists the settings."""
        wire = _setup().plan(self, pins, width, height, backend, **settings)
        once = settings.get("send_once")
        try:
            kind = "spwm_once" if once else "spwm"
            self._connect(create(kind, ("pio", "bitbang"), backend, wire, False), self._full_scale)
        except MemoryError:
            wire.reserved = None
            needed = (16 * wire.positions if once else wire.upload_ticks) + _CODE_BYTES
            raise out_of_memory(needed, "a smaller panel" + ", or send_once=True" * (not once))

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
        levels = self._registers.get(KNEE)
        return min(levels) if levels else None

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

    def _change(self, name: "Any", value: "Any") -> None:
        from ledwave.chips.dp336x_settings import change

        self._backend.check_open()
        change(self, name, value)
        forget_set_up()


class DP3365S(_DP336x):
    """A HUB75 panel of DP3365S chips. It starts dark; draw, then call show()."""

    _LONGEST_LINE = 1024


class DP3369S(_DP336x):
    """A HUB75 panel of DP3369S chips. It starts dark; draw, then call show()."""

    _LONGEST_LINE = 512
