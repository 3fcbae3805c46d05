"""Both ports' SPI buses."""

from importlib import import_module

import numpy as np
import pytest


def open_bus(board, given=None, **numbers):
    pins = {"clock": None, "readback": None}
    pins |= {name: board.pin(number) for name, number in numbers.items()}
    return import_module("ledwave.ports").load().spi_bus(given, **pins)


def callers_bus(board):
    if board.firmware == "micropython":
        return board.modules["machine"].SPI(0, sck=2, mosi=3, miso=4)
    return board.modules["busio"].SPI(board.pin(2), board.pin(3), board.pin(4))


@pytest.mark.parametrize("mode", [0, 3])
def test_bytes_leave_high_bit_first_at_the_rate_reported(board, mode):
    bus = open_bus(board, data=11, clock=10)
    hz = bus.configure(7_000_000, mode)
    since = board.now_ns + 1
    bus.write(b"\x81\x3c")
    trace = board.trace({"clock": 10, "data": 11}).between(since, board.now_ns)
    rising = trace["clock"].rising
    assert bytes(np.packbits(trace["data"].level_before(rising))) == b"\x81\x3c"
    assert (
        hz == {"micropython": 48_000_000 // 8, "circuitpython": 125_000_000 // 18}[board.firmware]
    )
    assert rising[7] - rising[0] == pytest.approx(7e9 / hz, abs=8)
    assert trace["clock"].final == mode >> 1
    assert board.touched_pins == {10, 11}
    bus.release()
    assert board.claimed == {}


@pytest.mark.parametrize("pins", [{"data": 4, "clock": 2}, {"data": 11, "clock": 2}, {"data": 3}])
def test_pins_without_a_bus_are_refused_untouched(board, pins):
    with pytest.raises(ValueError, match="no free SPI bus.*pass it as backend="):
        open_bus(board, **pins)
    assert board.touched_pins == set()


def test_a_bus_is_not_taken_twice(board):
    first = open_bus(board, data=3, clock=2)
    with pytest.raises(ValueError, match="no free SPI bus"):
        open_bus(board, data=7, clock=6)
    first.release()
    assert open_bus(board, data=7, clock=6).steady


def test_a_callers_bus_outlives_release(board):
    given = callers_bus(board)
    board.drive(4, 1)
    for _ in range(2):
        bus, into = open_bus(board, given, data=3, clock=2), bytearray(2)
        bus.configure(1_000_000, 0)
        bus.exchange(b"ab", into)
        bus.release()
        assert into == b"\xff\xff"


def test_reading_sets_a_shared_bus_up_again(board):
    given = callers_bus(board)
    ours, theirs = [open_bus(board, given, data=3, clock=2) for _ in range(2)]
    hz = ours.configure(1_000_000, 0)
    theirs.configure(8_000_000, 0)
    ours.exchange(b"a", bytearray(1))
    assert np.diff(board.trace({"clock": 2})["clock"].rising).min() >= 1e9 / hz - 8


def test_a_bus_that_rounds_its_rate_up_is_asked_for_less(board, monkeypatch):
    def set_rate(self, hz):
        self.hz = min((12_000_000, 24_000_000), key=lambda rate: abs(rate - hz))

    monkeypatch.setattr(import_module("tests_host.doubles.chip.spi").Spi, "set_rate", set_rate)
    lamps = import_module("ledwave").DM412(2, 3, 1, latch=9, backend="spi", clock_hz=20_000_000)
    assert lamps.clock_hz == 12_000_000
    assert np.diff(board.trace({"CKI": 2})["CKI"].rising).min() >= 50  # the DM412's 20 MHz
