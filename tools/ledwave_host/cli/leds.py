"""The options that say which LEDs a command works on: --profile, or --chip and --size."""

import os
from argparse import Namespace, _ArgumentGroup
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ledwave.profile import build, path_of
from ledwave_host import profiles
from ledwave_host.cli import values
from ledwave_host.cli.chips import CHIPS, Chip, Size
from ledwave_host.virtual import VirtualDevice

_DEFAULT_CHIP = "dp3365s"


class Leds(NamedTuple):
    name: str  # of the chip, in capitals
    chip: Chip
    size: Size
    driver: Callable[..., Any]  # takes the driver's keywords
    virtual: Callable[[], VirtualDevice]
    file: str | None = None  # the profile's, which no output may replace


def add_arguments(group: _ArgumentGroup) -> None:
    add = group.add_argument
    shipped = ", ".join(profiles.shipped())
    sizes = ", ".join("{} {}x{}".format(name, *chip.size) for name, chip in CHIPS.items())
    add("--profile", metavar="FILE_OR_NAME", help=f"a panel's JSON file, or one of {shipped}")
    add("--chip", type=str.lower, choices=CHIPS, help=f"default: {_DEFAULT_CHIP}")
    add("--size", type=values.size, metavar="WxH", help=f"default: {sizes}")


def chosen(arguments: Namespace) -> Leds:
    if arguments.profile is not None:
        return _from_profile(arguments)
    name = arguments.chip or _DEFAULT_CHIP
    chip = CHIPS[name]
    size = arguments.size or chip.size
    return Leds(name.upper(), chip, size, partial(chip.driver, *size), partial(chip.virtual, *size))


def _from_profile(arguments: Namespace) -> Leds:
    if not arguments.profile:
        raise ValueError("--profile has an empty name; give a file or a shipped profile's name")
    source = os.path.expanduser(arguments.profile)  # no shell expands --profile=~/panel.json
    profile = profiles.read(source)
    name, size = profile["chip"], (profile["width"], profile["height"])
    for option, given, held in (("--chip", arguments.chip, name), ("--size", arguments.size, size)):
        if given not in (None, held):
            raise ValueError(
                f"{option} {_as_typed(given)} conflicts with {_as_typed(held)} in {source}; "
                f"leave out {option}, or change the profile"
            )

    def driver(**settings: Any) -> Any:
        return build(profile, source, profiles.MOCK_PINS, settings)

    virtual = partial(profiles.virtual_panel, profile)
    return Leds(name.upper(), CHIPS[name], size, driver, virtual, path_of(source))


def _as_typed(value: str | Size) -> str:
    return value if isinstance(value, str) else "{}x{}".format(*value)
