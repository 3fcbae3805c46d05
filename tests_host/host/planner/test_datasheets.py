"""The datasheets' worked values and tables, against what the command prints."""

import json

import pytest
from pytest import approx

both_dp = pytest.mark.parametrize("chip", ["dp3365s", "dp3369s"])


def printed(value):
    """The command prints four figures."""
    return approx(value, rel=6e-4)


@both_dp
@pytest.mark.parametrize(("rext", "milliamps"), [(1000, 18), (3000, 6)])  # 9.3 and 6.3
def test_dp_resistors_give_the_sheets_currents(plan, chip, rext, milliamps):
    assert plan(f"{chip} --rext {rext}")["Output current"] == milliamps / 1000
    assert plan(f"{chip} --current {milliamps}mA")["Rext, exact"] == rext


@both_dp
@pytest.mark.parametrize(("gain", "amps"), [("12.5%", 0.75e-3), ("100%", 6e-3), ("200%", 12e-3)])
def test_dp_gain_runs_from_an_eighth_to_double(plan, chip, gain, amps):
    seen = plan(f"{chip} --rext 3k --gain {gain} --logic 5")
    assert (seen["Output current"], seen.warnings) == (amps, "")


@pytest.mark.parametrize(
    ("code", "percent"), [("0x0F", 12.5), ("0x3F", 50), ("0x7F", 100), ("0xBF", 150), ("0xFF", 200)]
)
def test_dp_gain_codes_are_the_siblings_and_say_so(plan, code, percent):
    assert plan(f"dp3365s --rext 3k --gain-code {code}")["Gain"] == percent
    seen = plan(f"dp3365s --rext 3k --current {6 * percent / 100}mA")
    assert (seen.value("Gain code"), seen.basis("Gain code")) == (code, "inferred")


@both_dp
@pytest.mark.parametrize(
    ("level", "millivolts", "most"),
    [
        (0, (270, 230, 200), 18),
        (1, (300, 250, 230), 21),
        (2, (330, 280, 250), 25),
        (3, (342, 302, 280), 25),
        (4, (420, 382, 360), 25),
    ],
)
def test_dp_knee_table(plan, chip, level, millivolts, most):
    seen = plan(f"{chip} --rext 1k --current 18/9/4.5 --knee {level}")
    assert seen["Least output voltage"] == [one / 1000 for one in millivolts]
    assert seen.basis("Least output voltage") == "datasheet"
    assert seen["Most current at the knee level"] == most / 1000


@pytest.mark.parametrize(("rext", "level"), [(1000, 0), (990, 1), (858, 1), (850, 2), (720, 2)])
def test_the_knee_level_is_the_lowest_that_carries_the_current(plan, rext, level):
    assert plan(f"dp3365s --rext {rext}").keywords["knee"] == level


@both_dp
@pytest.mark.parametrize(("package", "rth", "watts"), [("QSOP24", 62, 2.01), ("QFN24", 41.8, 2.99)])
def test_dp_packages_shed_what_the_sheet_says_once_cut_to_two_decimals(
    plan, chip, package, rth, watts
):
    seen = plan(f"{chip} --package {package}")
    assert seen["Thermal resistance"] == rth
    assert watts <= seen["Dissipation allowed"] < watts + 0.01


@pytest.mark.parametrize(("chip", "idd"), [("dp3365s", 5.93e-3), ("dp3369s", 4.63e-3)])
def test_dp_dissipation_and_most_current_follow_section_12(plan, chip, idd):
    seen = plan(f"{chip} --rext 1k --vf 2 --ambient 85 --duty 50%")
    assert seen["The chip's own current"] == idd
    assert seen["Dissipation"] == printed(idd * 5 + 0.018 * 0.5 * 3 * 16)
    assert seen["Current at that limit"] == printed(((150 - 85) / 62 - idd * 5) / (3 * 0.5 * 16))


def test_dp_series_drop_follows_section_13(plan):
    seen = plan("dp3365s --rext 1k8 --supply 5 --vf 2 --resistor 200")
    assert seen["Output voltage"] == (5 - 2) - 200 * 0.010


@both_dp
def test_the_36_ma_of_section_13_is_a_misprint_against_the_25_ma_rating(plan, chip):
    assert "36 mA, above the most of 25 mA" in plan(f"{chip} --rext 500").warnings


@pytest.mark.parametrize(
    ("chip", "length", "groups"), [("dp3365s", 1024, 64), ("dp3369s", 512, 128)]
)
def test_dp_levels_are_line_length_times_groups_and_refresh_is_groups_times_frames(
    plan, tmp_path, chip, length, groups
):
    profile = {"version": 1, "chip": chip, "width": 64, "height": 32}
    path = tmp_path / "panel.json"
    path.write_text(json.dumps(profile | {"line_length": length, "groups": groups}))
    seen = plan(f"--profile '{path}'")
    assert seen["Grey levels"] == 2**16
    assert seen["Refresh rate"] == approx(groups * seen["Frame rate"], rel=1e-3)


