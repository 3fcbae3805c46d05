"""Whole captures, as sigrok-cli writes them and as Saleae Logic does."""

import itertools

import numpy as np
import pytest

from ledwave_host.captures import read, text
from ledwave_host.trace import Signal, Trace
from tests_host.captures import STYLES, resample, save
from tests_host.host.captures.samples import waves
from tests_host.runtimes.programs import find, output_of

NAMES = "R1 G1 B1 R2 G2 B2 A B C D E CLK LAT OE".split()


def noise(sample_ns, samples=1500):
    random = np.random.default_rng(1)
    signals = {
        name: Signal(index % 2, np.cumsum(random.integers(sample_ns, 12 * sample_ns, samples)))
        for index, name in enumerate(NAMES)
    }
    return resample(Trace(signals, 0, int(samples * sample_ns)), sample_ns, sample_ns / 8, seed=2)


def test_resampling_sees_an_edge_at_the_next_sample_and_loses_a_pulse_between_two():
    trace = Trace({"CLK": Signal(0, np.array([5, 41, 45, 60]))}, 0, 100)
    assert waves(resample(trace, 20, 0, 0)) == {"CLK": (0, [20, 60])}


@pytest.mark.parametrize("rate_hz", [1e6, 24e6, 100e6, 400e6])
@pytest.mark.parametrize("style", STYLES)
def test_each_export_gives_back_every_edge_and_the_rate(style, rate_hz, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 4001)
    monkeypatch.setattr(text, "HEAD_BYTES", 4001)
    trace, shares = noise(1e9 / rate_hz), []
    path = save(trace, tmp_path / "capture", 1e9 / rate_hz, style)
    capture = read(path, progress=shares.append)
    for name in NAMES:
        assert capture.trace[name].initial == trace[name].initial
        # At 400 MHz every second sample lies half-way between two nanoseconds.
        slack_ns = int(rate_hz == 400e6)
        np.testing.assert_allclose(capture.trace[name].edges, trace[name].edges, 0, slack_ns)
    assert capture.sample_ns == pytest.approx(1e9 / rate_hz, rel=1e-3)
    assert capture.trace.end_ns == pytest.approx(trace.end_ns, abs=1)
    assert (capture.unused, capture.notes) == ([], [])
    assert shares == sorted(shares) and shares[0] > 0 and shares[-1] == 1


@pytest.mark.parametrize(
    "header, label, time",
    list(
        itertools.product(
            ["true", "false"],
            ["units", "channel", "off"],
            ["false", "false:trigger=true", "true", "true:dedup=true:trigger=true:value=;"],
        )
    ),
)
def test_every_option_of_sigroks_csv_gives_the_same_edges(header, label, time, tmp_path):
    trace = noise(1e3 / 24, samples=200)
    style = f"csv:header={header}:label={label}:time={time}"
    path = save(trace, tmp_path / "capture", 1e3 / 24, style)
    has_names = header == "true" or label == "channel"
    channels = None if has_names else {name: f"D{bit}" for bit, name in enumerate(NAMES)}
    capture = read(path, channels, None if header == "true" else 24e6)
    assert waves(capture.trace) == waves(trace)


def test_a_session_with_disabled_and_analog_channels_matches_sigroks_own_listing(tmp_path):
    program, path = find("sigrok-cli"), tmp_path / "demo.sr"
    device = ["-d", "demo:logic_channels=16", "-c", "samplerate=1m", "--samples", "60"]
    output_of(program, *device, "-C", "D1=CLK,D2=LAT,D5,D10=OE,A0", "-o", path)
    listing = output_of(program, "-i", path, "-C", "CLK,LAT,OE", "-O", "bits")
    bits = dict(line.replace(" ", "").partition(":")[::2] for line in listing.splitlines())
    capture = read(path)
    assert capture.unused == ["D5", "A0"]
    for name in ("CLK", "LAT", "OE"):
        levels = capture.trace[name].level_before(np.arange(60) * 1000 + 1)
        assert "".join(map(str, levels)) == bits[name]


def test_our_own_vcd_comes_back_unchanged_and_exact(tmp_path):
    trace = noise(40).between(1000, 50_000)
    trace.save_vcd(tmp_path / "ours.vcd")
    capture = read(tmp_path / "ours.vcd")
    assert waves(capture.trace) == waves(trace)
    assert (capture.trace.start_ns, capture.trace.end_ns, capture.sample_ns) == (1000, 50_000, 0)
