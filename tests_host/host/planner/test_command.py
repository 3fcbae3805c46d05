import io
import json
import re
import sys
from pathlib import Path

import pytest
from pytest import approx

from ledwave_host import MockBackend, profiles
from ledwave_host.chips import CHIPS
from ledwave_host.cli import main
from ledwave_host.planner.options import OPTIONS

MANUAL = (Path(__file__).parents[3] / "docs/plan.md").read_text("utf-8")


@pytest.fixture
def profile(tmp_path):
    def write(**keys):
        path = tmp_path / "panel.json"
        path.write_text(
            json.dumps({"version": 1, "chip": "dp3365s", "width": 64, "height": 32} | keys)
        )
        return f"--profile '{path}'"

    return write


@pytest.mark.parametrize("chip", CHIPS)
def test_every_figure_has_a_basis_and_a_sound_circuit_has_no_warning(plan, chip):
    seen = plan(f"{chip} --logic 5" if CHIPS[chip].sheet else chip)
    for label, (_, _, section) in seen.rows.items():
        bases = ("given", "assumed") if section == "Inputs" else ("datasheet", "inferred")
        assert seen.basis(label) in bases
    assert seen.warnings == ""
    assert list(seen.sections)[-1] == "Driver keywords"


@pytest.mark.parametrize(
    ("within", "beyond", "warning"),
    [
        ("dp3365s --rext 720", "dp3365s --rext 715", "above the most of 25 mA"),
        ("dp3365s --rext 36k", "dp3365s --rext 39k", "below the least of 500 µA"),
        ("dp3365s --rext 1k --knee 0", "dp3365s --rext 910 --knee 0", "use --knee 1"),
        ("dp3365s --rext 3k --current 12", "dp3365s --rext 3k --current 13", "most of 200 %"),
        ("dp3365s --gain 12.5%", "dp3365s --gain 10%", "least of 12.5 %"),
        ("dp3365s --vdd 5.5", "dp3365s --vdd 5.6", "most of 5.5 V"),
        ("dp3365s --vdd 2.6", "dp3365s --vdd 2.5", "least of 2.6 V"),
        ("dp3365s --vdd 6", "dp3365s --vdd 6.1", "destroys"),
        ("dp3365s --vdd 4.7", "dp3365s --vdd 4.8", "level shifter"),
        ("dp3365s --vdd 3.3 --logic 3.7", "dp3365s --vdd 3.3 --logic 5", "shift it down"),
        ("dp3365s --supply 11", "dp3365s --supply 12", "most of 11 V"),
        ("dp3365s --supply 7", "dp3365s --supply 8", "output voltage is"),
        ("dp3365s --rext 1k --supply 3.27", "dp3365s --rext 1k --supply 3.2", "dim or dark"),
        ("dp3365s --ambient 85", "dp3365s --ambient 86", "most of 85 °C"),
        ("dp3365s --ambient -40C", "dp3365s --ambient -41C", "least of -40 °C"),
        ("dp3365s --rext 720 --ambient 70", "dp3365s --rext 720 --ambient 80", "dissipation is"),
        ("dp3365s --clock 25MHz", "dp3365s --clock 26MHz", "most of 25 MHz"),
        ("dp3365s --clock 500kHz", "dp3365s --clock 300kHz", "refresh rate is"),
        ("sm16238s --rext 560", "sm16238s --rext 510", "most of 32 mA"),
        ("sm16238s --rext 715 --vdd 3V3", "sm16238s --rext 680 --vdd 3V3", "most of 24 mA"),
        ("sm16238s --rext 17160", "sm16238s --rext 18k", "least of 1 mA"),
        ("sm16238s --vdd 5", "sm16238s --vdd 5.2", "most of 5 V"),
        ("sm16238s --clock 30", "sm16238s --clock 31", "most of 30 MHz"),
        ("sm16238s --chips 2 --clock 25", "sm16238s --chips 2 --clock 28", "chain's clock"),
        (
            "sm16238s --rext 920 --current 18.7",
            "sm16238s --rext 920 --current 9",
            "The datasheet gives no",
        ),
        ("dm412 --rext 120", "dm412 --rext 130", "least of 5 mA"),
        ("dm412 --rext 3", "dm412 --rext 2.9", "most of 610 mA"),
        ("dm412 --supply 17", "dm412 --supply 18", "most of 17 V"),
        ("dm412 --supply 12", "dm412 --supply 13", "most of 10 V"),
        ("dm412 --supply 4", "dm412 --supply 3.9", "dim or dark"),
        ("dm412 --rext 4 --package tssop16", "dm412 --rext 4 --package sop16", "dissipation is"),
        ("dm412 --clock 12MHz --pixels 1", "dm412 --clock 12MHz --pixels 2", "strap SDO high"),
        ("dm412 --clock 20MHz", "dm412 --clock 21MHz", "most of 20 MHz"),
        ("fl1934 --supply 24", "fl1934 --supply 25", "most of 24 V"),
        ("fl1934 --supply 4.5", "fl1934 --supply 4.4", "least of 4.5 V"),
        ("fl1934 --supply 7", "fl1934 --supply 9", "most of 250 mW"),
        ("fl1934 --budget 4.32A", "fl1934 --budget 4.3A", "Full white draws 4.32 A"),
        ("fl1934 --budget 130mA", "fl1934 --budget 110mA", "chips alone draw 120 mA"),
        ("dp3365s --rext 720", "dp3365s --rext 500", "The driver refuses"),
    ],
)
def test_a_limit_warns_only_once_it_is_passed(plan, within, beyond, warning):
    assert warning not in plan(within).warnings
    assert warning in plan(beyond).warnings


