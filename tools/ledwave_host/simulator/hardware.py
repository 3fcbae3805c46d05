"""The virtual hardware that matches a driver, wired from the driver's own arguments."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any, NamedTuple

from ledwave_host import profiles
from ledwave_host.chips import BARE_CHAIN, CHAIN, DRIVERS, STRIP
from ledwave_host.virtual import (
    VirtualDevice,
    VirtualDM412,
    VirtualFL1934,
    VirtualSM16238S,
    VirtualSM16238SChain,
    Wiring,
)

Arguments = dict[str, Any]


class Kind(NamedTuple):
    build: Callable[[Any, Arguments], list[VirtualDevice]]  # takes the driver and its arguments
    backends: tuple[str, ...]  # that a board would accept
    is_panel: bool = False


def _panel(virtual: Callable[..., VirtualDevice], driver: Any, given: Arguments) -> Any:
    settings = {
        "rows": given.get("rows", "binary"),
        "color_order": driver.color_order,
        "signals": len(given["pins"].rgb),
    }
    if (layout := given.get("layout")) is not None:
        keywords = {field.name: getattr(layout, "_" + field.name) for field in fields(Wiring)}
        settings["wiring"] = Wiring(**keywords)
    if virtual is VirtualSM16238S:
        settings["chip"] = profiles.chip_started_by(given.get("init"))
    else:
        settings["rext_ohms"] = given.get("rext_ohms")
    return [virtual(driver.width, driver.height, **settings)]


def _strips(driver: Any, given: Arguments) -> list[VirtualDevice]:
    count = len(driver) // given["n"]
    signals = [f"DIN{strip}" for strip in range(count)] if count > 1 else ["DIN"]
    fold = {"width": driver.width, "zigzag": given.get("zigzag", False)}
    return [VirtualFL1934(given["n"], signal=signal, **fold) for signal in signals]


def _lamps(driver: Any, given: Arguments) -> list[VirtualDevice]:
    return [VirtualDM412(len(driver), invert=given.get("invert", False))]


def _sinks(driver: Any, given: Arguments) -> list[VirtualDevice]:
    return [VirtualSM16238SChain(given["chips"], chip=profiles.chip_started_by(given.get("init")))]


_BUILDERS = {STRIP: _strips, CHAIN: _lamps, BARE_CHAIN: _sinks}
KINDS = {
    name: Kind(
        partial(_panel, chip.virtual) if chip.is_panel else _BUILDERS[chip.family],
        chip.family.backends,
        chip.is_panel,
    )
    for name, chip in DRIVERS.items()
}
