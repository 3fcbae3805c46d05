"""Each rule is reported for a waveform that breaks it, and not for one just inside its limit."""

import re
from pathlib import Path

import numpy as np
import pytest

from ledwave_host.virtual import VirtualDP3365S
from ledwave_host.virtual.spwm.rules import RULES
from tests_host.virtual.broken import BROKEN, LEGAL, PICTURE, REXT_OHMS, C
from tests_host.virtual.waveform import VSYNC, Controller, command, idle, join, to_trace

MANUAL = Path(__file__).parents[2] / "docs" / "virtual-chips.md"


def fed(trace, **options):
    return VirtualDP3365S(32, 6, rext_ohms=REXT_OHMS, **options).feed(trace)


def broken_rules(trace, **options):
    return {fault.rule for fault in fed(trace, **options).faults}


@pytest.mark.parametrize("rule", RULES)
def test_a_waveform_that_breaks_one_rule_gets_that_fault_alone(rule):
    assert broken_rules(BROKEN[rule]) == {rule}


def test_the_manual_lists_every_rule_with_its_section():
    rows = re.findall(r"^\| `([a-z0-9-]+)` \| ([\d.]+|inferred) \|", MANUAL.read_text(), re.M)
    assert dict(rows) == {name: rule.section for name, rule in RULES.items()}


@pytest.mark.parametrize("timing", [{"periods": 40}, {"lead": 8}, {"lead": 72}])
def test_timing_at_its_limit_is_legal(timing):
    panel = fed(to_trace(LEGAL, **timing))
    assert panel.faults == [] and np.array_equal(panel.levels, PICTURE)


def test_a_change_too_soon_after_an_edge_breaks_the_hold_time():
    assert broken_rules(to_trace(join(idle(1), LEGAL), lead=73)) == {"setup-hold"}


def test_a_line_of_exactly_the_least_length_is_legal():
    assert broken_rules(to_trace(Controller(period=22).play([PICTURE]))) == set()


@pytest.mark.parametrize("clocks", [4, *range(6, 14)])
def test_every_le_length_outside_the_table_is_unknown(clocks):
    assert broken_rules(to_trace(command(clocks))) == {"unknown-command"}


def test_one_chip_without_its_registers_is_reported_and_stays_dark():
    writes = [C.write(address, value) for address, value in C.registers.items() if address != 2]
    only_the_far_chips = C.write(np.array([0x02, 0x07]), 2)
    panel = fed(to_trace(join(*writes, only_the_far_chips, C.upload(PICTURE), VSYNC, C.scan())))
    assert [fault.rule for fault in panel.faults] == ["unconfigured"]
    assert np.array_equal(panel.levels[:, :16], PICTURE[:, :16]) and not panel.levels[:, 16:].any()


def test_a_write_without_pre_act_is_lost():
    assert fed(BROKEN["write-not-enabled"]).registers == {}


def test_too_large_a_grey_value_wraps():
    assert (fed(to_trace(C.play([np.full_like(PICTURE, 128 + 5)]))).levels == 5).all()


@pytest.mark.parametrize("rule", ["clock-uneven", "clock-stopped"])
def test_an_unsteady_clock_can_be_allowed(rule):
    panel = fed(BROKEN[rule], steady_clock=False)
    assert panel.faults == [] and np.array_equal(panel.levels, PICTURE)


def test_check_gives_the_time_the_rule_and_the_section():
    with pytest.raises(AssertionError) as error:
        fed(BROKEN["unknown-command"]).check()
    assert str(error.value).splitlines()[1].strip() == (
        "0.000400 ms: unknown-command: LE was high for 4 clocks, which is no command "
        "(datasheet 11.1)"
    )


def test_only_the_earliest_20_faults_of_a_rule_are_kept():
    faults = fed(BROKEN["clock-too-fast"]).faults
    assert [fault.time_ns for fault in faults] == [20 + 39 * n for n in range(1, 21)]
