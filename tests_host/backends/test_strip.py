"""The FL1934's backends on both firmwares' doubles."""

import sys
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest

from tests_host.doubles import Board
from tests_host.strips import assert_frames, frames_of, pixels, show


def build(*arguments, **settings):
    return import_module("ledwave").FL1934(*arguments, **settings)  # each board loads its own copy


def make_bus(board):
    """MOSI is GPIO 3."""
    if board.firmware == "micropython":
        return board.modules["machine"].SPI(0, sck=2, mosi=3)
    return board.modules["busio"].SPI(board.pin(2), board.pin(3))


@pytest.mark.parametrize("count", [1, 2, 3, 4, 30])
def test_quick_frames_stay_apart_and_drawing_never_reaches_the_wire(board, count):
    pictures = [pixels(count, seed) ^ seed for seed in range(8 if count < 5 else 3)]
    with build(5, count) as strip:
        for picture in pictures:
            show(strip, picture)
            strip.fill(0xFFFFFF)
    assert strip.backend == "pio" and not board.claimed
    trace = board.trace({"DIN": 5})
    assert trace["DIN"].edges[0] > 200_000
    assert_frames(trace, pictures)


def test_show_returns_while_the_frame_goes_out_and_needs_no_interrupt(board):
    picture = pixels(40)
    with build(5, 40) as strip:
        show(strip, picture)
        assert len(board.trace({"DIN": 5})["DIN"].rising) < 24
        board.mask_interrupts(1.6)
    assert_frames(board.trace({"DIN": 5}), [picture])


@pytest.mark.parametrize("mhz", [12, 20, 48, 62.5, 63, 100, 133, 150, 200, 300])
def test_pulses_fit_at_any_system_clock(firmware, mhz):
    picture = pixels(2)
    with Board(firmware, int(mhz * 1e6)) as board:
        with build(5, 2) as strip:
            show(strip, picture)
        assert_frames(board.trace({"DIN": 5}), [picture])


def test_a_zero_is_aimed_at_the_middle_of_its_window(board):
    with build(5, 1):
        pass
    starts, ends = board.trace({"DIN": 5})["DIN"].pulses()
    assert len(starts) == 24 and np.abs(ends - starts - 360).max() <= 10


def test_a_line_that_rested_high_is_low_for_a_reset_before_the_first_frame(board):
    board.drive(5, 1)
    board.run(0.1)
    with build(5, 2) as strip:
        board.drive(5, None)
        show(strip, pixels(2))
    line = board.trace({"DIN": 5})["DIN"]
    fall, rise = line.edges[line.edges >= 100_000][:2]
    assert fall in line.falling and rise - fall > 200_000


def test_a_system_clock_too_slow_for_the_windows_is_refused(firmware):
    with Board(firmware, 4_000_000) as board:
        with pytest.raises(ValueError, match="12 MHz"):
            build(5, 2, backend="pio")
        assert not board.touched_pins


@pytest.mark.parametrize("gpios", [(7, 6), (4, 2, 3), tuple(range(8, 16))])
def test_strips_in_any_pin_order_share_one_machine(board, gpios):
    pictures = [pixels(3 * len(gpios), seed) for seed in range(3)]
    with build(gpios, 3) as strips:
        assert len(board.claimed["state machines"]) == 1
        for picture in pictures:
            show(strips, picture)
    for at, gpio in enumerate(gpios):
        assert_frames(board.trace({"DIN": gpio}), [one[3 * at : 3 * at + 3] for one in pictures])


def test_strips_differ_in_length_and_colour_order(board):
    picture = pixels(10)
    with build((4, 3), (2, 5), color_order=("GRB", "BRG")) as strips:
        show(strips, picture)
    assert_frames(board.trace({"DIN": 4}), [picture[:2, [1, 0, 2]]])
    assert_frames(board.trace({"DIN": 3}), [picture[5:, [2, 0, 1]]])


