import atexit
import builtins
import errno
import importlib
import sys
import time
from array import array

import pytest

from tests_host.doubles import Board, Fault


def imported_by(module, name):
    scope = {"__name__": module}
    exec(f"import {name}", scope)
    return scope[name]


@pytest.mark.parametrize(
    ("firmware", "own", "foreign"),
    [("micropython", "machine", "digitalio"), ("circuitpython", "digitalio", "machine")],
)
def test_a_board_has_only_its_own_modules_and_restores_the_rest(firmware, own, foreign):
    before, import_before = sys.modules.get(own), builtins.__import__
    with Board(firmware) as board:
        assert importlib.import_module(own) is board.modules[own]
        with pytest.raises(ImportError):
            importlib.import_module(foreign)
    assert (sys.modules.get(own), builtins.__import__) == (before, import_before)


def test_lib_is_imported_afresh(monkeypatch):
    outer = object()
    monkeypatch.setitem(sys.modules, "ledwave.outer", outer)
    with Board("micropython"):
        assert "ledwave.outer" not in sys.modules
        assert "ledwave_host.trace" in sys.modules
        sys.modules["ledwave.inner"] = object()
    assert sys.modules["ledwave.outer"] is outer
    assert "ledwave.inner" not in sys.modules


def test_only_lib_sees_the_doubled_time_and_atexit():
    with Board("circuitpython") as board:
        for real in (time, atexit):
            assert imported_by("ledwave.ports", real.__name__) is board.modules[real.__name__]
            assert imported_by("ledwave_host.mock", real.__name__) is real


def test_sleeps_pass_emulated_time_at_the_given_clock():
    with Board("micropython", 150_000_000) as board:
        time, pin = board.modules["time"], board.pin(2)
        start = time.ticks_ms()
        pin.init(pin.OUT, value=1)
        time.sleep(60)
        pin(0)
        assert time.ticks_diff(time.ticks_ms(), start) == 60_000
        assert board.trace({"D": 2})["D"].edges[1] == pytest.approx(60e9, abs=10_000)
        assert (repr(pin), board.touched_pins) == ("Pin(GPIO2, mode=OUT)", {2})


def test_the_watchdog_ends_an_endless_poll():
    with Board("micropython", watchdog_ms=1) as board, pytest.raises(Fault, match="watchdog"):
        while not board.pin(2).value():
            pass


def test_an_input_follows_the_outside_and_then_its_pull():
    with Board("micropython") as board:
        pin = board.pin(2)
        pin.init(pin.IN, pin.PULL_UP)
        board.drive(2, 0)
        assert pin() == 0
        board.drive(2, None)
        assert pin() == 1


def test_what_wifi_holds_is_out_of_reach():
    with Board("micropython") as board:
        import machine
        import rp2

        board.take_wifi()
        assert not board.claimed
        with pytest.raises(ValueError, match="external"):
            rp2.StateMachine(4)
        with pytest.raises(Fault, match="Wi-Fi"):
            machine.mem32[0x5030_2000] = 1
        with pytest.raises(OSError, match="ENOMEM"):
            rp2.PIO(1).add_program([array("H", [0] * 27), -1, -1, -1, 0, 0, None, None, None])
        channels = [rp2.DMA() for _ in range(10)]
        with pytest.raises(OSError) as error:
            rp2.DMA()
        assert error.value.errno == errno.EBUSY
        for channel in channels[1:]:
            channel.close()
        assert board.claimed == {"DMA channels": [2]}
