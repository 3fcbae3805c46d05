"""The virtual FL1934 strip, on waveforms built from the datasheet's figures."""

from itertools import pairwise

import numpy as np
import pytest

from ledwave_host import Signal, Trace, VirtualFL1934
from ledwave_host.virtual.strip.fl1934 import RULES

PIXELS = np.arange(1, 19).reshape(6, 3) * 13
RESET = 300_000


def pulses(pixels=PIXELS, *, t0h=360, t1h=720, period=1250, low_after=(), reset=RESET):
    """A frame as a row of (high, low) times for each bit."""
    highs = np.where(np.unpackbits(np.array(pixels, np.uint8)), t1h, t0h)
    times = np.column_stack([highs, period - highs])
    for bit, low in {-1: reset, **dict(low_after)}.items():
        times[bit, 1] = low
    return times


def wave(*frames, lead=RESET, name="DIN"):
    times = np.cumsum([lead, *np.concatenate(frames).ravel()])
    return Trace({name: Signal(0, times[:-1])}, 0, int(times[-1]))


def fed(trace, cuts=(), **options):
    strip = VirtualFL1934(6, **options)
    for start, end in pairwise([0, *sorted(np.clip(cuts, 0, trace.end_ns)), trace.end_ns]):
        strip.feed(trace.between(int(start), int(end)))
    return strip


def rules(trace):
    return {fault.rule for fault in fed(trace).faults}


def with_din(trace, *edges):
    return Trace({**trace, "DIN": Signal(0, np.array(edges, np.int64))}, 0, trace.end_ns)


BROKEN = [
    ("high-time", wave(pulses(t0h=309))),
    ("high-time", wave(pulses(t0h=411))),
    ("high-time", wave(pulses(t1h=649))),
    ("high-time", wave(pulses(t1h=1001))),
    ("bit-too-short", wave(pulses(period=1249))),
    ("bit-too-long", wave(pulses(period=2501))),
    ("gap-ambiguous", wave(pulses(low_after={7: 50_001}))),
    ("gap-ambiguous", wave(pulses(reset=200_000), pulses())),
    ("partial-pixel", wave(pulses(PIXELS.ravel()[:-1]))),
    ("reset-missing", wave(pulses(), lead=200_000)),
    ("idle-high", wave(pulses(), [[5000, 0]]).between(0, wave(pulses()).end_ns + 4000)),
]


@pytest.mark.parametrize(("rule", "trace"), BROKEN)
def test_a_waveform_that_breaks_one_rule_gets_that_fault_alone(rule, trace):
    assert rules(trace) == {rule}


def test_a_line_that_is_high_from_the_start_also_lacks_its_first_reset():
    trace = Trace({"DIN": Signal(1, np.array([], np.int64))}, 0, 10_000)
    assert rules(trace) == {"idle-high", "reset-missing"}


def test_every_rule_has_a_waveform_that_breaks_it():
    assert {rule for rule, _ in BROKEN} == set(RULES)


@pytest.mark.parametrize(
    "timing",
    [
        {"t0h": 310, "t1h": 650},
        {"t0h": 410, "t1h": 1000},
        {"period": 2500},
        {"low_after": {7: 50_000, 23: 50_000}},
        {"reset": 200_001},
    ],
)
def test_timing_at_its_limit_is_legal(timing):
    strip = fed(wave(pulses(**timing), pulses(**timing), lead=200_001))
    assert strip.faults == []
    assert [frame.levels.tolist() for frame in strip.frames] == [[PIXELS.tolist()]] * 2


def test_the_first_24_bits_are_red_green_and_blue_of_the_nearest_chip_msb_first():
    bits = "100000000000001100000000"
    times = [(720, 530) if bit == "1" else (360, 890) for bit in bits]
    strip = fed(wave(times[:-1], [(360, RESET)]))
    assert strip.frames[0].levels[0, :2].tolist() == [[128, 3, 0], [0, 0, 0]]