def test_a_gap_between_the_pins_is_refused(board):
    with pytest.raises(ValueError, match="consecutive"):
        build((2, 4), 3)
    assert not board.touched_pins


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_backup_sends_a_dummy_pixel_and_then_the_frame(board, count):
    pictures = [pixels(count, seed) for seed in range(3)]
    with build(9, count, backup=2) as strip:
        for picture in pictures:
            show(strip, picture)
    assert not board.claimed
    assert_frames(board.trace({"DIN": 9, "FDIN": 2}), pictures)
    assert_frames(board.trace({"DIN": 2}), [np.vstack([[0, 0, 0], one]) for one in pictures])


def test_eight_drivers_fit_and_a_ninth_is_refused(board):
    strips = [build(gpio, 2) for gpio in range(8)]
    with pytest.raises(RuntimeError, match="deinit"):
        build(8, 2)
    for gpio, strip in enumerate(strips):
        show(strip, pixels(2, gpio))
    for strip in strips:
        strip.deinit()
    assert not board.claimed
    for gpio in range(8):
        assert_frames(board.trace({"DIN": gpio}), [pixels(2, gpio)])


def test_deinit_frees_only_its_own_program(board):
    first, second = build(4, 2), build(5, 2)
    first.deinit()
    with build((6, 7), 1), second:  # another program, which takes the words that came free
        show(second, pixels(2))
    assert not board.claimed
    assert_frames(board.trace({"DIN": 5}), [pixels(2)])


def test_running_again_and_again_beside_wifi_leaks_nothing(board):
    board.take_wifi()
    for _ in range(9):
        strip = build(5, 1)
    strip.deinit()
    assert not board.claimed


def test_spi_sends_each_frame_between_two_resets(board):
    pictures = [pixels(4, seed) for seed in range(2)]
    with build(3, 4, backend=make_bus(board)) as strip:
        for picture in pictures:
            show(strip, picture)
    assert strip.backend == "spi"
    assert_frames(board.trace({"DIN": 3}), pictures)


def offer_only(monkeypatch, rates):
    """As a port with a coarse divider does, round each request down to one of `rates`."""
    block = import_module("tests_host.doubles.chip.spi").Spi

    def set_rate(self, hz):
        self.hz = max([rate for rate in rates if rate <= hz] or rates[:1])

    monkeypatch.setattr(block, "set_rate", set_rate)


@pytest.mark.parametrize("mhz", [(2.5,), (2, 3), (3.125,), (5.25,), (6.25,), (2, 4, 8), (4.5, 9)])
def test_the_spi_code_follows_the_clock_obtained(board, monkeypatch, mhz):
    offer_only(monkeypatch, [int(rate * 1e6) for rate in mhz])
    with build(3, 2, backend=make_bus(board)) as strip:
        show(strip, pixels(2))
    assert_frames(board.trace({"DIN": 3}), [pixels(2)])


def test_an_spi_clock_that_no_code_fits_is_refused(board, monkeypatch):
    offer_only(monkeypatch, [2_000_000, 4_000_000])
    with pytest.raises(ValueError, match=r"\[2000000, 4000000\] Hz"):
        build(3, 2, backend=make_bus(board))
    assert not len(board.trace({"DIN": 3})["DIN"].edges)


def test_software_spi_and_a_second_pin_on_spi_are_refused():
    with Board("micropython") as board:
        with pytest.raises(ValueError, match="hardware SPI"):
            build(3, 2, backend=board.modules["machine"].SoftSPI(sck=2, mosi=3, miso=4))
        with pytest.raises(ValueError, match="one data pin"):
            build(3, 2, backup=4, backend=make_bus(board))


def test_bitstream_is_asked_for_the_middle_of_the_windows_and_given_a_reset():
    calls = []
    with Board("micropython") as board:

        def bitstream(pin, encoding, timing, data):
            calls.append((board.now_ns, pin, encoding, timing, bytes(data)))

        board.modules["machine"].bitstream = bitstream
        with build((9, 3), 2, backend="bitbang") as strips:
            show(strips, pixels(4))
        times, pins, encodings, timings, data = zip(*calls, strict=True)
        assert list(pins) == [board.pin(9), board.pin(3)] * 2
    assert data[0] + data[1] == pixels(4).tobytes() and data[2] == data[3] == bytes(6)
    assert (set(encodings), set(timings)) == ({0}, {(360, 990, 750, 600)})
    assert times[0] > 200_000 and times[2] - times[1] > 200_000


