"""However a trace is cut into parts, the panel sees the same."""

from itertools import pairwise

import numpy as np
import pytest

from ledwave_host.trace import Signal, Trace
from ledwave_host.virtual import VirtualDP3365S
from tests_host.virtual.broken import BROKEN, REXT_OHMS, C
from tests_host.virtual.waveform import DDR, SDR, VSYNC, idle, join, to_ddr_trace, to_trace

WAVE = C.play([C.picture(seed) for seed in range(3)])


def seen(trace, cuts=()):
    panel = VirtualDP3365S(32, 6, rext_ohms=REXT_OHMS)
    for start, end in pairwise([0, *sorted(np.clip(cuts, 0, trace.end_ns)), trace.end_ns]):
        panel.feed(trace.between(int(start), int(end)))
    frames = [(frame.time_ns, frame.full_scale, frame.levels.tolist()) for frame in panel.frames]
    state = panel.registers, panel.lit, panel.ddr, panel.refresh_hz, panel.milliamps
    return frames, panel.faults, list(panel.commands), state


def cuts_near(times, random, count):
    return random.choice(times, count) + random.choice([-40, -8, -1, 0, 0, 1, 1, 8, 41], count)


@pytest.mark.parametrize("rule", BROKEN)
def test_cuts_around_a_fault_change_nothing(rule):
    trace, random = BROKEN[rule], np.random.default_rng(0)
    whole = seen(trace)
    near = cuts_near([fault.time_ns for fault in whole[1]], random, 12)
    assert seen(trace, [*near, *random.integers(0, trace.end_ns, 8)]) == whole


def test_parts_shorter_than_the_setup_time_change_nothing():
    trace = to_trace(join(VSYNC, VSYNC), [80] * 5 + [90, 80, 400, 80, 80], lead=7)
    whole = seen(trace)
    assert {fault.rule for fault in whole[1]} == {"setup-hold", "clock-uneven"}
    assert seen(trace, range(0, trace.end_ns, 3)) == whole


def test_tiny_parts_change_nothing_around_a_change_of_edge_mode():
    trace = to_ddr_trace(join(VSYNC, idle(1), VSYNC), [DDR], [SDR, DDR, VSYNC, SDR, VSYNC])
    whole = seen(trace)
    assert [command.clocks for command in whole[2]] == [2, 3, 3, 30, 2, 6, 30, 3]
    assert [fault.rule for fault in whole[1]] == ["setup-hold"] * 2 + ["unknown-command"]
    assert seen(trace, range(0, trace.end_ns, 20)) == whole


@pytest.mark.parametrize("seed", range(20))
def test_random_cuts_in_a_randomly_damaged_waveform_change_nothing(seed):
    random = np.random.default_rng(seed)
    periods = np.full(len(WAVE), 80)
    periods[random.integers(0, len(WAVE), seed)] = random.choice([81, 120, 240, 241, 900], seed)
    signals = dict(to_trace(WAVE, periods))
    for name in random.choice(["R1", "A", "OE", "LAT", "CLK"], seed // 2):
        glitch = random.integers(0, periods.sum() - 2000) + np.array([0, random.integers(1, 2000)])
        signals[name] = Signal(0, np.setxor1d(signals[name].edges, glitch))
    trace = Trace(signals, 0, int(periods.sum()))

    whole = seen(trace)
    events = [*(frame[0] for frame in whole[0]), *(fault.time_ns for fault in whole[1])]
    cuts = [*cuts_near(events, random, 25), *cuts_near(trace["OE"].edges, random, 15)]
    assert seen(trace, cuts) == whole
