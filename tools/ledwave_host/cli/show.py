"""Send a picture through a driver to virtual chips, and draw the light that comes out."""

import os
from argparse import ArgumentParser, Namespace

import numpy as np

from ledwave_host import MockBackend
from ledwave_host.cli import leds, values
from ledwave_host.pictures import read_picture
from ledwave_host.terminal import Terminal
from ledwave_host.testcard import draw_test_card
from ledwave_host.trace import Trace

_DRIVER_SETTINGS = ("gamma", "brightness", "depth")
_FAULTS_LISTED = 10


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("picture", nargs="?", metavar="PICTURE", help="a picture file (default: a test card)")

    group = parser.add_argument_group("LEDs")
    leds.add_arguments(group)
    add = group.add_argument
    # Picture files are gamma-encoded, so this default holds even for a driver whose own is 1.
    add("--gamma", type=values.number, default=2.2, metavar="G", help="default: 2.2")
    add("--brightness", type=values.number, metavar="B", help="0 to 1 (default: 1)")
    add("--depth", type=int, metavar="D", help="a panel's bits per colour (default: the driver's)")

    add = parser.add_argument_group("output").add_argument
    add("--png", metavar="FILE", help="save the light as the eye would see it")
    add("--scale", type=values.scale, default=1, metavar="N", help="PNG pixels per LED side")
    add("--vcd", metavar="FILE", help="save the waveform, for PulseView or GTKWave")


def run(arguments: Namespace) -> bool:
    chosen = leds.chosen(arguments)
    chip, name = chosen.chip, chosen.name
    if arguments.depth is not None and not chip.has_depth:
        raise ValueError(f"the {name} has a fixed number of bits per colour; leave out --depth")
    _check_files_differ(arguments, chosen.file)
    trace = _record(arguments, chosen)
    seen = chosen.virtual().feed(trace)
    if arguments.png is not None:
        seen.save_png(arguments.png, arguments.scale)
    if arguments.vcd is not None:
        trace.save_vcd(arguments.vcd)

    terminal = Terminal()
    terminal.draw_leds(seen.image())
    width, height = chosen.size
    source = arguments.picture or "Test card"
    terminal.say(f"{source} on a virtual {width}x{height} {name} {chip.noun}")
    terminal.say(f"Decoded from {_describe(trace, chip.pulse)}; full scale is {seen.full_scale}")
    for path in filter(None, (arguments.png, arguments.vcd)):
        terminal.say(f"Wrote {path}")
    terminal.say(f"Faults: {len(seen.faults) or 'none'}")
    for fault in seen.faults[:_FAULTS_LISTED]:
        terminal.say(f"  {fault}")
    if len(seen.faults) > _FAULTS_LISTED:
        terminal.say(f"  and {len(seen.faults) - _FAULTS_LISTED} more")
    return not seen.faults


def _check_files_differ(arguments: Namespace, profile: str | None) -> None:
    files = {"the profile": profile, "the picture": arguments.picture}
    files |= {"--png": arguments.png, "--vcd": arguments.vcd}
    roles: dict[str, str] = {}
    for role, path in files.items():
        if path == "":
            raise ValueError(f"{role} has an empty name; give a file name")
        if path is not None:
            first = roles.setdefault(os.path.normcase(os.path.realpath(path)), role)
            if first != role:
                raise ValueError(f"{role} {path} would overwrite {first}; choose another name")


def _record(arguments: Namespace, chosen: leds.Leds) -> Trace:
    """What the driver puts on its pins to show the picture."""
    given = vars(arguments)
    settings = {name: given[name] for name in _DRIVER_SETTINGS if given[name] is not None}
    size = chosen.size
    mock = MockBackend()
    with chosen.driver(backend=mock, **settings) as driver:
        path = arguments.picture
        picture = draw_test_card(size) if path is None else read_picture(path, size)
        driver.buffer[:] = picture.tobytes()
        driver.show()
        return mock.trace  # Before the driver's exit darkens the LEDs.


def _describe(trace: Trace, pulse: str) -> str:
    pulses = trace[pulse].rising
    megahertz = 1e3 / np.median(np.diff(pulses))
    milliseconds = (trace.end_ns - trace.start_ns) / 1e6
    return f"{len(pulses):,} {pulse} pulses at {megahertz:.3g} MHz ({milliseconds:.1f} ms)"
