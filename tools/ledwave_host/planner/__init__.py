"""`ledwave plan`: resistors, heat, supply and rates for a chip."""

from ledwave_host.planner import current, heat, rates, supply, voltages
from ledwave_host.planner.circuit import Circuit, Sending
from ledwave_host.planner.report import Report


def plan(circuit: Circuit, report: Report) -> None:
    """Fill in the report. A passed limit is a warning; ValueError means that there is no plan."""
    model = rates.model_of(circuit, report)
    rail = voltages.chip_supply(circuit, report)
    outputs = current.set_outputs(circuit, model.driver, rail.volts, report)
    volts = voltages.at_outputs(circuit, outputs, rail, report)
    own_amps = supply.own_current(circuit, outputs, rail, report)
    heat.dissipate(circuit, outputs.amps, volts, own_amps * rail.volts, report)
    supply.total(circuit, model, outputs.amps, own_amps, rail, report)
    rates.describe(circuit, model, report)
    rates.try_keywords(circuit, report)


def plan_rates(sending: Sending, report: Report) -> None:
    """For a chip with no datasheet."""
    report.notes.append(
        f"The {sending.chip.name} has no known datasheet. Its output current, voltages, logic "
        "levels, heat and fastest clock are unknown, so only the driver's rates are planned. To "
        "size a supply, measure the panel at full white."
    )
    rates.describe(sending, rates.model_of(sending, report), report)
