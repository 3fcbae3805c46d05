"""Strips and DM412 chains as grids, against virtual chips that are folded apart."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledwave import DM412, FL1934
from ledwave_host import MockBackend, VirtualDM412, VirtualFL1934
from ledwave_host.virtual.fold import fold
from tests_host.grids import EXAMPLES, IMPOSSIBLE
from tests_host.strips import frames_of
from tests_host.support import noise

VIRTUAL = {"FL1934": VirtualFL1934, "DM412": VirtualDM412}
CORNERS = ["top-left", "top-right", "bottom-left", "bottom-right"]

both_chips = pytest.mark.parametrize("chip", VIRTUAL)
seeded = settings(deadline=None, database=None, derandomize=True, max_examples=100)


def build(chip, count, **grid):
    mock = MockBackend()
    if chip == "DM412":
        return DM412(0, 1, count, format="RGB888", gamma=1, backend=mock, **grid), mock
    return FL1934(0, count, gamma=1, backend=mock, **grid), mock


def show_noise(leds):
    picture = noise(leds.width, leds.height)
    leds.blit(picture.tobytes())
    leds.show()
    return picture


def seen(chip, mock, count, **grid):
    """The light, from 0 to 255."""
    virtual = VIRTUAL[chip](count, **grid).feed(mock.trace)
    virtual.check()
    return virtual.levels / (virtual.full_scale // 255)


@both_chips
@pytest.mark.parametrize("name", EXAMPLES)
def test_known_pixels_reach_their_chips(chip, name):
    count, grid, chips = EXAMPLES[name]
    leds, mock = build(chip, count, **grid)
    sent, drawn = np.zeros((1, count, 3)), np.zeros((leds.height, leds.width, 3))
    for level, ((x, y), number) in enumerate(chips.items(), 1):
        leds[x, y] = sent[0, number] = drawn[y, x] = (level, 100, 200)
    leds.show()
    np.testing.assert_array_equal(seen(chip, mock, count), sent)
    np.testing.assert_array_equal(seen(chip, mock, count, **grid), drawn)


@st.composite
def grids(draw, tiles):
    across, down = draw(tiles)
    size = across * draw(st.integers(1, 4)), down * draw(st.integers(1, 4))
    grid = {name: draw(st.booleans()) for name in ("zigzag", "columns", "serpentine")} | {
        "tiles": (across, down),
        "start": draw(st.sampled_from(CORNERS)),
        "rotation": draw(st.sampled_from([0, 90, 180, 270])),
        "mirror": draw(st.sampled_from([None, "x", "y"])),
    }
    return size[0] * size[1], grid | {"width": size[grid["rotation"] // 90 % 2]}


@both_chips
@seeded
@given(grids(st.tuples(st.integers(1, 3), st.integers(1, 3))))
def test_any_grid_decodes(chip, case):
    count, grid = case
    leds, mock = build(chip, count, **grid)
    picture = show_noise(leds)
    np.testing.assert_array_equal(seen(chip, mock, count, **grid), picture)


@both_chips
@seeded
@given(st.permutations([*range(9), *[None] * 5]))
def test_any_mapping_decodes_and_its_spare_chips_stay_dark(chip, chips):
    grid = {"width": 4, "height": 3, "mapping": chips[:12]}
    leds, mock = build(chip, 9, **grid)
    picture = show_noise(leds) * np.not_equal(chips[:12], None).reshape(3, 4, 1)
    np.testing.assert_array_equal(seen(chip, mock, 9, **grid), picture)
    assert seen(chip, mock, 9).sum() == picture.sum()


@both_chips
def test_blit_puts_a_sprite_on_the_picture_and_clips_it(chip):
    grid = {"width": 5, "columns": True, "zigzag": True, "rotation": 90}
    leds, mock = build(chip, 20, **grid)
    sprite, wanted = noise(3, 2), np.zeros((4, 5, 3))
    leds.blit(sprite.tobytes(), 3, 1, width=3)
    leds.show()
    wanted[1:3, 3:] = sprite[:, :2]
    np.testing.assert_array_equal(seen(chip, mock, 20, **grid), wanted)


def sent_to(mock, counts):
    """The chips of all strips in turn."""
    return np.vstack([frames_of(mock.trace, n, f"DIN{at}")[-1] for at, n in enumerate(counts)])


@seeded
@given(grids(st.just((2, 2))), st.integers(1, 3))
def test_tiles_run_on_from_one_strip_to_the_next(case, first_tiles):
    (count, grid), mock = case, MockBackend()
    counts = count // 4 * first_tiles, count // 4 * (4 - first_tiles)
    picture = show_noise(FL1934((0, 1), counts, backend=mock, **grid))
    np.testing.assert_array_equal(sent_to(mock, counts)[fold(count, **grid)], picture)


@pytest.mark.parametrize("start", CORNERS)
@pytest.mark.parametrize("counts", [(12, 12), (8, 12)])
def test_with_no_tiles_each_strip_is_a_band_from_the_top(counts, start):
    grid, mock = {"width": 4, "columns": True, "zigzag": True, "start": start}, MockBackend()
    picture = show_noise(FL1934((0, 1), counts, backend=mock, **grid))
    bands = [VirtualFL1934(n, signal=f"DIN{at}", **grid) for at, n in enumerate(counts)]
    np.testing.assert_array_equal(np.vstack([b.feed(mock.trace).levels for b in bands]), picture)


def test_strips_differ_in_length_and_colour_order():
    mock = MockBackend()
    strips = FL1934((0, 1, 2), (3, 5, 1), color_order=("GRB", "RGB", "BRG"), backend=mock)
    picture = show_noise(strips)
    assert picture.shape == (3, 5, 3)
    wanted = [picture[0, :3][:, [1, 0, 2]], picture[1], picture[2, :1][:, [2, 0, 1]]]
    np.testing.assert_array_equal(sent_to(mock, (3, 5, 1)), np.vstack(wanted))
    assert len({len(mock.trace[f"DIN{at}"].rising) for at in range(3)}) == 1


@both_chips
@pytest.mark.parametrize(("grid", "words"), IMPOSSIBLE)
def test_an_impossible_grid_is_refused(chip, grid, words):
    with pytest.raises(ValueError, match=words):
        VIRTUAL[chip](12, **grid)
    with pytest.raises(ValueError, match=words):
        build(chip, 12, **grid)


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ((4, 4, 4), {}, r"\(4, 4, 4\)|3 lengths"),
        ((4, 0), {}, "=.*0"),
        ((4, 6), {"width": 4}, "width=4"),
        (4, {"color_order": ("RGB",) * 3}, "color_order"),
        (4, {"color_order": ("RGB", "RGG")}, "color_order.*RGG"),
    ],
)
def test_impossible_strips_are_refused(counts, options, words):
    with pytest.raises(ValueError, match=words):
        FL1934((0, 1), counts, backend=MockBackend(), **options)
