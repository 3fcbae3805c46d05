"""What the SM16238S chain's tests share. Nothing here comes from lib/."""

import numpy as np

from ledwave_host import VirtualSM16238SChain

PATTERN = [0, 1, 5, 14, 16, 23, 31]  # of two chips; no reversal or swap of bytes gives it again


def lit(trace, chips=2):
    """The outputs whose latch holds a 1. No rule may have been broken."""
    chain = VirtualSM16238SChain(chips).feed(trace)
    chain.check()
    return np.flatnonzero(chain.outputs).tolist()


def show(sinks, outputs=PATTERN):
    sinks[:] = [index in outputs for index in range(len(sinks))]
    sinks.show()


def transfers(trace):
    """For each pulse of LE: the bits since the one before, their number, and its clocks."""
    clocks = trace["CLK"].rising
    ends = np.searchsorted(clocks, trace["LE"].pulses()[1])
    parts = np.split(trace["SDI"].level_before(clocks), ends)[:-1]
    return [
        (int("".join(map(str, bits)), 2), len(bits), width)
        for bits, width in zip(parts, trace.high_widths("LE"), strict=True)
    ]


def oe_widths(trace, level=0):
    starts, ends = trace["OE"].pulses(level)
    return ends - starts


def last_period(trace):
    """The length in ns of OE's last whole period, and the share of it for which OE was low."""
    starts, ends = trace["OE"].pulses(0)
    period = ends[-1] - ends[-2]
    return period, (ends[-1] - starts[-1]) / period


def assert_dark_around(trace, index):
    """OE is high from the first clock of this transfer to the end of its latch."""
    falls = trace["LE"].pulses()[1]
    index %= len(falls)
    clocks = trace["CLK"].rising
    first = clocks[clocks > (falls[index - 1] if index else -1)][0]
    oe = trace.between(first, falls[index] + 1)["OE"]
    assert oe.initial == 1 and not len(oe.edges)


def assert_ends_dark(trace):
    assert transfers(trace)[-1][0] == 0
    assert_dark_around(trace, -1)
    assert trace["OE"].final == 1
