"""The DM412's backends on both firmwares' doubles."""

from importlib import import_module

import numpy as np
import pytest

from ledwave_host import VirtualDM412
from tests_host.doubles import Board
from tests_host.lamps import assert_frames, frames_of, show, words

CKI, DAI, STI, DAO = 2, 3, 9, 4  # all but STI are pins of SPI0
BACKENDS = [("pio", STI), ("pio", None), ("spi", STI), ("bitbang", STI), ("bitbang", None)]
every_backend = pytest.mark.parametrize("backend, latch", BACKENDS)


def build(count, clock=CKI, data=DAI, **settings):
    settings = {"latch": STI, "format": "RGB48", "latch_us": 1} | settings
    return import_module("ledwave").DM412(clock, data, count, **settings)  # this board's own copy


def trace_of(board, latch=STI, clock=CKI, data=DAI):
    return board.trace({"CKI": clock, "DAI": data} | ({"STI": latch} if latch else {}))


def hold_sti_high(board, latch=STI):
    """The manual's pull-up: CircuitPython lets go of a pin that is freed."""
    if latch:
        board.drive(latch, 1)


def attach(board, chain, latch):
    """Whenever the board reads its pins, DAO has the level that `chain` gives by then."""
    gpio, read, fed_ns = board.chip.gpio, board.chip.gpio.inputs, 0

    def inputs(cycle):
        nonlocal fed_ns
        trace = trace_of(board, latch)
        if trace.end_ns > fed_ns:
            chain.feed(trace.between(fed_ns, trace.end_ns))
            fed_ns = trace.end_ns
        return read(cycle) & ~(1 << DAO) | chain.output().final << DAO

    gpio.inputs = inputs


@every_backend
@pytest.mark.parametrize("count, invert", [(1, False), (2, True)])
def test_quick_frames_decode_and_drawing_never_reaches_the_wire(
    board, backend, latch, count, invert
):
    hold_sti_high(board, latch)
    pictures = [words(count, seed) for seed in range(3)]
    with build(count, backend=backend, latch=latch, invert=invert, clock_hz=5_000_000) as lamps:
        for picture in pictures:
            show(lamps, picture)
            lamps.fill(0xFFFFFF)
    assert lamps.backend == backend and not board.claimed
    assert_frames(trace_of(board, latch), pictures, invert=invert)


@pytest.mark.parametrize(
    "backend, mhz, asked, obtained",
    [
        ("pio", 125, 20_000_000, 125e6 / 7),
        ("pio", 200, 20_000_000, 20e6),
        ("pio", 48, 20_000_000, 12e6),
        ("pio", 125, 1_000_000, 125e6 / 128),
        ("spi", 48, 20_000_000, 12e6),
        ("bitbang", 125, 100_000, 100e3),
    ],
)
def test_the_clock_is_never_faster_than_asked(firmware, backend, mhz, asked, obtained):
    with Board(firmware, mhz * 10**6) as board:
        hold_sti_high(board)
        with build(1, backend=backend, clock_hz=asked) as lamps:
            show(lamps, words(1))
        trace = trace_of(board)
    assert_frames(trace, [words(1)])
    assert lamps.clock_hz == int(obtained)
    assert np.diff(trace["CKI"].rising).min() >= 10**9 // obtained


def test_pio_is_the_default_takes_any_pins_and_returns_while_the_frame_goes_out(board):
    hold_sti_high(board, 7)
    with build(12, clock=20, data=1, latch=7, clock_hz=4_000_000) as lamps:
        show(lamps, words(12))
        assert len(trace_of(board, 7, 20, 1)["CKI"].rising) < 13 * 48
    assert lamps.backend == "pio"
    assert_frames(trace_of(board, 7, 20, 1), [words(12)])


@pytest.mark.parametrize("latch", [STI, None])
def test_starved_dma_only_delays_a_frame(board, latch):
    hold_sti_high(board, latch)
    with build(12, latch=latch, clock_hz=10_000_000) as lamps:
        show(lamps, words(12))
        board.starve_dma(0.2)
    assert_frames(trace_of(board, latch), [words(12)])


@every_backend
def test_latch_us_is_the_least_that_a_level_lasts(board, backend, latch):
    hold_sti_high(board, latch)
    build(1, backend=backend, latch=latch, latch_us=20, clock_hz=5_000_000)
    board.run(0.4)
    trace = trace_of(board, latch)
    edges = trace["STI" if latch else "DAI"].edges[-2 if latch else -16 :]
    assert np.diff(edges, prepend=trace["CKI"].rising[-1]).min() >= 20_000


@every_backend
def test_open_leds_reads_the_chain_and_restores_the_picture(board, backend, latch):
    hold_sti_high(board, latch)
    attach(board, VirtualDM412(2, open_leds=[(1, "G")]), latch)
    with build(2, backend=backend, latch=latch, readback=DAO, clock_hz=5_000_000) as lamps:
        show(lamps, words(2))
        assert lamps.open_leds() == [(1, "G")]
    assert not board.claimed
    np.testing.assert_array_equal(frames_of(trace_of(board, latch), 2)[-2], words(2))


def test_a_callers_bus_may_be_shared_and_stays_usable(board):
    hold_sti_high(board)
    if board.firmware == "micropython":
        bus = board.modules["machine"].SPI(0, sck=CKI, mosi=DAI)
    else:
        bus = board.modules["busio"].SPI(board.pin(CKI), board.pin(DAI))

    def use_elsewhere():
        if board.firmware == "micropython":
            bus.init(baudrate=8_000_000)
            bus.write(b"\x5a\xff\x00")
        else:
            assert bus.try_lock()
            bus.configure(baudrate=8_000_000)
            bus.write(b"\x5a\xff\x00")
            bus.unlock()

    with build(2, backend=bus) as lamps:
        use_elsewhere()
        show(lamps, words(2))
        periods = np.diff(trace_of(board)["CKI"].rising[-96:])
        assert periods.min() >= 1000 - 8  # the doubles put each edge on a system clock of 8 ns
    use_elsewhere()
    assert_frames(trace_of(board), [words(2)])


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"backend": "spi", "latch": None}, "automatic latch.*pass latch="),
        ({"backend": "spi", "data": 5}, "no free SPI bus"),
        ({"backend": "i2c"}, "backend='i2c'"),
        ({"latch": 30}, "STI=30 is not a pin"),
        ({"readback": CKI}, "CKI and DAO"),
    ],
)
def test_what_cannot_work_touches_no_pin(board, settings, message):
    with pytest.raises(ValueError, match=message):
        build(1, **settings)
    assert not board.touched_pins and not board.claimed


def test_with_no_room_in_pio_nothing_is_left_claimed(board):
    board.take_program_words(20)
    with pytest.raises(RuntimeError, match="program space is short"):
        build(1)
    assert not board.claimed


@pytest.mark.parametrize("backend", ["pio", "spi", "bitbang"])
def test_running_again_and_again_leaks_nothing(board, backend):
    for _ in range(5):
        lamps = build(1, backend=backend, readback=DAO, clock_hz=10_000_000)
    lamps.deinit()
    assert not board.claimed


def test_the_end_of_code_py_darkens_the_chain():
    with Board("circuitpython") as board:
        hold_sti_high(board)
        show(build(1, clock_hz=5_000_000), words(1))
        board.end_program()
        assert_frames(trace_of(board), [words(1)])
