"""Decodes a capture of FL1934 strips."""

from __future__ import annotations

import numpy as np

from ledwave_host.decoder.arrays import only, pieces
from ledwave_host.decoder.limits import CRYSTAL_ERROR, Limits, pulse_blocks
from ledwave_host.decoder.panel import Known
from ledwave_host.decoder.result import Decoding, Picture, Progress, counted, duration, frequency
from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.base import Fault, Levels, VirtualDevice
from ledwave_host.virtual.strip import receiver as timing
from ledwave_host.virtual.strip.fl1934 import RULES, VirtualFL1934

MOST_PIXELS = 1 << 16

_SLOWEST_SAMPLE_NS = 125  # three samples in a 0; slower ones can make it read as a 1


def decode_strips(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, progress: Progress
) -> None:
    names = [name for name in trace if name.startswith(("DIN", "FDIN"))]
    if not names:
        raise ValueError(f"an FL1934 needs DIN, and the capture has {', '.join(trace)}; add --map")
    if sample_ns:
        result.facts["Sampling"] = frequency(1e9 / sample_ns)
    if sample_ns > _SLOWEST_SAMPLE_NS:
        result.doubts.append(
            "The sample rate is too low to trust: a 0 may be lost, or read as a 1. Record at "
            f"{frequency(1e9 / _SLOWEST_SAMPLE_NS)} or more."
        )
    limits = Limits(result, trace, sample_ns)
    if sample_ns:
        result.unchecked.append(f"pulses within {duration(limits.slack_ns)} of their limits")

    shown: list[Levels] = []
    faults: list[Fault] = []
    for done, name in enumerate(names):

        def advance(share: float, done: int = done) -> None:
            progress((done + share) / len(names))

        size = known.size if len(names) == 1 else None
        levels, seen = _decode_strip(result, only(trace, name), name, size, advance)
        _check_timing(limits, trace[name], name)
        faults += [fault for fault in seen if _is_certain(fault, trace[name], limits.slack_ns)]
        if levels is not None and name[1:] not in names:  # FDIN repeats its DIN
            shown.append(levels)
    result.faults = limits.verdict(faults)
    result.state("Picture", None, "a reset, and then a whole pixel")
    if shown:
        width = max(levels.shape[1] for levels in shown)
        rows = np.vstack([np.pad(s, ((0, 0), (0, width - s.shape[1]), (0, 0))) for s in shown])
        result.picture = Picture(rows, 255)
        result.facts["Picture"] = f"{width}x{len(rows)}, from the last frame that is not black"
        result.notes.append(
            "The wire does not show the colour order. The picture takes each pixel's bytes as R, "
            "G and B, so red and green are swapped for a GRB chip such as the WS2812B."
        )


def last_light(virtual: VirtualDevice, before: Levels | None, since_ns: int) -> Levels | None:
    """The latest frame that is not black, if there is one. The frames are then dropped."""
    for frame in virtual.frames:
        if frame.time_ns >= since_ns and (before is None or frame.levels.any()):
            before = frame.levels
    virtual.frames.clear()
    return before


def _decode_strip(
    result: Decoding, trace: Trace, name: str, size: tuple[int, int] | None, progress: Progress
) -> tuple[Levels | None, list[Fault]]:
    wire = trace[name]
    rises = wire.rising
    firsts = _after_resets(trace, wire)
    count = min(int(np.diff(firsts, append=len(rises)).max(initial=0)) // 24, MOST_PIXELS)
    result.facts[name] = _describe(wire, count, np.diff(rises[firsts]), len(firsts))

    # What came before the first reset may be the end of a frame, and the last may be cut short.
    rested = 2 * int(firsts[0]) + wire.initial - 1 if len(firsts) else -1
    if len(firsts) and firsts[0]:
        bits = counted(int(firsts[0]), "bit")
        result.notes.append(f"On {name}, what came before the first reset was left out: {bits}.")
    part = trace.between(int(wire.edges[rested]) + 1, trace.end_ns) if rested >= 0 else trace
    flush_ns = timing.RESET_NS + 1 if len(firsts) == 1 and not wire.final else 0
    width, height = size or (max(count, 1), 1)
    if width * height > MOST_PIXELS:
        raise ValueError(f"--size {width}x{height} is too long; use at most {MOST_PIXELS} pixels")
    virtual, levels = VirtualFL1934(width * height, signal=name, width=width), None
    for piece in pieces(Trace(part.signals, part.start_ns, trace.end_ns + flush_ns), progress):
        levels = last_light(virtual.feed(piece), levels, trace.start_ns)
    unknown = ("reset-missing", *(() if len(firsts) else ("partial-pixel", "bit-too-long")))
    faults = [f for f in virtual.faults if f.time_ns < trace.end_ns and f.rule not in unknown]
    return levels if count else None, faults


def _after_resets(trace: Trace, wire: Signal) -> Times:
    """The rising edges, by number, that follow a reset."""
    rests = not wire.initial and len(wire.edges) and wire.edges[0] - trace.start_ns
    found, done = [np.flatnonzero([rests > timing.RESET_NS])], 1 - wire.initial
    for starts, ends in pulse_blocks(wire, 0):
        found.append(done + np.flatnonzero(ends - starts > timing.RESET_NS))
        done += len(starts)
    return np.concatenate(found)


def _describe(wire: Signal, count: int, frames_ns: Times, frames: int) -> str:
    starts, ends = (times[:100_000] for times in wire.pulses())
    if len(starts) < 2:
        return "no data"
    parts = [f"{counted(count, 'pixel')}, {counted(frames, 'frame')}" if frames else "no reset"]
    if len(frames_ns):
        parts[0] += f" at {frequency(1e9 / np.median(frames_ns))}"
    highs, periods = ends - starts, np.diff(starts)
    parts.append(f"bit period {duration(periods[periods < 1.5 * np.median(periods)].mean())}")
    for bit in 0, 1:
        if len(these := highs[(highs > timing.THRESHOLD_NS) == bit]):
            parts.append(f"a {bit} is {duration(these.mean())}")
    return "; ".join(parts)


def _check_timing(limits: Limits, wire: Signal, name: str) -> None:
    limits.period("bit-too-short", RULES["bit-too-short"], name, timing.PERIOD_NS[0])
    limits.excuse("high-time")
    windows = timing.T0H_NS, timing.T1H_NS
    allowed = "a 0 is {} to {} ns, and a 1 is {} to {} ns".format(*windows[0], *windows[1])
    for starts, ends in pulse_blocks(wire, 1):
        highs = ends - starts
        wrong = highs <= timing.PERIOD_NS[1]  # a longer one is "idle-high"
        for least, most in windows:
            wrong &= (highs < least - limits.slack_ns) | (highs > most + limits.slack_ns)
        message = f"{name} was high for {{}} ns; {allowed}"
        limits.report("high-time", RULES["high-time"], message, ends[wrong], highs[wrong])


def _is_certain(fault: Fault, wire: Signal, slack_ns: float) -> bool:
    """Whether a long bit or gap, which ends at the fault's time, exceeds the sampling error."""
    if fault.rule not in ("bit-too-long", "gap-ambiguous"):
        return True
    index = int(np.searchsorted(wire.edges, fault.time_ns))
    period, low = (fault.time_ns - int(wire.edges[max(index - n, 0)]) for n in (2, 1))
    slack_ns += CRYSTAL_ERROR * period if slack_ns else 0
    if fault.rule == "bit-too-long":
        return period > timing.PERIOD_NS[1] + slack_ns
    return timing.GAP_MAX_NS + slack_ns < low <= timing.RESET_NS - slack_ns
