"""Every setting that docs/symptoms.md names exists, and takes the value that is given for it."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from ledwave_host import MockBackend
from ledwave_host.planner.options import OPTIONS
from tests_host.doubles import Board
from tests_host.support import hub75_arguments

PAGE = (Path(__file__).parents[3] / "docs/symptoms.md").read_text("utf-8")
DRIVERS = {
    "DP336x": ("DP3365S", "pins", 64, 32),
    "SM16238S": ("SM16238S", "pins", 64, 32),
    "FL1934": ("FL1934", 0, 64),
    "DM412": ("DM412", 0, 1, 8),
    "Chain": ("SM16238SChain", 0, 1, 2),
}
PIO = 'backend="pio"'
FAMILIES = {"Panels": ["DP336x", "SM16238S"], "All": ["DP336x", "SM16238S", "FL1934", "DM412"]}
CURES = [
    (driver, keywords)
    for chips, cure in re.findall(r"^\|.*\| (.*) \| (.*) \|$", PAGE, re.MULTILINE)
    for keywords in re.findall(r"`(\w+=[^`]*)`", cure)
    for driver in FAMILIES.get(chips, chips.split(", "))
]


def build(driver, keywords, **more):
    ledwave = import_module("ledwave")  # a doubled board loads its own copy
    name, *arguments = DRIVERS[driver]
    if arguments[0] == "pins":
        arguments[0] = ledwave.Hub75(**hub75_arguments())
    if driver == "Chain":
        more |= {"latch": 2, "oe": 3}
    settings = eval(f"dict({keywords})", {"Layout": ledwave.Layout})
    return getattr(ledwave, name)(*arguments, **settings, **more)


@pytest.mark.parametrize(("driver", "keywords"), [one for one in CURES if one[1] != PIO])
def test_the_driver_takes_the_cure(driver, keywords):
    with build(driver, keywords, backend=MockBackend()) as leds:
        assert leds.backend == "mock"


def test_an_rp2_takes_the_backend_that_is_named():
    with Board("micropython"), build("FL1934", PIO) as strip:
        assert strip.backend == "pio"


def test_no_setting_or_option_on_the_page_escapes_the_check():
    assert set(re.findall(r"`(\w+=[^`]*)`", PAGE)) == {keywords for _, keywords in CURES} != set()
    assert set(re.findall(r"`(--[a-z-]+)", PAGE)) <= {option.flag for option in OPTIONS}
