"""What the firmwares' sources do in some versions, on some ports, or after an earlier program."""

from array import array
from importlib import import_module

import pytest

from tests_host.backends.rig import assert_shows, build, show_noise
from tests_host.backends.test_spi_bus import callers_bus, open_bus
from tests_host.doubles import Board
from tests_host.doubles.chip import gpio
from tests_host.doubles.chip.rp2040 import PIO, SET

_PULL = 0x80A0


def leave_machines_running(board, count):
    """An earlier code.py, which never called deinit()."""
    programs = [array("H", [_PULL]) for _ in range(count)]
    for program in programs:
        board.modules["rp2pio"].StateMachine(program, 0)
    board.end_program()


@pytest.mark.parametrize("count", [1, 8])
def test_a_panel_takes_machines_that_a_reload_left_running(count):
    with Board("circuitpython") as board:
        leave_machines_running(board, count)
        assert_shows(board, show_noise(build()))


def test_machines_that_a_reload_left_running_do_not_run_our_program():
    with Board("circuitpython") as board:
        leave_machines_running(board, 4)
        with import_module("ledwave").FL1934(5, 3):
            assert board.claimed["state machines"] == [4]
        assert board.claimed == {}


def test_wifis_machine_is_not_taken_for_ours_when_it_starts_at_the_same_time(monkeypatch):
    with Board("circuitpython") as board:
        board.take_wifi()
        kind = board.modules["rp2pio"].StateMachine
        construct = kind.__init__

        def with_traffic(*arguments, **keywords):
            construct(*arguments, **keywords)
            if min(board.claimed["state machines"]) < 4:
                board.chip.write(PIO[1] + SET, 1)  # a read from the radio leaves it enabled

        monkeypatch.setattr(kind, "__init__", with_traffic)
        assert_shows(board, show_noise(build()))


@pytest.mark.parametrize("version", [(1, 24), (1, 25)])
def test_wifi_can_start_after_a_panel_has_come_and_gone(version):
    with Board("micropython", version=version) as board:
        build().deinit()
        board.take_wifi()
        with build():
            assert board.claimed["state machines"] == [0, 1, 2, 3]


@pytest.mark.parametrize("version", [(1, 24), (1, 25)])
def test_spi_without_readback_leaves_the_default_miso_to_its_owner(version):
    with Board("micropython", version=version) as board:
        board.pin(8).init(board.pin(8).OUT, value=1)
        open_bus(board, data=15, clock=14)
        assert [board.chip.gpio.function(n) for n in (8, 14)] == [gpio.SIO, gpio.SPI]


def test_spi_pins_are_left_low_where_deinit_lets_them_float(monkeypatch):
    with Board("micropython") as board:
        machine = board.modules["machine"]

        def as_on_an_esp32(_):
            for number in (14, 15):
                machine.Pin(number, machine.Pin.IN)

        monkeypatch.setattr(machine.SPI, "deinit", as_on_an_esp32)
        open_bus(board, data=15, clock=14).release()
        assert board.driven_pins == {14, 15}


@pytest.mark.parametrize(
    ("asked", "real"), [(7_000_000, 8_000_000), (30_000_000, 24_000_000), (1000, 93_750)]
)
def test_a_samd_reports_the_rate_of_its_divider(asked, real):
    """48 MHz / (2 x (BAUD + 1)), where the firmware rounds the 8-bit BAUD down."""
    with Board("micropython", version=(1, 26)) as board:
        board.modules["sys"].platform = "samd"
        bus = open_bus(board, callers_bus(board), data=3, clock=2)
        assert bus.configure(asked, 0) == real


def test_a_samds_buses_are_not_tried_in_turn():
    with Board("micropython", version=(1, 26)) as board:
        board.modules["sys"].platform = "samd"
        with pytest.raises(ValueError, match="pass it as backend="):
            open_bus(board, data=15, clock=14)
        assert board.touched_pins == set()


@pytest.mark.parametrize(("real", "claimed"), [((1, 25), (1, 26)), ((1, 26), (1, 25))])
def test_a_builds_version_number_decides_nothing(real, claimed):
    with Board("micropython", version=real) as board:
        board.modules["sys"].implementation.version = claimed
        assert_shows(board, show_noise(build()))


def test_circuitpython_may_drop_the_name_pending():
    with Board("circuitpython") as board:
        kind = board.modules["rp2pio"].StateMachine
        kind.pending_write = kind.pending
        del kind.pending
        with build() as panel:
            panel.gain = 0.5
            assert_shows(board, show_noise(panel))


def test_an_interrupt_left_on_a_free_dma_channel_is_cleared_before_circuitpython_sees_it():
    with Board("circuitpython") as board:
        board.chip.dma.int_raw = 0xFFF
        import_module("ledwave").FL1934(5, 3)
        assert not board.chip.dma.int_raw
