"""Layouts and row drivers of both panel drivers, against virtual panels that are wired apart."""

from itertools import cycle, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ledwave
import ledwave_host
from ledwave import Hub75, Layout
from ledwave_host import MockBackend, Wiring
from tests_host.layouts import EXAMPLES, IMPOSSIBLE, MULTIPLEXINGS
from tests_host.support import hub75_arguments

# Few levels keep the traces short.
QUICK = {"DP3365S": {"groups": 1}, "DP3369S": {"groups": 1}, "SM16238S": {"depth": 5}}
FOLDS = "lower-first upper-first upper-first-mirrored lower-first-mirrored alternating".split()
SHIFT_REGISTERS = ["token", "token-b-low", "sm5266", "ab"]

both_drivers = pytest.mark.parametrize("chip", ["DP3365S", "SM16238S"])
seeded = settings(deadline=None, database=None, derandomize=True, max_examples=30)


def build(chip, width, height, signals=6, address=5, **options):
    pins = hub75_arguments()
    pins |= {"rgb": pins["rgb"][:signals], "address": pins["address"][:address]}
    mock, options = MockBackend(), QUICK[chip] | options
    driver = getattr(ledwave, chip)
    return driver(Hub75(**pins), width, height, format="RGB48", backend=mock, **options), mock


def virtual(chip, width, height, **options):
    return getattr(ledwave_host, "Virtual" + chip)(width, height, **options)


def numbered(width, height):
    """Levels from 1 to 31, which spell each pixel's own number and differ between colours."""
    digits = np.arange(width * height).reshape(height, width, 1) // [1, 31, 31**2]
    return (digits + np.array([0, 10, 20])) % 31 + 1


def show(panel, levels):
    linear = np.rint(levels / (2**panel.depth - 1) * 65535)
    panel.blit(linear.astype("<u2").tobytes())
    panel.show()


def decoded(chip, width, height, layout=None, **shared):
    """A virtual panel that has been sent `numbered`, by a driver that was told the truth."""
    panel, mock = build(chip, width, height, layout=layout and Layout(**layout), **shared)
    show(panel, numbered(width, height))
    seen = virtual(chip, width, height, wiring=layout and Wiring(**layout), **shared)
    seen.feed(mock.trace).check()
    return seen


def assert_decodes(chip, width, height, layout=None, **shared):
    seen = decoded(chip, width, height, layout, **shared)
    np.testing.assert_array_equal(seen.levels, numbered(width, height))


def on_the_wire(chip, trace, lines, positions):
    """The levels sent, as [lane, line, position, pin]: what a plain token panel shows."""
    seen = virtual(chip, positions, 2 * lines, rows="token").feed(trace)
    seen.check()
    return seen.levels.reshape(2, lines, positions, 3)


@both_drivers
@pytest.mark.parametrize("name", EXAMPLES)
def test_known_pixels_travel_in_their_lane_line_and_position(chip, name):
    width, height, layout, places = EXAMPLES[name]
    numbers = Wiring(**layout).pixel_numbers(width, height)
    panel, mock = build(chip, width, height, layout=Layout(**layout), rows="token")
    picture = numbered(width, height)
    show(panel, picture)
    sent = on_the_wire(chip, mock.trace, *numbers.shape[1:])
    for (x, y), place in places.items():
        assert sent[place].tolist() == picture[y, x].tolist()
    np.testing.assert_array_equal(sent[numbers >= 0], picture.reshape(-1, 3)[numbers[numbers >= 0]])
    assert not sent[numbers < 0].any()  # unused outputs get zeros


@both_drivers
@pytest.mark.parametrize("number", MULTIPLEXINGS)
def test_every_multiplexing_decodes_by_number_and_by_name(chip, number):
    name, sizes = MULTIPLEXINGS[number]
    for multiplexing, size in zip([number, name, name.upper()], cycle(sizes)):
        assert_decodes(chip, *size, {"multiplexing": multiplexing})


@both_drivers
@pytest.mark.parametrize(("number", "rows"), [(7, "ab"), (9, "direct"), (19, "direct")])
def test_multiplexed_panels_make_a_mirrored_and_turned_wall(chip, number, rows):
    wall = {"tiles": (2, 2), "serpentine": True, "rotation": 270, "mirror": "y"}
    assert_decodes(chip, 32, 64, wall | {"multiplexing": number}, rows=rows)


