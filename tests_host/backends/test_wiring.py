"""Row drivers, a bare chip and scattered pins, by PIO and bit-bang on both firmwares' doubles."""

from importlib import import_module

import numpy as np
import pytest

import ledwave_host
from tests_host.backends.rig import run_cycles, show_noise
from tests_host.support import HUB75_NAMES, USUAL_GPIOS, hub75_arguments

QUICK = {"DP3365S": ({"groups": 1}, 255), "SM16238S": ({"depth": 2}, 3)}  # and the full scale


def named(*numbers):
    return {name: n for name, n in zip(HUB75_NAMES, numbers, strict=True) if n is not None}


# Each board's pins, and some that lie between them and have other work.
BOARDS = {
    "FeatherWing, RP2040": (named(8, 7, 9, 11, 10, 12, 25, 24, 29, 28, None, 13, 1, 0), (26, 27)),
    "FeatherWing, RP2350": (named(6, 5, 9, 11, 10, 4, 25, 24, 29, 28, None, 7, 1, 0), (8, 26)),
    "Waveshare": (named(2, 3, 4, 5, 8, 9, 10, 16, 18, 20, 22, 11, 12, 13), (6, 7, 15, 19)),
}
BARE_CHIP = {"R1": 2, "CLK": 3, "LAT": 4, "OE": 5}

pytestmark = [
    pytest.mark.parametrize("chip", QUICK),
    pytest.mark.parametrize("backend", ["pio", "bitbang"]),
]


def build(chip, backend, height, gpios, **options):
    ledwave = import_module("ledwave")  # each board loads its own copy
    pins = ledwave.Hub75(**hub75_arguments(gpios))
    return getattr(ledwave, chip)(pins, 16, height, backend=backend, **QUICK[chip][0], **options)


def show_and_watch(board, panel, gpios, **options):
    """The levels that should appear, and a virtual panel that has seen them with no fault."""
    chip, steady = type(panel).__name__, panel.backend == "pio"
    levels = show_noise(panel, full_scale=QUICK[chip][1])
    if steady and chip == "SM16238S":
        board.run(4000 / panel.frame_hz)
    elif steady:
        run_cycles(board, 4, gpios)
    trace = board.trace(gpios)
    if chip == "SM16238S":  # until the driver claims OE it floats, which is recorded as low
        trace = trace.between(trace["OE"].rising[0] + 1, trace.end_ns)
    seen = getattr(ledwave_host, "Virtual" + chip)(16, panel.height, steady_clock=steady, **options)
    seen.feed(trace).check()
    return levels, seen


def output_pin(board, number):
    """A function that sets the level of a pin, which the user's program has claimed."""
    if board.firmware == "micropython":
        machine = board.modules["machine"]
        return machine.Pin(number, machine.Pin.OUT).value
    pin = board.modules["digitalio"].DigitalInOut(board.pin(number))
    pin.switch_to_output()
    return lambda level: setattr(pin, "value", level)


@pytest.mark.parametrize(
    ("rows", "lines"), [("token", 3), ("token-b-low", 2), ("sm5266", 9), ("ab", 3)]
)
def test_shift_register_rows_start_and_end_with_no_stray_token(board, chip, backend, rows, lines):
    with build(chip, backend, 2 * lines, USUAL_GPIOS, rows=rows) as panel:
        levels, seen = show_and_watch(board, panel, USUAL_GPIOS, rows=rows, stray_tokens=(0, 1))
        np.testing.assert_array_equal(seen.levels, levels)
        fed_ns = board.now_ns + 1
    trace = board.trace(USUAL_GPIOS)
    seen.feed(trace.between(fed_ns, trace.end_ns))
    assert seen.tokens == () or (rows, seen.tokens) == ("ab", (0,))  # that stage has no row
    assert not [fault for fault in seen.faults if fault.rule.startswith("row-")]


def test_direct_rows(board, chip, backend):
    with build(chip, backend, 8, USUAL_GPIOS, rows="direct") as panel:
        levels, seen = show_and_watch(board, panel, USUAL_GPIOS, rows="direct")
        np.testing.assert_array_equal(seen.levels, levels)


def test_one_bare_chip(board, chip, backend):
    levels, seen = show_and_watch(board, build(chip, backend, 1, BARE_CHIP), BARE_CHIP, signals=1)
    np.testing.assert_array_equal(seen.levels, levels * [1, 0, 0])
    assert board.touched_pins == set(BARE_CHIP.values())


@pytest.mark.parametrize("name", BOARDS)
def test_pins_in_a_gap_keep_their_function(board, chip, backend, name):
    gpios, gaps = BOARDS[name]
    setters = [output_pin(board, number) for number in gaps]
    for set_level in setters:
        set_level(1)
    with build(chip, backend, 18 if backend == "pio" else 6, gpios) as panel:
        levels, seen = show_and_watch(board, panel, gpios)
        np.testing.assert_array_equal(seen.levels, levels)
        for set_level in setters:
            set_level(0)
    for set_level in setters:
        set_level(1)
    assert {len(wire.edges) for wire in board.trace({str(n): n for n in gaps}).values()} == {3}
