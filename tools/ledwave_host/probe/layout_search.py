"""Narrows the wirings down to one, once the chips light and the rows follow."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from ledwave_host.probe import patterns
from ledwave_host.probe.patterns import LETTERS, NAMES, PALETTE, STEPS, plain_shot
from ledwave_host.probe.questions import Asking, Choice, DeadEnd, Question
from ledwave_host.probe.wirings import Candidate
from ledwave_host.virtual.wiring import OUTPUTS, Wiring

Settings = Mapping[str, Any]

_HALVES = {
    "stacked": "Red in the top half and green in the bottom half",
    "interleaved": "Green directly under red",
    "left-right": "Red on the left and green on the right",
    "right-left": "Green on the left and red on the right",
}
# Where `block_ends` puts red, and what it puts in the same columns of the other row.
_FOLDS = {
    "lower-first": ("Red is under blue", "BBWW", "RR.."),
    "upper-first": ("Red is over blue", "RR..", "BBWW"),
    "upper-first-mirrored": ("Red is over white", "..RR", "BBWW"),
    "lower-first-mirrored": ("Red is under white", "WWBB", "RR.."),
}
_SKETCH_COLUMNS = 24
_STAIRS = [NAMES[colour] for colour in PALETTE[:STEPS]]
_EXAMPLE = "as in '2 green 1' or '4 red 1 2 3 4'"


def find_layout(settings: Settings, wirings: Sequence[Candidate]) -> Asking[dict[str, Any]]:
    """The keywords of the panel's `Layout`."""
    for narrow in _by_chain, _by_halves, _by_block, _by_fold:
        if len(wirings) > 1:
            wirings = yield from narrow(settings, wirings)
    if not wirings:
        raise _no_layout(settings)
    wiring, unused = wirings[0], list(settings.get("layout", {}).get("unused", ()))
    while len(set(unused)) < wiring.row - wiring.columns:
        more = yield _ask_unused(settings, wiring, unused)
        if more is None:
            raise _no_layout(settings)
        unused = sorted(unused + more)
    return wiring.layout(unused)


def _no_layout(settings: Settings) -> DeadEnd:
    found = ", ".join(f"{key} {settings[key]}" for key in ("chip", "rows", "color_order"))
    return DeadEnd(
        f"found {found}, but no layout fits; check the size, and that only one panel is "
        "connected. If those are right, the panel needs a `mapping` of its own"
    )


def _by_chain(settings: Settings, wirings: Sequence[Candidate]) -> Asking[Sequence[Candidate]]:
    """The length of the chain of chips, from which the scan follows."""
    lengths = sorted({one.positions for one in wirings})
    if len(lengths) == 1:
        return wirings
    names = [NAMES[colour] for colour in PALETTE]
    length = yield Question(
        "Which colours are lit, anywhere on the panel?",
        plain_shot(settings, patterns.last_chips(lengths)),
        [
            Choice(f"{', '.join(names[:index])} and {names[index]}" if index else "only red", one)
            for index, one in enumerate(lengths)
        ],
    )
    return [one for one in wirings if one.positions == length]


def _by_halves(settings: Settings, wirings: Sequence[Candidate]) -> Asking[Sequence[Candidate]]:
    for scan in dict.fromkeys(one.scan for one in wirings):
        kinds: dict[str, list[Candidate]] = {}
        for one in wirings:
            if one.scan == scan:
                kinds.setdefault(one.halves, []).append(one)
        if [len(wirings)] == [len(kind) for kind in kinds.values()]:
            return wirings
        pattern = patterns.lanes(scan, wirings[0].positions)
        choices = [
            Choice(
                f"{_HALVES[halves]}, {'two lines' if kind[0].fold else 'one line'} of each",
                kind,
                _sketch(settings, kind[0], pattern),
            )
            for halves, kind in kinds.items()
        ]
        text = "Where are the red and the green lines? The sketches are not to scale."
        chosen: list[Candidate] | None = yield Question(
            text, plain_shot(settings, pattern), choices
        )
        if chosen:
            return chosen
    return []


def _sketch(settings: Settings, wiring: Candidate, pattern: patterns.Colours) -> list[str]:
    width, height = settings["width"], settings["height"]
    light = np.zeros(width * height + 1, np.uint8)  # The last entry stands for unused outputs.
    light[Wiring(**wiring.layout()).pixel_numbers(width, height)] = pattern
    columns = np.arange(_SKETCH_COLUMNS) * width // _SKETCH_COLUMNS
    rows = light[:-1].reshape(height, width)[:, columns]
    return [row for row, _ in groupby("".join(LETTERS[one] for one in row) for row in rows)]


