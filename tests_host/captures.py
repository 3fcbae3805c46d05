"""Records a trace as a logic analyser would, and saves it as the analysers' programs do."""

import tempfile
from pathlib import Path

import numpy as np

from ledwave_host.trace import Signal, Trace
from tests_host.runtimes.programs import find, output_of

# The styles that the real sigrok-cli writes. PulseView uses the same code, with its defaults.
_SIGROK_FORMATS = {
    "sr": "srzip",
    "sigrok-vcd": "vcd",
    "pulseview": "csv",
    "sigrok": "csv:label=channel",
    "sigrok-time": "csv:time=true",
    "sigrok-dedup": "csv:time=true:dedup=true:label=channel",
}
CSV_STYLES = ("pulseview", "sigrok", "sigrok-time", "sigrok-dedup", "saleae1", "saleae2")
STYLES = ("vcd", "sigrok-vcd", "sr", *CSV_STYLES)


def resample(trace, sample_ns, jitter_ns=0, seed=0):
    """Each edge moves by up to `jitter_ns` either way, and is seen at the next sample.

    Sample n is at n x `sample_ns`, rounded. A pulse between two samples is lost.
    """
    random = np.random.default_rng(seed)
    first, end = (int(np.ceil(ns / sample_ns)) for ns in (trace.start_ns, trace.end_ns))
    signals = {}
    for name, signal in trace.items():
        moved = signal.edges + random.uniform(-jitter_ns, jitter_ns, len(signal.edges))
        samples, flips = np.unique(np.ceil(moved / sample_ns), return_counts=True)
        samples = samples[flips % 2 == 1]
        initial = signal.initial ^ (int(np.count_nonzero(samples <= first)) & 1)
        seen = samples[(samples > first) & (samples < end)]
        signals[name] = Signal(initial, np.rint(seen * sample_ns).astype(np.int64))
    return Trace(signals, round(first * sample_ns), round(end * sample_ns))


def save(trace, path, sample_ns, style=None):
    """Save a resampled trace, with its start at time 0, and return the path.

    `style` is one of STYLES, or an output format of sigrok-cli such as "csv:header=false".
    By default it follows the suffix, and .csv is Saleae Logic 2's.
    """
    path = Path(path)
    style = style or {".vcd": "vcd", ".sr": "sr", ".csv": "saleae2"}[path.suffix]
    count = round((trace.end_ns - trace.start_ns) / sample_ns)
    flips = [np.rint((s.edges - trace.start_ns) / sample_ns).astype(int) for s in trace.values()]
    if style == "vcd":
        signals = {
            name: Signal(signal.initial, np.rint(samples * sample_ns).astype(np.int64))
            for (name, signal), samples in zip(trace.items(), flips, strict=True)
        }
        Trace(signals, 0, round(count * sample_ns)).save_vcd(path)
        # Our own scope would mark the times as exact.
        path.write_bytes(path.read_bytes().replace(b"module ledwave", b"module analyser", 1))
    elif style in ("saleae1", "saleae2"):
        _save_as_saleae(trace, flips, count, path, sample_ns, style)
    else:
        _save_with_sigrok(trace, flips, count, path, sample_ns, _SIGROK_FORMATS.get(style, style))
    return path


def _save_as_saleae(trace, flips, count, path, sample_ns, style):
    """A row for the start, for each change, and for the last sample."""
    heading, comma, digits = ("Time[s]", ", ", 15) if style == "saleae1" else ("Time [s]", ",", 9)
    rows = np.unique(np.concatenate([[0, count - 1], *flips]))
    columns = [
        np.searchsorted(samples, rows, "right") & 1 ^ signal.initial
        for signal, samples in zip(trace.values(), flips, strict=True)
    ]
    line = comma.join([f"%.{digits}f", *["%d"] * len(trace)]) + "\n"
    times = np.rint(rows * sample_ns) if style == "saleae2" else rows * sample_ns
    with open(path, "w") as file:
        file.write(comma.join([heading, *trace]) + "\n")
        table = zip((times / 1e9).tolist(), *(column.tolist() for column in columns), strict=True)
        file.writelines(line % row for row in table)


def _save_with_sigrok(trace, flips, count, path, sample_ns, output):
    program = find("sigrok-cli")
    samples = np.zeros((count, (len(trace) + 7) // 8), np.uint8)
    for bit, (signal, at) in enumerate(zip(trace.values(), flips, strict=True)):
        np.bitwise_xor.at(samples[:, bit // 8], at[at < count], 1 << bit % 8)
        samples[0, bit // 8] ^= signal.initial << bit % 8
    with tempfile.TemporaryDirectory() as folder:
        raw, session = Path(folder, "samples.bin"), Path(folder, "capture.sr")
        np.bitwise_xor.accumulate(samples, axis=0).tofile(raw)
        source = f"binary:numchannels={len(trace)}:samplerate={round(1e9 / sample_ns)}"
        names = ",".join(f"{bit}={name}" for bit, name in enumerate(trace))
        output_of(program, "-I", source, "-i", raw, "-C", names, "-O", "srzip", "-o", session)
        if output == "srzip":
            path.write_bytes(session.read_bytes())
        else:
            output_of(program, "-i", session, "-O", output, "-o", path)
