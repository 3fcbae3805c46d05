"""Refresh and frame rates, read from the real driver and its real PIO backend."""

import re
from importlib import import_module
from typing import Any

from ledwave_host import sheets
from ledwave_host.mock import MockBackend
from ledwave_host.planner.circuit import Circuit
from ledwave_host.planner.report import RATES, Report, inferred
from ledwave_host.planner.units import show

_DRIVER = inferred("the driver's timing")
_FLICKER_HZ = 100
_CYCLES_BETWEEN_BYTES = 4  # of the program in backends/clocked_pio.py
_SM_CHAIN_HZ = 25e6  # a clock period against the 27 ns from CLK to SDO, and a setup time


class _Rp2:
    """A backend, port and PIO that let a route work out its timing, and never start it."""

    def __init__(self, cpu_hz: float) -> None:
        self._cpu_hz = round(cpu_hz)

    def _backend_for(self, kind: str, wire: Any) -> Any:
        route = import_module(f"ledwave.backends.{kind}_pio").Route(self, wire)
        route.open = lambda: route
        return route

    def pio(self) -> "_Rp2":
        return self

    def frequency(self) -> int:
        return self._cpu_hz

    def find_pin(self, pin: int) -> int:
        return pin

    gpio = find_pin


def driver_for(circuit: Circuit, report: Report) -> Any:
    """One with the circuit's size and timing, to read figures from."""
    if circuit.clock is not None:
        most = circuit.sheet.clock_hz
        assert most
        fix = "the driver refuses it, so this plan is for the limit"
        report.check("The clock", circuit.clock, "Hz", fix, most=most)
        report.keywords["clock_hz"] = round(min(circuit.clock, most))
    for name, value in ("depth", circuit.depth), ("rows", circuit.rows):
        if value is not None:
            report.keywords[name] = value
    try:
        return _build(circuit, **report.keywords)
    except ValueError as error:
        problem = re.sub(r"^(clock|depth)(_hz)?=", r"--\1 ", str(error))
        raise ValueError(problem.replace('rows="token"', "--rows token")) from None


def describe(circuit: Circuit, driver: Any, report: Report) -> None:
    if circuit.sheet is sheets.FL1934:
        _fl1934(driver, report)
        return
    if circuit.chips:
        report.add(RATES, "Clock", show(driver.clock_hz, "Hz"), inferred("SPI may round it down"))
        most = driver.clock_hz / len(driver)
        report.add(RATES, "Frame rate", show(most, "Hz"), inferred("at most: the shift alone"))
    else:
        basis = inferred(f"the driver's whole divider of {show(circuit.cpu, 'Hz')}")
        report.add(RATES, "Clock", show(driver.clock_hz, "Hz"), basis)
    if circuit.is_panel:
        _panel(driver, report)
    if circuit.sheet is sheets.DM412:
        _dm412(circuit, driver, report)
    if circuit.sheet is sheets.SM16238S and circuit.chips != 1:
        basis = inferred("from the delay between chips")
        fix = "lower --clock if the picture is garbled"
        report.check("A chain's clock", driver.clock_hz, "Hz", fix, most=_SM_CHAIN_HZ, basis=basis)


def try_keywords(circuit: Circuit, report: Report) -> None:
    try:
        _build(circuit, **report.keywords)
    except ValueError as error:
        report.warnings.append(f"The driver refuses the keywords below: {error}.")


def _build(circuit: Circuit, **keywords: Any) -> Any:
    # A bare chain has no PIO route.
    return circuit.build(backend=MockBackend() if circuit.chips else _Rp2(circuit.cpu), **keywords)


def _panel(panel: Any, report: Report) -> None:
    report.add(RATES, "Scan lines", str(panel._backend._wire.lines), _DRIVER)
    report.add(RATES, "Grey levels", str(panel.full_scale + 1), _DRIVER)
    report.add(RATES, "Refresh rate", show(panel.refresh_hz, "Hz"), _DRIVER)
    report.add(RATES, "Frame rate", show(panel.frame_hz, "Hz"), _DRIVER)
    report.add(RATES, "Lit share", show(panel.lit_share, "%"), _DRIVER)
    fix, basis = "raise --clock, or lower --depth", inferred("where flicker shows")
    report.check("The refresh rate", panel.refresh_hz, "Hz", fix, _FLICKER_HZ, basis=basis)


def _fl1934(strip: Any, report: Report) -> None:
    route = strip._backend
    best = len(strip) * sheets.FL_PIXEL_S
    report.add(RATES, "Refresh rate", show(sheets.FL_PWM_HZ, "Hz"))
    report.add(RATES, "Shortest frame", show(best, "s"), "datasheet: with no reset")
    report.add(RATES, "Highest frame rate", show(1 / best, "Hz"), "datasheet: with no reset")
    frame = 8 * route._wire.size * route._ticks[2] / route.clock_hz + route._wire.reset_us / 1e6
    report.add(RATES, "Frame rate", show(1 / frame, "Hz"), _DRIVER)


def _dm412(circuit: Circuit, lamps: Any, report: Report) -> None:
    slowest, usual, _ = (hz / sheets.DM_LEVELS for hz in sheets.DM_OSCILLATOR_HZ)
    report.add(RATES, "Refresh rate", show(usual, "Hz"))
    report.add(RATES, "Longest wait for new data", show(1 / slowest, "s"))
    automatic = _build(circuit, latch=None, clock_hz=lamps._backend._wire.clock_hz)
    rates = [1 / _clocked_frame_s(driver._backend) for driver in (lamps, automatic)]
    report.add(RATES, "Frame rate", show(rates[0], "Hz"), _DRIVER)
    report.add(RATES, "Frame rate, automatic latch", show(rates[1], "Hz"), _DRIVER)
    if rates[0] > slowest:
        report.notes.append(f"Of over {int(slowest)} frames a second, some may never be shown.")
    if len(lamps) > 1 and lamps.clock_hz > sheets.DM_SDO_LOW_HZ:
        report.warnings.append(
            f"The clock is {show(lamps.clock_hz, 'Hz')}, above the most of 10 MHz for a chain with "
            "SDO low (datasheet); strap SDO high on every chip."
        )


def _clocked_frame_s(route: Any) -> float:
    wire = route._wire
    clocks = wire.size * (8 + _CYCLES_BETWEEN_BYTES / route._cycles)
    return float(clocks / route.clock_hz + (2 * wire.pulses + 1) * wire.latch_us / 1e6)
