"""The manual's Python blocks run. Those of one page share their names, from top to bottom."""

import re
import time
from pathlib import Path

import pytest

import ledwave
import ledwave_host

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PANELS = ["DP3365S", "DP3369S", "SM16238S"]
CHAINS = ["DM412", "FL1934", "SM16238SChain"]


class WiredLayout(ledwave.Layout):
    def __init__(self, **settings):
        super().__init__(**settings)
        self.wiring = ledwave_host.Wiring(**settings)


@pytest.fixture
def watched(monkeypatch):
    """Puts each driver that names no backend on a mock. Gives each mock with its virtual chip."""
    pairs = []

    def on_a_mock(name):
        driver, virtual = getattr(ledwave, name), getattr(ledwave_host, "Virtual" + name)

        def build(*arguments, backend=None, **settings):
            if isinstance(backend, ledwave_host.MockBackend):
                return driver(*arguments, backend=backend, **settings)
            mock = ledwave_host.MockBackend()
            panel = driver(*arguments, backend=mock, **settings)
            size = (len(panel),) if name in CHAINS else (panel.width, panel.height)
            if name == "SM16238SChain":
                size = (len(panel) // 16,)
            wiring = {"wiring": settings["layout"].wiring} if "layout" in settings else {}
            pairs.append((mock, virtual(*size, **wiring)))
            return panel

        vars(build).update({name: getattr(driver, name, None) for name in ("gain", "gain_code")})
        return build

    for name in PANELS + CHAINS:
        monkeypatch.setitem(vars(ledwave), name, on_a_mock(name))
    monkeypatch.setitem(vars(ledwave), "Layout", WiredLayout)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    return pairs


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_blocks_of_a_page_run_and_light_a_panel(page, watched, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        lines_before = "\n" * text.count("\n", 0, block.start(1))  # for true line numbers
        exec(compile(lines_before + block[1], page, "exec"), names)
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()
    for mock, virtual in watched:
        virtual.feed(mock.trace).check()
        assert any(frame.levels.any() for frame in virtual.frames)
