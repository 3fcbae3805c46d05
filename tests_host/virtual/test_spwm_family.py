"""The S-PWM chips beyond the DP3365S, on waveforms written from what proven drivers send."""

from itertools import pairwise

import numpy as np
import pytest

from ledwave_host import Signal, Trace, virtual
from tests_host.virtual.waveform import (
    DDR,
    LE,
    SDR,
    VSYNC,
    Controller,
    idle,
    join,
    overlay,
    shift,
    to_trace,
)

FIVE_WORDS = (0x00AA, 0x01AA, None, 0x0055, 0x0155)  # None is the register
SIX_WORDS = (0x00AA, 0x01AA, None, 0xF003, 0x0055, 0x0155)
GAPS_OF_8 = ((3, 8), (11, 8), (14, 8))
SENT = {
    "FM6373": {"depth": 14},
    "ICND2055": {"depth": 13, "commands": GAPS_OF_8},
    "ICND1065L": {"depth": 12},
    "SM16380SH": {
        "depth": 13,
        "commands": ((3, 6), (14, 8)),
        "words": SIX_WORDS,
        "between": 8,
        "wide": 10,
    },
}


class KeyedController(Controller):
    """Three lines of 32 LEDs. The address changes 28 clocks before ROW."""

    def __init__(self, chip="FM6373", **changes):
        super().__init__(period=128)
        usual = {"commands": ((3, 12), (11, 3), (14, 9)), "words": FIVE_WORDS, "between": 0}
        vars(self).update(usual | {"wide": 12, "lead": 28} | SENT[chip] | changes)
        self.steps = 1 << self.depth

    def opening(self):
        return join(*(join(idle(le) | LE, idle(gap)) for le, gap in self.commands))

    def keyed(self, register):
        words = [np.broadcast_to(register if one is None else one, (6, 2)) for one in self.words]
        return join(*(join(shift(one, le=5), idle(self.between)) for one in words))

    def rows(self, slots=15, widths=None, addresses=None):
        widths, addresses = {0: self.wide} | (widths or {}), addresses or {}
        return join(
            *(
                join(
                    self.line(addresses.get(n, n % 3), widths.get(n, 4), self.period - self.lead),
                    idle(self.lead) | addresses.get(n + 1, (n + 1) % 3) << 6,
                )
                for n in range(slots)
            )
        )

    def frame(self, picture, rows=(), register=0x0202):
        data = join(self.keyed(register), self.upload(picture))
        return join(idle(1), self.opening(), overlay(data, join(idle(0), *rows)))

    def show(self, picture, **rows):
        frames = self.frame(picture), self.frame(picture, [self.rows(**rows)])
        return join(*frames, idle(1), self.opening())


def fed(chip, wave, **options):
    return getattr(virtual, "Virtual" + chip)(32, 6, **options).feed(to_trace(wave))


def rules(panel):
    return {fault.rule for fault in panel.faults}


def plain(value):
    return np.full((6, 32, 3), value)


def depuw(groups=2):
    """Register 0x04 is 0x3F, as in every proven driver."""
    return Controller(groups=groups, length=256, multiplier=3, period=128)


@pytest.mark.parametrize("chip", ["DP3364S", "DP3264S", "DP3265S"])
@pytest.mark.parametrize("groups, white", [(64, 8191), (128, 16383)])
def test_a_line_has_128_ticks_whatever_register_4_says(chip, groups, white):
    picture = depuw().picture() * 31 % (white + 1)
    panel = fed(chip, depuw(groups).play([picture]))
    assert panel.faults == [] and panel.full_scale == white
    assert np.array_equal(panel.levels, picture)


@pytest.mark.parametrize(
    "chip, level, section",
    [("DP3364S", 5, "10.8.5"), ("DP3264S", 255, "inferred"), ("DP3265S", 255, "inferred")],
)
def test_too_large_a_value_wraps_or_clips(chip, level, section):
    panel = fed(chip, depuw().play([plain(256 + 5)]))
    assert (panel.levels == level).all()
    assert [(fault.rule, fault.section) for fault in panel.faults] == [("grey-overflow", section)]


@pytest.mark.parametrize("chip", SENT)
def test_a_keyed_chip_shows_each_picture_once_a_frame(chip):
    sender = KeyedController(chip)
    one, two = sender.picture(1), sender.picture(2)
    frames = [sender.frame(picture, [sender.rows()]) for picture in (two, two)]
    panel = fed(chip, join(sender.frame(one), *frames))
    assert panel.faults == [] and panel.registers == {0x02: 2}
    assert np.array_equal([frame.levels for frame in panel.frames], [one, two])
    assert panel.full_scale == 2 ** SENT[chip]["depth"] - 1
    assert panel.refresh_hz == pytest.approx(5 * panel.frame_hz)
    assert (panel.mode, panel.knee, panel.gain) == (None, None, (None,) * 3)


@pytest.mark.parametrize(
    "chip, changes",
    [
        ("FM6373", {"commands": GAPS_OF_8, "lead": 38}),
        ("ICND1065L", {"period": 52, "lead": 0}),
        ("SM16380SH", {"commands": GAPS_OF_8, "words": FIVE_WORDS}),
        ("SM16380SH", {"period": 232}),
    ],
)
def test_what_another_proven_driver_sends_is_legal(chip, changes):
    panel = fed(chip, KeyedController(chip, **changes).show(plain(9)))
    assert panel.faults == [] and (panel.levels == 9).all()


@pytest.mark.parametrize(
    "words", [(None,), FIVE_WORDS[1:], FIVE_WORDS[:-1], FIVE_WORDS[::-1], SIX_WORDS]
)
def test_a_write_without_its_keys_does_not_take(words):
    panel = fed("FM6373", KeyedController(words=words).frame(plain(0)))
    assert panel.registers == {} and rules(panel) == {"write-not-keyed"}


