"""Each expected cycle is counted by hand from sections 3.4 and 3.5 of the RP2040 datasheet."""

import pytest

from tests_host.doubles import Fault
from tests_host.doubles.tests import rig as r
from tests_host.doubles.tests.rig import pins, word

HALT = ";halt:;jmp halt"
TOGGLE = "set pins, 1 [2];set pins, 0"


@pytest.mark.parametrize(
    ("divider", "edges"), [(1, [0, 3, 4, 7]), (3, [0, 9, 12, 21]), (2.5, [0, 7, 10, 17])]
)
def test_an_instruction_takes_a_tick_and_its_delay(rig, divider, edges):
    rig.load(0, TOGGLE, pins(set=(0, 1)), divider=divider)
    rig.start()
    assert rig.edges(0)[:4] == edges


def test_register_writes_do_not_disturb_a_delay(rig):
    rig.load(0, "set pins, 1 [30];set pins, 0 [5]", pins(set=(0, 1)), divider=7)
    rig.start()
    for _ in range(20):
        rig.mem[r.FDEBUG] = r.TXSTALL
    assert rig.edges(0)[:20] == [7 * (37 * n + tick) for n in range(10) for tick in (0, 31)]


def test_restarted_dividers_run_in_step(rig):
    for index in (0, 1):
        rig.load(index, TOGGLE, pins(set=(index, 1)), divider=7)
    rig.start(0b11)
    assert rig.edges(0)[:3] == rig.edges(1)[:3] == [0, 21, 28]


@pytest.mark.parametrize(("raiser", "waiter"), [(0, 1), (1, 0)])
def test_a_flag_is_seen_one_cycle_after_it_is_written(rig, raiser, waiter):
    rig.load(raiser, "nop [4];irq wait 4;set pins, 1" + HALT, pins(set=(0, 1)))
    rig.load(waiter, "wait 1 irq 4;set pins, 1" + HALT, pins(set=(1, 1)))
    rig.start(0b11)
    # Raised in 5, seen and cleared in 6, seen clear in 7.
    assert (rig.edges(1), rig.edges(0), rig.mem[r.IRQ]) == ([7], [8], 0)


def test_a_stalled_instruction_keeps_driving_its_side_set(rig):
    rig.load(0, ".side_set 1;pull side 1", pins(side=(0, 1)))
    rig.load(1, "nop [9];set pins, 0" + HALT, pins(set=(0, 1)))
    rig.start(0b11)
    assert rig.edges(0) == [0, 10, 11]  # the higher machine wins its one cycle


def test_optional_side_set_leaves_the_pin_alone(rig):
    source = ".side_set 1 opt;nop side 1;nop [2];nop side 0" + HALT
    rig.load(0, source, pins(side=(0, 2)), execctrl=r.SIDE_EN)
    rig.start()
    assert (rig.edges(0), rig.edges(1)) == ([0, 4], [])


@pytest.mark.parametrize("source", ["pull;out exec, 16 [7]", "pull;mov exec, osr [7]"])
def test_a_payload_runs_in_the_next_cycle_with_its_own_delay(rig, source):
    rig.load(0, source + ";set pins, 0" + HALT, pins(set=(0, 1)))
    rig.put(0, word("set pins, 1 [3]"))
    rig.start()
    assert rig.edges(0) == [2, 6]


def test_a_payload_may_stall(rig):
    rig.load(0, "pull;out exec, 16;set pins, 1" + HALT, pins(set=(0, 1)))
    rig.load(1, "nop [19];irq 5" + HALT)
    rig.put(0, word("wait 1 irq 5"))
    rig.start(0b11)
    assert rig.edges(0) == [22]


def test_out_pins_wrap_after_31(rig):
    rig.load(0, "pull;out pins, 4" + HALT, pins(out=(30, 4)))
    rig.put(0, 0b1011)
    rig.start()
    assert (rig.edges(0), rig.edges(1)) == ([], [1])


def test_autopull_refills_in_the_background(rig):
    source = "more:;out pins, 1;jmp !osre more;set pins, 1" + HALT
    rig.load(0, source, pins(out=(0, 1), set=(1, 1)), r.AUTOPULL | r.SHIFT_RIGHT | 1 << 25)
    rig.put(0, 1, 0, 1)
    rig.start()
    assert (rig.edges(0), rig.edges(1)) == ([1, 3, 5], [7])  # cycle 0 fills the OSR


def test_pull_ifempty_keeps_a_half_used_word(rig):
    rig.load(0, "pull ifempty;out pins, 16", pins(out=(0, 1)))
    rig.put(0, 0x0000_0001)
    rig.start()
    assert rig.edges(0) == [1, 3]


def test_with_autopull_a_pull_of_a_full_osr_does_nothing(rig):
    rig.load(0, "nop;pull;out pins, 32" + HALT, pins(out=(0, 1)), r.AUTOPULL)
    rig.put(0, 1, 0)
    rig.start()
    assert rig.edges(0) == [2]


def test_forced_instructions_run_on_a_stopped_machine_and_may_stall(rig):
    rig.force(0, "pull")
    assert rig.mem[r.EXECCTRL] >> 31
    rig.put(0, 0x8000_0001)
    rig.mem[r.SHIFTCTRL] = 0
    for source in ("out null, 1", "mov isr, osr", "push"):
        rig.force(0, source)
    assert (rig.mem[r.EXECCTRL] >> 31, rig.mem[r.RXF], rig.mem[r.ADDR]) == (0, 2, 0)


def test_txstall_returns_while_the_stall_lasts(rig):
    rig.load(0, "pull")
    rig.start()
    rig.mem[r.FDEBUG] = r.TXSTALL
    assert rig.mem[r.FDEBUG] == r.TXSTALL
    rig.mem[r.CTRL + r.CLEAR] = 1
    rig.mem[r.FDEBUG] = r.TXSTALL
    assert rig.mem[r.FDEBUG] == 0


def test_a_joined_fifo_holds_eight_words(rig):
    rig.mem[r.SHIFTCTRL] = r.JOIN_TX
    rig.put(0, *range(8))
    assert (rig.mem[r.FLEVEL], rig.mem[r.FSTAT] >> 16) == (8, 0x0E01)
    with pytest.raises(Fault, match="full"):
        rig.put(0, 8)


def test_a_narrow_write_is_replicated(rig):
    rig.machine.mem8[r.TXF + 3] = 0x5A
    for source in ("pull", "mov isr, osr", "push"):
        rig.force(0, source)
    assert rig.mem[r.RXF] == 0x5A5A_5A5A


@pytest.mark.parametrize(("bypass", "seen"), [(0, 13), (1, 11)])
def test_the_synchroniser_delays_an_input_by_two_cycles(rig, bypass, seen):
    rig.mem[r.PIO0 + 0x38] = bypass
    rig.load(0, "nop [9];set pins, 1" + HALT, pins(set=(0, 1)))
    rig.load(1, "wait 1 gpio 0;set pins, 1" + HALT, pins(set=(1, 1)))
    rig.start(0b11)
    assert rig.edges(1) == [seen + 1]


@pytest.mark.parametrize(
    ("outover", "levels"), [(0, [0, 1]), (1, [1, 0]), (2, [0, 0]), (3, [1, 1])]
)
def test_outover_passes_inverts_or_holds_a_pin(rig, outover, levels):
    rig.mem[r.PINCTRL] = pins(set=(2, 1))
    rig.mem[0x4001_4014 + r.SET] = outover << 8
    for level in (0, 1):
        rig.force(0, f"set pins, {level}")
        assert rig.board.trace({"pin": 2})["pin"].final == levels[level]
