"""open_leds() on virtual chains with faults put in, and the examples."""

import runpy
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import ledwave
from ledwave import DM412
from ledwave_host import MockBackend, Signal, Trace, VirtualDM412
from tests_host.lamps import show, words

EXAMPLES = Path(__file__).parents[2] / "examples"
EVERY_LED = sorted(product(range(3), "RGB"))


def build(chain, count=3, **settings):
    settings = {"latch": 4, "readback": 5, "format": "RGB48"} | settings
    lamps = DM412(2, 3, count, backend=MockBackend(chain), **settings)
    show(lamps, words(count))
    return lamps


@pytest.mark.parametrize("latch, invert, sdo_high", list(product([4, None], *[[False, True]] * 2)))
@pytest.mark.parametrize("broken", [[], [(0, "B"), (2, "G"), (2, "R")], EVERY_LED])
def test_the_open_leds_are_found_and_the_picture_returns(broken, latch, invert, sdo_high):
    chain = VirtualDM412(3, open_leds=broken, invert=invert, sdo_high=sdo_high)
    lamps = build(chain, latch=latch, invert=invert)
    before = chain.levels
    lamps.fill(0x123456)  # drawn, but not shown
    assert lamps.open_leds() == broken
    chain.check()
    assert np.array_equal(chain.levels, before)
    assert lamps[0] == (0x1212, 0x3434, 0x5656)


@pytest.mark.parametrize("led", EVERY_LED)
def test_each_led_is_told_from_the_others(led):
    assert build(VirtualDM412(3, open_leds=[led]), brightness=0).open_leds() == [led]


def test_the_answer_names_the_colour_and_not_the_output():
    chain = VirtualDM412(3, open_leds=[(1, "R")])
    assert build(chain, color_order="BRG").open_leds() == [(1, "B")]


@pytest.mark.parametrize(
    "settings, at_once, most",
    [({}, None, 8), ({}, 1, 1), ({}, 4, 4), ({"max_milliamps": 50, "led_milliamps": 20}, 4, 2)],
)
def test_no_more_leds_are_lit_than_allowed(settings, at_once, most):
    chain = VirtualDM412(3, open_leds=[(0, "B")])
    assert build(chain, **settings).open_leds(at_once) == [(0, "B")]
    assert max((frame.levels == 65535).sum() for frame in chain.frames) == most


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("level", ["low", "high"])
def test_a_stuck_return_wire_is_no_open_led_and_flashes_nothing(level, invert):
    chain = VirtualDM412(3, return_wire=level, invert=invert)
    with pytest.raises(RuntimeError, match=f"return wire stays {level}"):
        build(chain, invert=invert).open_leds()
    assert len(chain.frames) == 2 and np.array_equal(chain.levels[0], words(3))


@pytest.mark.parametrize("chips", [1, 2, 4, 38])
def test_a_wrong_length_is_measured(chips):
    with pytest.raises(RuntimeError, match=f"has {chips} chips, not 3; pass pixels={chips}"):
        build(VirtualDM412(chips)).open_leds()


def test_a_chain_too_long_to_measure_is_never_given_a_false_length():
    lamps = build(VirtualDM412(50))
    for _ in range(3):
        with pytest.raises(RuntimeError, match="at most 38 chips"):
            lamps.open_leds()


def test_a_return_wire_that_breaks_during_the_test_is_reported_and_the_picture_returns():
    class Loose(VirtualDM412):
        def output(self):
            flashed = (self.levels == 65535).all()
            return Signal(0, np.empty(0, int)) if flashed else super().output()

    chain = Loose(3)
    with pytest.raises(RuntimeError, match="garbled"):
        build(chain).open_leds()
    assert np.array_equal(chain.levels[0], words(3))


@pytest.mark.parametrize("invert", [False, True])
def test_a_cut_latch_wire_is_neither_all_good_nor_all_open(invert):
    class Cut(VirtualDM412):
        def feed(self, trace):
            signals = {name: trace[name] for name in ("CKI", "DAI")}
            return super().feed(Trace(signals, trace.start_ns, trace.end_ns))

    with pytest.raises(RuntimeError, match="check STI"):
        build(Cut(3, invert=invert), invert=invert).open_leds()


def test_ctrl_c_during_the_flash_restores_the_picture(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    chain = VirtualDM412(3)
    lamps = build(chain)
    monkeypatch.setattr("ledwave_host.mock.chain.ChainRecorder.wait", interrupt)
    with pytest.raises(KeyboardInterrupt):
        lamps.open_leds()
    assert chain.frames[-2].levels.min() == 65535 and np.array_equal(chain.levels[0], words(3))


@pytest.mark.parametrize(
    "settings, at_once, message",
    [
        ({"readback": None}, None, "pass readback="),
        ({}, 0, "at_once=0"),
        ({}, 1.5, "at_once=1.5"),
        ({"max_milliamps": 20, "led_milliamps": 20}, None, "cannot light one LED"),
    ],
)
def test_a_test_that_cannot_run_flashes_nothing(settings, at_once, message):
    chain = VirtualDM412(3)
    with pytest.raises(ValueError, match=message):
        build(chain, **settings).open_leds(at_once)
    assert len(chain.frames) == 2


def test_a_mock_without_a_chain_says_so():
    with pytest.raises(ValueError, match=r"MockBackend\(chain\)"):
        build(None).open_leds()


def run_example(name, chain, monkeypatch):
    monkeypatch.setitem(vars(ledwave), "DM412", partial(DM412, backend=MockBackend(chain)))
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    chain.check()
    assert not chain.levels.any()


def test_the_fade_example_has_steps_finer_than_8_bits(monkeypatch):
    chain = VirtualDM412(8)
    run_example("lamp_fade.py", chain, monkeypatch)
    reds = {int(frame.levels[0, 0, 0]) for frame in chain.frames}
    assert max(reds) == 65535 and len([red for red in reds if 0 < red < 257]) > 20


@pytest.mark.parametrize(
    "faults, line",
    [
        ({}, "All 24 LEDs conduct"),
        ({"open_leds": [(5, "G")]}, "Pixel 5: green is open"),
        ({"return_wire": "high"}, "Cannot test: the return wire stays high"),
    ],
)
def test_the_report_example_says_what_it_found(faults, line, monkeypatch, capsys):
    run_example("open_led_report.py", VirtualDM412(8, **faults), monkeypatch)
    assert capsys.readouterr().out.startswith(line)
