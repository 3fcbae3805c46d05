"""SM16238S, FL1934 and DM412 captures."""

import re

import numpy as np
import pytest

from ledwave import DM412, FL1934, SM16238SChain
from ledwave_host import MockBackend, Signal, Trace
from ledwave_host.decoder import Known, decode
from tests_host.captures import resample
from tests_host.host.decoder.recording import keep, levels, panel, record, rules, sampled
from tests_host.support import noise
from tests_host.virtual.sm16238s_waveform import Wires, by_plane, by_row, word
from tests_host.virtual.sm16238s_waveform import noise as planes

PIXELS = noise(12, 1)


def lit(make, frames=3):
    mock = MockBackend()
    with make(backend=mock, gamma=1) as driver:
        driver.buffer[:] = np.resize(PIXELS, len(driver.buffer)).tobytes()
        for _ in range(frames):
            driver.show()
        return mock.trace


def strip(highs, period=1250):
    rises = 300_000 + period * np.arange(len(highs))
    edges = np.column_stack([rises, rises + highs]).ravel()
    return Trace({"DIN": Signal(0, edges)}, 0, int(edges[-1]) + 300_000)


@pytest.mark.parametrize("rows", ["binary", "token", "token-b-low", "sm5266", "ab"])
@pytest.mark.parametrize("keys", [{"depth": 8, "pulse_ns": 35, "blanking_ns": 0}, {"depth": 5}])
def test_a_panel_at_its_limits_has_no_fault_and_every_level_comes_back(rows, keys):
    trace, picture = record(panel("sm16238s", 32, 24, rows=rows, **keys))
    for start in 0, trace.end_ns // 3, trace.end_ns // 2 + 777:
        result = sampled(trace.between(start, trace.end_ns))
        assert (result.chip, result.faults, result.warnings) == ("sm16238s", [], [])
        assert (result.facts["Scan"], result.facts["Row driver"]) == ("1/12", rows)
        assert np.array_equal(result.picture.levels, levels(picture, 2 ** keys["depth"] - 1))


def test_rows_with_a_pin_each_are_told_from_a_binary_address():
    trace, picture = record(panel("sm16238s", 32, 8, rows="direct", depth=4))
    result = sampled(trace)
    assert (result.faults, result.facts["Row driver"]) == ([], "direct")
    assert np.array_equal(result.picture.levels, levels(picture, 15))


@pytest.mark.parametrize("order", [by_row(4, range(5)), by_plane(4, [4, 0, 3, 4, 1, 2])])
def test_another_controller_s_order_of_planes_gives_the_picture(order):
    wires = Wires(period=80).scan(planes(5), order * 3, unit=90)
    result = sampled(wires.trace().between(7777, wires.trace().end_ns))
    assert result.faults == [] and np.array_equal(result.picture.levels, planes(5))


@pytest.mark.parametrize(
    ("rule", "mistake"),
    [
        ("oe-too-short", lambda wires: wires.pulse(15)),
        ("row-change-while-lit", lambda w: w.set("OE", 0, 99).select(1).wait(99).set("OE", 1, 99)),
        ("latch-while-lit", lambda w: w.set("OE", 0, 99).send(word(1)).set("OE", 1, 99)),
        ("data-length", lambda wires: wires.send([1] * 15)),
        ("undocumented-command", lambda wires: wires.send(word(1), under_le=7)),
    ],
)
def test_a_panel_s_fault_shows_through_the_sampling(rule, mistake):
    wires = Wires(period=40).scan(planes(2), by_row(4, range(2)) * 2, unit=100)
    assert rules(sampled(wires.trace())) == set()
    assert rules(sampled(mistake(wires).wait(500).trace())) == {rule}


def test_a_panel_s_clock_may_be_30_mhz_and_not_33():
    for period, broken in (33.34, set()), (30, {"clock-too-fast"}):
        wires = Wires(period=period).scan(planes(2, 32), by_row(4, range(2)), unit=100)
        assert rules(sampled(wires.trace())) == broken


def test_a_panel_with_no_address_pins_gives_its_chain_and_says_what_the_scan_needs():
    trace, _ = record(panel("sm16238s", 64, 16, depth=4))
    result = sampled(keep(trace, "CLK LAT OE R1"))
    assert result.faults == [] and result.picture is None
    assert result.facts["Chain"].startswith("4 chips") and "address" in result.facts["Scan"]


def test_a_bare_chain_gives_its_outputs_and_may_stay_lit():
    wires = Wires(data=("SDI",)).send(word(0, 2)).send(word(0x8001) + word(0x00F0))
    result = sampled(wires.set("OE", 0, 50_000_000).trace(), 12.5)
    assert result.faults == [] and result.facts["Last latch, R1"].startswith("00F0 8001")


def test_our_own_chain_driver_passes():
    mock = MockBackend()
    with SM16238SChain(2, 3, 2, latch=4, oe=5, backend=mock) as sinks:
        sinks[17] = True
        sinks.show()
        trace = Trace({{"LE": "LAT"}.get(n, n): s for n, s in mock.trace.items()}, 0, 10**8)
    result = sampled(trace)
    assert result.faults == [] and result.facts["Last latch, R1"].startswith("0000 0002")