def _by_block(settings: Settings, wirings: Sequence[Candidate]) -> Asking[Sequence[Candidate]]:
    """Try a block size on each line at once. Only the right one lights a whole row."""
    kinds: dict[tuple[int, bool], list[Candidate]] = {}
    for one in wirings:
        kinds.setdefault((one.block, one.fold == "alternating"), []).append(one)
    if len(kinds) == 1:
        return wirings
    guesses, lines = list(kinds.values()), wirings[0].scan
    at_once = min(lines, len(PALETTE))
    for first in range(0, len(guesses), at_once):
        batch = guesses[first : first + at_once]
        chosen: list[Candidate] | None = yield Question(
            "Which colour has a line that runs from side to side without a gap?",
            plain_shot(settings, patterns.trial_rows(lines, [one[0].upper_row() for one in batch])),
            [Choice(NAMES[colour], kind) for colour, kind in zip(PALETTE, batch, strict=False)],
            neither="None: every line has gaps, or stops short",
        )
        if chosen:
            return chosen
    return []


def _by_fold(settings: Settings, wirings: Sequence[Candidate]) -> Asking[Sequence[Candidate]]:
    like, choices = wirings[0], []
    for one in wirings:
        label, upper, lower = _FOLDS[one.fold or ""]
        sketch = [row.strip(".")[0] if like.block == 1 else row for row in (upper, lower)]
        choices.append(Choice(label, one, [sketch[0], "." * len(sketch[0]), sketch[1]]))
    chosen = yield Question(
        "Look at the top line, and the next line of the same pair, a few rows down. Find a red "
        "LED in one of them. What is straight over or under it in the other?",
        plain_shot(settings, patterns.block_ends(like.scan, like.positions, like.block)),
        choices,
    )
    return [chosen] if chosen else []


def _ask_unused(settings: Settings, wiring: Candidate, unused: list[int]) -> Question:
    left = wiring.row - wiring.columns - len(unused)
    whole = patterns.staircases(STEPS, OUTPUTS, np.arange(OUTPUTS))[0]
    half = ""
    if "left" in wiring.halves:
        half = f" in the {wiring.halves.partition('-')[0]} half"
    short = f" (The last group ends after {_STAIRS[1]}.)" if wiring.row % OUTPUTS else ""
    after = f" after group {unused[-1] // OUTPUTS + 1}" if unused else ""
    return Question(
        f"Some outputs have no LED. Along the top{half} are groups of four staircases, as in the "
        f"sketch, with steps 1 to 4 LEDs long.{short} Steps still to find: {left}. Counting "
        f"groups from the left, find the first{after} that lacks any. Type its number, the colour, "
        f"and the length of each missing step, {_EXAMPLE}. Put commas between colours or groups.",
        plain_shot(
            settings, patterns.staircases(wiring.scan, wiring.positions, wiring.upper_row())
        ),
        parse=partial(_missing_steps, row=wiring.row, unused=unused, left=left),
        sketch=["".join(LETTERS[colour] for colour in line) for line in whole],
        neither="The panel shows something else",
    )


def _missing_steps(text: str, row: int, unused: list[int], left: int) -> list[int]:
    outputs: set[int] = set()
    for part in filter(str.strip, re.split("[,;]", text.lower())):
        match = re.fullmatch(r"\s*([0-9]{1,3})\s*([a-z]+)((?:\s*[1-4])+)\s*", part)
        stairs = [n for n, name in enumerate(_STAIRS) if match and name.startswith(match[2])]
        if not match or not stairs:
            raise ValueError(
                f"{part.strip()!r} is not a step; type a group, one of {', '.join(_STAIRS)}, and "
                f"lengths from 1 to 4, {_EXAMPLE}"
            )
        first = (int(match[1]) - 1) * OUTPUTS + stairs[0] * STEPS
        if not 0 <= first < row:
            raise ValueError(
                f"{part.strip()!r} is not on this panel; it has groups 1 to {-(-row // OUTPUTS)}"
            )
        outputs |= {first + int(length) - 1 for length in re.findall("[1-4]", match[3])}
    new = sorted(outputs - set(unused))
    if not 1 <= len(new) <= left:
        raise ValueError(f"that names {len(new)} new steps; name at least 1 and at most {left}")
    return new
