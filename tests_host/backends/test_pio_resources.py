"""The PIO backend takes only what is free, and gives all of it back."""

from array import array
from importlib import import_module

import pytest

from tests_host.backends.rig import assert_shows, build, show_noise
from tests_host.support import HUB75_NAMES, USUAL_GPIOS

_PULL = 0x80A0


def take_machines(board, count):
    """As another library would: running machines, from the highest down, each with a program."""
    held = []
    for number in range(7, 7 - count, -1):
        program = array("H", [_PULL])
        if board.firmware == "circuitpython":
            held += [program, board.modules["rp2pio"].StateMachine(program, 0)]
        else:
            rp2 = board.modules["rp2"]
            rp2.PIO(number // 4).add_program([program, -1, -1, -1, 0, 0, None, None, None])
            rp2.StateMachine(number).active(1)
    return held


def test_it_works_beside_wifi(board):
    board.take_wifi()  # the doubles fault on any write to what Wi-Fi holds
    with build() as panel:
        assert_shows(board, show_noise(panel))
        assert board.claimed["state machines"] == [0, 1, 2, 3]
    assert board.claimed == {}


def test_wifi_can_start_later(board):
    panel = build()
    board.take_wifi()
    assert_shows(board, show_noise(panel))


def test_it_leaves_another_librarys_machine_running(board):
    _held = take_machines(board, 1)
    before = board.claimed
    with build() as panel:
        assert_shows(board, show_noise(panel))
    assert board.claimed == before


@pytest.mark.parametrize("machines", [5, 8])
def test_too_few_machines_is_a_clear_error_and_claims_nothing(board, machines):
    _held = take_machines(board, machines)
    before = board.claimed
    with pytest.raises(RuntimeError, match=r"too few state machines.*needs 4.*deinit\(\)"):
        build()
    assert (board.claimed, board.touched_pins) == (before, set())


def test_too_little_program_space_is_a_clear_error_and_claims_nothing(board):
    board.take_program_words(20)
    with pytest.raises(RuntimeError, match=r"program space is short.*\d+ words; deinit\(\)"):
        build()
    assert (board.claimed, board.touched_pins) == ({}, set())


@pytest.mark.parametrize("free", [0, 1, 2])
def test_too_few_dma_channels_is_a_clear_error_and_claims_nothing(board, free):
    board.take_dma_channels(12 - free)
    with pytest.raises(RuntimeError, match=r"no DMA channel is free; deinit\(\)"):
        build()
    assert board.claimed == {}


def test_other_codes_dma_channels_are_never_triggered(board):
    board.take_dma_channels(1)  # channel 0, at which a CHAIN_TO of zero points
    with build() as panel:
        assert_shows(board, show_noise(panel))
    assert board.claimed == {}


def full(*_):
    raise MemoryError


def test_no_heap_for_the_encoder_stops_the_machines_and_leaves_the_pins_low(board, monkeypatch):
    """With PIO the encoder is made last, once the code that starts the machines has left."""
    monkeypatch.setattr(import_module("ledwave.ports.reference").PanelEncoder, "__init__", full)
    with pytest.raises(MemoryError, match=r"need \d+ bytes.*use a smaller"):
        build(16, 4, backend="pio")
    assert board.claimed == {}
    assert not any(signal.final for signal in board.trace(USUAL_GPIOS).signals.values())


@pytest.mark.parametrize("backend, module", [("pio", "pio_setup"), ("bitbang", "bitbang")])
def test_a_full_heap_says_how_much_is_needed_and_claims_nothing(
    board, monkeypatch, backend, module
):
    monkeypatch.setitem(vars(import_module(f"ledwave.panel.spwm.{module}")), "bytearray", full)
    with pytest.raises(MemoryError, match=r"need \d+ bytes.*use a smaller") as caught:
        build(128, 64, groups=None, backend=backend)
    needed = int(str(caught.value).split("need ")[1].split()[0])
    assert 128 * 32 * 16 < needed < 2 * 128 * 32 * 16  # a byte for each clock of one upload
    assert (board.claimed, board.touched_pins) == ({}, set())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"CLK": 30}, "CLK=30 is not a pin here; pass"),
        ({"LAT": -1}, "LAT=-1 is not a pin here; pass"),
        ({"OE": None}, "OE=None is not a pin here; pass"),
        ({"OE": "GP99"}, "OE='GP99' is not a pin here; pass"),
        ({"G1": True}, "G1=True is not a pin here; pass"),
        ({"OE": 0}, "R1 and OE are both 0; give each its own pin"),
        ({"B2": 20}, "rgb spans GPIO 0 to 20, and PIO can span 8 pins; move"),
        ({"B": 28}, "address spans GPIO 6 to 28, and PIO can span 20 pins; move"),
        ({"A": 5, "B2": 6}, "A on GPIO 5 lies between the rgb pins; move it outside 0 to 6"),
    ],
)
def test_bad_pins_are_refused_before_any_is_touched(board, change, message):
    with pytest.raises(ValueError, match=message):
        build(16, 8, USUAL_GPIOS | change)
    assert (board.claimed, board.touched_pins) == ({}, set())


def test_pins_may_be_the_firmwares_own_objects(board):
    pins = {name: board.pin(number) for name, number in USUAL_GPIOS.items()}
    assert_shows(board, show_noise(build(gpios=pins)))


def test_two_panels_run_at_once(board):
    others = dict(zip(HUB75_NAMES, range(14, 28), strict=True))
    first, second = show_noise(build(), 1), show_noise(build(gpios=others), 2)
    assert_shows(board, first)
    assert_shows(board, second, others)