def test_column_17_is_word_1_of_latch_1():
    panel, mock = build("DP3365S", 32, 2)
    panel[17, 0] = (65535, 0, 0)
    panel.show()
    trace = mock.trace
    commands = virtual("DP3365S", 32, 2).feed(trace).commands
    latches = [each.time_ns for each in commands if each.name == "DATA_LATCH"][-16:]
    clocks = trace["CLK"].rising
    bits = [trace["R1"].level_before(clocks[clocks < end][-32:]) for end in latches]
    assert np.argwhere(np.packbits(bits, axis=1).view(">u2")).tolist() == [[1, 1]]


@st.composite
def walls(draw, width, height):
    """The picture's size and the wall's keywords, for panels of this size."""
    across, down = draw(st.integers(1, 3)), draw(st.integers(1, 3))
    wall = {
        "tiles": (across, down),
        "serpentine": draw(st.booleans()),
        "start": draw(st.sampled_from(["top-right", "top-left", "bottom-right", "bottom-left"])),
        "rotation": draw(st.sampled_from([0, 90, 180, 270])),
        "mirror": draw(st.sampled_from([None, "x", "y"])),
    }
    size = width * across, height * down
    return (*(size[::-1] if wall["rotation"] % 180 else size), wall)


@st.composite
def regular_walls(draw):
    halves = draw(st.sampled_from(["stacked", "left-right", "right-left", "interleaved", None]))
    fold = draw(st.sampled_from([None, None, *FOLDS]))
    lines, row = draw(st.integers(1, 5)), draw(st.integers(1, 3)) * (8 if fold else 16)
    unused = draw(st.lists(st.integers(0, row - 1), max_size=4, unique=True))
    blocks = [size for size in range(1, row + 1) if fold and row % size == 0]
    width, height = row - len(unused), lines * (2 if fold else 1)
    if halves in ("left-right", "right-left"):
        width *= 2
    elif halves:
        height *= 2
    width, height, wall = draw(walls(width, height))
    panel = {"halves": halves, "fold": fold, "unused": unused}
    panel["block"] = draw(st.sampled_from([None, *blocks]))
    panel["scan"] = draw(st.sampled_from([None, lines]))
    return width, height, panel | wall, 6 if halves else 3


@st.composite
def patterned_walls(draw):
    order = draw(st.permutations("ABCD"[: draw(st.integers(1, 4))]))
    words, cut = draw(st.sampled_from([[], ["~"]])), draw(st.integers(0, len(order)))
    for number, part in enumerate(filter(None, [order[:cut], order[cut:]])):
        size = draw(st.sampled_from(["", "1", "2", "8", "/2", "/4"]))
        words += ["|"] * number + [draw(st.sampled_from([r, r.lower()])) + size for r in part]
    apart, bands = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    words += draw(st.sampled_from([[], [f":{apart}"]]))
    unused = draw(st.lists(st.integers(0, 15), max_size=2, unique=True))
    splits = {"stacked": (1, 2), "interleaved": (1, 2), "right-left": (2, 1), "single": (1, 1)}
    halves, (across, down) = draw(st.sampled_from([*splits.items()]))
    *size, wall = draw(walls(across * (16 - len(unused)), down * len(order) * apart * bands))
    return *size, wall | {"pattern": " ".join(words), "unused": unused, "halves": halves}, 6


@st.composite
def scrambled_walls(draw):
    """Panels whose pixels hang anywhere, given as a table or as a function."""
    width, height, lines = (
        draw(st.integers(1, 12)),
        draw(st.integers(1, 5)),
        draw(st.integers(1, 4)),
    )
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    table = [tuple(place) for place in random.permutation(list(np.ndindex(2, lines, 32))).tolist()]
    table = table[: width * height]
    mapping = draw(st.sampled_from([table, lambda x, y: table[y * width + x]]))
    *size, wall = draw(walls(width, height))
    return *size, wall | {"mapping": mapping, "scan": draw(st.sampled_from([None, lines]))}, 6


