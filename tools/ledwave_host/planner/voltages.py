"""The chip's supply, its logic levels, and the voltage left on an output."""

from typing import NamedTuple

import numpy as np

from ledwave_host import sheets
from ledwave_host.chips import CHAIN, SPWM
from ledwave_host.planner.circuit import Circuit
from ledwave_host.planner.current import Outputs
from ledwave_host.planner.report import (
    INPUTS,
    SHEET,
    VOLTAGES,
    Report,
    exceeds,
    falls_below,
    inferred,
)
from ledwave_host.planner.series import nearest
from ledwave_host.planner.units import PerColor, show

_USUAL_VDD = 5.0
_LEAST_DROP = 0.01  # V: less is not worth a resistor


class Rail(NamedTuple):
    volts: float
    is_clamped: bool = False  # fed from the LED supply through a resistor


class OutputVolts(NamedTuple):
    as_fitted: PerColor
    as_advised: PerColor | None  # None if the resistors are fitted, or none is needed


def chip_supply(circuit: Circuit, report: Report) -> Rail:
    sheet = circuit.sheet
    if sheet is sheets.FL1934:
        rail = _through_resistor(circuit, report)
    elif circuit.vdd is None:
        # Assume a separate chip supply only if the LED supply would destroy the chip.
        shared = circuit.supply <= sheet.vdd_absolute
        rail = Rail(circuit.supply if shared else _USUAL_VDD)
        basis = "assumed: the LED supply" if shared else "assumed: a supply of its own"
        report.add(INPUTS, "Chip supply", show(rail.volts, "V"), basis)
    else:
        rail = Rail(circuit.vdd)
    fix = "change --supply" if circuit.vdd is None else "change --vdd"
    if rail.volts > sheet.vdd_absolute:
        fix += f", since over {show(sheet.vdd_absolute, 'V')} destroys the chip"
    report.check("The chip supply", rail.volts, "V", fix, *sheet.vdd)
    if sheet is sheets.DM412 and sheet.vdd[0] <= rail.volts < sheets.DM_ENGLISH_LEAST_VDD:
        report.notes.append("The English editions of the datasheet ask for 4 V or more on VCC.")
    _logic(circuit, rail.volts, report)
    return rail


def at_outputs(circuit: Circuit, outputs: Outputs, rail: Rail, report: Report) -> OutputVolts:
    sheet, vf, amps = circuit.sheet, circuit.vf.copy(), outputs.amps.copy()
    if circuit.gang:  # the joined outputs share the first one's LED and resistor
        joined = ["RGB".index(letter) for letter in circuit.gang]
        vf[joined], amps[joined] = vf[joined[0]], amps[joined].sum()
    spare = circuit.supply - circuit.leds * vf
    fitted = np.zeros(3) if circuit.resistor is None else circuit.resistor
    volts = np.maximum(spare - fitted * amps, 0)
    needed = circuit.supply - spare + fitted * amps + outputs.least_volts

    report.add(VOLTAGES, "Output voltage", show(volts, "V"))
    report.add(
        VOLTAGES, "Least output voltage", show(outputs.least_volts, "V"), outputs.least_basis
    )
    report.add(VOLTAGES, "Least LED supply", show(needed.max(), "V"), outputs.least_basis)
    fix = "the LEDs will be dim or dark: raise --supply, or drop less in LEDs and resistors"
    report.check(
        "The LED supply", circuit.supply, "V", fix, needed.max(), basis=outputs.least_basis
    )
    if sheet.volts_off:
        what = "The LED supply, which reaches an output that is off,"
        report.check(what, circuit.supply, "V", "lower --supply", most=sheet.volts_off)

    low, high = sheet.volts_advised
    most = {CHAIN: high, SPWM: rail.volts}.get(circuit.chip.family, np.inf)
    fix = "fit the series resistor, or lower --supply"
    report.check("The output voltage", volts, "V", fix, most=most)
    if exceeds(volts, high) and not exceeds(volts, most):
        advice = f"{show(low, 'V')} to {show(high, 'V')}"
        if sheet is sheets.SM16238S:
            advice = f"about {show(sheet.volts_aim, 'V')}"
        report.notes.append(
            f"The datasheet advises {advice} on an output. The rest is only heat: lower --supply, "
            "or fit the series resistors."
        )
    elif falls_below(volts, low) and not exceeds(needed, circuit.supply):
        report.notes.append(f"The datasheet advises {show(low, 'V')} or more on an output.")

    advised = _series_resistors(circuit, spare, amps, outputs.least_volts, report)
    is_news = circuit.resistor is None and advised.any()
    return OutputVolts(volts, np.maximum(spare - advised * amps, 0) if is_news else None)


