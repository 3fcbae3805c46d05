"""The options of `ledwave plan`: how each is read, and why a chip may have no use for it."""

from math import inf
from typing import NamedTuple

from ledwave_host import sheets
from ledwave_host.chips import BARE_CHAIN, BCM, CHAIN, CHIPS, SPWM, STRIP, Chip, Family
from ledwave_host.planner.readers import Reader, code, one_of, per_color, quantity, whole
from ledwave_host.planner.series import SERIES
from ledwave_host.planner.units import AMPS, CELSIUS, HERTZ, OHMS, SHARE, THERMAL, VOLTS


class Option(NamedTuple):
    name: str
    label: str
    read: Reader
    metavar: str
    help: str
    default: str | None = None
    refusals: dict[Family, str] = {}  # why the option does not apply

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def refusal(self, chip: Chip, kind: Family) -> str | None:
        if chip.sheet is None and self not in GROUPS["size and rates"]:
            return "has no known datasheet, so only its rates can be planned"
        if chip.sheet is sheets.DP3364S and self.name == "knee":
            return "has two knee levels, and its datasheet names no register for them"
        return self.refusals.get(kind)


def _for(families: list[Family], reason: str) -> dict[Family, str]:
    return dict.fromkeys(families, reason)


_FIXED = _for([STRIP], "has a fixed current of 14 mA; --gang joins outputs for more")
_NO_GAIN = _FIXED | _for([CHAIN], "has no gain: its resistors alone set the current")
_NO_SCAN = _for([STRIP, CHAIN, BARE_CHAIN], "is not scanned, so it has no rows")

_MHZ = ((0, 500, 1e6), (10_000, inf, 1))
_VOLTS = quantity(VOLTS, 0.1, 100)
_PACKAGES = list(
    dict.fromkeys(name for chip in CHIPS.values() if chip.sheet for name in chip.sheet.packages)
)

GROUPS = {
    "current (one value, or red/green/blue)": (
        Option(
            "current",
            "Current wanted",
            per_color(quantity(AMPS, 1e-5, 10, ((0.5, inf, 1e-3),))),
            "I",
            "of one output; finds the resistor, or with --rext the gain",
            refusals=_FIXED,
        ),
        Option(
            "rext",
            "Rext",
            per_color(quantity(OHMS, 0.1, 1e6)),
            "R",
            "the resistor that sets the current",
            refusals=_FIXED,
        ),
        Option(
            "gain",
            "Gain wanted",
            per_color(quantity(SHARE, 0.01, 4, ((0, 2, 1), (5, inf, 0.01)))),
            "G",
            "such as 50% or 0.5",
            refusals=_NO_GAIN,
        ),
        Option("gain_code", "Gain code given", code, "CODE", "such as 0x7F", refusals=_NO_GAIN),
        Option(
            "knee",
            "Knee level",
            whole(0, 4),
            "LEVEL",
            "0 to 4 (default: the lowest that carries the current)",
            refusals=_for([BCM, STRIP, CHAIN, BARE_CHAIN], "has no knee levels"),
        ),
        Option(
            "gang",
            "Outputs joined",
            one_of("RG RB GR GB BR BG RGB RBG GRB GBR BRG BGR".split()),
            "OUTPUTS",
            "FL1934 outputs that are joined to one LED, such as RG",
            refusals=_for(
                [SPWM, BCM, CHAIN, BARE_CHAIN], "gets more current from a smaller --rext"
            ),
        ),
        Option(
            "series", "Resistor series", one_of(SERIES), "E", "E24 or E96, to go on with", "E24"
        ),
    ),
    "voltages and supply": (
        Option("supply", "LED supply", _VOLTS, "V", "of the LEDs", "5V"),
        Option(
            "vdd",
            "Chip supply",
            _VOLTS,
            "V",
            "of the chip (default: --supply, or 5V where that would destroy it)",
            refusals=_for([STRIP], "takes VDD from --supply, through a resistor above 5.5 V"),
        ),
        Option("logic", "Logic level", _VOLTS, "V", "a high level at the chip's inputs", "3.3V"),
        Option("vf", "LED voltage", per_color(_VOLTS), "V", "of one LED", "2/3/3"),
        Option("leds", "LEDs in series", whole(1, 100), "N", "in series on one output", "1"),
        Option(
            "resistor",
            "Series resistor fitted",
            per_color(quantity(OHMS, 0, 1e6)),
            "R",
            "in series with each output's LEDs (default: none)",
        ),
        Option(
            "budget",
            "Supply's rating",
            quantity(AMPS, 1e-3, 1000, ((200, inf, 1e-3),)),
            "I",
            "the most that the supply gives; sets max_milliamps",
            refusals=_for([BARE_CHAIN], "has no max_milliamps"),
        ),
    ),
    "heat": (
        Option("package", "Package", one_of(_PACKAGES), "NAME", "default: the chip's hottest"),
        Option(
            "rth",
            "Thermal resistance given",
            quantity(THERMAL, 1, 2000),
            "C/W",
            "junction to air, in place of the package's",
            refusals=_for([STRIP], "has a limit of 250 mW, and no junction limit to count from"),
        ),
        Option("ambient", "Ambient", quantity(CELSIUS, -100, 200), "T", "the air's heat", "25C"),
        Option(
            "duty",
            "Duty",
            quantity(SHARE, 0.001, 1, ((0, 1, 1), (2, inf, 0.01))),
            "D",
            "the share of the time that an output is on",
            "100%",
        ),
    ),
    "size and rates": (
        Option(
            "pixels",
            "Pixels",
            whole(1, 65535),
            "N",
            "of a strip or chain (default: 100)",
            refusals=_for([SPWM, BCM], "drives a panel, which has a --size")
            | _for([BARE_CHAIN], "has outputs, counted by --chips"),
        ),
        Option(
            "chips",
            "Bare chips",
            whole(1, 4096),
            "N",
            "bare SM16238S chips, in place of a panel",
            refusals=_for([SPWM], "drives a panel, which has a --size")
            | _for([STRIP, CHAIN], "is one pixel, so count --pixels"),
        ),
        Option(
            "clock",
            "Clock wanted",
            quantity(HERTZ, 1e3, 1e9, _MHZ),
            "F",
            "default: the driver's",
            refusals=_for([STRIP], "has no clock wire, and always runs at 800 kHz"),
        ),
        Option(
            "depth",
            "Depth",
            whole(1, 16),
            "BITS",
            "a panel's bits per colour (default: the driver's)",
            refusals=_for([STRIP], "always has 8 bits")
            | _for([CHAIN], "always has 16 bits")
            | _for([BARE_CHAIN], "has outputs that are only on or off"),
        ),
        Option(
            "rows",
            "Row driver",
            one_of(("binary", "token", "token-b-low", "sm5266", "ab", "direct")),
            "KIND",
            "a panel's row driver (default: binary)",
            refusals=_NO_SCAN,
        ),
        Option(
            "cpu",
            "RP2 system clock",
            quantity(HERTZ, 12e6, 500e6, _MHZ),
            "F",
            "the RP2's system clock; 150MHz on an RP2350",
            "125MHz",
            _for([BARE_CHAIN], "is not driven by PIO"),
        ),
    ),
}
OPTIONS = [option for group in GROUPS.values() for option in group]