@both_drivers
@pytest.mark.parametrize("kind", [regular_walls, patterned_walls, scrambled_walls])
@seeded
@given(data=st.data())
def test_any_layout_maps_pixels_one_to_one_and_decodes(chip, kind, data):
    width, height, layout, signals = data.draw(kind())
    numbers = Wiring(**layout).pixel_numbers(width, height, signals // 3)
    assert sorted(numbers[numbers >= 0]) == list(range(width * height))
    order = "".join(data.draw(st.permutations("RGB")))
    rows = data.draw(st.sampled_from(["binary", *SHIFT_REGISTERS]))
    assert_decodes(chip, width, height, layout, signals=signals, color_order=order, rows=rows)


@both_drivers
def test_a_users_function_agrees_with_the_named_layout_and_may_leave_pixels_out(chip):
    def stripe(x, y):
        return None if (x, y) == (3, 5) else (y // 4, y % 2, x + (16 if y % 4 < 2 else 0))

    panel, mock = build(chip, 16, 8, layout=Layout(mapping=stripe))
    picture = numbered(16, 8)
    show(panel, picture)
    picture[5, 3] = 0
    seen = virtual(chip, 16, 8, wiring=Wiring(fold="lower-first")).feed(mock.trace)
    np.testing.assert_array_equal(seen.levels, picture)


@both_drivers
@pytest.mark.parametrize("order", ["".join(order) for order in permutations("RGB")])
def test_each_pin_carries_the_colour_that_the_order_names(chip, order):
    panel, mock = build(chip, 16, 2, color_order=order, rows="token")
    show(panel, np.broadcast_to([1, 2, 3], (2, 16, 3)))
    assert (on_the_wire(chip, mock.trace, 1, 16) == [" RGB".index(led) for led in order]).all()


@pytest.mark.parametrize("chip", ["DP3365S", "DP3369S"])
def test_per_colour_registers_follow_the_led(chip):
    panel, mock = build(chip, 16, 2, color_order="GBR", registers={0x08: (0x11, 0x22, 0x33)})
    panel.show()
    seen = virtual(chip, 16, 2).feed(mock.trace)
    on_pins = [seen.registers_of(signal)[0x08] for signal in "R1 G1 B1 R2 G2 B2".split()]
    assert on_pins == [0x22, 0x33, 0x11] * 2


@both_drivers
@pytest.mark.parametrize("signals", range(1, 7))
def test_fewer_signals_light_the_leds_that_they_have(chip, signals):
    height = 3 if signals <= 3 else 6
    wanted = numbered(32, height)
    wanted[:3, :, signals:] = wanted[3:, :, max(signals - 3, 0) :] = 0
    np.testing.assert_array_equal(decoded(chip, 32, height, signals=signals).levels, wanted)


@pytest.mark.parametrize("chip", QUICK)
def test_one_bare_chip_needs_one_data_pin_and_no_address(chip):
    panel, mock = build(chip, 16, 1, signals=1, address=0)
    show(panel, numbered(16, 1))
    seen = virtual(chip, 16, 1, signals=1).feed(mock.trace)
    seen.check()
    assert seen.levels[0].tolist() == [[level, 0, 0] for level in range(1, 17)]


@pytest.mark.parametrize("chip", QUICK)
@pytest.mark.parametrize(
    ("rows", "lines"),
    [(rows, lines) for rows in ["binary", *SHIFT_REGISTERS] for lines in (1, 2, 13, 32)]
    + [(rows, lines) for rows in SHIFT_REGISTERS[:2] for lines in (43, 64)]
    + [("ab", 64), *(("direct", lines) for lines in (1, 2, 3, 4))],
)
def test_every_row_driver_at_any_scan(chip, rows, lines):
    assert_decodes(chip, 16, 2 * lines, rows=rows)


@both_drivers
@pytest.mark.parametrize("rows", SHIFT_REGISTERS)
def test_stray_tokens_light_nothing_and_none_is_left_at_the_end(chip, rows):
    panel, mock = build(chip, 16, 16, rows=rows, address=3)
    picture = np.zeros((16, 16, 3), int)
    picture[0] = 31
    show(panel, picture)
    seen = virtual(chip, 16, 16, rows=rows, stray_tokens=range(8)).feed(mock.take())
    np.testing.assert_array_equal(seen.levels, picture)
    assert not any(frame.levels[1:].any() for frame in seen.frames)
    assert chip != "SM16238S" or not seen.total_lit_ns[1:].any()
    panel.deinit()
    seen.feed(mock.take()).check()
    assert seen.tokens == () or (rows, seen.tokens) == ("ab", (0,))  # that stage has no row


@pytest.mark.parametrize("rows", SHIFT_REGISTERS[:2])
@pytest.mark.parametrize("lines", [8, 40])
def test_one_scan_value_sets_register_2_the_row_count_and_the_row_driver(rows, lines):
    layout = Layout(scan=lines, fold="upper-first")
    panel, mock = build("DP3365S", 16, 4 * lines, layout=layout, rows=rows, groups=2)
    panel.show()
    trace = mock.trace
    assert virtual("DP3365S", 32, 2 * lines, rows=rows).feed(trace).registers[0x02] == lines - 1
    assert set(np.diff(np.flatnonzero(np.equal(trace.high_widths("OE"), 12)))) == {2 * lines}
    assert set(np.diff(np.flatnonzero(trace["C"].level_before(trace["A"].rising)))) == {lines}
    assert not len(trace["D"].edges) and not len(trace["E"].edges)


@both_drivers
@pytest.mark.parametrize("rows", ["binary", *SHIFT_REGISTERS])
def test_uploads_leave_no_ghost_on_the_first_or_last_line(chip, rows):
    panel, mock = build(chip, 16, 10, rows=rows)
    picture = np.zeros((10, 16, 3), int)
    for level in 31, 7, 20:
        picture[[1, 2, 3, 6, 7, 8]] = level
        show(panel, picture)
    seen = virtual(chip, 16, 10, rows=rows).feed(mock.trace)
    seen.check()
    np.testing.assert_array_equal(seen.levels, picture)
    assert not any(frame.levels[[0, 4, 5, 9]].any() for frame in seen.frames)


@both_drivers
@pytest.mark.parametrize(("sent", "fitted"), [*permutations(["binary", "token", "sm5266"], 2)])
def test_the_wrong_row_driver_gives_a_wrong_picture(chip, sent, fitted):
    panel, mock = build(chip, 16, 16, rows=sent)
    show(panel, numbered(16, 16))
    seen = virtual(chip, 16, 16, rows=fitted).feed(mock.trace)
    assert seen.light.any()
    assert not np.allclose(seen.light, numbered(16, 16) / (2**panel.depth - 1), atol=0.01)


@pytest.mark.parametrize(("chip", "fitted"), [("DP3365S", "SM16238S"), ("SM16238S", "DP3365S")])
@pytest.mark.parametrize("rows", ["binary", *SHIFT_REGISTERS])
def test_the_wrong_family_and_size_give_faults_and_no_exception(chip, fitted, rows):
    panel, mock = build(chip, 48, 24)
    show(panel, numbered(48, 24))
    assert virtual(fitted, 32, 16, rows=rows).feed(mock.trace).faults


@both_drivers
@pytest.mark.parametrize(("width", "height", "layout", "words"), IMPOSSIBLE)
def test_an_impossible_layout_is_refused(chip, width, height, layout, words):
    with pytest.raises(ValueError, match=words):
        build(chip, width, height, layout=Layout(**layout))


@both_drivers
@pytest.mark.parametrize(
    ("size", "options", "words"),
    [
        ((172, 86), {"rows": "token"}, "172.*unused"),
        ((172, 86), {"rows": "token", "layout": Layout()}, "172.*unused"),
        ((16, 80), {}, "40 scan lines.*token"),
        ((16, 80), {"rows": "sm5266"}, "40 scan lines.*32"),
        ((16, 130), {"rows": "token"}, "65 scan lines.*64"),
        ((16, 8), {"rows": "token", "address": 2}, "3 address pins.*has 2"),
        ((16, 10), {"rows": "direct"}, "scan=5.*direct.*4"),
        ((16, 8), {"rows": "direct", "address": 3}, "4 address pins.*has 3"),
        ((16, 8), {"rows": "ab", "address": 1}, "2 address pins.*has 1"),
        ((16, 8), {"rows": "138"}, "rows='138'.*token"),
        ((16, 8), {"layout": {"scan": 4}}, "pass a Layout"),
        ((32, 8), {"layout": Layout(halves="left-right"), "signals": 3}, "second lane"),
    ],
)
def test_an_impossible_panel_is_refused(chip, size, options, words):
    with pytest.raises(ValueError, match=words):
        build(chip, *size, **options)