def _through_resistor(circuit: Circuit, report: Report) -> Rail:
    """FL1934, 13.2: a resistor feeds the clamp on VDD."""
    drop = circuit.supply - sheets.FL_CLAMP_VOLTS
    if drop < _LEAST_DROP:
        report.add(VOLTAGES, "Supply resistor", "none")
        return Rail(circuit.supply)
    exact = drop / sheets.FL_CLAMP_AMPS
    ohms = nearest(exact, circuit.series)
    report.add(VOLTAGES, "Supply resistor", show(exact, "Ω"))
    report.add(VOLTAGES, f"Supply resistor, {circuit.series}", show(ohms, "Ω"))
    report.add(
        VOLTAGES, "Heat in the supply resistor", show(drop**2 / ohms, "W"), inferred("V x I")
    )
    return Rail(sheets.FL_CLAMP_VOLTS, is_clamped=True)


def _logic(circuit: Circuit, vdd: float, report: Report) -> None:
    sheet, what = circuit.sheet, "The logic level"
    high, basis = sheet.logic_high * vdd, SHEET
    if sheet is sheets.FL1934 and vdd != _USUAL_VDD:
        basis = inferred("in proportion to 3.5 V at 5 V")
    report.add(VOLTAGES, "Least high input", show(high, "V"), basis)
    fix = f"put a level shifter before a chip on {show(vdd, 'V')}, and give its level as --logic"
    report.check(what, circuit.logic, "V", fix, high, basis=basis)
    fix = f"shift it down to the chip's {show(vdd, 'V')}"
    report.check(what, circuit.logic, "V", fix, most=vdd + sheet.logic_above)
    if circuit.is_panel and not falls_below(circuit.logic, high) and circuit.logic < 0.7 * vdd:
        report.notes.append(
            f"The chip takes {show(circuit.logic, 'V')} logic, but a panel's input buffer may not: "
            f"a 74HC245 needs {show(0.7 * vdd, 'V')}."
        )


def _series_resistors(
    circuit: Circuit, spare: PerColor, amps: PerColor, least_volts: PerColor, report: Report
) -> PerColor:
    """The resistors that drop the spare voltage in place of the chip; 0 where none is spare."""
    sheet = circuit.sheet
    drop = spare - sheet.volts_aim
    exact = np.where(drop < _LEAST_DROP, 0, drop / amps)
    basis = f"leaves {show(sheet.volts_aim, 'V')} on the output"
    is_stated = sheet in (sheets.FL1934, sheets.SM16238S)
    basis = f"{SHEET}: {basis}" if is_stated else inferred(basis)
    report.add(VOLTAGES, "Series resistor", show(exact, "Ω") if exact.any() else "none", basis)
    if not exact.any():
        return exact
    largest = (spare - least_volts) / amps
    pairs = zip(exact, largest, strict=True)
    ohms = np.array([one and nearest(one, circuit.series, most=most) for one, most in pairs])
    report.add(VOLTAGES, f"Series resistor, {circuit.series}", show(ohms, "Ω"), basis.split(":")[0])
    watts = ohms * amps**2 * circuit.duty
    report.add(VOLTAGES, "Heat in a series resistor", show(watts, "W"), inferred("V x I x duty"))
    return ohms