@pytest.mark.parametrize(
    ("rext", "milliamps", "places"), [(3000, 5.72, 2), (920, 18.7, 1), (1800, 9.5, 1)]
)
def test_sm16238s_resistors_give_the_sheets_currents(plan, rext, milliamps, places):
    seen = 1000 * plan(f"sm16238s --rext {rext}")["Output current"]
    assert seen == printed(17160 / rext)
    assert round(abs(seen - milliamps), 6) <= 10**-places / 2  # as the sheet rounds


def test_sm16238s_needs_1716_ohms_for_10_ma(plan):
    seen = plan("sm16238s --current 10mA")
    assert [seen[f"Rext, {kind}"] for kind in ("exact", "E24", "E96")] == [1716, 1800, 1740]


SM_GAINS = (
    "6.67 7.50 8.33 9.17 10.00 9.33 11.67 12.50 13.33 15.00 16.67 18.33 20.00 21.67 23.33 25.00 "
    "26.67 30.00 33.33 36.67 40.00 43.33 46.67 50.00 53.33 60.00 66.67 73.33 80.00 86.67 93.33 100"
).split()


@pytest.mark.parametrize("code", [code for code in range(32) if code != 0b00101])
def test_sm16238s_gain_table(plan, code):
    seen = plan(f"sm16238s --chips 1 --gain-code {code:05b}")
    assert (round(seen["Gain"], 2), seen.basis("Gain")) == (float(SM_GAINS[code]), "datasheet")
    assert plan(f"sm16238s --chips 1 --gain {SM_GAINS[code]}%").value("Gain code") == f"{code:05b}"


def test_sm16238s_code_00101_is_misprinted_as_9_33_percent(plan):
    seen = plan("sm16238s --gain-code 00101")
    assert seen["Gain"] == printed(100 / 4 / 2 * (8 + 4 + 1) / 15)  # the sheet's formula
    assert f"misprints code 00101 as {SM_GAINS[5]} %" in seen.notes


@pytest.mark.parametrize(
    ("vdd", "rext", "milliamps"),
    [(4.2, 920, 5.9), (4.2, 3000, 4.1), (3.3, 920, 5.5), (3.3, 3000, 3.9)],
)
def test_sm16238s_supply_current_table(plan, vdd, rext, milliamps):
    seen = plan(f"sm16238s --vdd {vdd} --rext {rext}")
    assert seen["The chip's own current"] == printed(milliamps / 1000)
    assert seen.basis("The chip's own current") == "datasheet"


@pytest.mark.parametrize(("vdd", "milliamps"), [(4.2, 3.5), (3.3, 3.1)])
def test_sm16238s_supply_current_with_rext_all_but_open(plan, vdd, milliamps):
    seen = plan(f"sm16238s --vdd {vdd} --rext 1M")
    assert round(1000 * seen["The chip's own current"], 1) == milliamps


def test_sm16238s_regulates_20_ma_from_240_mv(plan):
    seen = plan("sm16238s --rext 858")
    assert (seen["Least output voltage"], seen.basis("Least output voltage")) == (0.24, "datasheet")


def test_sm16238s_heat_sink_formula(plan):
    seen = plan("sm16238s --rext 920 --supply 4.2 --vf 1.2 --rth 100 --ambient 80")
    watts = 0.0059 * 4.2 + 17.16 / 920 * 3 * 16
    assert seen["Dissipation"] == printed(watts)
    assert seen["Heat sink needed"] == printed(1 / (watts / (150 - 80) - 1 / 100))
    assert seen.basis("Dissipation allowed") == "datasheet"
    assert plan("sm16238s").basis("Dissipation allowed") == "inferred"  # the sheet has no Rth


def test_dm412_sinks_5_ma_with_120_ohms(plan):
    assert plan("dm412 --rext 120")["Output current"] == 0.005
    assert plan("dm412 --current 5/20/200")["Rext, exact"] == [120, 30, 3]


def test_dm412_test_resistor_of_2_9_ohms_passes_the_sheets_own_limit(plan):
    assert "206.9 mA, above the most of 200 mA" in plan("dm412 --rext 2R9").warnings


@pytest.mark.parametrize(
    ("package", "rth", "watts", "places"),
    [("SSOP16", 140.2, 0.82, 2), ("SOP16", 133.7, 0.86, 2), ("TSSOP16", 55, 2.1, 1)],
)
def test_dm412_packages(plan, package, rth, watts, places):
    seen = plan(f"dm412 --package {package}")
    assert (seen["Thermal resistance"], round(seen["Dissipation allowed"], places)) == (rth, watts)


def test_dm412_dissipation_sums_three_outputs(plan):
    seen = plan("dm412 --rext 6/12/30 --vf 2/3/3.5 --duty 0.5 --package sop16")
    assert seen["Dissipation"] == printed((3 * 0.1 + 2 * 0.05 + 1.5 * 0.02) / 2 + 5 * 0.0018)
    assert seen["Output voltage at that limit"] == printed((115 / 133.7 - 0.009) / (0.17 / 2))