@pytest.mark.parametrize(
    "words",
    [
        "dp3365s --ambient 200 --vf 9",
        "sm16238s --ambient 150 --rext 0.1 --gain-code 0",
        "fl1934 --ambient 200 --supply 0.1 --resistor 1M",
        "dm412 --ambient 200 --current 10A --supply 100",
    ],
)
def test_a_hopeless_circuit_still_gets_a_plan(plan, words):
    seen = plan(words)
    assert seen["Dissipation allowed"] == 0 and "The dissipation is" in seen.warnings
    assert not re.search(r"\b(nan|inf)\b", seen.text)


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ("fl1934 --current 20mA", "--current does not apply: the FL1934 has a fixed current"),
        ("fl1934 --clock 1MHz", "has no clock wire"),
        ("fl1934 --vdd 5", "takes VDD from --supply"),
        ("dm412 --gain 50%", "has no gain"),
        ("dm412 --depth 8", "always has 16 bits"),
        ("dm412 --rows token", "is not scanned"),
        ("sm16238s --knee 1", "has no knee levels"),
        ("sm16238s --chips 2 --depth 8", "a bare chain has outputs that are only on or off"),
        ("sm16238s --chips 2 --size 32x2", "--size and --chips cannot go together"),
        ("dp3365s --pixels 9", "has a --size"),
        ("dp3365s --gang RG", "smaller --rext"),
        ("dp3365s --package sop16", "comes in QSOP24, QFN24"),
        ("dp3365s --package qfn24 --rth 50", "leave out --package"),
        ("dp3365s --current 9 --rext 1k --gain 1", "leave out one"),
        ("dp3365s --gain 1 --gain-code 0x7f", "cannot go together"),
        ("dm412 --current 9 --rext 30", "leave out one"),
        ("sm16238s --gain-code 32", "use 0 to 31"),
        ("dp3365s --budget 5A", "add --current or --rext"),
        ("dp3365s --rext 1,800", "--rext '1,800' can be read two ways"),
        ("dp3365s --size 100x64", "multiple of 16"),
        ("dp3365s --size 160x80", "--rows token"),
        ("dp3365s --clock 50kHz", "--clock 50000 is outside"),
        ("sm16238s --depth 14", "--depth 14"),
        ("ws2812", "'ws2812' is not a chip here"),
        ("", "name a chip"),
        ("dm412 --profile dp3364s-64x32-16s", "is a profile for the DP3364S"),
        ("--profile missing.json", "cannot be read"),
    ],
)
def test_bad_input_is_refused_with_the_reason(refusal, words, says):
    assert says in refusal(words)


