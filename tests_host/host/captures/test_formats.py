"""Each format's own forms, and the forms in which people save them."""

import gzip
import lzma

import pytest

from ledwave_host.captures import text
from tests_host.host.captures.samples import (
    CSV,
    EVERY_SAMPLE,
    METADATA,
    ROWS,
    SAMPLES,
    SIGROK_CSV,
    VCD,
    WAVES,
    is_the_sample,
    session,
    table,
    waves,
)

pytestmark = pytest.mark.usefixtures("any_blocks")

SIGROK_HEAD = "; Channels (2/8): CLK, LAT\n; Samplerate: 50 MHz\n"
SAME = {
    "semicolons": table("Time [s];CLK;LAT", "{s:.9f};{clk};{lat}", ","),
    "tabs": table("Time [s]\tCLK\tLAT", "{s:.9f}\t{clk}\t{lat}", ","),
    "spaces": table("ns   CLK LAT", " {ns:4} {clk}   {lat} "),
    "quotes": table('"Time [s]","CLK","LAT"', '"{s:.9f}","{clk}","{lat}"', ","),
    "Logic 1": table("Time[s], CLK, LAT", "{s:.15f}, {clk}, {lat}"),
    "Logic 1, decimal commas": table("Time[s], CLK, LAT", "{s:.15f}, {clk}, {lat}", ","),
    "ISO 8601": table(row="2024-02-29T23:59:59.{ns:09}+01:00,{clk},{lat}"),
    "microseconds": table("Zeit (µs),CLK,LAT", "{us},{clk},{lat}"),
    "Windows code page": table("Time [µs],CLK,LAT", "{us},{clk},{lat}").encode("cp1252"),
    "exponents": table("time_s,CLK,LAT", "{s:E},{clk},{lat}"),
    "time last": table("CLK,LAT,t/ns", "{clk},{lat},{ns}"),
    "row of units": table("Time,CLK,LAT\nus,-,-", "{us},{clk},{lat}"),
    "levels as floats": table("# Time [s],CLK,LAT", "{s},{clk}.0,{lat}.0"),
    "index and analog": table(",Time [ns],V,CLK,LAT", "{n},{ns},3.{n},{clk},{lat}"),
    "trailing separator": table("Time [ns],CLK,LAT", "{ns},{clk},{lat},"),
    "empty first column": table(";Time [ns];CLK;LAT", ";{ns};{clk};{lat}"),
    "channel named like a unit": table("Time [ns],FS,CLK,LAT", "{ns},0,{clk},{lat}"),
    "titles and comments": "Panel 2, 64x64\n,,\n# a, b, c\n"
    + table(row="{s},{clk},{lat}\n\n,,\n# 1,1,1\n; note"),
    "sigrok, re-saved": SIGROK_CSV.replace(",", ";").replace("MHz", "MHz;") + "; end\n",
    "sigrok, with a title": "Panel 2, 64x64\n" + SIGROK_CSV,
    "sigrok, no-break space": SIGROK_CSV.replace("50 MHz", "50\xa0MHz"),
    "sigrok, times from 0": SIGROK_HEAD + table("Time,CLK,LAT", "{ns},{clk},{lat}"),
    "sigrok, times as floats": SIGROK_HEAD + table("Time,CLK,LAT", "{ns}.0,{clk},{lat}"),
    "sigrok, times all 0": "META samplerate: 50000000\nTime,CLK,LAT\n"
    + "".join(f"0,{row}" for row in EVERY_SAMPLE.splitlines(keepends=True)),
    "VCD, a word a line": VCD.replace(" ", "\n"),
    "VCD, one line": VCD.replace("\n", " ") + "\n",
    "VCD, comments": VCD.replace("#8", '$comment\n#99 1"\n$end #8'),
    "VCD, picoseconds": VCD.replace("10 ns", "10000ps"),
    "VCD, a glitch of no width": VCD.replace("#8 1!", '#8 1! 1"\n#8 0"'),
    "VCD, values before the first time": VCD.replace('#0 0! 1"', '$dumpvars 0! 1" $end #0'),
    "gzip": gzip.compress(VCD.encode()),
    "xz, in two streams": lzma.compress(CSV[:50].encode())
    + bytes(4)
    + lzma.compress(CSV[50:].encode()),
    "session in gzip": gzip.compress(session()),
    "session": session(),
    "session, version 1": session(METADATA.replace("=", " = "), {"logic-1": SAMPLES}, "1"),
    "session, chunks cut in mid-sample": session(
        METADATA.replace("size=1", "size=3").replace("e1=", "e17=").replace("e2=", "e18="),
        {
            f"logic-1-{n + 1}": b"".join(bytes([255, 0, s]) for s in SAMPLES)[2 * n : 2 * n + 2]
            for n in reversed(range(12))
        },
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_the_same_capture_without_a_note(load, form):
    capture = load(SAME[form])
    assert is_the_sample(capture) and not capture.notes


@pytest.mark.parametrize("content", [VCD, CSV, SIGROK_CSV], ids=["vcd", "saleae", "sigrok"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encoding_and_line_ending_change_nothing(load, content, ending, encoding):
    assert is_the_sample(load(content.rstrip().replace("\n", ending).encode(encoding)))


@pytest.mark.parametrize(
    "content", [CSV + "0.0000", CSV + "0.000000160,1,", SIGROK_CSV + "1", VCD + "#1", VCD + "1"]
)
def test_a_cut_off_last_line_is_left_out_with_a_note(load, content):
    capture, line = load(content), content.count("\n") + 1
    assert is_the_sample(capture)
    assert capture.notes == [f"line {line}, the last, is cut off and was left out"]


def test_times_before_the_trigger_count_from_the_first_sample(load):
    rows = "".join(f"{(ns - 80) / 1e9:.9f},{clk},{lat}\n" for ns, clk, lat in ROWS)
    capture = load("Time [s],CLK,LAT\n" + rows)
    assert is_the_sample(capture) and "-80 ns" in capture.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "CLK,LAT\n" + EVERY_SAMPLE,
        table("Sample, CLK, LAT", "{n}, {clk}, {lat}"),
        table("Time,CLK,LAT", "{ns},{clk},{lat}"),
        session(METADATA.replace("samplerate=50 MHz", "")),
        SIGROK_CSV.replace("50 MHz", "50,000,000"),
    ],
    ids=range(5),
)
def test_a_file_without_a_rate_asks_for_one_and_takes_it(load, content):
    with pytest.raises(ValueError, match="--rate"):
        load(content)
    assert is_the_sample(load(content, rate_hz=50e6))


def test_a_given_rate_wins_over_the_files_with_a_note(load):
    capture = load(session(), rate_hz=25e6)
    assert capture.trace["LAT"].edges.tolist() == [80, 240]
    assert capture.notes == ["--rate gives 25 MHz, but the file says 50 MHz"]


@pytest.mark.parametrize("base, form", [("Hex", "X"), ("Dec", "d"), ("Bin", "08b")])
def test_logic_1_may_pack_all_channels_into_one_number(load, base, form):
    content = table(f"Time[s], Data[{base}]", "{s:.15f}, {word:" + form + "}")
    assert is_the_sample(load(content, channels={"CLK": "0", "LAT": "Channel 1"}))


def test_a_gap_in_a_saleae_capture_makes_no_edge(load):
    capture = load(CSV.replace("0.000000140,0,1", "0.000000130,X,X\n0.000000140,0,1"))
    assert is_the_sample(capture) and "x or z on CLK, LAT" in capture.notes[0]


def test_times_that_a_spreadsheet_rounded_together_get_a_note(load):
    assert "share one time" in load(CSV.replace("0.000000100", "0.000000080")).notes[0]


def test_a_signal_with_no_levels_gets_a_note(load):
    capture = load(table(row="{s},{clk},3.3"))
    assert waves(capture.trace) == {"CLK": WAVES["CLK"]}
    assert capture.unused == ["LAT"] and capture.notes[0].endswith("LAT")


SIMULATED = """$version Icarus Verilog $end $timescale 1ps $end
$scope module tb $end
$var reg 1 # clk $end $var wire 3 b addr [2:0] $end $var real 64 $ volts $end
$scope module dut $end
$var wire 1 # clk $end $var wire 1 b1 oe $end $var wire 2 0! rgb [0:1] $end
$upscope $end $upscope $end $enddefinitions $end
#0
$dumpvars
x# bx b r0.5 $ zb1 b0 0!
$end
#1400 0# b1 b b1 b1 b10 0!
#2600 1# b100
b Lb1 r1e-3 $
#4000 z# b11 b b1 0!
#5000 0#
"""


def test_a_simulators_dump_has_scopes_vectors_and_unknown_levels(load):
    channels = {"A": "addr[0]", "B": "addr1", "C": "tb.addr[2]", "R1": "rgb[0]"}
    capture = load(SIMULATED, channels=channels)
    assert waves(capture.trace) == {
        "R1": (0, [1, 4]),
        "A": (1, [3, 4]),
        "B": (0, [4]),
        "C": (0, [3, 4]),
        "CLK": (0, [3, 5]),
        "OE": (1, [3]),
    }
    assert (capture.sample_ns, capture.unused) == (0, ["rgb[1]", "volts"])
    assert capture.notes == ["x or z on A, B, C, CLK, OE is read as no change of level"]


def test_a_vcd_may_be_parsed_a_line_at_a_time(load, monkeypatch):
    monkeypatch.setattr(text, "HEAD_BYTES", 30)
    assert is_the_sample(load(SAME["VCD, comments"]))
    assert is_the_sample(load(SAME["VCD, a glitch of no width"]))
    assert waves(load(SIMULATED, channels={"C": "addr[2]"}).trace)["C"] == (0, [3, 4])


def clock_dump(times, scale="1 ns", kind="wire"):
    changes = "".join(f"#{time} {n % 2}!\n" for n, time in enumerate(times))
    return f"$timescale {scale} $end $var {kind} 1 ! CLK $end $enddefinitions $end\n{changes}"


def test_a_dump_of_no_known_writer_is_exact_unless_its_clock_slips_by_a_sample(load):
    steady = [40 * n for n in range(300)]
    slipping = [time + 20 * (time > 6040) for time in steady]
    assert load(clock_dump(steady)).sample_ns == 0
    assert load(clock_dump(slipping)).sample_ns == 20
    assert load(clock_dump(slipping, kind="reg")).sample_ns == 0


@pytest.mark.parametrize(("scale", "ticks"), [("1ps", 10**3), ("100 fs", 10**4), ("1 fs", 10**6)])
def test_fine_ticks_keep_a_period_of_whole_nanoseconds(load, scale, ticks):
    capture = load(clock_dump([(125 * n + 1) * ticks // 2 for n in range(300)], scale))
    falls = capture.trace["CLK"].falling
    assert capture.sample_ns == 0 and set(falls[1:] - falls[:-1]) == {125}


def test_the_connector_is_found_in_a_design_of_many_signals(load, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 1 << 16)
    cores = "".join(
        f"$scope module core{n} $end $var wire 1 c{n} clk $end $var wire 1 a{n} din $end\n"
        f"$var wire 64 a_long_code_{n} {'data' * 50} [63:0] $end $upscope $end\n"
        for n in range(5000)
    )
    ours = "$var wire 1 % clk $end $var wire 1 & hub_oe $end $var wire 1 ! hub_clk $end"
    dump = VCD.replace("$var wire 1 ! CLK $end", cores + ours).replace("LAT", "hub_lat")
    capture = load(dump.replace("#8", "#8 1% 1c7 b101 a_long_code_9").replace("#0", "#0 0&"))
    assert waves(capture.trace) == WAVES | {"OE": (0, [])} and capture.sample_ns == 0
    assert capture.notes[0].startswith("the signals are read from top.hub_*, not 'top.core0.clk'")