def test_outputs_change_only_at_the_reset():
    trace = wave(pulses())
    due = int(trace["DIN"].edges[-1]) + 200_000
    strip = VirtualFL1934(6).feed(trace.between(0, due))
    assert strip.frames == [] and not strip.levels.any()
    assert [frame.time_ns for frame in strip.feed(trace.between(due, due + 1)).frames] == [due]


def test_chips_that_get_no_whole_pixel_keep_their_colour():
    strip = fed(wave(pulses(), pulses([9, 9, 9, 9])))
    assert strip.levels[0].tolist() == [[9, 9, 9], *PIXELS[1:].tolist()]


def test_surplus_pixels_leave_the_strip():
    strip = VirtualFL1934(2).feed(wave(pulses()))
    assert strip.faults == [] and np.array_equal(strip.levels[0], PIXELS[:2])


@pytest.mark.parametrize(
    ("zigzag", "chips"), [(False, [[0, 1], [2, 3], [4, 5]]), (True, [[0, 1], [3, 2], [4, 5]])]
)
def test_a_strip_folds_into_rows(zigzag, chips):
    assert np.array_equal(fed(wave(pulses()), width=2, zigzag=zigzag).levels, PIXELS[chips])


def test_a_strip_listens_to_its_own_signal():
    assert np.array_equal(fed(wave(pulses(), name="DIN3"), signal="DIN3").levels[0], PIXELS)


@pytest.mark.parametrize(
    ("dead", "lit"),
    [([0], "011111"), ([2], "110111"), ([1, 3], "101011"), ([2, 3], "110000"), ([0, 1], "000000")],
)
def test_a_chain_survives_single_dead_chips_and_ends_at_two_neighbours(dead, lit):
    expected = PIXELS * [[int(digit)] for digit in lit]
    assert np.array_equal(fed(wave(pulses()), dead=dead).levels[0], expected)


BACKUP = pulses([[0, 0, 0], *PIXELS])


def test_with_din_silent_the_first_chip_takes_fdin_after_a_dummy_pixel():
    trace = with_din(wave(BACKUP, name="FDIN"))
    assert np.array_equal(fed(trace).levels[0], PIXELS)
    assert not fed(trace, dead=[0]).levels.any()


@pytest.mark.parametrize(("silence", "frames"), [(299_000_000, 1), (301_000_000, 2)])
def test_fdin_is_ignored_until_din_has_been_silent_for_300_ms(silence, frames):
    trace = with_din(wave(BACKUP, name="FDIN", lead=silence), *wave(pulses())["DIN"].edges)
    assert len(fed(trace).frames) == frames


def test_fdin_is_checked_too():
    trace = with_din(wave(pulses(t0h=250), name="FDIN"))
    assert fed(trace).faults[0].message.startswith("FDIN was high for 250 ns")


def test_an_output_sinks_14_milliamps_while_it_is_on():
    strip = fed(wave(pulses([[255, 255, 255], [51, 0, 0]])))
    assert strip.milliamps == pytest.approx(42 + 14 / 5)


@pytest.mark.parametrize("trace", [wave(pulses(), pulses(PIXELS[::-1]))] + [t for _, t in BROKEN])
def test_cuts_change_nothing(trace):
    def seen(cuts):
        strip = fed(trace, cuts)
        return [(frame.time_ns, frame.levels.tolist()) for frame in strip.frames], strip.faults

    frames, faults = whole = seen(())
    random = np.random.default_rng(0)
    times = [time for time, _ in frames] + [fault.time_ns for fault in faults[:3]]
    times += list(random.permutation(trace["DIN"].edges)[:15])
    assert seen([time + offset for time in times for offset in (-1, 0, 1)]) == whole


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [(0, {}, "count=0"), (6, {"width": 4}, "divisor of 6"), (6, {"dead": [6]}, "0 to 5")],
)
def test_an_impossible_strip_is_refused(count, options, message):
    with pytest.raises(ValueError, match=message):
        VirtualFL1934(count, **options)
