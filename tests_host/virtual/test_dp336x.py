"""What the virtual panel makes of legal waveforms."""

import numpy as np
import pytest

from ledwave_host.trace import Trace
from ledwave_host.virtual import VirtualDP3365S, VirtualDP3369S
from tests_host.virtual.waveform import (
    ADDRESS,
    LE,
    PRE_ACT,
    SDR,
    VSYNC,
    Controller,
    idle,
    join,
    to_trace,
)

C = Controller()
PICTURE = C.picture()


def played(wave, controller=C, chip=VirtualDP3365S, **timing):
    panel = chip(controller.width, controller.height).feed(to_trace(wave, **timing))
    panel.check()
    return panel


@pytest.mark.parametrize("chip", [VirtualDP3365S, VirtualDP3369S])
@pytest.mark.parametrize(
    "controller",
    [
        C,
        Controller(16, 2, groups=1),
        Controller(48, 26, groups=3, length=4, multiplier=4),
        Controller(128, 64, groups=64, length=256, multiplier=3, period=128),
    ],
)
def test_each_picture_shows_in_the_cycle_after_its_vsync(chip, controller):
    pictures = [controller.picture(seed) for seed in range(3)]
    panel = played(controller.play(pictures), controller, chip)
    assert np.array_equal([frame.levels for frame in panel.frames], pictures)
    assert panel.full_scale == panel.frames[0].full_scale == controller.steps - 1
    assert panel.registers == controller.registers


def test_the_first_word_of_latch_1_of_line_5_is_column_1_and_the_second_is_column_17():
    controller = Controller(32, 16)
    upload = idle(8 * 16 * 32)
    upload[31::32] = LE
    latch = (5 * 16 + 1) * 32
    upload[latch + 15] |= 0b000001  # R1, first word, bit 0
    upload[latch + 29] |= 0b100000  # B2, second word, bit 2
    levels = played(
        join(controller.configure(), upload, VSYNC, controller.scan()), controller
    ).levels
    assert (levels[5, 1, 0], levels[13, 17, 2], levels.sum()) == (1, 4, 5)


@pytest.mark.parametrize(
    ("signal", "line", "latch", "word", "pixel"),
    [
        (0, 0, 0, 0, [0, 0, 0]),
        (1, 0, 15, 0, [0, 15, 1]),
        (2, 0, 0, 7, [0, 112, 2]),
        (3, 0, 0, 0, [32, 0, 0]),
        (4, 5, 3, 2, [37, 35, 1]),
        (5, 31, 15, 7, [63, 127, 2]),
    ],
)
def test_word_k_of_latch_j_is_column_16k_plus_j_from_the_left(signal, line, latch, word, pixel):
    controller = Controller(128, 64, groups=1)
    upload = idle(32 * 16 * 128)
    upload[127::128] = LE
    upload[(line * 16 + latch) * 128 + word * 16 + 15] |= 1 << signal
    panel = played(join(controller.configure(), upload, VSYNC, controller.scan()), controller)
    assert np.argwhere(panel.levels).tolist() == [pixel]
    y, x, _ = pixel
    assert panel.image().getbbox() == (x, y, x + 1, y + 1)


def test_the_datasheets_example_sets_register_7_to_0x9d():
    word = np.array([int(bit) * 0b111111 for bit in "0000011110011101"])
    word[-5:] |= LE
    panel = VirtualDP3369S(16, 2).feed(to_trace(join(PRE_ACT, word, idle(1))))
    assert panel.registers == {0x07: 0x9D}
    assert panel.commands[-1] == (32 * 80, "WR_CFG", 5, 0x07, 0x9D)


def test_commands_have_the_datasheets_names():
    panel = played(join(SDR, VSYNC, C.write(2, 2), C.upload(PICTURE), idle(1)))
    names = [command.name for command in panel.commands]
    assert names == ["SDR", "VSYNC", "PRE_ACT", "WR_CFG"] + ["DATA_LATCH"] * 48
    assert [command.clocks for command in panel.commands[:5]] == [15, 3, 14, 5, 1]
    panel.commands.clear()
    assert len(panel.commands) == 0


def test_registers_may_differ_by_colour_and_chip():
    panel = played(join(C.write(2, 2), C.write(8, np.arange(12).reshape(6, 2)), idle(1)))
    assert panel.registers == {2: 2}
    assert panel.registers_of("G1") == {2: 2, 8: 3}  # the last word stays nearest the input
    assert panel.registers_of("B2", chip=1) == {2: 2, 8: 10}


def test_only_the_dp3365s_has_the_long_line_bit():
    controller = Controller(length=1024, multiplier=4, period=260)
    wave = join(controller.configure(), idle(1))
    assert played(wave, chip=VirtualDP3365S).full_scale == 4 * 1024 - 1
    assert played(wave, chip=VirtualDP3369S).full_scale == 4 * 512 - 1


def test_sixteen_bits_come_through():
    controller = Controller(16, 2, groups=128, length=512, multiplier=4, period=131)
    picture = controller.picture()
    picture[0, 0] = 0xFFFF
    assert np.array_equal(played(controller.play([picture]), controller).levels, picture)


