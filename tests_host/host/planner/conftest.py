import re
import shlex

import pytest

from ledwave_host.cli import main

PREFIXES = {"µ": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6}


class Printed:
    """A plan, read back from its text."""

    def __init__(self, text):
        self.text = text
        self.sections = dict(block.split("\n", 1) for block in text.strip().split("\n\n")[1:])
        self.rows = {}
        for name, block in self.sections.items():
            if name not in ("Notes", "Warnings", "Driver keywords"):
                for line in block.splitlines():
                    label, value, basis = re.split(r"\s{2,}", line.strip())
                    self.rows[label] = value, basis, name
        self.warnings, self.notes = (
            " ".join(self.sections.get(name, "").split()) for name in ("Warnings", "Notes")
        )
        listed = self.sections["Driver keywords"].replace("none are needed", "")
        self.keywords = eval(f"dict({listed})")

    def __getitem__(self, label):
        """In the plain unit: one number, or a list of three."""
        numbers = []
        for part in self.value(label).split(" / "):
            number, _, unit = part.partition(" ")
            numbers.append(float(f"{float(number) * PREFIXES.get(unit[:1], 1):.6g}"))
        return numbers if len(numbers) > 1 else numbers[0]

    def value(self, label):
        return self.rows[label][0]

    def basis(self, label):
        return self.rows[label][1].partition(":")[0]


@pytest.fixture
def plan(capsys):
    def run(words):
        status = main(["plan", *shlex.split(words)])
        said = capsys.readouterr()
        assert (status, said.err) == (0, "")
        return Printed(said.out)

    return run


@pytest.fixture
def refusal(capsys):
    def run(words):
        status = main(["plan", *shlex.split(words)])
        said = capsys.readouterr()
        assert (status, said.out) == (2, "")
        return said.err

    return run
