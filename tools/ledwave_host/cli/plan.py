"""Work out a chip's resistors, heat, supply and rates, and the driver's keywords for them."""

import re
import sys
from argparse import Action, ArgumentParser, HelpFormatter, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from ledwave_host import profiles
from ledwave_host.chips import BARE_CHAIN, BCM, CHIPS, DRIVERS, Chip
from ledwave_host.cli import leds, values
from ledwave_host.planner import plan, plan_rates
from ledwave_host.planner.circuit import Circuit, Sending
from ledwave_host.planner.options import GROUPS, OPTIONS
from ledwave_host.planner.report import INPUTS, Report
from ledwave_host.planner.units import printable

_DEFAULT_PIXELS = 100
_EXCLUSIVE = (("gain", "gain_code"), ("size", "pixels"), ("size", "chips"), ("profile", "chips"))


class _OneValue(HelpFormatter):
    """An option takes several words only so that `20 mA` needs no quotes."""

    def _format_args(self, action: Action, default_metavar: str) -> str:
        if action.nargs == "+":
            return str(action.metavar)
        return super()._format_args(action, default_metavar)


def add_arguments(parser: ArgumentParser) -> None:
    parser.formatter_class = _OneValue
    parser._negative_number_matcher = re.compile(r"-[\d.,]")  # -10C is a value, not an option
    add = parser.add_argument
    add("chip", nargs="?", metavar="CHIP", help=f"{', '.join(CHIPS)}; a profile names its own")
    add("--profile", metavar="FILE_OR_NAME", help="a panel's JSON file, or a shipped name")
    add("--size", type=values.size, metavar="WxH", help="default: 128x64, or 64x64 for sm16238s")
    for title, options in GROUPS.items():
        add = parser.add_argument_group(title).add_argument
        for option in options:
            text = option.help + (f" (default: {option.default})" if option.default else "")
            add(option.flag, nargs="+", metavar=option.metavar, help=text.replace("%", "%%"))


def run(arguments: Namespace) -> bool:
    name = _chip_name(arguments)
    chosen = leds.chosen(
        Namespace(
            profile=arguments.profile,
            chip=name if arguments.profile is None else None,
            size=arguments.size,
        )
    )
    if name and not profiles.agrees(name, chosen.chip.name.lower()):
        raise ValueError(
            f"{arguments.profile} is a profile for the {chosen.chip.name}; "
            f"leave out {name}, or choose another profile"
        )
    chosen = chosen._replace(
        chip=profiles.fitted_chip({**chosen.keywords, "chip": chosen.chip.name.lower()})
    )
    sheet = chosen.chip.sheet
    sibling = sheet.name if sheet and sheet.name != chosen.chip.name else None
    report = Report(f"Plan for the {chosen.chip.name}", sibling)
    settings = _read_options(arguments, chosen.chip, report)
    build = _sized(arguments, chosen, settings.pop("pixels", None), settings.get("chips"), report)
    profile = None if arguments.profile is None else chosen.keywords
    if sheet:
        plan(Circuit(chip=chosen.chip, build=build, profile=profile, **settings), report)
    else:
        plan_rates(Sending(chip=chosen.chip, build=build, **settings), report)
    print(printable(str(report), sys.stdout.encoding))
    return True


def _chip_name(arguments: Namespace) -> str | None:
    typed = arguments.chip
    for option in OPTIONS:  # a name after an option's value has been taken as one of its words
        words = vars(arguments)[option.name] or []
        if typed is None and len(words) > 1 and words[-1].lower() in CHIPS:
            typed = words.pop()
    if typed is None and arguments.profile is None:
        raise ValueError(f"name a chip ({', '.join(CHIPS)}), or pass --profile")
    if typed is not None and typed.lower() not in CHIPS:
        raise ValueError(f"{typed!r} is not a chip here; use one of {', '.join(CHIPS)}")
    return None if typed is None else str(typed).lower()


def _read_options(arguments: Namespace, chip: Chip, report: Report) -> dict[str, Any]:
    given, settings = vars(arguments), {}
    is_bare = chip.family is BCM and arguments.chips
    kind, noun = (BARE_CHAIN, "a bare chain") if is_bare else (chip.family, f"the {chip.name}")
    for option in OPTIONS:
        words = given[option.name]
        if refusal := option.refusal(chip, kind):
            if words:
                raise ValueError(f"{option.flag} does not apply: {noun} {refusal}")
        elif words or option.default:
            try:
                settings[option.name], echo = option.read(" ".join(words or [option.default]))
            except ValueError as error:
                raise ValueError(printable(f"{option.flag} {error}", sys.stderr.encoding)) from None
            report.add(INPUTS, option.label, echo, "given" if words else "assumed")
    for pair in _EXCLUSIVE:
        if all(given[name] is not None for name in pair):
            flags = " and ".join("--" + name.replace("_", "-") for name in pair)
            raise ValueError(f"{flags} cannot go together; leave out one")
    return settings


def _sized(
    arguments: Namespace, chosen: leds.Leds, pixels: int | None, chips: int | None, report: Report
) -> Callable[..., Any]:
    """What builds the driver from its keywords."""
    if chips:
        return partial(DRIVERS["SM16238SChain"].on_mock_pins, chips)
    if not chosen.chip.is_panel and arguments.size is None:
        if pixels is None:
            report.add(INPUTS, "Pixels", str(_DEFAULT_PIXELS), "assumed")
        return partial(chosen.chip.sized_driver, pixels or _DEFAULT_PIXELS, 1)
    basis = "given" if arguments.size else "assumed" if arguments.profile is None else "profile"
    report.add(INPUTS, "Size", "{}x{}".format(*chosen.size), basis)
    if arguments.profile is not None:
        if (sheet := chosen.chip.sheet) and sheet.name == chosen.chip.name:
            report.notes.append(
                f"The electrical figures are the {sheet.name}'s, even if the profile's panel "
                "has a sibling chip."
            )
        report.notes.append("Pass the keywords below to from_profile().")
    return chosen.driver
