"""SM16238SChain's backends and PWM on both firmwares' doubles."""

import sys
from importlib import import_module

import numpy as np
import pytest

from tests_host.doubles import Board
from tests_host.sinks import (
    PATTERN,
    assert_dark_around,
    assert_ends_dark,
    last_period,
    lit,
    oe_widths,
    show,
    transfers,
)

PINS = {"CLK": 2, "SDI": 3, "LE": 4, "OE": 7}  # CLK and SDI are pins of SPI0
NEIGHBOUR = 6  # shares OE's PWM slice
every_backend = pytest.mark.parametrize("backend", ["spi", "bitbang"])


def build(board, data=3, **settings):
    board.drive(PINS["OE"], 1)  # the chip's own pull-up
    settings = {"latch": 4, "oe": 7} | settings
    return import_module("ledwave").SM16238SChain(2, data, 2, **settings)  # this board's own copy


def bus_of(board):
    if board.firmware == "micropython":
        return board.modules["machine"].SPI(0, sck=2, mosi=3)
    return board.modules["busio"].SPI(board.pin(2), board.pin(3))


@pytest.mark.parametrize("backend", [None, "spi", "bus", "bitbang"])
def test_it_shows_dims_and_leaves_nothing_lit_or_claimed(board, backend):
    given = bus_of(board) if backend == "bus" else backend
    with build(board, backend=given, brightness=0.25, clock_hz=30_000_000) as sinks:
        show(sinks)
        board.run(0.4)
        assert lit(board.trace(PINS)) == PATTERN
        assert last_period(board.trace(PINS)) == pytest.approx((100_000, 0.25), rel=1e-3)
    if backend == "bus":
        given.deinit()
    assert sinks.backend == ("bitbang" if backend == "bitbang" else "spi")
    assert sinks.clock_hz <= 30_000_000 and not board.claimed
    assert lit(board.trace(PINS)) == []
    assert_ends_dark(board.trace(PINS))


def test_pins_with_no_spi_are_bit_banged(board):
    with build(board, data=9) as sinks:
        show(sinks)
        assert sinks.backend == "bitbang" and lit(board.trace(PINS | {"SDI": 9})) == PATTERN


@every_backend
def test_after_a_crash_oe_rises_before_any_other_pin_moves(board, backend):
    for gpio, level in {2: 1, 3: 1, 4: 1, 7: 0}.items():
        board.drive(gpio, level)
    board.run(0.01)
    start = board.now_ns
    board.run(0.01)
    import_module("ledwave").SM16238SChain(2, 3, 2, latch=4, oe=7, backend=backend)
    trace = board.trace(PINS).between(start, board.now_ns)
    assert trace["OE"].rising[0] < min(trace[name].edges[0] for name in ("CLK", "SDI", "LE"))
    assert trace["LE"].falling[0] < trace["CLK"].rising[0]
    assert_dark_around(trace, 0)


@pytest.mark.parametrize("mhz, pwm_hz", [(125, 1_000_000), (48, 700_000), (200, 1000), (125, 400)])
def test_no_level_of_oe_is_under_35_ns_through_any_change(firmware, mhz, pwm_hz):
    with Board(firmware, mhz * 10**6) as board, build(board, pwm_hz=pwm_hz) as sinks:
        for brightness in (1e-9, 0, 1 - 1e-9, 1, 0.5, 1e-9):
            sinks.brightness = brightness
            board.run(3200 / pwm_hz)
        step_ns = max(1000 / mhz, 1e9 / pwm_hz / 65535)
        assert oe_widths(board.trace(PINS))[-1] <= 70 + 2 * step_ns  # the manual's dimmest
        sinks.deinit()
        assert np.diff(board.trace(PINS)["OE"].edges).min() >= 35


def test_stopping_pwm_never_cuts_a_pulse_short(board):
    sinks = build(board, brightness=0)
    for delay in range(10):  # through a whole period
        sinks.brightness = 0.5
        board.run(0.2 + 0.01 * delay)
        sinks.brightness = 0
    starts, ends = board.trace(PINS)["OE"].pulses(0)
    assert len(starts) >= 10 and np.abs(ends - starts - 50_000).max() <= 16


def test_brightness_0_stays_dark_through_show(board):
    show(build(board, brightness=0))
    board.run(0.3)
    assert not len(board.trace(PINS)["OE"].falling)


