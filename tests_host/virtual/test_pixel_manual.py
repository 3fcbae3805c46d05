"""The manual lists the rules of the virtual pixel chips."""

import re
from pathlib import Path

import pytest

from ledwave_host.virtual.chain import dm412
from ledwave_host.virtual.strip import fl1934

MANUAL = Path(__file__).parents[2] / "docs" / "virtual-chips.md"


@pytest.mark.parametrize(("heading", "chip"), [("FL1934 strip", fl1934), ("DM412 chain", dm412)])
def test_the_manual_lists_every_rule_with_its_source(heading, chip):
    section = MANUAL.read_text("utf-8").split(f"\n## The {heading}\n")[1].split("\n## ")[0]
    assert dict(re.findall(r"^\| `([a-z-]+)` \| .+ \| (.+) \|$", section, re.M)) == chip.RULES
