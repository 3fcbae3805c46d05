"""The current of an output: its resistor, its gain, and the voltage that it needs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ledwave.panel.spwm.registers import FIELDS
from ledwave_host import sheets
from ledwave_host.planner import gains
from ledwave_host.planner.circuit import Circuit
from ledwave_host.planner.report import (
    CURRENT,
    INPUTS,
    SHEET,
    Report,
    exceeds,
    falls_below,
    inferred,
    keyword,
)
from ledwave_host.planner.series import SERIES, nearest
from ledwave_host.planner.units import PerColor, show

_ASSUMED_AMPS = 10e-3
_ALIKE = np.ones(3)


class Outputs(NamedTuple):
    amps: PerColor
    least_volts: PerColor  # below which the current falls
    least_basis: str
    rext: PerColor | None = None


def set_outputs(circuit: Circuit, driver: Any, vdd: float, report: Report) -> Outputs:
    if circuit.sheet is sheets.FL1934:
        return _fl1934(circuit, report)
    if circuit.sheet is sheets.DM412:
        return _dm412(circuit, report)
    if circuit.sheet is sheets.SM16238S:
        return _sm16238s(circuit, vdd, report)
    if circuit.sheet is sheets.DP3364S:
        return _dp3364s(circuit, driver, report)
    return _dp336x(circuit, driver, report)


def interpolate(at: PerColor, known: Sequence[float], values: Sequence[float]) -> PerColor:
    """Constant below the first point and extrapolated above the last, so both err high."""
    slope = (values[-1] - values[-2]) / (known[-1] - known[-2])
    return np.asarray(np.interp(at, known, values) + slope * np.maximum(at - known[-1], 0))


def is_listed(at: PerColor, known: Sequence[float]) -> bool:
    return bool(np.isclose(at[:, None], known, rtol=1e-6, atol=0).any(axis=1).all())


def _fl1934(circuit: Circuit, report: Report) -> Outputs:
    amps = circuit.sheet.amps[0]
    report.add(CURRENT, "Output current", show(amps, "A"))
    if circuit.gang:
        report.add(CURRENT, "Joined outputs", show(amps * len(circuit.gang), "A"))
        report.keywords["gang"] = circuit.gang
    return Outputs(amps * _ALIKE, sheets.FL_KNEE_VOLTS * _ALIKE, SHEET)


def _dm412(circuit: Circuit, report: Report) -> Outputs:
    sheet = circuit.sheet
    rext, amps, _ = _solve(circuit, None, sheet.amps[1], report)
    _check(circuit, amps, sheet.amps[1], report)
    ground = amps.sum() + sheet.own_amps
    report.check("The GND pin's current", ground, "A", "lower it", most=sheets.DM_GROUND_AMPS)
    if _knows_current(circuit):
        report.keywords["led_milliamps"] = keyword(round(1000 * amps.max(), 2))
    return Outputs(amps, sheet.volts_advised[0] * _ALIKE, SHEET, rext)


def _sm16238s(circuit: Circuit, vdd: float, report: Report) -> Outputs:
    most, basis = circuit.sheet.amps[1], SHEET
    if vdd < sheets.SM_FULL_CURRENT_VDD:
        most = sheets.SM_LOW_VDD_AMPS
        basis = "datasheet, for 3.3 V; it gives 32 mA from 4.2 V"
    rext, amps, gain = _solve(circuit, gains.SM16238S, most, report)
    if falls_below(gain, 1):
        amps = amps / gain
        report.add(CURRENT, "Current at power-on", show(amps, "A"))
        report.warnings.append(
            "The datasheet gives no command for the gain, so the driver leaves it at 100 %. The "
            f"rest of this plan is for {show(amps, 'A')}; brightness= dims to the same mean."
        )
        report.keywords["brightness"] = keyword(round(gain.min(), 4))
    _check(circuit, amps, most, report, basis)
    if _knows_current(circuit) and circuit.is_panel:
        report.keywords["rext_ohms"] = keyword(rext.min())
    at = sheets.SM_KNEE_AT_AMPS
    least = sheets.SM_KNEE_VOLTS * np.maximum(amps / at, 1)
    basis = SHEET if is_listed(amps, [at]) else inferred("from the figure for 20 mA")
    return Outputs(amps, least, basis, rext)


def _dp336x(circuit: Circuit, driver: Any, report: Report) -> Outputs:
    knee, basis = circuit.knee, ""
    if knee is None and circuit.profile is not None and driver.knee is not None:
        knee = min(driver.knee, len(sheets.KNEE_VOLTS) - 1)  # a raw register holds up to 7
        basis = inferred("the profile's register 0x0B")
    most = circuit.sheet.amps[1] if knee is None else sheets.KNEE_MOST_AMPS[knee]
    rext, amps = _depuw_current(circuit, driver, sheets.DP_GAINS, most, report)

    limits = sheets.KNEE_MOST_AMPS
    lowest = next((n for n, top in enumerate(limits) if not exceeds(amps, top)), len(limits) - 1)
    level = lowest if knee is None else knee
    if circuit.knee is None:
        report.add(CURRENT, "Knee level", str(level), basis or "datasheet: the lowest that will do")
    report.add(CURRENT, "Most current at the knee level", show(limits[level], "A"))
    if limits[level] < limits[lowest]:
        fix = f"use --knee {lowest}"
        report.check(f"The current at knee level {level}", amps, "A", fix, most=limits[level])

    if circuit.knee is not None or knee is None and _knows_current(circuit):
        report.keywords["knee"] = level
        if level % 2:
            report.notes.append(
                f"knee={level} sets bit 5 of register 0x0B. That field is inferred, and on the "
                "DP3364S the same bit raises the current by half: measure it, or go a level up."
            )
    least = interpolate(amps, sheets.KNEE_AT_AMPS, sheets.KNEE_VOLTS[level])
    listed = is_listed(amps, sheets.KNEE_AT_AMPS)
    return Outputs(amps, least, SHEET if listed else inferred("from the knee table"), rext)


def _dp3364s(circuit: Circuit, driver: Any, report: Report) -> Outputs:
    rext, amps = _depuw_current(
        circuit, driver, sheets.DP3364S_GAINS, circuit.sheet.amps[1], report
    )
    report.notes.append(
        "The DP3364S can also run with no resistor. This plan does not hold for such a panel."
    )
    if exceeds(amps, sheets.DP3364S_LOW_KNEE_AMPS):
        report.warnings.append(
            f"Over {show(sheets.DP3364S_LOW_KNEE_AMPS, 'A')} needs knee level 1 (datasheet), for "
            "which no register is known; use a larger Rext, or a lower gain."
        )
    least = interpolate(amps, sheets.KNEE_AT_AMPS, sheets.DP3364S_HIGH_KNEE_VOLTS)
    return Outputs(amps, least, inferred("the higher of its two knee levels"), rext)


def _depuw_current(
    circuit: Circuit, driver: Any, span: sheets.Span, most: float, report: Report
) -> tuple[PerColor, PerColor]:
    """The resistor and the current, with their keywords."""
    usual = driver.registers.get(FIELDS["gain"][0], gains.DP336X.usual)
    rext, amps, gain = _solve(circuit, gains.DP336X._replace(usual=usual, span=span), most, report)
    _check(circuit, amps, circuit.sheet.amps[1], report)
    if _knows_current(circuit):
        report.keywords["rext_ohms"] = keyword(rext.min())
    if circuit.profile is None or not np.array_equal(gain, driver.gain):
        report.keywords["gain"] = keyword(gain)
    return rext, amps


def _knows_current(circuit: Circuit) -> bool:
    """A resistor that was only assumed must not reach the driver, which would trust it."""
    known = circuit.current is not None or _fitted(circuit) is not None
    if circuit.budget is not None and not known:
        raise ValueError("--budget needs the LEDs' current; add --current or --rext")
    return known


def _fitted(circuit: Circuit) -> PerColor | None:
    if circuit.rext is None and circuit.profile and "rext_ohms" in circuit.profile:
        return np.full(3, float(circuit.profile["rext_ohms"]))
    return circuit.rext


def _solve(
    circuit: Circuit, register: gains.Gains | None, most: float, report: Report
) -> tuple[PerColor, PerColor, PerColor]:
    """The resistor, the current and the gain, from any two of them."""
    volts = circuit.sheet.rext_volts
    assert volts
    amps, rext, gain = circuit.current, _fitted(circuit), _ALIKE
    sets_gain = circuit.gain is not None or circuit.gain_code is not None
    if amps is not None and rext is not None and (sets_gain or not register):
        if circuit.rext is not None:
            raise ValueError(
                "any two of --current, --rext and the gain fix the third; leave out one"
                if register
                else f"the {circuit.sheet.name} has no gain, so --rext alone fixes --current; "
                "leave out one of the two"
            )
        rext = None  # --current and --gain overrule the profile's resistor.
    if rext is not None and circuit.rext is None:
        report.add(INPUTS, "Rext", show(rext, "Ω"), "profile")

    if register:
        wanted = circuit.gain if amps is None or rext is None else amps * rext / volts
        ceiling = np.inf * _ALIKE if rext is None else most * rext / volts
        gain = _gain(circuit, register, wanted, ceiling, report)
    if rext is None:
        if amps is None:
            amps = _ASSUMED_AMPS * _ALIKE
            report.add(INPUTS, "Current wanted", show(amps, "A"), "assumed")
        rext = _resistor(circuit, volts * gain, amps, most, report)
    amps = volts * gain / rext
    report.add(CURRENT, "Output current", show(amps, "A"), f"datasheet: with {show(rext, 'Ω')}")
    return rext, amps, gain


def _gain(
    circuit: Circuit,
    register: gains.Gains,
    wanted: PerColor | None,
    ceiling: PerColor,
    report: Report,
) -> PerColor:
    codes = register.usual
    if wanted is not None:
        codes = tuple(register.code_for(*pair) for pair in zip(wanted, ceiling, strict=True))
    elif circuit.gain_code is not None:
        if circuit.gain_code >= register.codes:
            raise ValueError(
                f"--gain-code {circuit.gain_code} is not one of the {circuit.sheet.name}'s; "
                f"use 0 to {register.codes - 1}"
            )
        codes = (circuit.gain_code,) * 3
    gain = register.of_codes(codes)
    if wanted is None or np.allclose(wanted, gain, rtol=0.01):  # as near as a resistor comes
        wanted = gain
    report.check("The gain", wanted, "%", "choose another gain or resistor", *register.span)
    written = [
        register.written.format(code) for code in (codes if len({*codes}) > 1 else codes[:1])
    ]
    report.add(CURRENT, "Gain code", " / ".join(written), register.basis)
    report.add(CURRENT, "Gain", show(gain, "%"), register.basis)
    if register is gains.SM16238S and 0b00101 in codes:
        report.notes.append(
            "The datasheet's table misprints code 00101 as 9.33 %; its formula gives 10.83 %."
        )
    return gain


def _resistor(
    circuit: Circuit, volts: PerColor, amps: PerColor, most: float, report: Report
) -> PerColor:
    exact, chosen = volts / amps, {}
    report.add(CURRENT, "Rext, exact", show(exact, "Ω"))
    for series in SERIES:
        chosen[series] = ohms = np.array(
            [
                nearest(one, series, top / most, top / circuit.sheet.amps[0])
                for one, top in zip(exact, volts, strict=True)
            ]
        )
        basis = f"datasheet: gives {show(volts / ohms, 'A')}"
        if any(nearest(one, series) != kept for one, kept in zip(exact, ohms, strict=True)):
            basis += "; the nearest would pass a limit"
        report.add(CURRENT, f"Rext, {series}", show(ohms, "Ω"), basis)
    return chosen[circuit.series]


def _check(
    circuit: Circuit, amps: PerColor, most: float, report: Report, basis: str = SHEET
) -> None:
    what = "The output current"
    report.check(what, amps, "A", "raise it, and dim with brightness=", circuit.sheet.amps[0])
    report.check(what, amps, "A", "use a larger Rext", most=most, basis=basis)