def test_a_board_without_pwm_refuses_only_dimming(board, monkeypatch):
    monkeypatch.delattr(board.modules.get("machine"), "PWM", raising=False)
    monkeypatch.setitem(sys.modules, "pwmio", None)
    with pytest.raises(ValueError, match="brightness=0.5 needs PWM on OE.*pass 0 or 1"):
        build(board, brightness=0.5)
    assert not board.claimed and not len(board.trace(PINS)["OE"].falling)
    sinks = build(board, brightness=0)
    sinks.brightness = 1
    with pytest.raises(ValueError, match="this board has none"):
        sinks.brightness = 0.5
    assert sinks.brightness == 1 and board.trace(PINS)["OE"].final == 0
    monkeypatch.undo()  # while the board's modules are in place


def test_a_pin_whose_pwm_is_taken_stays_as_it_was():
    with Board("circuitpython") as board:
        board.modules["pwmio"].PWMOut(board.pin(NEIGHBOUR), frequency=50)
        sinks = build(board)
        with pytest.raises(ValueError, match="pwm_hz=10000 .Conflicting.*another pin"):
            sinks.brightness = 0.5
        show(sinks)
        assert lit(board.trace(PINS)) == PATTERN and board.trace(PINS)["OE"].final == 0


def test_deinit_leaves_a_chain_on_the_same_pwm_slice_dimmed(board):
    ledwave = import_module("ledwave")
    ledwave.SM16238SChain(10, 11, 1, latch=12, oe=NEIGHBOUR, brightness=0.25)
    build(board, brightness=0.5).deinit()
    start = board.now_ns
    board.run(0.4)
    trace = board.trace({"OE": NEIGHBOUR}).between(start, board.now_ns)
    assert last_period(trace) == pytest.approx((100_000, 0.25), rel=1e-3)


def test_the_code_for_oe_is_loaded_only_with_that_pin(board):
    names = {"ledwave.chain.dimmer", f"ledwave.ports.{board.firmware}.pwm"}
    build(board, oe=None)
    assert not names & sys.modules.keys()
    build(board)
    assert names <= sys.modules.keys()


def test_init_is_bit_banged_within_clock_hz(board):
    with build(board, init="dp3246", clock_hz=100_000) as sinks:
        show(sinks, [0, 2, 31])
        sinks.write_register(0xA5C3, 16)
    zeros, picture = (0, 32, 3), (0x80000005, 32, 3)
    writes = [zeros, (0x00FF00FF, 32, 11), (0xFF00FF00, 32, 12), (0, 33, 3)]
    trace = board.trace(PINS)
    assert sinks.backend == "bitbang" and np.diff(trace["CLK"].edges).min() >= 5000
    assert transfers(trace) == [
        *(zeros, *writes, zeros),
        *(picture, (0xA5C3A5C3, 32, 16), picture, zeros),
    ]


def test_spi_refuses_commands_with_the_reason(board):
    reason = 'SPI cannot do; pass backend="bitbang"'
    with pytest.raises(ValueError, match="init='fm6126a' .*" + reason):
        build(board, init="fm6126a", backend="spi")
    assert not board.touched_pins
    bus = bus_of(board)
    with pytest.raises(ValueError, match=reason):
        build(board, init="fm6126a", backend=bus)
    with pytest.raises(ValueError, match=reason):
        build(board, backend=bus).write_register(0, 11)
    assert transfers(board.trace(PINS)) == [(0, 32, 0)]


def test_ctrl_c_within_a_command_lowers_le_and_restores_the_outputs(board, monkeypatch):
    sinks = build(board, backend="bitbang")
    show(sinks, [0, 31])

    def sleep_us(_):
        if board.trace(PINS)["LE"].final:
            monkeypatch.undo()
            raise KeyboardInterrupt

    monkeypatch.setattr(sinks._backend, "_sleep_us", sleep_us)
    with pytest.raises(KeyboardInterrupt):
        sinks.write_register(0xFFFF, 11)
    trace = board.trace(PINS)
    assert transfers(trace)[-1] == (0x80000001, 32, 0) and trace["OE"].final == 0
    assert_dark_around(trace, -2)


@every_backend
def test_running_again_and_again_leaks_nothing(board, backend):
    for _ in range(4):
        sinks = build(board, backend=backend, brightness=0.5)
    sinks.deinit()
    assert not board.claimed


def test_the_end_of_code_py_darkens_the_chain():
    with Board("circuitpython") as board:
        show(build(board, brightness=0.5))
        board.end_program()
        assert_ends_dark(board.trace(PINS))
