"""The `leds` fixture, in a pytest of its own. test_docs.py runs the manual's example."""

from tests_host.user_tests import run_pytest

TESTS = """
import time
import pytest
from ledwave import SM16238SChain

def break_a_rule():
    SM16238SChain(0, 1, 1, latch=2).write_register(1, 9)

def test_faulty(leds):
    break_a_rule()

@pytest.mark.leds(check=False)
def test_expected(leds):
    break_a_rule()
    assert "undocumented-command" in leds.faults[0]

def test_direct(leds):
    sinks = SM16238SChain(0, 1, 1, latch=2, auto_write=True)
    time.sleep(1000)
    sinks[3] = True
    assert leds.light[0, 3].tolist() == [1, 1, 1]
    assert [frame.seconds for frame in leds.frames] == [1000]

def test_without():
    assert not hasattr(time, "sleep_ms")
"""


def test_a_fault_fails_a_test_unless_it_is_expected(tmp_path):
    (tmp_path / "test_user.py").write_text(TESTS)
    said = run_pytest(tmp_path)
    assert "1 failed, 3 passed in" in said
    assert "FAILED test_user.py::test_faulty" in said and "undocumented-command" in said