def test_bitstream_on_a_slow_processor_is_refused():
    with Board("micropython", 48_000_000) as board:
        board.modules["machine"].bitstream = None
        with pytest.raises(ValueError, match='48000000 Hz; pass backend="pio"'):
            build(3, 2, backend="bitbang")
        assert not board.touched_pins


def test_when_no_backend_fits_each_gives_its_reason():
    with Board("micropython", 48_000_000) as board:
        del board.modules["rp2"].DMA, board.modules["machine"].SPI
        board.modules["machine"].bitstream = None
        reasons = "(?s)'pio' needs an RP2.*'bitbang'.*48000000 Hz.*'spi' needs machine.SPI"
        with pytest.raises(ValueError, match=reasons):
            build(2, 8)


def test_neopixel_write_is_used_only_on_ports_whose_timing_fits(monkeypatch):
    sent = []
    with Board("circuitpython"):
        firmware = SimpleNamespace(neopixel_write=lambda output, data: sent.append(bytes(data)))
        sys.modules["neopixel_write"] = firmware
        port = import_module("ledwave.ports.circuitpython")
        monkeypatch.setattr(port, "sys", SimpleNamespace(platform="Atmel SAMD21"))
        with pytest.raises(ValueError, match="SAMD21"):
            build(3, 2, backend="bitbang")
        port.sys.platform = "nRF52840"
        with build(3, 2, backend="bitbang") as strip:
            show(strip, pixels(2))
    assert sent == [pixels(2).tobytes(), bytes(6)]


def test_the_end_of_code_py_darkens_the_strip():
    with Board("circuitpython") as board:
        show(build(5, 3), pixels(3))
        board.end_program()
        assert not frames_of(board.trace({"DIN": 5}), 3)[-1].any()


def test_spi_resets_the_strip_after_another_device_has_used_the_bus(board):
    bus = make_bus(board)
    strip = build(3, 2, backend=bus)
    other = import_module("ledwave.ports").load().spi_bus(bus, board.pin(3), None, None)
    other.configure(1_000_000, 0)
    other.write(b"\xff")
    since = board.now_ns
    show(strip, pixels(2))
    line = board.trace({"DIN": 3}).between(since - 1, board.now_ns)["DIN"]
    assert line.rising[0] - line.falling[0] > 200_000


def test_spi_does_not_rest_between_bytes(board):
    """RP2040 datasheet, 4.4.3.10: with phase 0 it would, and some ports raise MOSI there."""
    show(build(3, 2, backend=make_bus(board)), pixels(2))
    assert np.ptp(np.diff(board.trace({"DIN": 3})["DIN"].rising)) <= 8  # one system clock


def test_black_follows_a_whole_reset_after_ctrl_c_in_bitstream():
    times = []
    with Board("micropython") as board:

        def bitstream(*_):
            times.append(board.now_ns)
            if len(times) == 1:
                raise KeyboardInterrupt

        board.modules["machine"].bitstream = bitstream
        with pytest.raises(KeyboardInterrupt), build(3, 2, backend="bitbang") as strip:
            strip.show()
    assert times[1] - times[0] > 200_000


def test_two_programs_keep_their_own_words_where_circuitpython_shares_equal_ones():
    with Board("circuitpython") as board:
        rp2pio, programs = board.modules["rp2pio"], {}

        class SharingMachine(rp2pio.StateMachine):
            """Newer firmware knows a program by a hash of its words, not by its address."""

            def __init__(self, program, *given, **named):
                super().__init__(programs.setdefault(bytes(program), program), *given, **named)

        rp2pio.StateMachine = SharingMachine
        with build(4, 1) as short, build(5, 2) as long:
            show(short, pixels(1))
            show(long, pixels(2))
        assert_frames(board.trace({"DIN": 4}), [pixels(1)])
        assert_frames(board.trace({"DIN": 5}), [pixels(2)])