def test_dm412_refreshes_at_267_hz_and_takes_new_data_within_4_7_ms(plan):
    seen = plan("dm412")
    assert (seen["Refresh rate"], round(seen["Longest wait for new data"], 4)) == (267, 0.0047)


@pytest.mark.parametrize(("volts", "ohms"), [(6, 50), (9, 350), (12, 650)])
def test_fl1934_supply_resistors(plan, volts, ohms):
    assert plan(f"fl1934 --supply {volts}")["Supply resistor"] == ohms


def test_fl1934_needs_no_supply_resistor_at_5_v_and_then_draws_1_2_ma(plan):
    seen = plan("fl1934 --supply 5")
    assert (seen.value("Supply resistor"), seen["The chip's own current"]) == ("none", 0.0012)


def test_fl1934_table_rounds_1850_ohms_to_1k8_at_24_v(plan):
    seen = plan("fl1934 --supply 24")
    assert (seen["Supply resistor"], seen["Supply resistor, E24"]) == (1850, 1800)


def test_fl1934_six_2_v_leds_on_24_v_need_750_ohms(plan):
    """The sheet's sum has "6V x 2" for 2 V x 6."""
    assert plan("fl1934 --supply 24 --leds 6 --vf 2")["Series resistor"] == 750
    seen = plan("fl1934 --supply 24 --leds 6 --vf 2 --resistor 750 --logic 5")
    assert (seen["Output voltage"], seen.warnings) == (1.5, "")


@pytest.mark.parametrize(("gang", "amps"), [("RG", 0.028), ("RGB", 0.042)])
def test_fl1934_joined_outputs_add_14_ma_each(plan, gang, amps):
    seen = plan(f"fl1934 --gang {gang} --vf 2")
    assert (seen["Output current"], seen["Joined outputs"]) == (0.014, amps)
    assert seen.value("Series resistor").startswith(f"{1.5 / amps:.4g} Ω")


@pytest.mark.parametrize(("pixels", "ms", "hz"), [(400, 12, 83), (800, 24, 41), (1000, 30, 33)])
def test_fl1934_rate_table_rounds_down(plan, pixels, ms, hz):
    seen = plan(f"fl1934 --pixels {pixels}")
    assert (seen["Shortest frame"], int(seen["Highest frame rate"])) == (ms / 1000, hz)


def test_fl1934_fixed_figures(plan):
    seen = plan("fl1934 --pixels 1")
    assert (seen["Shortest frame"], seen["Refresh rate"]) == (30e-6, 666)
    assert (seen["Dissipation allowed"], seen["Least output voltage"]) == (0.25, 0.8)


@pytest.mark.parametrize(
    ("chip", "volts"),
    [("dp3365s", 3.5), ("dp3369s", 3.5), ("sm16238s", 3), ("dm412", 4), ("fl1934", 3.5)],
)
def test_the_least_high_input_at_5_v(plan, chip, volts):
    seen = plan(chip)
    assert (seen["Least high input"], seen.basis("Least high input")) == (volts, "datasheet")
    assert ("level shifter" in seen.warnings) == (volts > 3.3)


def test_the_dp3364s_has_its_own_sheet_and_borrows_only_its_own_current(plan, refusal):
    seen = plan("dp3364s --rext 1k --logic 5")
    assert (seen["Output current"], seen.basis("Output current")) == (0.018, "datasheet")  # 8.2
    assert (seen["Least output voltage"], seen["Thermal resistance"]) == (0.46, 62)  # 6.2, 11
    assert seen.basis("The chip's own current") == "inferred"
    assert (seen["Grey levels"], seen.warnings) == (8192, "")
    assert "knee level 1" in plan("dp3364s --current 20mA").warnings
    assert "below the least of 20 %" in plan("dp3364s --gain 15%").warnings
    assert "names no register" in refusal("dp3364s --knee 1")


@pytest.mark.parametrize("chip", ["dp3264s", "dp3265s"])
def test_a_siblings_sheet_is_never_passed_off_as_the_chips_own(plan, chip):
    seen = plan(f"{chip} --current 30mA")
    assert "its sibling, the DP3365S" in seen.notes and "(datasheet" not in seen.warnings
    assert "datasheet" not in {seen.basis(label) for label in seen.rows}


@pytest.mark.parametrize("chip", ["fm6373", "icnd2055", "icnd1065l", "sm16380sh"])
def test_a_chip_with_no_sheet_gets_only_its_rates(plan, refusal, chip):
    seen = plan(f"{chip} --clock 5MHz --depth 10")
    assert list(seen.sections) == ["Inputs", "Rates", "Notes", "Driver keywords"]
    assert seen["Refresh rate"] == pytest.approx(5e6 / 128 / 32, rel=0.001)
    assert "are unknown" in seen.notes and seen.keywords == {"clock_hz": 5_000_000, "depth": 10}
    assert "no known datasheet" in refusal(f"{chip} --current 10mA")
