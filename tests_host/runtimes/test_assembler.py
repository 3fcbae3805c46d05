"""Our PIO assembler against Adafruit's."""

import ast
import re
from importlib import import_module
from itertools import product
from types import SimpleNamespace

import pytest

from ledwave.chain import pio_setup as chain
from ledwave.panel.bcm import pio_setup as bcm
from ledwave.panel.spwm import pio_program as spwm
from ledwave.rp2.assembler import assemble
from ledwave.strip import pio_setup as strip
from tests_host.doubles import Board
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
CHAINS = [
    SimpleNamespace(size=size, clock_idle=idle, latch_idle=idle, pulses=pulses)
    for size, (idle, pulses) in product(range(1, 5), [(0, 1), (1, 1), (1, 8)])
]
STRIPS = [(1, False), (1, True), (8, False)]  # the frame's bits for each one sent, and a backup
TICKS = [4, 9, 16], [23, 47, 79]  # at 12 and 62.5 MHz
PROGRAMS = {
    "chain/pio_setup.py": [chain.program(*form) for form in product(CHAINS, range(4, 17))],
    "panel/bcm/pio_setup.py": [
        bcm.program(cycles, cycles % 4).replace("FLAG", "") for cycles in range(2, 33)
    ],
    "panel/spwm/pio_program.py": [
        spwm.program(*form) for form in product(range(5, 33), (1, 2), (0, 1))
    ]
    + [spwm.program(10, gated=True, rising=True)],
    "strip/pio_setup.py": [
        strip.program(ticks, step, head, tail, backup)
        for ticks, (step, backup), head, tail in product(TICKS, STRIPS, (3, 4), (2, 3, 4))
    ],
}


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


@pytest.mark.parametrize("firmware", ["micropython", "circuitpython"])
def test_loading_moves_labels_and_jumps_only(firmware):
    text = "top: set x, 3\nloop: jmp x-- loop ; comment\njmp top"
    assert assemble(text) == (reference(text), {"top": 0, "loop": 1})
    with Board(firmware):
        claims = SimpleNamespace(
            port=import_module("ledwave.ports").load(), held=[], has_psram=False
        )
        loader = import_module("ledwave.rp2.setup").Loader(claims, text, 1)
    origin = loader.claim.offset
    assert origin and loader.words == reference("nop\n" * origin + text)[origin:]
    assert loader.labels == {"top": origin, "loop": origin + 1}


@pytest.mark.parametrize("module", PROGRAMS)
def test_every_program(module):
    for text in PROGRAMS[module]:
        assert assemble(text)[0] == reference(text)


def instructions(text):
    """The lines of a text that look like PIO code, with no labels or comments."""
    lines = [re.sub(r"^\s*(\w+:\s*)*|\s*;.*", "", line) for line in text.splitlines()]
    operand = r"[\w!~:={}-]+"
    form = rf"({'|'.join(FORMS)})(,? +{operand}){{0,3}}( +side +{operand})?( +\[.*\])?"
    return [line for line in lines if re.fullmatch(form, line)]


def programs_in(path):
    """The instructions of each string in a file that has a label and some PIO code."""
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    return [
        lines
        for text in texts
        if len(lines := instructions(text)) > 2 or lines and re.search(r"^\w+:", text, re.M)
    ]


def test_no_program_is_missing_from_the_list():
    package = LIB / "ledwave"
    found = {
        path.relative_to(package).as_posix(): programs
        for path in package.rglob("*.py")
        if (programs := programs_in(path))
    }
    assert found.keys() == PROGRAMS.keys()
    for module, programs in found.items():
        compared = "\n".join(line for text in PROGRAMS[module] for line in instructions(text))
        for line in (line for lines in programs for line in lines):
            parts = re.split(r"{\w+}", line.replace("FLAG", ""))
            assert re.search(f"^{'.*'.join(map(re.escape, parts))}$", compared, re.M), (
                module,
                line,
            )
