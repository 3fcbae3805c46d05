"""Whatever a file holds, reading it gives a capture, a ValueError or an OSError."""

import gzip
import lzma
import os
import random
import zipfile

import numpy as np
import pytest

from ledwave_host.captures import limits, read
from tests_host.host.captures.samples import CSV, METADATA, SAMPLES, SIGROK_CSV, VCD, session, table
from tests_host.host.captures.test_formats import SAME, SIMULATED

pytestmark = pytest.mark.filterwarnings("error")

REFUSED = [
    ("", "is empty"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no VCD, .sr or CSV"),
    (b"<SALEAE>\0\0\0\0", "export the raw data as CSV"),
    ("Time [s],CLK\n", "no rows of 0 and 1"),
    ("Time [s],CLK\n0.1,3.3\n0.2,0.1\n", "not analog data"),
    (CSV.replace("080,1,0", "080,1"), "line 5: .* has 2 cells, but the first row has 3"),
    (CSV.replace("080,1,0", "080,7,0"), "line 5: '7' is no logic level"),
    (CSV.replace("080,1,0", "080,,0"), "line 5: '' is no logic level"),
    (CSV.replace("000,0,1", "000,n/a,1"), "line 2: 'n/a' is no logic level"),
    (CSV.replace("000,0,1", "000,a,b"), "line 2: '0.000000000,a,b' is no row"),
    (CSV.replace("0.000000000,0,1", "oops"), "line 2: 'oops' is no row"),
    ("CLK,LAT,OE\n0,1\n0,1,0\n", "line 1 names 3 columns, but line 2 has 2"),
    ("Time [s];CLK;LAT\n0\n1;1;0\n", "line 1 names 3 columns, but line 2 has 1"),
    (VCD.replace("!", "long_code"), "code of top.CLK is longer than the limit of 8"),
    (gzip.compress(VCD.encode())[:-9], "cannot be unpacked.*cut off"),
    (lzma.compress(VCD.encode())[:-9], "cannot be unpacked.*cut off"),
    (lzma.compress(VCD.encode()) + b"and some text after it", "cannot be unpacked"),
    (CSV.replace("0.000000000", "#DIV/0!"), "line 2: '#DIV/0!' is a spreadsheet's error"),
    (CSV.replace("0.000000000", "NaN"), "line 2: 'NaN' is no time"),
    (CSV.replace("080", "010"), "line 5: '0.000000010' is before"),
    (CSV.replace("0.000000140", "1e300"), "line 8: '1e300' is too late"),
    (CSV.replace(".", ","), "names 3 columns, but line 2 has 4.*semicolons"),
    (CSV.replace("[s]", "[min]"), r"'Time \[min\]' has no known unit"),
    (table("Time[s],CLK,Time[s],LAT", "{s},{clk},{s},{lat}"), "several time columns"),
    (table(row="2024-02-30T00:00:00.{ns:09}Z,{clk},{lat}"), "line 2: .* is no time"),
    ("META samplerate: 1000\n" + table("Time,CLK,LAT", "0,{clk},{lat}"), "times are all 0"),
    (VCD[:60], r"ends before \$enddefinitions"),
    (VCD[: VCD.index("#")], "no samples"),
    (VCD.replace("10 ns", "10 ks"), "'10ks' is no time"),
    (VCD.replace("$timescale 10 ns $end", ""), "--rate"),
    (VCD.replace("#8", "#1"), "line 10: '#1' is before"),
    (VCD.replace("#8", "#8e"), "line 10: '8e' is no time"),
    (VCD.replace("#8 1!", "#8 1?"), r"line 10: '1\?' is for no declared signal"),
    (VCD.replace("#8 1!", "#8 5!"), "line 10: '5!' is no change"),
    (VCD.replace("#16", "#" + "9" * 18), "a time is above the limit"),
    (session()[:-30], "damaged or cut off"),
    (session(version="3"), "version is '3'"),
    (session(chunks={}), "no samples"),
    (session(chunks={"logic-1-1": SAMPLES, "logic-1-3": SAMPLES}), "'logic-1-2' is missing"),
    (session(METADATA.replace("unitsize=1", "unitsize=0")), "unitsize='0'"),
    (session(METADATA.replace("probe", "analog")), "no logic channels"),
    (session().replace(b"metadata", b"meta.xml"), "no sigrok session"),
    (session(method=zipfile.ZIP_BZIP2), "compression method 12"),
    # The limits, at their real sizes.
    ("0," * 600_000, "longer than the limit of 1,048,576 bytes"),
    ("0," * 5000 + "0\n", "above the limit of 4,096"),
    (
        "$var wire 64 ! addr $end\n" * 1600 + VCD,
        "named like ours or more, above the limit of 100,0",
    ),
    ("$comment\n" + "word\n" * 400_000, "one definition, above the limit of 1,048,576"),
    (session(" " * 2_000_000), "metadata, above the limit of 1,048,576"),
]


@pytest.mark.parametrize("content, message", REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_names_the_file_and_the_cause(load, content, message):
    with pytest.raises(ValueError, match="capture ü.dat: .*" + message):
        load(content)


@pytest.mark.parametrize("rate_hz", [0, -1, float("nan"), float("inf")])
def test_an_impossible_rate_is_refused(load, rate_hz):
    with pytest.raises(ValueError, match="--rate"):
        load(CSV, rate_hz=rate_hz)


def test_a_folder_and_a_missing_file_are_refused(tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        read(tmp_path)
    with pytest.raises(FileNotFoundError):
        read(tmp_path / "none.vcd")


@pytest.mark.parametrize(
    "limit, content", [("FILE_BYTES", CSV), ("UNPACKED_BYTES", session())], ids="ab"
)
def test_too_large_a_file_is_refused_before_a_sample_is_read(load, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 7)
    with pytest.raises(ValueError, match="above the limit of 7; export a shorter part"):
        load(content, progress=pytest.fail)


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("UNPACKED_BYTES", gzip.compress(VCD.encode() + b"\n" * 9_000_000), "524,288 .* unpacked"),
        ("UNPACKED_BYTES", lzma.compress(VCD.encode() + b"\n" * 9_000_000, preset=0), "524,288"),
        ("XZ_MEMORY", lzma.compress(VCD.encode()), "limit is 99 bytes, so pack it with"),
        ("PACKED_SESSION", gzip.compress(session()), "limit of 99; unpack it"),
        ("DEFINITIONS_BYTES", "$comment $end\n" * 9, "limit of 99; dump only"),
    ],
    ids="abcde",
)
def test_reading_stops_at_the_first_block_past_a_limit(load, monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 99)
    with pytest.raises(ValueError, match=message):
        load(content)


@pytest.mark.parametrize("content", [VCD, CSV, session()], ids=["vcd", "csv", "sr"])
def test_one_edge_above_the_limit_is_refused(load, monkeypatch, content):
    monkeypatch.setattr(limits, "EDGES", 6)
    load(content)
    monkeypatch.setattr(limits, "EDGES", 5)
    with pytest.raises(ValueError, match="more edges than the limit of 5"):
        load(content)


PIECES = [
    *(bytes([byte]) for byte in b'\n\r\0\xff\xfe ,;\t"#$.-01xbe[]'),
    *b"$end $comment $var $scope $upscope 1e999 nan Time[s] Sample Data[Hex] logic =".split(),
    b"9" * 17,
    b"9" * 400,
    "²٣\u2028".encode(),
]


def mutated(data, chance):
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        piece = chance.choice([chance.choice(PIECES), chance.randbytes(1), data[other:][:20], b""])
        data = data[:at] + piece + data[at + chance.choice([0, 1, len(piece), len(piece), 9]) :]
    return data[: chance.randrange(len(data) + 1)] if chance.random() < 0.1 else data


@pytest.mark.parametrize("seed", range(int(os.environ.get("LEDWAVE_FUZZ_SEEDS", 4))))
def test_a_damaged_file_gives_a_sound_capture_or_a_refusal(load, seed):
    chance = random.Random(seed)
    sources = [*SAME.values(), SIMULATED, SIGROK_CSV, table("Time[s], Data[Hex]", "{s}, {word}")]
    sources = [source.encode() if isinstance(source, str) else source for source in sources]
    sound = 0
    for _ in range(500):
        content = mutated(chance.choice(sources), chance)
        if chance.random() < 0.1:
            content = session(mutated(METADATA.encode(), chance))
        channels = chance.choice([None, None, None, None, {"CLK": "0"}, {"A": "addr[1]"}])
        try:
            capture = load(content, channels=channels, rate_hz=chance.choice([None, 1, 24e6, 1e12]))
        except ValueError as error:
            assert ";" in str(error), content  # It has a fix, so it is ours and not NumPy's.
            continue
        sound += 1
        trace = capture.trace
        assert 0 <= trace.start_ns <= trace.end_ns and capture.sample_ns >= 0
        for signal in trace.values():
            times = [trace.start_ns - 1, *signal.edges, trace.end_ns]
            assert signal.initial in (0, 1) and (np.diff(times) > 0).all(), content
    assert sound > 25