def test_idle_clocks_with_any_data_may_lie_anywhere():
    random = np.random.default_rng(1)
    writes = [part for item in C.registers.items() for part in (VSYNC, PRE_ACT, C.wr_cfg(*item))]
    parts = [*writes, *C.latches(PICTURE), VSYNC, *C.scan_lines()]
    wave = join(*(join(part, random.integers(0, 64, random.integers(50))) for part in parts))
    assert np.array_equal(played(wave).levels, PICTURE)


def test_a_cycle_is_complete_when_its_last_line_has_run_its_length():
    wave = C.play([PICTURE])[: -(32 - 22)]
    early = played(wave[:-1])
    assert early.frames == [] and not early.levels.any()
    (frame,) = played(wave).frames
    assert frame.time_ns == len(wave) * 80 - 40


def test_identical_frames_share_an_array_that_outlives_the_list():
    panel = played(C.play([PICTURE, PICTURE, C.picture(1)]))
    first, second, third = (frame.levels for frame in panel.frames)
    assert first is second and not first.flags.writeable
    panel.frames.clear()
    assert panel.levels is third


def test_light_falls_on_the_row_that_the_address_selects():
    lines = [C.line((1, 0, 3)[slot % 3], 4 if slot else 12) for slot in range(12)]
    expected = PICTURE[[1, 0, 2, 4, 3, 5]]
    expected[[2, 5]] = 0  # there is no row 3
    assert np.array_equal(played(join(C.start(PICTURE), *lines)).levels, expected)


def test_each_group_carries_an_even_share_of_the_light():
    picture = np.zeros_like(PICTURE)
    picture[0] = 100
    lines = C.scan_lines()
    lines[3] = C.line(2)
    assert played(join(C.start(picture), *lines)).levels[:3, 0, 0].tolist() == [75, 0, 25]


def test_address_pins_that_the_panel_lacks_do_nothing():
    assert np.array_equal(played(C.play([PICTURE]) | 0b11100 << ADDRESS).levels, PICTURE)


def test_absent_signals_are_low():
    controller = Controller(16, 2)
    picture = controller.picture()
    trace = to_trace(controller.play([picture]))
    bare = Trace({name: trace[name] for name in ("G1", "CLK", "LAT", "OE")}, 0, trace.end_ns)
    panel = VirtualDP3369S(16, 2).feed(bare)
    panel.check()
    assert np.array_equal(panel.levels, picture * [[[0, 1, 0]], [[0, 0, 0]]])
    assert panel.registers == controller.registers


@pytest.mark.parametrize(
    ("value", "clocks", "lit"),
    [(127, 0, False), (127, 10, True), (8, 10, False), (0, 10, False), (127, 22, False)],
)
def test_lit_tells_whether_the_trace_ends_with_an_output_on(value, clocks, lit):
    assert played(join(C.start(np.full_like(PICTURE, value)), C.scan()[:clocks])).lit is lit


@pytest.mark.parametrize("offset", range(0, 1600, 123))
def test_after_a_power_cycle_rotating_registers_bring_the_picture_back(offset):
    trace = to_trace(C.play([PICTURE] * 11))
    cut = (len(C.start(PICTURE)) + len(C.cycle(PICTURE)) + offset) * 80
    panel = VirtualDP3365S(32, 6).feed(trace.between(0, cut))
    assert panel.levels.any()
    panel.power_cycle()
    assert (panel.registers, panel.lit, panel.levels.any()) == ({}, False, False)
    panel.frames.clear()
    panel.feed(trace.between(cut, trace.end_ns)).check()
    # Cycle 7 of 0 to 10 rewrites 0x02. Cycles 1 and 8 open with 0x03, which a later cut loses.
    dark_until = 7 if offset == 0 else 8
    assert np.array_equal([frame.levels for frame in panel.frames], [PICTURE] * (10 - dark_until))


def test_rules_are_strict_again_once_the_registers_are_back():
    panel = VirtualDP3365S(32, 6)
    panel.power_cycle()
    panel.feed(to_trace(join(C.scan(), C.play([PICTURE]), C.line(0))))
    assert [fault.rule for fault in panel.faults] == ["row-surplus"]


def test_a_controller_may_start_afresh_with_sdr():
    assert len(played(join(C.play([PICTURE]), C.play([PICTURE]))).frames) == 2


@pytest.mark.parametrize(
    ("size", "words"),
    [((20, 8), "width=20"), ((0, 8), "width=0"), ((16, 7), "height=7"), ((16, 66), "at most 64")],
)
def test_an_impossible_size_is_refused(size, words):
    with pytest.raises(ValueError, match=words):
        VirtualDP3365S(*size)


def test_bad_arguments_are_named():
    trace = to_trace(idle(4))
    panel = VirtualDP3365S(16, 2).feed(trace)
    with pytest.raises(ValueError, match="320 ns have been fed"):
        panel.feed(trace)
    with pytest.raises(ValueError, match="no LAT, OE"):
        panel.feed(Trace({"CLK": trace["CLK"]}, 320, 400))
    with pytest.raises(ValueError, match="signal='R'"):
        panel.registers_of("R")
    with pytest.raises(ValueError, match="chip=1"):
        panel.registers_of("R1", 1)
