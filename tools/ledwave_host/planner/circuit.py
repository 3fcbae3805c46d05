"""What a plan is made for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ledwave_host.chips import Chip
from ledwave_host.planner.units import PerColor
from ledwave_host.sheets import Sheet


@dataclass(frozen=True, kw_only=True)
class Sending:
    """All that the rates depend on. From `cpu` on, each field is the option of that name."""

    chip: Chip
    build: Callable[..., Any]  # takes the driver's keywords

    cpu: float = 0
    chips: int | None = None
    clock: float | None = None
    depth: int | None = None
    rows: str | None = None

    @property
    def is_panel(self) -> bool:
        return self.chip.is_panel and self.chips is None


@dataclass(frozen=True, kw_only=True)
class Circuit(Sending):
    """From `series` on, each field is the option of that name, in volts, amps and ohms."""

    profile: Mapping[str, Any] | None  # its keywords for the driver

    series: str
    supply: float
    logic: float
    vf: PerColor
    leds: int
    ambient: float
    duty: float
    current: PerColor | None = None
    rext: PerColor | None = None
    gain: PerColor | None = None
    gain_code: int | None = None
    knee: int | None = None
    gang: str | None = None
    vdd: float | None = None
    resistor: PerColor | None = None
    budget: float | None = None
    package: str | None = None
    rth: float | None = None

    @property
    def sheet(self) -> Sheet:
        assert self.chip.sheet
        return self.chip.sheet
