"""The virtual DM412 chain, on waveforms built from the datasheet's figures."""

from itertools import pairwise

import numpy as np
import pytest

from ledwave_host import Signal, Trace, VirtualDM412
from ledwave_host.virtual.chain.dm412 import RULES

WORDS = [0x0000, 0x8001, 0xFFFF, 0x1234, 0x0000, 0x00F1]
PIXELS = [[0x1234, 0x0000, 0x00F1], [0x0000, 0x8001, 0xFFFF]]  # the far chip's words go first
ON = [0xFFFF] * 6
MS = 1_000_000


class Controller:
    """Writes a waveform step by step. The clock rests high."""

    def __init__(self, **initial):
        self.initial = {"CKI": 1, "DAI": 0, "STI": 1, **initial}
        self.steps = {name: [(0, level)] for name, level in self.initial.items()}
        self.now = 100

    def set(self, wait, **levels):
        for name, level in levels.items():
            self.steps[name].append((self.now, level))
        self.now += wait
        return self

    def send(self, words=WORDS, low=500, high=500, setup=None):
        setup = low if setup is None else setup
        for bit in np.unpackbits(np.array(words, ">u2").view(np.uint8)):
            self.set(low - setup, CKI=0).set(setup, DAI=bit).set(high, CKI=1)
        return self

    def strobe(self, width=100):
        return self.set(width, STI=0).set(100, STI=1)

    def burst(self, pulses=8, high=1000, low=1000, before=1000):
        self.set(before, DAI=0)
        for _ in range(pulses):
            self.set(high, DAI=1).set(low, DAI=0)
        return self

    @property
    def trace(self):
        signals = {
            name: Signal.from_levels(*zip(*steps, strict=True), self.initial[name])
            for name, steps in self.steps.items()
        }
        return Trace(signals, 0, self.now + 1)


def fed(controller, **options):
    return VirtualDM412(2, **options).feed(controller.trace)


def read_back(controller, **options):
    """The words that leave DAO while one more frame goes in."""
    trace = controller.send().trace
    bits = VirtualDM412(2, **options).feed(trace).output().level_before(trace["CKI"].rising[-96:])
    return np.packbits(bits).view(">u2").tolist()


BROKEN = [
    ("clock-too-fast", Controller().send(low=25, high=24)),
    ("pulse-too-short", Controller().send(high=19)),
    ("pulse-too-short", Controller().send(low=19)),
    ("pulse-too-short", Controller().send().strobe(19)),
    ("setup-hold", Controller().send(setup=14)),
    ("setup-hold", Controller().set(50, CKI=0).set(14, CKI=1).set(50, DAI=1)),
    ("setup-hold", Controller().send().set(50, CKI=0).set(14, CKI=1).strobe()),
    ("shift-while-transparent", Controller(STI=0).send().set(100, STI=1)),
    ("short-frame", Controller().send(WORDS[1:]).strobe()),
    ("short-frame", Controller().send().strobe().strobe()),
    ("auto-latch-count", Controller().send().burst(2).send()),
    ("auto-latch-count", Controller().send().burst(7).send()),
    ("auto-latch-count", Controller().send().burst(7).set(1000, DAI=1).send()),
    ("auto-latch-count", Controller().send().burst(9)),
    ("auto-latch-fast", Controller().send().burst(high=999)),
    ("auto-latch-fast", Controller().send().burst(low=999)),
    ("auto-latch-fast", Controller().send().burst(before=999)),
    ("auto-latch-fast", Controller().send([0] * 6).burst(before=499)),
]


@pytest.mark.parametrize(("rule", "controller"), BROKEN)
def test_a_waveform_that_breaks_one_rule_gets_that_fault_alone(rule, controller):
    assert {fault.rule for fault in fed(controller).faults} == {rule}


def test_every_rule_has_a_waveform_that_breaks_it():
    assert {rule for rule, _ in BROKEN} == set(RULES)


LEGAL = {
    "manual latch": Controller().send().strobe(),
    "automatic latch": Controller().send().burst(),
    "clock resting low": Controller(CKI=0).send().set(100, CKI=0).strobe(),
    "shortest high": Controller().send(low=30, high=20, setup=15).strobe(20),
    "shortest low": Controller().send(low=20, high=30).strobe(),
    "uneven clock": Controller().send(WORDS[:2], 90, 7000).set(MS).send(WORDS[2:]).burst(),
    "stray clocks first": Controller().set(50, CKI=0, DAI=1).set(50, CKI=1).send().strobe(),
    "pins starting low": Controller(CKI=0, STI=0).set(50, CKI=1).set(50, STI=1).send().strobe(),
}


@pytest.mark.parametrize("name", LEGAL)
def test_a_legal_waveform_gives_one_exact_frame(name):
    chain = fed(LEGAL[name])
    assert chain.faults == []
    assert [frame.levels.tolist() for frame in chain.frames] == [[PIXELS]]


def test_a_chain_folds_into_rows():
    assert fed(LEGAL["manual latch"], width=1).levels.tolist() == [[PIXELS[0]], [PIXELS[1]]]


