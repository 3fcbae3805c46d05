"""Read a logic capture: what the controller sent, the rules it broke, and a profile to copy it."""

import os
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter
from collections.abc import Iterator
from textwrap import fill

from rich.console import Console
from rich.progress import Progress

from ledwave.profile import path_of
from ledwave_host import captures, profiles
from ledwave_host.chips import CHIPS
from ledwave_host.cli import values
from ledwave_host.decoder import Decoding, Known, decode
from ledwave_host.decoder.profile import make_profile
from ledwave_host.decoder.result import duration
from ledwave_host.files import check_names
from ledwave_host.media.pictures import write_png
from ledwave_host.media.terminal import Terminal
from ledwave_host.virtual.base import FAULTS_PER_RULE, Fault

_COMMANDS_LISTED = 8
_UNUSED_LISTED = 16
_FAULTS_LISTED = 3  # of each rule
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "capture", metavar="CAPTURE", help="a .vcd, .sr or .csv file, or a .gz or .xz of one"
    )
    add = parser.add_argument_group("the capture").add_argument
    add(
        "--map",
        type=_pairs,
        action="extend",
        default=[],
        metavar="NAME=CHANNEL,...",
        help="the channel of each signal, where its name does not tell: CLK=D0,LAT=D1",
    )
    add("--rate", type=_rate, metavar="HZ", help="the sample rate, if the file lacks it: 100M")

    add = parser.add_argument_group("what is known of the LEDs").add_argument
    add("--chip", type=str.lower, choices=CHIPS, help="default: guessed from the signals")
    add("--size", type=values.size, metavar="WxH", help="default: a plain panel, or one row")
    add("--like", metavar="PROFILE", help="a file or shipped profile with the panel's wiring")

    add = parser.add_argument_group("output").add_argument
    add("--profile", metavar="OUT.json", help="save a profile that copies this controller")
    add("--png", metavar="FILE", help="save the picture as the eye would see it")
    add("--scale", type=values.scale, default=1, metavar="N", help="image pixels per LED side")
    add("--commands", action="store_true", help="list every command, not just the first few")


def run(arguments: Namespace) -> bool:
    like = arguments.like and path_of(os.path.expanduser(arguments.like))
    check_names(
        {"the capture": arguments.capture, "--like": like},
        {"--profile": arguments.profile, "--png": arguments.png},
    )
    known, channels = _known(arguments), dict(arguments.map)
    if len(channels) < len(arguments.map):
        twice = Counter(name for name, _ in arguments.map).most_common(1)[0][0]
        raise ValueError(f"--map gives {twice} twice; leave one out")
    chip = arguments.chip
    if known.profile and not chip:
        chip = profiles.fitted_chip(known.profile).name.lower()

    errors = Console(stderr=True)
    with Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar:
        reading, decoding = (bar.add_task(name, total=1) for name in ("Reading", "Decoding"))
        capture = captures.read(
            arguments.capture,
            channels,
            arguments.rate,
            lambda share: bar.update(reading, completed=share),
        )
        result = decode(
            capture.trace,
            capture.sample_ns,
            chip,
            known,
            lambda share: bar.update(decoding, completed=share),
        )

    terminal = Terminal()
    if result.picture and terminal.is_terminal:
        terminal.draw_leds(result.picture.image())
    for line in _report(arguments, capture, result):
        terminal.say(line)
    del capture  # Free its memory before the driver's own waveform is recorded.
    _save(arguments, result, terminal)
    return not result.verdict()[0]


def _pairs(text: str) -> list[tuple[str, str]]:
    pairs = [[part.strip() for part in item.split("=", 1)] for item in text.split(",") if item]
    if not pairs or not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise ArgumentTypeError(f"{text!r} is not NAME=CHANNEL; write as in CLK=D0,LAT=D1")
    return [(name.upper(), channel) for name, channel in pairs]


def _rate(text: str) -> float:
    pattern = r"(\d+(?:[.,]\d+)?(?:e\d{1,2})?)\s*([kmg]?)(?:hz|sa?/s|sps)?"
    match = re.fullmatch(pattern, text.strip().lower().replace("_", ""))
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a sample rate; write as in 24M or 100MHz")
    return float(match[1].replace(",", ".")) * _PREFIXES[match[2]]


