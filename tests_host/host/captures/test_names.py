import numpy as np
import pytest

from ledwave_host import Signal, Trace
from ledwave_host.captures import read
from tests_host.host.decoder.recording import panel, record
from tests_host.host.decoder.test_families import grey_clock_panel
from tests_host.host.decoder.test_other_chips import strip


def header(*names):
    return f"Time [s],{','.join(names)}\n0.5{',0' * len(names)}\n"


@pytest.mark.parametrize(
    "signal, names",
    {
        "LAT": ["lat", "LE", "Stb", "LAT/STB"],
        "OE": ["ROW", "/OE", "nOE", "oe_n", "GCLK"],
        "CLK": ["DCLK", "clk (D3)"],
        "E": ["e", "ADDR4", "addr_e"],
        "G2": ["g2", "Green 2"],
        "DIN3": ["din3"],
        "FDIN": ["fdin"],
        "SDI": ["sdi"],
        "STI": ["sti"],
    }.items(),
)
def test_a_channel_is_matched_in_any_case_and_under_its_aliases(load, signal, names):
    for name in names:
        capture = load(header("D0", name, "clk_enable"))
        assert (capture.names, capture.unused) == ({signal: name}, ["D0", "clk_enable"])


def test_colours_numbered_from_0_move_up_by_one(load):
    assert load(header("R0", "G0", "R1")).names == {"R1": "R0", "G1": "G0", "R2": "R1"}


def test_a_mapped_channel_loses_its_own_meaning(load):
    capture = load(header("CLK", "Channel 1", "LAT"), channels={"le": "clk", "dclk": "1"})
    assert (capture.names, capture.unused) == ({"CLK": "Channel 1", "LAT": "CLK"}, ["LAT"])


def test_the_connectors_name_wins_over_an_alias_with_a_note(load):
    capture = load(header("GCLK", "OE"))
    assert capture.names == {"OE": "OE"} and "'GCLK'" in capture.notes[0]


@pytest.mark.parametrize(
    "names, channels, message",
    [
        (["D0", "D1"], {}, "no pulse is on 'D0', 'D1'; check the probes"),
        (["LE", "STB"], {}, "'LE', 'STB' could each be LAT.*--map"),
        (["D0"], {"CLK": "D9"}, "'D9', which is no logic channel; choose from 'D0'"),
        (["D0"], {"CLCK": "D0"}, "'CLCK', which is no signal; use R1"),
        (["D0", "D1"], {"LE": "D0", "LAT": "D1"}, "gives LAT twice"),
        (["D0", "D0"], {"CLK": "D0"}, "could be 'D0', 'D0'"),
    ],
)
def test_names_that_do_not_tell_are_refused_with_the_choices(load, names, channels, message):
    with pytest.raises(ValueError, match=message):
        load(header(*names), channels=channels)


BITS = strip([360, 800] * 24)["DIN"]
CLOCK = Signal(0, 40 * np.arange(1, 99))
IDLE = Signal(0, np.arange(0))


def unnamed(tmp_path, wires):
    end_ns = max(int(wire.edges.max(initial=0)) for wire in wires) + 1
    Trace({f"D{n}": wire for n, wire in enumerate(wires)}, 0, end_ns).save_vcd(tmp_path / "in")
    return read(tmp_path / "in")


@pytest.mark.parametrize(
    ("wires", "names"),
    [
        ([IDLE, BITS, IDLE], {"DIN": "D1"}),
        ([BITS, IDLE, BITS], {"DIN0": "D0", "DIN1": "D2"}),
        ([IDLE, CLOCK], {"CLK": "D1"}),
    ],
)
def test_strips_and_a_lone_clock_need_no_names(tmp_path, wires, names):
    capture = unnamed(tmp_path, wires)
    assert capture.names == names and len(capture.unused) == len(wires) - len(names)


@pytest.mark.parametrize("chip", ["dp3365s", "sm16238s", "icn2053"])
def test_a_panel_s_signals_are_told_from_their_pulses(tmp_path, chip):
    keys = {"groups": 4} if chip == "dp3365s" else {"depth": 4}
    trace = grey_clock_panel() if chip == "icn2053" else record(panel(chip, **keys))[0]
    order = "B OE R1 G1 LAT B1 A R2 G2 CLK B2".split()
    capture = unnamed(tmp_path, [trace[name] for name in order])
    assert capture.names == {name: f"D{n}" for n, name in enumerate(order)}
    assert "--map 'CLK=D9,LAT=D4,OE=D1,A=D6,B=D0,R1=D2" in capture.notes[0]


def test_the_hint_for_wires_that_do_not_tell_names_the_active_ones(tmp_path):
    with pytest.raises(ValueError, match="what 'D1', 'D2' are; .* --map 'CKI=D1,DAI=D2'"):
        unnamed(tmp_path, [IDLE, CLOCK, CLOCK])
