"""The picture in an S-PWM capture. All such chips take their uploads in the same order."""

from __future__ import annotations

import numpy as np

from ledwave_host.decoder.clock import WORD_BITS, Ticks
from ledwave_host.decoder.panel import COLOURS, Panel, note_missing_colours
from ledwave_host.decoder.result import Decoding
from ledwave_host.decoder.spwm.commands import Commands
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.spwm.commands import DATA_LATCH, VSYNC
from ledwave_host.virtual.wiring import OUTPUTS

_UPLOADS_TRIED = 8  # from the end, for one that is not black


def read_upload(
    trace: Trace, ticks: Ticks, commands: Commands, panel: Panel
) -> tuple[Times, str] | None:
    """The latest whole upload that is not black, or else what there is of the first and last.

    Returns its words as [signal, line, position], and where they are from.
    """
    size = OUTPUTS * panel.lines
    ends = commands.ends[commands.codes == DATA_LATCH]
    syncs = commands.at(VSYNC)
    uploads = np.split(ends, np.searchsorted(commands.at(DATA_LATCH), syncs))
    uploads[0] = uploads[0][uploads[0] >= WORD_BITS * panel.chips][-size:]
    if not len(syncs) or not len(ends) or not any(name in trace for name in COLOURS):
        return None

    def put(values: Times, first: int, latches: Times) -> None:
        for signal, name in enumerate(COLOURS):
            if name in trace:
                words = ticks.words(trace[name], latches, panel.chips)
                values[signal, first : first + len(latches)] = words

    values = np.zeros((len(COLOURS), size, panel.chips), np.int64)
    whole = [upload[:size] for upload in uploads if len(upload) >= size]
    for upload in whole[::-1][:_UPLOADS_TRIED]:
        put(values, 0, upload)
        if values.any():
            break
    source = "a whole upload"
    if not values.any():
        head = uploads[0]  # it ends at a VSYNC, and the others begin at one
        tail = next((each for each in uploads[:0:-1] if 0 < len(each) < size), ends[:0])
        put(values, size - len(head), head)
        put(values, 0, tail)
        if not whole or values.any():
            source = f"{min(len(head) + len(tail), size)} of an upload's {size} latches"
    # 11.2: word k of a line's latch j is position 16 k + j.
    by_line = values.reshape(len(COLOURS), panel.lines, OUTPUTS, -1).swapaxes(2, 3)
    return by_line.reshape(len(COLOURS), panel.lines, -1), source


def draw(
    result: Decoding, trace: Trace, panel: Panel, values: Times, source: str, full_scale: int | None
) -> None:
    """Without a `full_scale`, it is the least number of bits that holds the values."""
    if not full_scale:
        full_scale = (1 << max(int(values.max()).bit_length(), 1)) - 1
        source += f"; full scale taken as {full_scale}"
    result.picture = panel.picture(values, full_scale)
    result.facts["Picture"] = f"{panel.keys['width']}x{panel.keys['height']}, from {source}"
    note_missing_colours(result, trace)
