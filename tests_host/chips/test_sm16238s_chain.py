"""SM16238SChain on the mock."""

import runpy
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from ledwave import SM16238SChain
from ledwave_host import MockBackend, VirtualSM16238SChain
from tests_host.sinks import (
    PATTERN,
    assert_dark_around,
    assert_ends_dark,
    last_period,
    lit,
    oe_widths,
    show,
    transfers,
)

# The datasheet's gains in percent, by code, as printed.
PRINTED_GAINS = [
    *(6.67, 7.50, 8.33, 9.17, 10.00, 9.33, 11.67, 12.50),
    *(13.33, 15.00, 16.67, 18.33, 20.00, 21.67, 23.33, 25.00),
    *(26.67, 30.00, 33.33, 36.67, 40.00, 43.33, 46.67, 50.00),
    *(53.33, 60.00, 66.67, 73.33, 80.00, 86.67, 93.33, 100.00),
]
# From other drivers' sources: the clocks under a data latch; each write's bits, length and clocks.
ICN2038S = 1, [(0x07E007E0, 32, 11), (0x00400040, 32, 12), (0, 33, 1)]
SEQUENCES = {
    "fm6126a": (0, [(0x7FFF7FFF, 32, 11), (0x00400040, 32, 12)]),
    "fm6126a-3": (3, [(0x00400040, 32, 12), (0xFFC0FFC0, 32, 11), (0, 32, 3)]),
    "fm6124": ICN2038S,
    "icn2038s": ICN2038S,
    "fm6127": (0, [(0xFFCEFFCE, 32, 11), (0xE062E062, 32, 12), (0x5F005F00, 32, 10)]),
    "dp3246": (3, [(0, 32, 3), (0x00FF00FF, 32, 11), (0xFF00FF00, 32, 12), (0, 33, 3)]),
}


@pytest.fixture
def mock():
    return MockBackend()


def build(mock, chips=2, **settings):
    return SM16238SChain(2, 3, chips, **{"latch": 4, "oe": 5, "backend": mock} | settings)


def is_silent(mock):
    return not any(len(signal.edges) for signal in mock.take().values())


@pytest.mark.parametrize("chips, oe", [(1, 5), (3, None)])
def test_each_index_is_one_output_counted_from_out0_of_the_nearest_chip(mock, chips, oe):
    sinks = build(mock, chips, oe=oe)
    assert len(sinks) == 16 * chips
    for index in range(0, len(sinks), chips):
        show(sinks, [index])
        assert lit(mock.trace, chips) == [index]


def test_a_frame_is_16_clocks_a_chip_and_no_clock_runs_while_le_is_high(mock):
    show(build(mock), [0, 31])
    assert list(mock.trace) == ["CLK", "SDI", "LE", "OE"]
    assert transfers(mock.trace) == [(0, 32, 0), (0x80000001, 32, 0)]
    assert not mock.trace["CLK"].level_before(mock.trace["SDI"].edges + 1).any()


def test_it_indexes_like_a_list(mock):
    sinks, model = build(mock), [False] * 32
    sinks[-1] = model[-1] = True
    sinks[3:9:2] = model[3:9:2] = [1, 0, 1]
    sinks[20:16:-1] = model[20:16:-1] = b"\1\1\0\1"
    sinks[10:13], model[10:13] = True, [True] * 3
    sinks[11] = model[11] = 0
    assert sinks[:] == list(sinks) == model and sinks[::-3] == model[::-3]
    sinks.write()
    assert lit(mock.trace) == np.flatnonzero(model).tolist()


def test_only_show_sends_unless_auto_write_is_on(mock):
    sinks = build(mock)
    sinks.fill(True)
    assert lit(mock.trace) == []
    sinks.auto_write = True
    sinks[1:] = False
    sinks[4] = True
    sinks.fill(False)
    assert [bits for bits, *_ in transfers(mock.trace)] == [0, 0x01, 0x11, 0]


@pytest.mark.parametrize(
    "key, value, error, message",
    [
        (32, True, IndexError, "index 32 .* 0 to 31"),
        (-33, True, IndexError, "index -33"),
        (1.0, True, TypeError, "1.0 is no index"),
        (0, 0.5, ValueError, "cannot be 0.5; pass True or False"),
        (0, (255, 0, 0), ValueError, "cannot be"),
        (slice(3), [1, 1], ValueError, "2 values .* slice of 3"),
        (slice(3), [1, 1, 2], ValueError, "cannot be 2"),
        (slice(3), None, ValueError, "cannot be None"),
    ],
)
def test_a_bad_assignment_changes_and_sends_nothing(mock, key, value, error, message):
    sinks = build(mock, auto_write=True)
    mock.take()
    with pytest.raises(error, match=message):
        sinks[key] = value
    assert not any(sinks) and is_silent(mock)


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"chips": 0}, "chips=0"),
        ({"clock_hz": 30_000_001}, "clock_hz=30000001 .* 30000000"),
        ({"pwm_hz": 0}, "pwm_hz=0"),
        ({"brightness": 1.5}, "brightness=1.5"),
        ({"brightness": float("nan")}, "brightness=nan"),
        ({"brightness": 0, "oe": None}, "brightness=0 needs the OE pin"),
        ({"init": "sm16238s"}, "init='sm16238s' .* 'fm6126a'"),
        ({"init": [(0x10000, 11)]}, "word=65536"),
        ({"latch": None}, "LE=None is not a pin"),
        ({"oe": 4}, "LE and OE are both 4"),
    ],
)
def test_a_bad_setting_moves_no_pin(mock, settings, message):
    with pytest.raises(ValueError, match=message):
        build(mock, **settings)
    assert is_silent(mock)


