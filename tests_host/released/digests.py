"""Short digests of a trace, by signal.

On a doubled board each call takes time, so there a digest has only what the chips see. It has no
idle time, and no count of how often a free-running frame came round.
"""

import zlib
from itertools import groupby, pairwise

import numpy as np

DATA = {"R1", "G1", "B1", "R2", "G2", "B2", "DAI", "SDI"}
_RESET_NS = 200_000  # an FL1934 cannot tell longer pauses apart


def digest(value):
    return f"{zlib.crc32(repr(value).encode()):08x}"[:6]


def of_mock(trace):
    """Every edge, with its time."""
    signals = {name: [int(one.initial), one.edges.tolist()] for name, one in trace.items()}
    return {name: digest(seen) for name, seen in signals.items()}


def one_wire(trace):
    """The length of every level."""
    return {name: np.diff(one.edges).clip(max=_RESET_NS).tolist() for name, one in trace.items()}


def in_order(trace, clock):
    """Data at each rising clock edge, and each other edge's place among all the control edges.

    Data that moves while the clock is high counts too, since that is the DM412's automatic latch.
    """
    edges = {name: one.edges for name, one in trace.items()}
    for name in DATA & edges.keys():
        edges[name] = edges[name][trace[clock].level_before(edges[name] + 1) == 1]
    times = np.unique(np.concatenate(list(edges.values())))
    seen = {name: [np.searchsorted(times, edges[name]).tolist()] for name in trace}
    for name in DATA & edges.keys():
        seen[name].append(trace[name].level_before(trace[clock].rising).tolist())
    return seen


def from_first_edge(trace):
    """Every edge of a burst that hardware times."""
    start = min(one.edges[0] for one in trace.values() if len(one.edges))
    return {name: (one.edges - start).tolist() for name, one in trace.items()}


def steady(trace, names):
    """Each distinct stretch of two OE periods, edge for edge; or the level at which OE rests."""
    starts = trace["OE"].falling
    if not len(starts):
        return {"OE": trace["OE"].final}
    seen = {name: set() for name in names}
    for start, end in zip(starts, starts[2:], strict=False):
        part = trace.between(start, end)
        for name in names:
            seen[name].add(
                (int(end - start), part[name].initial, *(part[name].edges - start).tolist())
            )
    return {name: sorted(stretches) for name, stretches in seen.items()}


def shortest_cycle(trace, names):
    """The shortest S-PWM grey cycle, edge for edge. 11.6: its first ROW pulse is the widest."""
    rises, falls = trace["OE"].pulses()
    starts = rises[falls - rises == (falls - rises).max()]
    first = np.diff(starts).argmin()
    part = trace.between(starts[first], starts[first + 1] + 1)
    return {
        name: [part[name].initial, *(part[name].edges - starts[first]).tolist()] for name in names
    }


def spwm_latches(trace, ddr):
    """Each upload that differs from the last, and each distinct command and register write."""
    clocks = trace["CLK"].edges if ddr else trace["CLK"].rising
    starts, ends = np.searchsorted(clocks, trace["LAT"].pulses(), "right")
    widths = (ends - starts).tolist()
    positions = np.diff(ends)[np.equal(widths[1:], 1)].min()
    seen = {"LAT": list(dict.fromkeys(pairwise(widths)))}
    for name in DATA & trace.keys():
        bits = trace[name].level_before(clocks).tobytes()
        words = [
            (width, bits[end - positions : end]) for width, end in zip(widths, ends, strict=True)
        ]
        runs = groupby(words, lambda word: word[0])
        uploads = [list(run) for width, run in runs if width == 1]  # 11.1: DATA_LATCH
        writes = [word for word in words if word[0] == 5]  # 11.1: WR_CFG
        seen[name] = [upload for upload, _ in groupby(uploads)], list(dict.fromkeys(writes))
    for name in seen:  # the shortest hold time
        edges = trace[name].edges
        seen[name] = seen[name], int((edges - clocks[np.searchsorted(clocks, edges) - 1]).min())
    return seen


def unlit_latches(trace):
    """What a shift-register panel latches with no OE pulse to follow: commands and final zeros."""
    clocks, (rises, falls) = trace["CLK"].rising, trace["LAT"].pulses()
    starts, ends = np.searchsorted(clocks, (rises, falls), "right")
    unlit = np.diff(np.searchsorted(trace["OE"].falling, [*falls, np.inf])) == 0
    seen = {"LAT": (ends - starts)[unlit].tolist()}
    for name in DATA & trace.keys():
        words = np.split(trace[name].level_before(clocks), ends)
        seen[name] = [words[index].tolist() for index in np.flatnonzero(unlit)]
    return seen


def row_resets(trace, pulses):
    """B to E at each rise of A before the first of these OE pulses, and after the last."""
    rises = trace["A"].rising
    rises = rises[(rises < pulses[0]) | (rises > pulses[-1])]
    return {name: trace[name].level_before(rises).tolist() for name in "BCDE"}
