"""What one chip dissipates, against what its package can shed."""

import numpy as np

from ledwave_host import sheets
from ledwave_host.planner.circuit import Circuit
from ledwave_host.planner.report import HEAT, INPUTS, SHEET, Report, exceeds, falls_below, inferred
from ledwave_host.planner.units import PerColor, show
from ledwave_host.planner.voltages import OutputVolts


def dissipate(
    circuit: Circuit, amps: PerColor, volts: OutputVolts, own_watts: PerColor, report: Report
) -> None:
    sheet = circuit.sheet

    def watts_at(output_volts: PerColor) -> PerColor:
        each = amps * output_volts * circuit.duty
        # A panel has a chip for each colour, and a pixel an output for each.
        return own_watts + (each.sum() if sheet.outputs == 3 else sheet.outputs * each)

    watts = watts_at(volts.as_fitted)
    basis = inferred("the DM412's formula") if sheet is sheets.FL1934 else SHEET
    report.add(HEAT, "Dissipation", show(watts, "W"), basis)
    if volts.as_advised is not None:
        report.add(HEAT, "With the series resistors", show(watts_at(volts.as_advised), "W"), basis)
    fix = "keep the air within the chip's range"
    report.check("The ambient temperature", circuit.ambient, "°C", fix, *sheet.ambient)

    rth, rise = _thermal_resistance(circuit, amps, report), max(sheet.junction - circuit.ambient, 0)
    if sheet is sheets.FL1934:
        share = min(rise / (sheet.junction - sheets.FL_WATTS_AT), 1)
        basis = SHEET if share == 1 else inferred("250 mW at 25 °C, falling to 0 at 150 °C")
        _allow(watts, sheets.FL_WATTS * share, basis, report)
        return
    if rth is None:
        report.add(HEAT, "Most thermal resistance", show(rise / watts.max(), "°C/W"))
        # Borrow the DP3365S's thermal resistance, so that overheating still gets a warning.
        borrowed = sheets.DP3365S.packages["QSOP24"]
        assert borrowed
        basis = inferred(f"the DP3365S's QSOP24, {show(borrowed, '°C/W')}; --rth replaces it")
        rth = borrowed
    allowed = rise / rth
    _allow(watts, allowed, basis, report)
    basis = basis if basis == SHEET else inferred("from the same")
    report.add(HEAT, "Junction temperature", show(circuit.ambient + watts * rth, "°C"), basis)

    spare = np.maximum(allowed - own_watts, 0) / circuit.duty
    if sheet.outputs == 3:
        report.add(HEAT, "Output voltage at that limit", show(spare / amps.sum(), "V"), basis)
    elif not falls_below(volts.as_fitted, 1e-6):
        most = spare / (sheet.outputs * volts.as_fitted)
        report.add(HEAT, "Current at that limit", show(most, "A"), basis)
    if sheet is sheets.SM16238S and rise and exceeds(watts, allowed):
        sink = rth * rise / (watts.max() * rth - rise)
        report.add(HEAT, "Heat sink needed", show(sink, "°C/W"), basis)


def _allow(watts: PerColor, allowed: float, basis: str, report: Report) -> None:
    report.add(HEAT, "Dissipation allowed", show(allowed, "W"), basis)
    fix = "fit the series resistors, or lower the current or --supply"
    report.check("The dissipation", watts, "W", fix, most=allowed, basis=basis)


def _thermal_resistance(circuit: Circuit, amps: PerColor, report: Report) -> float | None:
    sheet = circuit.sheet
    package = circuit.package or next(iter(sheet.packages))
    if package not in sheet.packages:
        raise ValueError(
            f"--package {package}: the {sheet.name} comes in {', '.join(sheet.packages)}; name one"
        )
    if circuit.rth is not None:
        if circuit.package:
            raise ValueError("--rth takes the place of the package's figure; leave out --package")
        return circuit.rth
    if circuit.package is None and len(sheet.packages) > 1:
        report.add(INPUTS, "Package", package, "assumed: the hottest")
    is_large = not falls_below(amps.max(), sheets.DM_TSSOP_FROM_AMPS)
    if sheet is sheets.DM412 and is_large and package != "TSSOP16":
        report.notes.append("From 100 mA up, the datasheet advises the TSSOP16 package.")
    rth = sheet.packages[package]
    if rth:
        report.add(HEAT, "Thermal resistance", show(rth, "°C/W"))
    return rth
