"""After any series of changes, the buffer reads as a plain list that had the same changes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledwave.picture import FORMATS
from ledwave.pixels import Format, PixelBuffer

WIDTH, HEIGHT = 5, 3
CHANNELS = st.sampled_from([-1, 256]) | st.integers(0, 255) | st.integers(0, 255)
COLOURS = st.tuples(CHANNELS, CHANNELS, CHANNELS) | st.integers(-1, 0x1000000)
INDICES = st.integers(-17, 17)
BOUNDS = st.none() | INDICES
SLICES = st.builds(slice, BOUNDS, BOUNDS, st.none() | st.integers(-4, 4).filter(bool))
CHANGES = st.one_of(
    st.tuples(INDICES | st.tuples(st.integers(-6, 6), st.integers(-4, 4)), COLOURS),
    st.tuples(SLICES, st.lists(COLOURS, max_size=3) | st.integers(0, 0xFFFFFF)),
    st.tuples(st.just("fill"), COLOURS),
)


def as_read(colour, format):
    if isinstance(colour, int):
        scale = 257 if format == "RGB48" else 1
        colour = [scale * one for one in (colour // 65536, colour // 256 % 256, colour % 256)]
    if not all(0 <= one < (65536 if format == "RGB48" else 256) for one in colour):
        raise ValueError
    if format.startswith("RGB565"):  # The bits that are kept repeat, so that white stays white.
        kept = (f"{one:08b}"[:bits] for one, bits in zip(colour, (5, 6, 5), strict=True))
        colour = [int((2 * bits)[:8], 2) for bits in kept]
    return tuple(colour)


def change_list(model, key, value, format):
    if isinstance(key, tuple):
        key = range(HEIGHT)[key[1]] * WIDTH + range(WIDTH)[key[0]]
    places = range(len(model))[slice(None) if key == "fill" else key]
    if isinstance(places, int):
        model[places] = as_read(value, format)
    elif isinstance(value, list):
        colours = [as_read(one, format) for one in value]
        for place, colour in list(zip(places, colours, strict=True)):
            model[place] = colour
    else:
        colour = as_read(value, format)
        for place in places:
            model[place] = colour


def error_of(function, *arguments):
    try:
        function(*arguments)
    except (IndexError, ValueError) as error:
        return type(error)
    return None


@pytest.mark.parametrize("format", ["RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"])
@settings(deadline=None, database=None, derandomize=True, max_examples=40)
@given(changes=st.lists(CHANGES, min_size=4, max_size=12))
def test_the_buffer_follows_a_list(format, changes):
    stored, model = Format(format, *FORMATS[format]), [(0, 0, 0)] * (WIDTH * HEIGHT)
    buffer = bytearray(len(model) * stored.size)
    pixels = PixelBuffer(WIDTH, stored, buffer, memoryview(buffer))
    for key, value in changes:
        call = (pixels.fill, value) if key == "fill" else (pixels.__setitem__, key, value)
        assert error_of(*call) == error_of(change_list, model, key, value, format)
        assert list(pixels) == model