@pytest.mark.parametrize("brightness", [0.01, 0.25, 0.9])
def test_brightness_is_the_share_of_the_time_that_oe_is_low(mock, brightness):
    sinks = build(mock, pwm_hz=2000)
    show(sinks)
    sinks.brightness = brightness
    assert last_period(mock.trace) == pytest.approx((500_000, brightness), abs=1e-4)
    assert sinks.brightness == brightness and lit(mock.trace) == PATTERN
    assert VirtualSM16238SChain(2).feed(mock.trace).duty == pytest.approx(brightness, abs=1e-4)


@pytest.mark.parametrize("brightness, level", [(0, 1), (1, 0)])
def test_at_0_and_1_oe_is_steady(mock, brightness, level):
    build(mock, brightness=0.5).brightness = brightness
    assert mock.take()["OE"].final == level and is_silent(mock)


@pytest.mark.parametrize("pwm_hz", [100, 10_000, 1_000_000])
def test_no_level_of_oe_is_under_35_ns(mock, pwm_hz):
    sinks = build(mock, pwm_hz=pwm_hz, brightness=1e-9)
    assert 0 < last_period(mock.trace)[1] < 0.08
    sinks.brightness = 1 - 1e-9
    sinks.deinit()
    assert np.diff(mock.trace["OE"].edges).min() >= 35


def test_at_full_brightness_oe_is_high_only_for_the_latch(mock):
    sinks = build(mock)
    mock.take()
    show(sinks)
    trace = mock.trace
    assert trace["OE"].level_before(trace["LE"].edges).all()
    assert trace["OE"].edges[0] > trace["CLK"].rising[-1] and len(oe_widths(trace, 1)) == 1


@pytest.mark.parametrize("brightness", [1, 0.5])
def test_it_starts_dark_and_ends_dark_even_on_ctrl_c(mock, brightness):
    with pytest.raises(KeyboardInterrupt), build(mock, brightness=brightness) as sinks:
        show(sinks)
        raise KeyboardInterrupt
    assert_dark_around(mock.trace, 0)
    assert_ends_dark(mock.trace)
    mock.take()
    sinks.deinit()
    for use in (
        sinks.show,
        sinks.initialize,
        lambda: sinks.write_register(0, 11),
        lambda: setattr(sinks, "brightness", 1),
    ):
        with pytest.raises(RuntimeError, match="shut down"):
            use()
    assert is_silent(mock)


@pytest.mark.parametrize("name", SEQUENCES)
def test_init_spans_the_chain_in_the_dark_and_can_be_sent_again(mock, name):
    clocks, writes = SEQUENCES[name]
    sinks = build(mock, init=name, brightness=0.5)
    show(sinks, [0, 31])
    sinks[5] = True  # not shown
    sinks.initialize()
    zeros, picture = (0, 32, clocks), (0x80000001, 32, clocks)
    trace = mock.trace
    assert transfers(trace) == [zeros, *writes, zeros, picture, *writes, picture]
    for index in {*range(2 * len(writes) + 4)} - {len(writes) + 2}:
        assert_dark_around(trace, index)
    chain = VirtualSM16238SChain(2, chip=name.removesuffix("-3")).feed(trace)
    chain.check()
    assert np.flatnonzero(chain.outputs).tolist() == [0, 31]
    assert chain.duty == pytest.approx(0.5, abs=1e-4)
    commands = [(bits & 0xFFFF, width) for bits, _, width in writes if width > 3]
    assert [(each.word, each.clocks) for each in chain.commands] == 2 * commands


@pytest.mark.parametrize("clocks", [0, 1, 11, 16])
def test_write_register_sends_the_word_to_every_chip_and_restores_the_outputs(mock, clocks):
    sinks = build(mock, init=[(0x1234, 12)])
    show(sinks, [0])
    sinks.write_register(0xA5C3, clocks)
    assert transfers(mock.trace)[1] == (0x12341234, 32, 12)
    assert transfers(mock.trace)[-2:] == [(0xA5C3A5C3, 32, clocks), (1, 32, 0)]
    assert_dark_around(mock.trace, -2)
    assert mock.trace["OE"].final == 0


def test_a_bad_register_write_and_an_empty_init_send_nothing(mock):
    sinks = build(mock)
    mock.take()
    with pytest.raises(ValueError, match="clocks=17 .* 0 to 16"):
        sinks.write_register(0, 17)
    sinks.initialize()
    assert is_silent(mock)


def test_gain_is_the_datasheets_table_but_for_its_misprint():
    gains = [round(100 * SM16238SChain.gain(code), 2) for code in range(32)]
    differing = [code for code in range(32) if gains[code] != PRINTED_GAINS[code]]
    assert differing == [0b00101] and gains[0b00101] == 10.83
    codes = [SM16238SChain.gain_code(percent / 100) for percent in PRINTED_GAINS]
    assert codes == [*range(5), 3, *range(6, 32)]  # the misprint is nearest to 9.17 %


def test_the_example_grows_a_bar_and_fades_it(mock, monkeypatch):
    bars = []
    monkeypatch.setattr("ledwave.SM16238SChain", partial(SM16238SChain, backend=mock))
    monkeypatch.setattr(time, "sleep", lambda _: bars.append(transfers(mock.trace)[-1][0]))
    runpy.run_path(Path(__file__).parents[2] / "examples" / "bar_graph.py")
    assert bars[:33] == [2**height - 1 for height in range(33)]
    assert last_period(mock.trace)[1] < 0.01
    assert_ends_dark(mock.trace)
    VirtualSM16238SChain(2).feed(mock.trace).check()
