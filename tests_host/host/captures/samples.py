"""One small waveform, written out in each format."""

import io
import zipfile

# Sampled every 20 ns, from 0 up to 160 ns.
WAVES = {"CLK": (0, [20, 40, 80, 100]), "LAT": (1, [40, 120])}
ROWS = [(0, 0, 1), (20, 1, 1), (40, 0, 0), (80, 1, 0), (100, 0, 0), (120, 0, 1), (140, 0, 1)]
SAMPLES = bytes([2, 3, 0, 0, 1, 0, 2, 2])  # bit 0 is CLK

VCD = """$timescale 10 ns $end
$scope module top $end
$var wire 1 ! CLK $end
$var wire 1 " LAT $end
$upscope $end
$enddefinitions $end
#0 0! 1"
#2 1!
#4 0! 0"
#8 1!
#10 0!
#12 1"
#16
"""
METADATA = """[global]
sigrok version=0.5.2

[device 1]
capturefile=logic-1
total probes=2
samplerate=50 MHz
probe1=CLK
probe2=LAT
unitsize=1
"""


def table(title="Time [s],CLK,LAT", row="{s:.9f},{clk},{lat}", point="."):
    rows = [
        row.format(ns=ns, us=ns / 1e3, s=ns / 1e9, n=ns // 20, clk=clk, lat=lat, word=clk + 2 * lat)
        for ns, clk, lat in ROWS
    ]
    return title + "\n" + "".join(line.replace(".", point) + "\n" for line in rows)


CSV = table()
EVERY_SAMPLE = "".join(f"{sample & 1},{sample >> 1}\n" for sample in SAMPLES)
SIGROK_CSV = "; Channels (2/8): CLK, LAT\n; Samplerate: 50 MHz\nlogic,logic\n" + EVERY_SAMPLE


def session(metadata=METADATA, chunks=None, version="2", method=zipfile.ZIP_DEFLATED):
    files = {"version": version, "metadata": metadata}
    files |= {"logic-1-1": SAMPLES} if chunks is None else chunks
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def waves(trace):
    return {name: (signal.initial, signal.edges.tolist()) for name, signal in trace.items()}


def is_the_sample(capture):
    trace = capture.trace
    assert (waves(trace), trace.start_ns, trace.end_ns) == (WAVES, 0, 160)
    assert capture.sample_ns == 20
    return True
