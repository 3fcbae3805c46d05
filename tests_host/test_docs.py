"""The manual's Python blocks run. Those of one page make one program, from top to bottom."""

import re
from pathlib import Path

import pytest

from ledwave_host.simulator import Simulator
from ledwave_host.simulator.session import Watcher
from tests_host.user_tests import run_pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"# (\w+\.py)\n")  # the first line of a block that is a file of its own
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    if BLOCK.search(page.read_text("utf-8"))
]
ENDLESS_FRAMES = 20


class Lighting(Watcher):
    def __init__(self):
        self.simulator = Simulator(watchers=[self])
        self.built, self.lit = set(), set()

    def waveform(self, display, part):
        self.built.add(display)

    def frame(self, snapshot):
        pairs = zip(self.simulator.displays, snapshot.lights, strict=False)
        self.lit |= {display for display, light in pairs if light.any()}


def run_and_light(script):
    watcher = Lighting()
    with watcher.simulator as simulator:
        is_endless = "while True:" in script.read_text("utf-8")
        assert simulator.run(script, ENDLESS_FRAMES if is_endless else None) != "idle"
    simulator.check()
    assert [str(display) for display in watcher.built - watcher.lit] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_blocks_of_a_page_run_and_light_a_panel(page, tmp_path):
    text, program = page.read_text("utf-8"), ""
    for block in BLOCK.finditer(text):
        if named := FILE.match(block[1]):
            (tmp_path / named[1]).write_text(block[1], "utf-8")
            continue
        assert "while True:" not in program, "an endless block must be the last, or a named file"
        lines_before = text.count("\n", 0, block.start(1))  # for true line numbers
        program += "\n" * (lines_before - program.count("\n")) + block[1]
    program += "".join(f"{name}()\n" for name in re.findall(r"^def (test_\w+)", program, re.M))
    (tmp_path / "page.py").write_text(program, "utf-8")

    tests = set(tmp_path.glob("test_*.py"))
    for script in sorted(set(tmp_path.glob("*.py")) - tests):
        run_and_light(script)
    if tests:
        said = run_pytest(tmp_path)
        assert re.search(r"= \d+ passed in", said), said
