"""Our PIO assembler against Adafruit's."""

import re
from itertools import product

import pytest

from ledwave.backends import bcm_pio, clocked_pio, spwm_program
from ledwave.backends.assembler import assemble
from ledwave.backends.clocked import Wire
from tests_host.runtimes.programs import LIB

pioasm = pytest.importorskip("adafruit_pioasm")

SOURCES = ["pins", "x", "y", "null", "isr", "osr"]
FORMS = {
    "nop": [],
    "jmp": [["", "!x", "x--", "!y", "y--", "x!=y", "pin", "!osre"], [0, 31]],
    "wait": [[0, 1], ["gpio", "pin", "irq"], [0, 7]],
    "in": [SOURCES, [1, 31, 32]],
    "out": [["pins", "x", "y", "null", "pindirs", "pc", "isr", "exec"], [1, 31, 32]],
    "push": [["block", "noblock"]],
    "pull": [["block", "noblock"]],
    "mov": [
        ["pins", "x", "y", "exec", "pc", "isr", "osr"],
        [invert + source for invert in ("", "~", "::") for source in [*SOURCES, "status"]],
    ],
    "irq": [["set", "wait", "clear"], [0, 7]],
    "set": [["pins", "x", "y", "pindirs"], [0, 31]],
}
PROGRAMS = {
    "spwm_program": [spwm_program.program(*form) for form in product(range(5, 33), (1, 2), (0, 1))]
}
PROGRAMS["bcm_pio"] = [
    bcm_pio.program(cycles, cycles % 4).replace("FLAG", "") for cycles in range(2, 33)
]
PROGRAMS["clocked_pio"] = [
    clocked_pio.program(Wire(("C", 0), ("D", 1), None, None, size=cycles, clock_hz=1), cycles)
    for cycles in range(4, 17)
]


def reference(text):
    """Adafruit's words. It allows one `.side_set`, so each part's words are made in turn."""
    text = text.replace("irq set", "irq")  # pioasm takes both spellings, Adafruit's only this one
    text = re.sub(r"(\w:)", r"\1\n", re.sub(";.*", "", text))  # labels on lines of their own
    lines = [line.strip() for line in text.splitlines()]
    lines = [line for line in lines if line]
    words, parts = [], [n for n, line in enumerate(lines) if not n or line.startswith(".side_set")]
    for start, end in zip(parts, [*parts[1:], len(lines)], strict=True):
        padding = ["nop side 0"] * len(words)
        part = "\n".join([lines[start], *padding, *lines[start + 1 : end]])
        words += pioasm.assemble(part)[len(padding) :]
    return words


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_an_instruction(name):
    for operands in product(*FORMS[name]):
        line = " ".join([name, *map(str, operands)])
        assert assemble(line)[0] == reference(line), line


@pytest.mark.parametrize("bits, optional", list(product(range(1, 5), ["", " opt"])))
def test_side_set_and_delay_share_five_bits(bits, optional):
    longest = (32 >> bits + bool(optional)) - 1
    sides = ["side 0", f"side {2**bits - 1}"] + [""] * bool(optional)
    for side, delay in product(sides, ["", f"[{longest}]"]):
        text = f".side_set {bits}{optional}\nout pins, 8 {side} {delay}"
        assert assemble(text)[0] == reference(text), text


def test_an_origin_moves_labels_and_jumps_only():
    text = "top: set x, 3\nloop: jmp x-- loop ; comment\njmp top"
    assert assemble(text, 9) == (reference("nop\n" * 9 + text)[9:], {"top": 9, "loop": 10})


@pytest.mark.parametrize("module", PROGRAMS)
def test_every_program(module):
    for text in PROGRAMS[module]:
        assert assemble(text)[0] == reference(text)


def test_no_program_is_missing_from_the_list():
    holders = {path.stem for path in LIB.rglob("*.py") if "\n.side_set" in path.read_text("utf-8")}
    assert holders <= set(PROGRAMS)