def _known(arguments: Namespace) -> Known:
    if arguments.like is None:
        return Known(size=arguments.size)
    like = profiles.read(os.path.expanduser(arguments.like))
    if arguments.size not in (None, (like["width"], like["height"])):
        raise ValueError(f"--size conflicts with the size in {arguments.like}; leave one out")
    if arguments.chip and not CHIPS[arguments.chip].is_panel:
        raise ValueError(f"--like describes a panel, not the {arguments.chip.upper()}; use --size")
    return Known(like)


def _report(arguments: Namespace, capture: captures.Capture, result: Decoding) -> Iterator[str]:
    trace = capture.trace
    names = [name if name == own else f"{name}={own}" for name, own in capture.names.items()]
    unused = ", ".join(capture.unused[:_UNUSED_LISTED])
    unused += " and more" * (len(capture.unused) > _UNUSED_LISTED)
    facts = {
        "Capture": f"{arguments.capture}, {duration(trace.end_ns - trace.start_ns)}",
        "Signals": " ".join(names),
        **({"Not used": unused} if unused else {}),
        "Chip": result.identity or result.chip.upper(),
        **result.facts,
    }
    yield from (_wrapped(f"Warning: {doubt}", "") for doubt in result.doubts)
    width = max(map(len, facts))
    yield from (f"{label:{width}}  {text}" for label, text in facts.items())

    if result.registers:
        named = max(len(register.name) for register in result.registers)
        heads = " ".join(pin.ljust(len(result.registers[0].values[0])) for pin in "RGB").rstrip()
        yield from ("", "Registers, as written  (R, G and B are the pins)")
        yield f"  {'':{named}}  {heads}"
        for name, pins, meanings in result.registers:
            lead = f"  {name:{named}}  {' '.join(pins)}  "
            for meaning in meanings:
                yield fill(meaning, 100, initial_indent=lead, subsequent_indent=" " * 20)
                lead = " " * len(lead)
    if result.commands:
        listed = result.commands if arguments.commands else result.commands[:_COMMANDS_LISTED]
        yield from ("", "Commands", *listed)
        if len(listed) < len(result.commands):
            yield f"  and {len(result.commands) - len(listed):,} more; --commands lists them"
    yield from _section("Notes", [*capture.notes, *result.notes])
    yield from _section("Not checked", result.unchecked)
    faults, warnings = result.verdict()
    if warnings:
        title = f"Warnings: {len(warnings)} (these rules are only inferred; the LEDs may not mind)"
        yield from ("", title, *_by_rule(warnings))
    doubtful = " (but the sampling is in doubt: see the warning above)" if result.doubts else ""
    yield from ("", f"Faults: {len(faults) or 'none'}{doubtful}", *_by_rule(faults))


def _by_rule(faults: list[Fault]) -> Iterator[str]:
    for rule, count in Counter(fault.rule for fault in faults).items():
        yield from [f"  {fault}" for fault in faults if fault.rule == rule][:_FAULTS_LISTED]
        if count > _FAULTS_LISTED:
            least = "at least " if count >= FAULTS_PER_RULE else ""
            yield f"  and {least}{count - _FAULTS_LISTED} more of {rule}"


def _section(title: str, items: list[str]) -> list[str]:
    return ["", title, *(_wrapped(item, "  - ") for item in items)] if items else []


def _wrapped(text: str, lead: str) -> str:
    indent = " " * len(lead)
    return fill(text, 100, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False)


def _save(arguments: Namespace, result: Decoding, terminal: Terminal) -> None:
    """Write each output that the capture can give, even if the other fails."""
    if arguments.png is not None and result.picture:
        write_png(result.picture.image(), arguments.png, arguments.scale)
        terminal.say(f"Wrote {arguments.png}")
    if arguments.profile is not None:
        name = os.fsencode(os.path.basename(arguments.capture)).decode(errors="replace")
        profile, gaps = make_profile(result, f"ledwave decode {name}")
        profiles.write(profile, arguments.profile)
        terminal.say(f"Wrote {arguments.profile}")
        for line in _section("With it, the driver differs from the capture", gaps):
            terminal.say(line)
        if not gaps:
            terminal.say("With it, the driver's registers and timing measure as the capture's do")
    if arguments.png is not None and not result.picture:
        needs = result.facts.get("Picture", "").removeprefix("unknown: ") or "needs the clock"
        raise ValueError(f"--png has no picture to save: that {needs}")
