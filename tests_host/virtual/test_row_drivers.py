"""The virtual row drivers, stepped by hand."""

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S, VirtualSM16238S, Wiring
from tests_host.virtual.sm16238s_waveform import Wires, by_row, noise, pieces
from tests_host.virtual.waveform import Controller, to_trace


class Token(Wires):
    blank, high_ns = 1, 500

    def clock_in(self, *bits):
        for bit in bits:
            self.set("B", self.blank).set("C", bit, 50).set("A", 1, self.high_ns)
            self.set("A", 0).set("B", 0, 50)
        return self

    def select(self, row):
        return self.clock_in(row == 0)


class TokenBLow(Token):
    blank = 0


class SM5266(Wires):
    def select(self, row):
        self.set("C", 1)
        for bit in range(7, -1, -1):
            self.set("B", row % 8 == bit, 50).set("A", 1, 50).set("A", 0)
        return self.set("C", 0).set("D", row >> 3 & 1).set("E", row >> 4, 50)


class ABReloaded(Wires):
    """As rpi-rgb-led-matrix does it: a bit for each of 13 lines, and one more clock."""

    def clock_in(self, *bits):
        for bit in bits:
            self.set("B", bit, 50).set("A", 1, 50).set("A", 0)
        return self

    def select(self, row):
        return self.clock_in(*(line != row for line in range(12, -1, -1)), row != 0)


class Direct(Wires):
    def select(self, row):
        for line, pin in enumerate("ABCD"):
            self.set(pin, line != row, 50)
        return self


def white(kind):
    return kind().send([1] * 16)


def strip(wires, rows, lines=4, **options):
    return VirtualSM16238S(16, lines, signals=1, rows=rows, **options).feed(wires.trace())


def row_ns(seen):
    return seen.total_lit_ns[:, 0, 0].tolist()


@pytest.mark.parametrize(
    ("rows", "kind", "lines"),
    [
        ("token", Token, 64),
        ("token-b-low", TokenBLow, 13),
        ("sm5266", SM5266, 32),
        ("sm5266", SM5266, 11),
        ("ab", ABReloaded, 13),
        ("direct", Direct, 4),
    ],
)
def test_a_row_driver_shows_the_picture_however_the_trace_is_cut(rows, kind, lines):
    picture = noise(1, 16, 2 * lines)
    trace = kind().scan(picture, 2 * by_row(lines, [0])).trace()
    for parts in [trace], pieces(trace, 40):
        seen = VirtualSM16238S(16, 2 * lines, rows=rows)
        for part in parts:
            seen.feed(part)
        seen.check()
        assert np.array_equal(seen.levels, picture)
        assert np.array_equal(seen.total_lit_ns, 2 * 40 * picture)


def test_light_falls_on_every_row_that_holds_a_token():
    wires = white(Token).pulse(100).clock_in(1, 0, 1).pulse(200).clock_in(0).pulse(400)
    seen = strip(wires, "token")
    assert row_ns(seen) == [200, 400, 200, 400]
    assert seen.tokens == (1, 3)


def test_stray_tokens_stay_until_as_many_zeros_as_lines_have_gone_in():
    assert row_ns(strip(white(Token).pulse(100), "token", stray_tokens=(0, 2))) == [100, 0, 100, 0]
    assert strip(Token().clock_in(0, 0, 0), "token", stray_tokens=range(4)).tokens == (3,)
    assert strip(Token().clock_in(0, 0, 0, 0), "token", stray_tokens=range(4)).tokens == ()


@pytest.mark.parametrize(("rows", "pin"), [("token", "B"), ("token-b-low", "A"), ("sm5266", "C")])
def test_the_rows_are_dark_while_the_blanking_pin_is_high(rows, pin):
    wires = white(Wires).pulse(100).set(pin, 1, 50).pulse(200)
    assert row_ns(strip(wires, rows, stray_tokens=[1])) == [0, 100, 0, 0]


def test_a_zero_lights_its_ab_row_one_clock_late():
    wires = white(ABReloaded).clock_in(0).pulse(100).clock_in(1).pulse(200).clock_in(1).pulse(400)
    assert row_ns(strip(wires, "ab")) == [200, 400, 0, 0]
    assert row_ns(strip(wires.clock_in(*[1] * 62).pulse(800), "ab", 64))[63] == 800


def test_every_direct_row_whose_pin_is_low_is_lit():
    wires = white(Wires).set("B", 1, 50).pulse(100)
    assert row_ns(strip(wires, "direct")) == [100, 0, 100, 100]


def test_an_sm5266_shifts_only_while_c_is_high():
    assert strip(SM5266().select(2).set("A", 1, 50).set("A", 0, 50), "sm5266").tokens == (2,)


def test_a_binary_address_on_a_token_panel_gives_the_wrong_picture():
    # Of lines 0 to 7, A rises on the odd ones, with C low, low, high, high. B blanks 2, 3, 6 and 7.
    controller = Controller(16, 16, groups=1)
    picture = controller.picture()
    wave = controller.play([picture])
    seen = VirtualDP3365S(16, 16, rows="token", stray_tokens=[0]).feed(to_trace(wave))
    wanted = np.zeros((8, 16, 3), int)
    for line, lit_rows in {0: [0], 1: [1], 4: [2], 5: [0, 3]}.items():
        wanted[lit_rows] += picture[line]
    assert np.array_equal(seen.levels[:8], wanted)


def test_too_many_lines_for_a_decoder_land_on_top_of_each_other():
    controller = Controller(32, 8)
    picture = controller.picture()
    seen = VirtualDP3365S(32, 4, wiring=Wiring(scan=2)).feed(to_trace(controller.play([picture])))
    assert np.array_equal(seen.levels[:2], picture[:2] + picture[2:4])


def dp32020_step(high_ns):
    return Wires().set("A", 1, high_ns).set("A", 0, 50)


@pytest.mark.parametrize(
    ("rows", "wires", "rules"),
    [
        ("token", Wires().set("C", 1).set("A", 1, 50), ["row-data-at-clock"]),
        ("token", Wires().set("C", 1, 1).set("A", 1, 50), []),
        ("sm5266", Wires().set("C", 1, 50).set("B", 1).set("A", 1, 50), ["row-data-at-clock"]),
        ("sm5266", Wires().set("C", 1).set("A", 1, 50), ["row-data-at-clock"]),
        ("ab", Wires().set("B", 1).set("A", 1, 50), ["row-data-at-clock"]),
        ("token-b-low", dp32020_step(499), ["row-blank-short"]),
        ("token-b-low", dp32020_step(500), []),
        ("token", dp32020_step(100), []),
        ("token-b-low", Token().clock_in(1), ["row-config-clock"]),
    ],
)
def test_the_row_drivers_rules_hold_however_the_trace_is_cut(rows, wires, rules):
    trace = wires.trace()
    for parts in [trace], pieces(trace, 20):
        seen = VirtualSM16238S(16, 8, rows=rows)
        for part in parts:
            seen.feed(part)
        assert [fault.rule for fault in seen.faults] == rules


def test_with_no_scan_to_be_found_the_light_is_the_mean_of_the_trace():
    wires = white(Token).clock_in(1, 0, 1).pulse(300).clock_in(0).pulse(100)
    seen = strip(wires, "token")
    assert not seen.frames
    assert seen.light[:, 0, 0].tolist() == pytest.approx([1, 1 / 3, 1, 1 / 3])
