"""DP3365S and DP3369S: 16-channel S-PWM column drivers with their own frame memory.

Section numbers refer to their datasheets, which number alike.
"""

from ledwave.backends import const, create, preload
from ledwave.backends.spwm import HIGH, LOW, WIDE, Wire
from ledwave.chips.dp336x_registers import Registers
from ledwave.chips.dp336x_timing import Timing
from ledwave.chips.panel import Panel
from ledwave.pixels.checks import number

if False:
    from collections.abc import Iterator
    from typing import Any

    from ledwave.backends.hub75 import Command
    from ledwave.chips.hub75 import Hub75

# 11.1: a command is the number of clocks for which LE stays high. DATA_LATCH is 1.
_VSYNC = const(3)
_WR_CFG = const(5)
_PRE_ACT = const(14)
_SDR = const(15)

# 11.6: width of the ROW pulse, in clocks.
_W12 = const(12)  # line 0 of group 0
_W4 = const(4)  # every other line

_FCLK_MAX_HZ = const(25_000_000)  # 6.1, an absolute maximum rating
_MILLIVOLTS = const(18_000)  # over Rext gives the current at a gain of 100 %
_IDD_MA = 6

preload("spwm")


class _DP336x(Panel):
    _LONG_LINES: bool

    def __init__(
        self,
        pins: "Hub75",
        width: int,
        height: int,
        *,
        depth: "int | None" = None,
        groups: "int | None" = None,
        clock_hz: int = 12_500_000,
        rext_ohms: "float | None" = None,
        backend: "Any" = None,
        **panel: "Any",
    ) -> None:
        number("clock_hz", clock_hz, 100_000, _FCLK_MAX_HZ, "is outside the chip's range")
        super().__init__(pins, width, height, **panel)
        self._timing = timing = Timing(self._lines, self._positions, depth, groups)
        self._registers = Registers(timing, self._LONG_LINES)
        if rext_ohms is not None or self._max_milliamps is not None:
            why = "must be the chips' resistor, within their 0.5 to 25 mA"
            milliamps = _MILLIVOLTS / number("rext_ohms", rext_ohms, 720, 36_000, why)
            chips = 6 * self._positions // 16
            self._draws([milliamps * timing.duty / self._lines] * 3, chips * _IDD_MA)
        frames = self._frames()
        wire = Wire(
            pins._named(),
            self._source(self._positions // 16),  # 11.2: a latch has one word for each chip
            clock_hz=int(clock_hz),
            address_pins=self._rows.pins,
            startup=[(_SDR, None)] + [command for frame in frames for command in frame],
            frames=frames,
            scan=list(self._scan()),
            groups=timing.groups,
        )
        self._connect(
            create("spwm", ("pio", "bitbang"), backend, wire, fall_back=False), timing.full_scale
        )

    def _frames(self) -> "list[list[Command]]":
        """11.5: the commands before each upload. One register a frame is enough."""
        channels = self._channels() * 2
        return [
            [(_VSYNC, None), (_PRE_ACT, None), (_WR_CFG, [words[channel] for channel in channels])]
            for words in self._registers.words()
        ]

    def _scan(self) -> "Iterator[tuple[int, int, int]]":
        """11.6: one group. A row changes only between one line's light and the next ROW pulse."""
        timing = self._timing
        for line in range(timing.lines):
            (address,) = self._rows.select(line)
            yield address, LOW, timing.row_change
            yield address, HIGH, _W4
            if line == 0:
                yield address, WIDE, _W12 - _W4
            yield address, LOW, timing.line_clocks - timing.row_change - (_W4 if line else _W12)


class DP3365S(_DP336x):
    """A HUB75 panel of DP3365S chips. It starts dark; draw, then call show()."""

    _LONG_LINES = True


class DP3369S(_DP336x):
    """A HUB75 panel of DP3369S chips. It starts dark; draw, then call show()."""

    _LONG_LINES = False
