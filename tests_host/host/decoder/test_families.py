"""Telling the families of S-PWM chips apart. The foreign waveforms follow open drivers."""

import numpy as np
import pytest

from ledwave_host import Signal, Trace
from ledwave_host.decoder import Known, decode
from ledwave_host.decoder.profile import make_profile
from tests_host.captures import resample
from tests_host.host.decoder.recording import keep, levels, panel, record, sampled
from tests_host.virtual.waveform import (
    ADDRESS,
    PRE_ACT,
    VSYNC,
    Controller,
    command,
    idle,
    join,
    overlay,
    shift,
    to_trace,
)

C = Controller(32, 8)
PICTURE = C.picture() * 512 + 511
WHITE = {"dp3364s": 8191, "dp3264s": 8191, "dp3265s": 8191}
KEYED_WHITE = {"fm6373": 16383, "icnd2055": 8191, "icnd1065l": 4095, "sm16380sh": 8191}


def word(value, le):
    return shift(np.full((6, 2), value), le)


def grey_clock_panel(lines=80):
    """An ICN2053 of 4 lines. A line lasts 80 clocks, or 6.4 us, and has 138 pulses on OE."""
    writes = [join(PRE_ACT, word(*write)) for write in ((0x0370, 4), (0xFFFF, 6), (0x40F3, 8))]
    frame = overlay(join(VSYNC, C.upload(PICTURE)), idle(2500))
    wave = join(PRE_ACT, command(12), VSYNC, *writes, frame, frame, VSYNC)
    trace = to_trace(overlay(wave, (np.arange(lines) % 4).repeat(80) << ADDRESS))
    pulses = 6400 * np.arange(lines)[:, None] + 200 + 20 * np.arange(2 * 138)
    return Trace({**trace, "OE": Signal(0, pulses.ravel())}, 0, trace.end_ns)


def test_a_grey_clock_on_oe_gives_the_size_rates_registers_and_picture():
    result = decode(resample(grey_clock_panel(), 10), 10)
    assert "grey clock on OE" in result.identity and "no driver" in result.identity
    for label, text in {
        "Size": "32x8",
        "Scan": "1/4",
        "Grey clock": "25 MHz, 138 a line on 78 of 78 lines",
        "Refresh": "39.06 kHz",
        "Frame": "5 kHz",
    }.items():
        assert result.facts[label] == text
    written = {register.name: register.values[0] for register in result.registers}
    assert written == {"LE 4": "0370", "LE 6": "FFFF", "LE 8": "40F3"}
    assert np.array_equal(result.picture.levels, PICTURE)


@pytest.mark.parametrize("pins", ["OE A B", "CLK LAT OE"])
def test_a_few_pins_show_a_grey_clock(pins):
    assert "grey clock" in decode(keep(grey_clock_panel(), pins)).identity


def test_a_grey_clock_may_have_more_edges_than_row_and_is_never_played_as_row():
    trace = grey_clock_panel(lines=15_000)
    assert decode(trace).facts["Grey clock"].endswith("14,998 lines")
    with pytest.raises(ValueError, match="grey clock, which the DP3369S does not take"):
        decode(trace, chip="dp3369s")


def test_commands_of_no_known_family_are_called_unknown_and_listed():
    frame = join(command(7), word(0x1234, 9), C.upload(PICTURE))
    result = decode(to_trace(join(*[overlay(frame, C.scan())] * 3)))
    assert result.identity.startswith("unknown") and result.faults == []
    assert result.commands[1].endswith("LE 9 1234")
    assert decode(keep(to_trace(frame), "CLK")).identity.startswith("unknown")


def test_key_words_name_the_family_and_every_write_is_listed():
    sent = [0x00AA, 0x01AA, 0x0203, 0x0055, 0x0155]
    opening = join(VSYNC, idle(12), command(11), idle(3), PRE_ACT, idle(9))
    frame = join(opening, *(word(value, 5) for value in sent), C.upload(PICTURE >> 2))
    trace = to_trace(join(frame, frame, VSYNC))
    result = sampled(trace)
    assert "key words" in result.identity and result.faults == []
    assert [line[-4:] for line in result.commands if "WR_CFG" in line] == [
        f"{value:04X}" for value in sent * 2
    ]
    assert [register[:2] for register in result.registers] == [("0x02", ("03",) * 3)]
    assert "key words" in sampled(keep(trace, "CLK LAT")).identity
    assert "not the DP3365S's" in sampled(trace, chip="dp3365s").notes[0]


def test_a_depuw_chip_is_not_told_from_its_kin_and_its_name_sets_the_full_scale():
    factory = Controller(groups=2, length=256, multiplier=4, period=80)
    del factory.registers[0x14]
    trace = to_trace(factory.play([factory.picture() // 2]))
    guessed, named = decode(trace), decode(trace, chip="dp3364s")
    assert "do not tell" in guessed.notes[0] and "DP3364S" in guessed.notes[0]
    assert (guessed.picture.full_scale, named.picture.full_scale) == (511, 255)
    assert "the chip is a guess" in make_profile(guessed, "")[0]["notes"]


def test_a_sibling_that_never_sends_w12_breaks_only_inferred_rules():
    factory = Controller()
    factory.scan_lines = lambda: [factory.line(n % 3) for n in range(9)]  # 3 groups of 4
    faults, warnings = decode(to_trace(factory.play([factory.picture()] * 4))).verdict()
    assert not faults and {"w12-missing", "cycle-cut-short"} == {each.rule for each in warnings}


@pytest.mark.parametrize(
    ("chip", "keys"),
    [
        *((chip, {}) for chip in WHITE),
        *((chip, {"groups": 20}) for chip in KEYED_WHITE),
        ("fm6373", {"groups": 22, "align": "left", "data_edge": "rising", "rows": "token"}),
    ],
)
def test_our_waveform_of_each_chip_gives_its_picture_and_a_profile_that_repeats_it(chip, keys):
    trace, picture = record(panel(chip, **keys))
    result = decode(resample(trace, 10), 10, chip)
    white = (WHITE | KEYED_WHITE)[chip]
    assert result.faults == [] and result.picture.full_scale == white
    assert np.array_equal(result.picture.levels, levels(picture, white))
    profile, gaps = make_profile(result, "")
    copy, _ = record(profile)
    assert gaps == [] and all(np.array_equal(copy[n].edges, trace[n].edges) for n in trace)

    guessed = decode(trace)
    assert ("key words" in guessed.identity) == (chip in KEYED_WHITE) and guessed.faults == []
    assert (guessed.chip == "sm16380sh") == (chip == "sm16380sh")
    assert np.array_equal(guessed.picture.levels, result.picture.levels)


@pytest.mark.parametrize("chip", ["fm6373", "sm16380sh"])
def test_a_keyed_capture_has_no_fault_wherever_it_starts(chip):
    trace, _ = record(panel(chip, groups=20), frames=4)
    commands = trace["LAT"].falling[np.array(trace.high_widths("LAT")) > 1]
    anywhere = np.random.default_rng(0).integers(0, trace.end_ns * 0.9, 10)
    for start in *anywhere, *commands[-20:-10] - 130:
        result = sampled(trace.between(int(start), trace.end_ns - 999), 20, chip=chip)
        assert result.faults == [], start


def test_like_gives_a_depuw_chip_s_alignment():
    original = panel("dp3364s", align="left")
    trace, picture = record(original)
    result = decode(trace, chip="dp3364s", known=Known(original))
    assert result.faults == [] and np.array_equal(result.picture.levels, levels(picture, 8191))
