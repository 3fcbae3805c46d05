"""The virtual panels' wiring, lit by hand-made waveforms."""

import zlib

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S, VirtualDP3369S, VirtualSM16238S, Wiring
from tests_host.layouts import EXAMPLES, IMPOSSIBLE, MULTIPLEXINGS
from tests_host.virtual.sm16238s_waveform import Wires, by_row, noise
from tests_host.virtual.waveform import Controller, to_trace


def lit_by(sent, width, height, **options):
    """The levels when `sent`, indexed [lane * lines + line, position, pin], is on the wires."""
    trace = Wires().scan(sent, by_row(len(sent) // 2, range(3))).trace()
    seen = VirtualSM16238S(width, height, **options).feed(trace)
    seen.check()
    return seen.levels


@pytest.mark.parametrize("name", EXAMPLES)
def test_known_pixels_hang_on_their_outputs_and_every_pixel_on_one(name):
    width, height, keywords, places = EXAMPLES[name]
    numbers = Wiring(**keywords).pixel_numbers(width, height)
    assert {divmod(numbers[place], width)[::-1]: place for place in places.values()} == places
    assert sorted(numbers[numbers >= 0]) == list(range(width * height))


@pytest.mark.parametrize("number", MULTIPLEXINGS)
def test_a_multiplexing_is_that_of_rpi_rgb_led_matrix(number):
    name, digests = MULTIPLEXINGS[number]
    for size, digest in digests.items():
        for multiplexing in number, name, name.upper():
            numbers = Wiring(multiplexing=multiplexing).pixel_numbers(*size)
            assert zlib.crc32(numbers.astype("<i2").tobytes()) == digest


def test_both_chip_families_light_the_pixels_that_the_wiring_names():
    width, height, keywords, places = EXAMPLES["lower first, mirrored"]
    sent, wanted = np.zeros((8, 64, 3), int), np.zeros((height, width, 3), int)
    for level, ((x, y), (lane, line, position)) in enumerate(places.items(), 1):
        sent[4 * lane + line, position] = wanted[y, x] = (level, 7, 0)
    wiring = Wiring(**keywords)
    assert np.array_equal(lit_by(sent, width, height, wiring=wiring), wanted)
    trace = to_trace(Controller(64, 8).play([sent]))
    for virtual in VirtualDP3365S, VirtualDP3369S:
        assert np.array_equal(virtual(width, height, wiring=wiring).feed(trace).levels, wanted)


def test_data_for_an_unused_output_lights_nothing():
    sent = noise(3, 16, 4)
    levels = lit_by(sent, 14, 4, wiring=Wiring(unused=(0, 9)))
    assert np.array_equal(levels, np.delete(sent, (0, 9), axis=1))


def test_a_mapping_is_a_function_or_a_table_and_may_leave_pixels_out():
    def mirrored(x, y):
        return None if x == 3 else (y // 2, y % 2, 15 - x)

    sent = noise(3, 16, 4)
    wanted = sent[:, ::-1].copy()
    wanted[:, 3] = 0
    for mapping in mirrored, [mirrored(x, y) for y in range(4) for x in range(16)]:
        assert np.array_equal(lit_by(sent, 16, 4, wiring=Wiring(mapping=mapping)), wanted)


@pytest.mark.parametrize(
    ("order", "pins"), [("RBG", [0, 2, 1]), ("BGR", [2, 1, 0]), ("GBR", [2, 0, 1])]
)
def test_the_colour_order_names_the_leds_on_the_r_g_and_b_pins(order, pins):
    sent = noise(3, 16, 4)
    assert np.array_equal(lit_by(sent, 16, 4, color_order=order), sent[..., pins])


@pytest.mark.parametrize("signals", range(1, 7))
def test_only_the_first_signals_have_leds(signals):
    sent = noise(3, 16, 4)
    wanted = sent.copy()
    wanted[:2, :, signals:] = wanted[2:, :, max(signals - 3, 0) :] = 0
    height = 2 if signals <= 3 else 4
    assert np.array_equal(lit_by(sent, 16, height, signals=signals), wanted[:height])


@pytest.mark.parametrize(("width", "height", "keywords", "words"), IMPOSSIBLE)
def test_impossible_wiring_is_refused(width, height, keywords, words):
    with pytest.raises(ValueError, match=words):
        VirtualDP3365S(width, height, wiring=Wiring(**keywords))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"wiring": {"scan": 8}}, "not a Wiring"),
        ({"color_order": "RGG"}, "color_order='RGG'.*'BGR'"),
        ({"signals": 7}, "signals=7.*6"),
        ({"signals": 3, "wiring": Wiring(halves="interleaved")}, "two lanes"),
        ({"rows": "138"}, "rows='138'.*'token'"),
        ({"rows": "sm5266", "wiring": Wiring(scan=64)}, "64 scan lines.*32"),
        ({"rows": "token", "stray_tokens": [32]}, "0 to 31"),
        ({"rows": "direct"}, "32 scan lines.*4"),
        ({"stray_tokens": [0]}, "holds none"),
    ],
)
def test_an_impossible_panel_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        VirtualSM16238S(32, 64, **options)
