"""The virtual chain of bare SM16238S chips."""

import numpy as np
import pytest

from ledwave_host import Trace, VirtualSM16238SChain
from tests_host.virtual.sm16238s_waveform import Wires, pieces, word

ENDS = word(0x8000) + word(0x0001)


def wires(period=50):
    return Wires(("SDI",), "LE", period)


def fed(waveform, **options):
    return VirtualSM16238SChain(2, **options).feed(waveform.trace())


def pwm(waveform, periods=3):
    for _ in range(periods):
        waveform.set("OE", 0, 250).set("OE", 1, 750)
    return waveform


def test_the_first_bit_is_out15_of_the_far_chip_and_the_last_is_out0_of_the_near_one():
    chain = fed(wires().send(word(0xC000) + word(0x0001)))
    assert np.flatnonzero(chain.outputs).tolist() == [0, 30, 31] and chain.faults == []


def test_each_latch_is_a_frame_and_shifting_alone_changes_nothing():
    chain = fed(wires().set("OE", 0).send([1] * 32).send(ENDS).shift([0] * 32))
    assert [frame.levels[0, :, 0].sum() for frame in chain.frames] == [32, 2]
    assert chain.outputs.sum() == 2 and chain.faults == []


def test_an_absent_oe_is_tied_low():
    trace = wires().send(ENDS).wait(50_000_000).trace()
    tied = Trace({name: trace[name] for name in ("CLK", "SDI", "LE")}, 0, trace.end_ns)
    chain = VirtualSM16238SChain(2).feed(tied)
    assert chain.duty == 1 and chain.is_lit and chain.faults == []


def test_duty_follows_the_pwm_and_its_end():
    assert fed(pwm(wires().send(ENDS))).duty == 0.25
    assert fed(pwm(wires().send(ENDS)).set("OE", 0, 100)).duty == 0.25
    assert fed(pwm(wires().send(ENDS)).set("OE", 0, 2000)).duty == 1
    stopped = fed(pwm(wires().send(ENDS)).wait(2000))
    assert stopped.duty == 0 and not stopped.is_lit


@pytest.mark.parametrize(
    ("rule", "waveform"),
    [
        ("clock-too-fast", wires(32).send(ENDS)),
        ("oe-too-short", wires().pulse(34)),
        ("change-at-clock", wires().shift(ENDS, setup=0).latch()),
        ("data-length", wires().send(ENDS[:16])),
        ("undocumented-command", wires().send(ENDS, under_le=11)),
    ],
)
def test_a_broken_rule_is_reported(rule, waveform):
    assert {fault.rule for fault in fed(waveform).faults} == {rule}


def test_a_siblings_register_write_is_no_frame():
    chain = fed(wires().send(word(0x0040, 2), under_le=12), chip="fm6126a")
    assert chain.frames == chain.faults == [] and chain.commands[0][1:] == (12, 0x0040)


def test_pieces_give_the_same_result_as_the_whole():
    waveform = pwm(wires().send([1] * 32).send(ENDS))
    whole, cut = fed(waveform), VirtualSM16238SChain(2)
    for part in pieces(waveform.trace(), 40):
        cut.feed(part)
    assert [f.time_ns for f in cut.frames] == [f.time_ns for f in whole.frames]
    assert np.array_equal(cut.outputs, whole.outputs) and cut.duty == 0.25 and cut.faults == []


def test_no_chips_is_refused():
    with pytest.raises(ValueError, match="chips=0"):
        VirtualSM16238SChain(0)
