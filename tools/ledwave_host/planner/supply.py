"""The current that the power supply must give."""

import math

import numpy as np

from ledwave_host import sheets
from ledwave_host.planner.circuit import Circuit
from ledwave_host.planner.current import Outputs, interpolate, is_listed
from ledwave_host.planner.rates import Model
from ledwave_host.planner.report import HEAT, SHEET, SUPPLY, Report, exceeds, inferred
from ledwave_host.planner.units import PerColor, show, tidy
from ledwave_host.planner.voltages import Rail


def own_current(circuit: Circuit, outputs: Outputs, rail: Rail, report: Report) -> PerColor:
    """IDD of one chip."""
    sheet = circuit.sheet
    amps, basis = np.full(3, sheet.own_amps), SHEET
    if rail.is_clamped:
        amps = np.full(3, sheets.FL_CLAMP_AMPS)
    elif sheet is sheets.SM16238S:
        assert outputs.rext is not None
        vdd = min(sheets.SM_OWN_AMPS, key=lambda listed: abs(listed - rail.volts))
        amps = interpolate(1 / outputs.rext, sheets.SM_OWN_AT_SIEMENS, sheets.SM_OWN_AMPS[vdd])
        if vdd != rail.volts or not is_listed(1 / outputs.rext, sheets.SM_OWN_AT_SIEMENS):
            basis = inferred(f"from the table for {vdd} V")
    elif sheet is sheets.DP3364S:
        basis = inferred("the DP3365S's; this datasheet gives none")
    elif sheet.own_amps_for:
        basis = f"{SHEET}: for {sheet.own_amps_for}"
    report.add(HEAT, "The chip's own current", show(amps, "A"), basis)
    return amps


def total(
    circuit: Circuit, model: Model, amps: PerColor, own: PerColor, rail: Rail, report: Report
) -> None:
    driver, protocol = model.driver, model.protocol
    if circuit.is_panel:
        chips = len(protocol.colors) * protocol.positions // 16
        peak = len(driver) // protocol.lines * amps.sum()
    elif circuit.chips:
        chips, peak = circuit.chips, len(driver) * amps.max()
    else:
        chips, peak = len(driver), len(driver) * amps.sum()
    idle = chips * own.mean()
    summed = inferred("the sum of all")
    report.add(SUPPLY, "Chips", str(chips), inferred("from the size"))
    report.add(SUPPLY, "Chips' own current", show(idle, "A"), summed)
    report.add(SUPPLY, "Current with all outputs on", show(peak + idle, "A"), summed)
    mean = peak
    if circuit.is_panel:
        mean *= driver.lit_share
        basis = inferred("lit for the driver's share")
        report.add(SUPPLY, "Mean current at full white", show(mean + idle, "A"), basis)
    watts = mean * circuit.supply + idle * (circuit.supply if rail.is_clamped else rail.volts)
    report.add(SUPPLY, "Power at full white", show(watts, "W"), inferred("V x I"))

    if circuit.budget is None:
        return
    if not exceeds(circuit.budget, idle):
        report.warnings.append(
            f"The chips alone draw {show(idle, 'A')}, so no dimming keeps within "
            f"{show(circuit.budget, 'A')}; use a larger supply."
        )
        return
    if exceeds(mean + idle, circuit.budget):
        share = (circuit.budget - idle) / mean
        report.warnings.append(
            f"Full white draws {show(mean + idle, 'A')}, above the supply's "
            f"{show(circuit.budget, 'A')}; max_milliamps= dims it to about {show(share, '%')}."
        )
    # The driver counts a chip's idle current, and not what its clamp takes.
    uncounted = idle - chips * circuit.sheet.own_amps if rail.is_clamped else 0
    report.keywords["max_milliamps"] = math.floor(tidy(1000 * (circuit.budget - uncounted)))