def test_only_the_chips_that_saw_the_keys_take_the_write():
    words = (np.array([0x00AA, 0]), *FIVE_WORDS[1:])  # the far chip's word goes first
    panel = fed("FM6373", KeyedController(words=words).frame(plain(0)))
    assert [panel.registers_of("R1", chip) for chip in (0, 1)] == [{}, {0x02: 2}]
    assert rules(panel) == {"write-not-keyed"}


@pytest.mark.parametrize("register", [0x0000, 0x0100, 0xF000, 0x0BFF])
def test_any_address_between_the_keys_is_a_plain_register(register):
    panel = fed("FM6373", KeyedController().frame(plain(0), register=register))
    assert panel.faults == [] and panel.registers == {register >> 8: register & 0xFF}


@pytest.mark.parametrize(
    "rule, chip, changes, rows",
    [
        ("command-order", "FM6373", {"commands": ((3, 8), (14, 8))}, {}),
        ("idle-too-short", "FM6373", {"commands": ((3, 7), (11, 3), (14, 8))}, {}),
        ("idle-too-short", "FM6373", {"commands": ((3, 8), (11, 2), (14, 8))}, {}),
        ("idle-too-short", "FM6373", {"commands": ((3, 8), (11, 3), (14, 7))}, {}),
        ("idle-too-short", "ICND2055", {"commands": ((3, 8), (11, 7), (14, 8))}, {}),
        ("idle-too-short", "SM16380SH", {"between": 7}, {}),
        ("row-width", "SM16380SH", {"wide": 12}, {}),
        ("row-width", "FM6373", {"wide": 10}, {}),
        ("w12-missing", "FM6373", {"wide": 4}, {}),
        ("w12-misplaced", "FM6373", {}, {"widths": {3: 12}}),
        ("cycle-cut-short", "FM6373", {}, {"slots": 16}),
        ("row-change-while-lit", "FM6373", {"lead": 39}, {}),
    ],
)
def test_a_waveform_that_breaks_one_rule_gets_that_fault_alone(rule, chip, changes, rows):
    panel = fed(chip, KeyedController(chip, **changes).show(plain(9), **rows))
    assert {(fault.rule, fault.section) for fault in panel.faults} == {(rule, "inferred")}


@pytest.mark.parametrize("command", [SDR, DDR])
def test_a_keyed_chip_has_no_edge_commands(command):
    panel = fed("FM6373", join(command, KeyedController().show(plain(9))))
    assert rules(panel) == {"unknown-command"} and (panel.levels == 9).all()


def test_the_two_families_stay_dark_for_each_other():
    assert not fed("FM6373", depuw().play([plain(9)])).frames
    assert not fed("DP3364S", KeyedController().show(plain(9))).frames


def test_a_later_pass_that_lights_other_rows_is_a_frame_too():
    panel = fed("FM6373", KeyedController().show(plain(9), addresses={13: 0}))
    assert [frame.levels[:3, 0, 0].tolist() for frame in panel.frames] == [[9, 9, 9], [18, 0, 9]]


def test_a_keyed_chip_comes_back_after_a_power_cut():
    wave = KeyedController().show(plain(9))
    trace = to_trace(join(wave, wave))
    panel = virtual.VirtualFM6373(32, 6).feed(trace.between(0, 80 * len(wave)))
    panel.power_cycle()
    assert not panel.levels.any()
    panel.feed(trace.between(80 * len(wave), trace.end_ns))
    assert panel.faults == [] and (panel.levels == 9).all()


def test_a_keyed_trace_may_be_cut_anywhere():
    sender = KeyedController("SM16380SH", between=7)
    trace = to_trace(sender.show(sender.picture()))
    whole, parts = virtual.VirtualSM16380SH(32, 6).feed(trace), virtual.VirtualSM16380SH(32, 6)
    for start, end in pairwise([*range(0, trace.end_ns, 2777), trace.end_ns]):
        parts.feed(trace.between(start, end))
    assert parts.faults == whole.faults != [] and np.array_equal(parts.levels, sender.picture())


def test_depth_and_align_say_which_bits_are_the_grey_value():
    wave = KeyedController().show(plain(0x1234))
    assert (fed("FM6373", wave, align="left").levels == 0x048D).all()
    assert (fed("FM6373", wave, align="left", depth=12).levels == 0x123).all()
    narrow = fed("FM6373", wave, depth=12)
    assert (narrow.levels == 0x234).all() and rules(narrow) == {"grey-overflow"}
    by_registers = fed("DP3364S", depuw().play([plain(0x1234)]), align="left")  # 8 bits
    assert (by_registers.levels == 0x12).all() and by_registers.faults == []


def test_data_that_changes_on_the_rising_edge_is_taken_on_the_falling_one():
    usual = to_trace(KeyedController().show(plain(9)))
    inverted = Trace({**usual, "CLK": Signal(1, usual["CLK"].edges)}, 0, usual.end_ns)
    panel = virtual.VirtualFM6373(32, 6, data_edge="rising").feed(inverted)
    assert panel.faults == [] and (panel.levels == 9).all()
    assert "setup-hold" in rules(virtual.VirtualFM6373(32, 6).feed(inverted))
    assert "setup-hold" in rules(virtual.VirtualFM6373(32, 6, data_edge="rising").feed(usual))


@pytest.mark.parametrize(
    "name, value", [("align", "top"), ("data_edge", "both"), ("depth", 17), ("rext_ohms", 1000)]
)
def test_a_setting_that_cannot_be_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=name):
        fed("FM6373", VSYNC, **{name: value})
