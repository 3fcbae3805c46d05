"""What a logic analyser's sampling does to a clocked waveform, and whether too much is lost."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ledwave_host.decoder.arrays import blocks, moves, spread_out
from ledwave_host.decoder.clock import Rate, Ticks
from ledwave_host.decoder.result import Decoding, counted, frequency
from ledwave_host.trace import Signal, Times, Trace

SAMPLES_A_CLOCK = 4

_ENOUGH = 0.95 * SAMPLES_A_CLOCK  # 24 MHz will do for a clock of 6.25 MHz
_SMOOTHING = 4096  # clocks on each side of an edge whose true time is sought
_NEARBY = 1 << 18  # clock edges that are handled at once
_MANY_TIES = 0.25
_MANY_UNCLOCKED = 0.1
_MANY_BRIEF = 0.02


def judge_rate(
    result: Decoding, trace: Trace, data: Sequence[str], clock: Signal, rate: Rate, sample_ns: float
) -> None:
    """Say how many samples a clock had, and doubt the capture if they were too few."""
    if not sample_ns:
        return
    samples = rate.period_ns / sample_ns
    result.facts["Sampling"] = f"{frequency(1e9 / sample_ns)}, {samples:.3g} samples a clock"
    if any(_outruns(trace[name], clock, rate) for name in data if name in trace):
        result.doubts.append(
            "The sample rate is too low to trust: signals change faster than the clock, so the "
            "clock seen is an alias of a faster one, or the channels are mixed up. Record at "
            f"{SAMPLES_A_CLOCK} times the true clock or more."
        )
    elif samples >= _ENOUGH and _chatters(clock, sample_ns):
        result.doubts.append(
            "The sample rate is too low to trust, or the clock rings: many of its periods last "
            "only two samples. Record faster, with a short ground lead."
        )
    elif samples < _ENOUGH:
        result.doubts.append(
            f"The sample rate is too low to trust: {samples:.2g} samples a clock can lose clocks "
            f"and bits. Record at {frequency(SAMPLES_A_CLOCK * rate.hz)} or more."
        )


def untie(
    result: Decoding, trace: Trace, names: Sequence[str], ticks: Ticks, rate: Rate, sample_ns: float
) -> None:
    """Decide the order where a change and a sampling edge fell in one sample.

    A tie reads as a change after the edge, so those that came before it are moved by 1 ns. That is
    done in place, since a copy could double the memory.
    """
    if sample_ns < 2:
        return
    tied = changes = 0
    for edges in (trace[name].edges for name in names if moves(trace, name)):
        leads = not ticks.double and _leads(edges, ticks, rate)
        for block in blocks(edges):
            ties = np.flatnonzero(ticks.time_of((ticks.count(block) - 1).clip(min=0)) == block)
            tied, changes = tied + len(ties), changes + len(block)
            if len(ties) and (ticks.double or leads):
                block[ties] -= _seen_early(block[ties], ticks.wire, rate) if ticks.double else 1
    if tied:
        doubtful = tied > _MANY_TIES * changes and not ticks.double
        (result.doubts if doubtful else result.notes).append(
            f"{counted(tied, 'change')} of {changes:,} fell in the same sample as a clock edge. "
            "Their order was inferred; a higher sample rate would settle it."
        )


def _outruns(wire: Signal, clock: Signal, rate: Rate) -> bool:
    """Whether many of a signal's pulses fit between two edges of the running clock."""
    some = spread_out(len(wire.edges) - 1)
    first, second = (np.searchsorted(clock.edges, wire.edges[some + n], "right") for n in (0, 1))
    within = first[(first == second) & (first > 0) & (first < len(clock.edges))]
    running = clock.edges[within] - clock.edges[within - 1] < rate.period_ns
    brief = np.diff(wire.edges[np.stack([some, some + 1])], axis=0)[0] < rate.period_ns / 4
    return bool(min(running.sum(), brief.sum()) > max(_MANY_UNCLOCKED * len(some), 8))


def _chatters(clock: Signal, sample_ns: float) -> bool:
    some = spread_out(len(clock.edges) - 2)
    return bool((clock.edges[some + 2] - clock.edges[some] < 2.5 * sample_ns).mean() > _MANY_BRIEF)


def _leads(changes: Times, ticks: Ticks, rate: Rate) -> bool:
    """Whether a signal usually changes nearer the next rising edge than the last."""
    some = changes[spread_out(len(changes))]
    phases = (some - ticks.time_of((ticks.count(some) - 1).clip(min=0))) / rate.period_ns
    return bool(np.sin(2 * np.pi * phases[(phases >= 0) & (phases < 1)]).sum() < 0)


def _seen_early(times: Times, clock: Signal, rate: Rate) -> NDArray[np.bool_]:
    """Whether the clock edges at `times` were sampled earlier than their neighbours predict.

    Double-edge data changes midway between clock edges. So if it shares a sample with an early
    edge, it changed before that edge.
    """
    indices, early = np.searchsorted(clock.edges, times), []
    for group in np.split(indices, np.flatnonzero(np.diff(indices // _NEARBY)) + 1):
        first = max(int(group[0]) - 2 * _SMOOTHING, 0)
        near = clock.edges[first : int(group[-1]) + 2 * _SMOOTHING + 1]
        early.append(_lateness(near - near[0], group - first, rate) < 0)
    return np.concatenate(early)


def _lateness(edges: Times, chosen: Times, rate: Rate) -> NDArray[np.float64]:
    """How far each chosen edge lies after the straight line fitted to the edges around it."""
    pauses = np.flatnonzero(np.diff(edges) > 1.5 * rate.period_ns)
    bounds = np.concatenate([[0], pauses + 1, [len(edges)]])
    run = np.searchsorted(pauses, chosen)
    first = np.maximum(chosen - 2 * _SMOOTHING, bounds[run])
    stop = np.minimum(chosen + 2 * _SMOOTHING + 1, bounds[run + 1])
    count, middle = stop - first, (first + stop - 1) / 2

    places = np.arange(len(edges))
    offsets = edges - places * rate.period_ns / 2  # small, so that their sums stay exact
    sums, moments = (np.append(0, np.cumsum(each)) for each in (offsets, places * offsets))
    total = sums[stop] - sums[first]
    spread = np.maximum(count * (count**2 - 1) / 12, 0.5)
    slope = (moments[stop] - moments[first] - middle * total) / spread
    lateness: NDArray[np.float64] = offsets[chosen] - total / count - slope * (chosen - middle)
    return lateness
