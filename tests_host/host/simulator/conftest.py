from textwrap import dedent

import pytest

from ledwave_host.simulator import Simulator

PRELUDE = """\
import time
from ledwave import DM412, DP3365S, DP3369S, FL1934, SM16238S, Hub75, Layout, SM16238SChain
PINS = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9, 10), clock=11, latch=12, oe=13)
"""


@pytest.fixture
def script(tmp_path):
    """Writes a program, which has `time`, the drivers and PINS. Its own lines start at 4."""

    def write(source):
        path = tmp_path / "code.py"
        path.write_text(PRELUDE + dedent(source).lstrip("\n"))
        return path

    return write


@pytest.fixture
def run(script):
    def simulate(source, frames=None, ending=None, **settings):
        with Simulator(**settings) as simulator:
            expected = ending or ("frames" if frames else "finished")
            assert simulator.run(script(source), frames) == expected
        simulator.check()
        return simulator

    return simulate
