import pytest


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
        (["D0", "D1"], {}, "it has 'D0', 'D1'.*--map 'CLK=D0"),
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