def test_a_value_needs_no_quotes_and_the_chip_may_come_last(plan):
    seen = plan("--ambient -10 C --current 20 mA DM412")
    assert (seen["Ambient"], seen["Current wanted"], seen["Rext, exact"]) == (-10, 0.02, 30)


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        ("dp3365s --current 6mA", {"rext_ohms": 3000, "gain": 1, "knee": 0}),
        ("dp3365s --current 20mA --series e96", {"rext_ohms": 909, "gain": 1, "knee": 1}),
        (
            "dp3369s --rext 1k8 --current 10/7.5/5",
            {"rext_ohms": 1800, "gain": (1, 0.75, 0.5), "knee": 0},
        ),
        (
            "dp3365s --clock 30MHz --rows token",
            {"clock_hz": 25_000_000, "rows": "token", "gain": 1},
        ),
        (
            "sm16238s --rext 920 --current 9.3 --budget 2A",
            {"rext_ohms": 920, "brightness": 0.5, "max_milliamps": 2000},
        ),
        ("dm412 --rext 30/60/60", {"led_milliamps": 20}),
        ("sm16238s --rows ab", {"rows": "ab"}),
        ("dp3365s --size 32x8 --rows direct", {"rows": "direct", "gain": 1}),
        ("dm412", {}),
        ("fl1934 --gang rgb --budget 1A", {"gang": "RGB", "max_milliamps": 1000}),
        ("fl1934 --supply 12 --budget 2A", {"max_milliamps": 2000 - 100 * 10 + 120}),
    ],
)
def test_the_plan_ends_with_keywords_that_the_driver_takes(plan, words, keywords):
    assert plan(words).keywords == keywords
    CHIPS[words.split()[0]].sized_driver(16, 4, backend=MockBackend(), **keywords).deinit()


def test_rounding_never_carries_a_current_past_its_limit(plan):
    seen = plan("dp3365s --current 25mA --series E96 --logic 5")
    assert (seen["Rext, exact"], seen["Rext, E96"], seen.warnings) == (720, 732, "")  # not 715
    seen = plan("dp3365s --current 25mA --rext 1k --logic 5")  # 138.9 % is nearest to 139.1 %
    assert 0.0245 < seen["Output current"] <= 0.025 and seen.warnings == ""


def test_a_gain_that_cannot_be_sent_leaves_the_heat_at_the_full_current(plan):
    with_gain, without = (plan(f"sm16238s --rext 920 {gain}") for gain in ("--gain 25%", ""))
    assert with_gain["Dissipation"] == without["Dissipation"]


@pytest.mark.parametrize(
    ("words", "chips", "amps"),
    [
        ("dp3365s --size 128x64 --rext 1k8", 48, 6 * 128 * 0.01 + 48 * 0.00593),
        ("--profile dp3265-172x86-43s --rext 1k8", 66, 6 * 172 * 0.01 + 66 * 0.00593),
        ("sm16238s --chips 4 --rext 3k --vdd 4.2", 4, 64 * 0.00572 + 4 * 0.0041),
        ("dm412 --size 4x2 --rext 30", 8, 8 * 0.0618),
        ("fl1934 --pixels 300", 300, 300 * 0.0432),
        ("fl1934 --pixels 300 --supply 12", 300, 300 * 0.052),
    ],
)
def test_the_supply_feeds_every_output_with_an_led_and_every_chip(plan, words, chips, amps):
    seen = plan(words)
    assert (seen["Chips"], seen["Current with all outputs on"]) == (chips, approx(amps, rel=6e-4))


@pytest.mark.parametrize("name", profiles.shipped())
def test_every_shipped_profile_can_be_planned(plan, name):
    assert plan(f"--profile {name} --logic 5 --current 10mA").warnings == ""


def test_a_profile_gives_the_resistor_gain_and_knee_and_options_replace_them(plan, profile):
    words = profile(rext_ohms=3000, registers={"0x08": ["0xBF", "0x7F", "0x5F"]}, knee=2)
    seen = plan(words)
    assert (seen["Output current"], seen["Knee level"]) == ([0.009, 0.006, 0.003], 2)
    assert (seen.value("Gain code"), seen.keywords) == ("0xBF / 0x7F / 0x5F", {"rext_ohms": 3000})
    words = profile(rext_ohms=3000, gain=1.5)
    assert plan(f"{words} --current 3mA").keywords == {"rext_ohms": 3000, "gain": 0.5}
    assert plan(f"{words} --current 9mA --gain 1").keywords == {"rext_ohms": 2000, "gain": 1}


def test_a_console_without_the_symbols_gets_them_spelt_out(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["plan", "dm412", "--rext", "30"]) == 0
    console.flush()
    assert b"30 ohm" in console.buffer.getvalue() and b"\\u" not in console.buffer.getvalue()


def test_the_manual_has_every_option_and_its_commands_run(plan):
    assert [option.flag for option in OPTIONS if f"`{option.flag}`" not in MANUAL] == []
    commands = re.findall(r"^ledwave plan ([^#\n]*)", MANUAL, re.MULTILINE)
    texts = [plan(words).text for words in commands]
    excerpt = re.search(r"```text\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert set(excerpt.splitlines()) <= set(texts[0].splitlines())