@pytest.mark.parametrize("sample_ns", [41.67, 100])
def test_a_strip_gives_its_pixels_from_any_start(sample_ns):
    trace = lit(lambda **more: FL1934(0, 12, **more), frames=4)
    for start in 0, *trace["DIN"].edges[[301, 700]] + 50:
        result = sampled(trace.between(int(start), trace.end_ns - 400_000), sample_ns)
        assert (result.chip, result.faults, result.doubts) == ("fl1934", [], [])
        assert np.array_equal(result.picture.levels, PIXELS)


def test_parallel_strips_are_the_rows_of_the_picture_and_a_size_folds_one():
    both = decode(lit(lambda **more: FL1934((0, 1), 6, **more)))
    folded = decode(lit(lambda **more: FL1934(0, 12, **more)), known=Known(size=(6, 2)))
    for result in both, folded:
        assert np.array_equal(result.picture.levels, PIXELS.reshape(2, 6, 3))


@pytest.mark.parametrize(
    ("trace", "broken"),
    [
        (strip([310, 410, 650, 1000] * 24), set()),
        (strip([360, 800] * 24, period=2500), set()),
        (strip([360, 800] * 24, period=2700), {"bit-too-long"}),
        (strip([200, 800] * 24), {"high-time"}),
        (strip([360, 800] * 24, period=1220), {"bit-too-short"}),
        (strip([360, 800] * 23), {"partial-pixel"}),
    ],
)
def test_a_strip_s_limits_allow_for_the_sampling_and_no_more(trace, broken):
    assert rules(sampled(trace, 41.67)) == broken


def test_the_analyser_s_own_clock_may_be_300_ppm_slow():
    trace = strip([360, 800] * 480)
    wire = Signal(0, np.rint(trace["DIN"].edges * 0.9997).astype(np.int64))
    assert rules(sampled(Trace({"DIN": wire}, 0, trace.end_ns), 41.67)) == set()


def test_one_active_wire_is_a_strip_whatever_its_name():
    trace = strip([360, 800] * 24)
    result = decode(Trace({"A": trace["DIN"], "B": Signal(0, np.arange(0))}, 0, trace.end_ns))
    assert result.picture.levels.tolist() == [[[0x55] * 3] * 2]


def with_spikes(trace, names, start_ns):
    random = np.random.default_rng(0)
    signals = dict(trace)
    for name in names.split():
        spikes = start_ns + 10 * random.choice(100, 40, replace=False)
        signals[name] = Signal(trace[name].initial, np.setxor1d(trace[name].edges, spikes))
    return Trace(signals, trace.start_ns, trace.end_ns)


@pytest.mark.parametrize("end", ["first", "last"])
def test_noise_at_an_end_is_left_out_and_named(end):
    wires = Wires(period=80).scan(planes(5), by_row(4, range(5)) * 3, unit=90)
    trace = resample(wires.trace(), 10)
    start_ns = 10 if end == "first" else trace.end_ns // 10 * 10 - 1010
    result = decode(with_spikes(trace, "CLK LAT OE A B R1", start_ns), 10)
    assert result.faults == [] and np.array_equal(result.picture.levels, planes(5))
    assert re.match(rf"The {end} (9\d\d ns|1\.[01]\d* us) .* left out", result.notes[0])
    # Spikes on one wire, or in the middle, may be the controller's.
    assert decode(with_spikes(trace, "OE", start_ns), 10).faults
    assert decode(with_spikes(trace, "CLK LAT OE A B R1", trace.end_ns // 20 * 10), 10).faults


def test_a_strip_sampled_at_4_mhz_is_doubted():
    assert "8 MHz or more" in sampled(strip([360, 800] * 24), 250).doubts[0]


@pytest.mark.parametrize("latch", [2, None])
def test_a_dm412_chain_gives_its_pixels_from_any_start(latch):
    trace = lit(lambda **more: DM412(0, 1, 12, latch=latch, clock_hz=10_000_000, **more))
    second = int(trace["CKI"].rising[2 * 576 - 1])
    for start in 0, trace.end_ns // 3, second + 3000, second + 9000:
        result = sampled(trace.between(start, trace.end_ns), 25)
        assert (result.chip, result.faults, result.facts["Chain"]) == ("dm412", [], "12 pixels")
        assert np.array_equal(result.picture.levels, 257 * PIXELS.astype(int))


def test_a_dm412_frame_that_is_too_short_for_the_chain_is_a_fault():
    trace = lit(lambda **more: DM412(0, 1, 12, latch=2, clock_hz=10_000_000, **more))
    assert rules(sampled(trace, 25, known=Known(size=(13, 1)))) == {"short-frame"}


def test_a_dm412_clock_may_be_20_mhz_and_not_22():
    trace = lit(lambda **more: DM412(0, 1, 12, latch=2, clock_hz=20_000_000, **more))
    assert rules(sampled(trace, 12.5)) == set()
    hurried = {name: Signal(wire.initial, wire.edges * 9 // 10) for name, wire in trace.items()}
    assert rules(sampled(Trace(hurried, 0, trace.end_ns), 11)) == {"clock-too-fast"}