def test_an_absent_sti_is_tied_high():
    trace = Controller().send().burst().send(ON).trace
    two_wires = Trace({name: trace[name] for name in ("CKI", "DAI")}, 0, trace.end_ns)
    chain = VirtualDM412(2).feed(two_wires)
    assert chain.faults == [] and chain.levels.tolist() == [PIXELS]


def test_pulses_on_dai_do_not_latch_while_the_clock_is_low():
    assert fed(Controller().send().set(100, CKI=0).burst()).frames == []


def test_a_clock_between_the_frame_and_the_latch_shifts_every_value():
    controller = Controller().send([0, 0, 0, 1, 2, 4]).set(50, CKI=0).set(50, CKI=1).burst()
    assert fed(controller).levels[0, 0].tolist() == [2, 4, 8]


def test_a_transparent_latch_holds_what_it_had_when_sti_rose():
    assert fed(Controller(STI=0).send().set(100, STI=1).send(ON)).levels.tolist() == [PIXELS]


def test_with_pol_low_an_led_is_fully_on_at_zero():
    assert np.array_equal(
        fed(LEGAL["manual latch"], invert=True).levels, 0xFFFF - np.array([PIXELS])
    )


@pytest.mark.parametrize(("count", "period", "legal"), [(2, 100, 1), (2, 99, 0), (1, 50, 1)])
def test_a_chain_with_sdo_low_is_limited_to_10_megahertz(count, period, legal):
    trace = Controller().send(low=25, high=period - 25).trace
    assert (VirtualDM412(count, sdo_high=False).feed(trace).faults == []) == legal


@pytest.mark.parametrize(("sdo_high", "edges"), [(True, "falling"), (False, "rising")])
def test_data_leaves_dao_unchanged_on_the_edge_that_sdo_selects(sdo_high, edges):
    controller = Controller().send()
    assert read_back(controller, sdo_high=sdo_high) == WORDS
    changes = fed(controller, sdo_high=sdo_high).output().edges
    assert np.isin(changes, getattr(controller.trace["CKI"], edges)).all()


@pytest.mark.parametrize("latch", [Controller.strobe, Controller.burst])
@pytest.mark.parametrize(("invert", "on"), [(False, 0xFFFF), (True, 0)])
def test_a_latch_writes_0_into_bit_0_for_an_open_led_and_1_for_a_good_one(latch, invert, on):
    controller = latch(latch(Controller().send([on] * 6)).set(10 * MS).send([on] * 6))
    words = read_back(controller, invert=invert, open_leds=[(0, "G"), (1, "B")])
    assert words == [on & 0xFFFE | flag for flag in (1, 1, 0, 1, 0, 1)]


@pytest.mark.parametrize(("first", "wait"), [(ON, 9 * MS), ([0] * 6, 10 * MS)])
def test_an_open_led_is_missed_unless_its_output_has_been_on_for_a_whole_cycle(first, wait):
    controller = Controller().send(first).strobe().set(wait).send(ON).strobe()
    assert read_back(controller, open_leds=[(0, "G")]) == ON


def test_an_open_led_is_dark():
    chain = fed(Controller().send(ON).strobe(), open_leds=[(1, "R")])
    assert chain.light.tolist() == [[[1, 1, 1], [0, 1, 1]]]


@pytest.mark.parametrize(("wire", "word"), [("low", 0), ("high", 0xFFFF)])
def test_a_stuck_return_wire_hides_the_data(wire, word):
    assert read_back(Controller().send(), return_wire=wire) == [word] * 6


@pytest.mark.parametrize(
    "controller",
    [
        Controller().send(ON).burst().set(10 * MS).send(ON).strobe().send().burst().send(),
        *LEGAL.values(),
        *(controller for _, controller in BROKEN),
    ],
)
def test_cuts_change_nothing(controller):
    trace = controller.trace

    def seen(cuts):
        chain, dao = VirtualDM412(2, open_leds=[(1, "G")]), []
        for start, end in pairwise([0, *sorted(np.clip(cuts, 0, trace.end_ns)), trace.end_ns]):
            dao += chain.feed(trace.between(int(start), int(end))).output().edges.tolist()
        return [(frame.time_ns, frame.levels.tolist()) for frame in chain.frames], chain.faults, dao

    frames, faults, _ = whole = seen(())
    random = np.random.default_rng(0)
    times = [time for time, _ in frames] + [fault.time_ns for fault in faults[:3]]
    times += [time for wire in trace.values() for time in random.permutation(wire.edges)[:8]]
    assert seen([time + offset for time in times for offset in (-1, 0, 1)]) == whole


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (0, {}, "count=0"),
        (2, {"open_leds": [(2, "R")]}, "0 to 1"),
        (2, {"open_leds": [(0, "RG")]}, "'R', 'G' or 'B'"),
        (2, {"return_wire": "cut"}, "'ok', 'low' or 'high'"),
    ],
)
def test_an_impossible_chain_is_refused(count, options, message):
    with pytest.raises(ValueError, match=message):
        VirtualDM412(count, **options)
