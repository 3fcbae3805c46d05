"""The public interface as a set of lines, so that whatever is lost is a line that is missing."""

import argparse
import inspect
import pkgutil
from importlib import import_module
from unittest.mock import patch

import dev
import ledwave
import ledwave_host
from ledwave import boards, neopixel
from ledwave_host import MockBackend, cli, profiles, simulator, virtual
from tests_host.support import hub75_arguments

PINS = ledwave.Hub75(**hub75_arguments())
# Each driver's required arguments and keywords.
DRIVERS = {
    ledwave.DP3365S: ((PINS, 16, 4), {}),
    ledwave.DP3369S: ((PINS, 16, 4), {}),
    ledwave.SM16238S: ((PINS, 16, 4), {}),
    ledwave.FL1934: ((2, 4), {}),
    neopixel.NeoPixel: ((2, 4), {}),
    ledwave.DM412: ((2, 3, 4), {}),
    ledwave.SM16238SChain: ((2, 3, 1), {"latch": 4}),
}


def library():
    for name in "Hub75", "Layout", "from_profile":
        yield from _signature(f"ledwave.{name}", getattr(ledwave, name))
    yield from _members("Hub75", PINS)
    for driver, (arguments, keywords) in DRIVERS.items():
        yield from _signature(driver.__name__, driver)
        with driver(*arguments, **keywords, backend=MockBackend()) as leds:
            yield from _members(driver.__name__, leds)
    yield from _constants(neopixel)
    for board in pkgutil.iter_modules(boards.__path__):
        yield from _constants(import_module(f"ledwave.boards.{board.name}"))


def host():
    for module in ledwave_host, virtual, simulator, profiles:
        for name in getattr(module, "__all__", None) or dir(module):
            if callable(getattr(module, name)):
                yield from _signature(f"{module.__name__}.{name}", getattr(module, name))
    with simulator.Simulator() as leds:
        ledwave.FL1934(2, 4).show()
        for one in leds, leds.frames[0], leds.displays[0]:
            yield from _members(type(one).__name__, one)
    signal = ledwave_host.Signal.from_levels([], [])
    for one in (
        *(MockBackend(), signal, ledwave_host.Trace({}, 0, 0), virtual.Wiring()),
        *(virtual.VirtualDP3365S(16, 4), virtual.VirtualDP3369S(16, 4)),
        *(virtual.VirtualSM16238S(16, 4), virtual.VirtualSM16238SChain(1)),
        *(virtual.VirtualFL1934(4), virtual.VirtualDM412(4)),
        *(virtual.Command(0, "", 0, 0, 0), virtual.Fault(0, "", "", ""), virtual.Frame(0, 0, 0)),
    ):
        yield from _members(type(one).__name__, one)
    yield from (f"profile {name}" for name in profiles.shipped())


def commands():
    yield from (f"dev.py {job}" for job in dev.JOBS)
    for command in "show", "simulate", "install", "probe", "decode", "plan":
        yield from _options(_parser_of(command))


def _signature(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in
        return
    named = [one for one in parameters if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    yield f"{name}({', '.join(one.name for one in named if one.default is one.empty)})"
    for index, one in enumerate(named):
        if one.kind != one.KEYWORD_ONLY:
            yield f"{name} argument {index} is {one.name}"
        if one.default is not one.empty:
            yield f"{name} takes {one.name}={one.default!r}"


def _members(name, instance):
    special = "__enter__ __exit__ __len__ __iter__ __getitem__ __setitem__".split()
    for member in dir(instance):
        found = inspect.getattr_static(instance, member)
        if member in special:
            yield f"{name}.{member}"
        elif member.startswith("_"):
            continue
        elif callable(found) or isinstance(found, classmethod):
            yield from _signature(f"{name}.{member}", getattr(instance, member))
        else:
            yield f"{name}.{member}"
            if not isinstance(found, property) or found.fset:
                yield f"{name}.{member} can be set"


def _constants(module):
    for name, value in vars(module).items():
        if isinstance(value, ledwave.Hub75):
            value = value.rgb, value.address, value.clock, value.latch, value.oe
        if name.isupper() and not name.startswith("_") and not callable(value):
            yield f"{module.__name__}.{name} = {value!r}"


def _parser_of(command):
    """The parser that would print this command's help."""
    with patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        try:
            cli.main([command, "--help"])
        except SystemExit:
            pass
    return print_help.call_args.args[0]


def _options(parser):
    for action in parser._actions:
        for flag in action.option_strings or [f"<{action.dest}>"]:
            name = f"{parser.prog} {flag}"
            yield f"{name}: nargs={action.nargs}, default={action.default!r}"
            yield from (f"{name} {choice}" for choice in action.choices or ())
    required = [one.option_strings or one.dest for one in parser._actions if one.required]
    yield f"{parser.prog} requires {required}"
