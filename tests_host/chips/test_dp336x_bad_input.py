"""What cannot work is refused before a pin moves, with the value, the limit and the fix."""

import pytest

import ledwave
from ledwave import DP3365S, DP3369S, Hub75
from ledwave_host import MockBackend
from tests_host.doubles import Board
from tests_host.support import hub75_arguments

PINS = Hub75(**hub75_arguments())


@pytest.mark.parametrize("chip", [DP3365S, DP3369S])
@pytest.mark.parametrize(
    "name, values, fix",
    [
        ("width", [0, -16, 4112, 32.0, "32", None], "a whole number from 1 to 4096"),
        ("width", [17, 40], "a multiple of 16"),
        ("height", [0, 4097, 4.0, True], "a whole number from 1 to 4096"),
        ("height", [3, 63], "an even height"),
        ("depth", [0, 1, 17, 8.0, True], "a whole number from 2 to 16"),
        ("groups", [0, 129, 1.5], "a whole number from 1 to 128"),
        ("clock_hz", [0, 99_999, 25_000_001, "fast", None], "a number from 100000 to 25000000"),
        ("brightness", [-0.1, 1.01, 255, float("nan"), "1"], "a number from 0 to 1"),
        ("gamma", [0, -1, float("inf"), None], "a number from 0.1 to 10"),
        ("color_order", ["RRG", "RGBW", "rgb", (0, 1, 2)], "one of 'RGB', 'RBG'"),
        ("format", ["RGB332", None, []], "'RGB565_SWAPPED'"),
        ("rows", ["spiral"], "'binary'"),
        ("pins", [(0, 1, 2), None], "a Hub75"),
    ],
)
def test_a_bad_setting_is_named_with_its_value_and_the_fix(chip, name, values, fix):
    mock = MockBackend()
    for value in values:
        with pytest.raises(ValueError) as error:
            chip(**{"pins": PINS, "width": 16, "height": 4, name: value}, backend=mock)
        problem, advice = str(error.value).split("; pass ")
        assert problem.startswith(f"{name}={value!r} ")
        assert fix in advice
    assert not mock.trace


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"depth": 16, "groups": 16}, "depth=16 with groups=16.*4096.*up to 512.*; leave out"),
        ({"depth": 8, "groups": 3}, "depth=8 with groups=3.*multiples of 4.*leave out"),
        ({"depth": 4, "groups": 8}, "depth=4 with groups=8.*multiples of 4.*leave out"),
        ({"buffer": bytearray(191)}, "191 bytes.*192; pass a buffer of that size"),
        ({"buffer": bytearray(192), "format": "RGB565"}, "192 bytes.*128; pass"),
        ({"buffer": [0] * 192}, "buffer is a list; pass a bytearray"),
        ({"backend": "spi"}, "backend='spi'.*pass.*pio.*bitbang"),
        ({"backend": MockBackend}, "backend=.*MockBackend.*pass"),
    ],
)
def test_settings_that_do_not_fit_are_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        DP3369S(PINS, 16, 4, **{"backend": MockBackend()} | settings)


@pytest.mark.parametrize(
    "wiring, words",
    [
        ({"rgb": ()}, r"rgb=\(\).*pass a tuple of 1 to 6 pins"),
        ({"rgb": 0}, "rgb=0.*pass a tuple of 1 to 6 pins"),
        ({"address": range(14, 20)}, "address=.*pass a tuple of 0 to 5 pins"),
        ({"address": (6, 7, 8, 9)}, "32 scan lines need 5 address pins.*has 4; pass A to E"),
        ({"latch": 11}, "CLK and LAT are both 11; give each its own pin"),
        ({"oe": 0}, "R1 and OE are both 0; give each its own pin"),
        ({"clock": -1}, "CLK=-1 is not a pin here; pass"),
        ({"clock": None}, "CLK=None is not a pin here; pass"),
        ({"clock": 11.5}, "CLK=11.5 is not a pin here; pass"),
    ],
)
def test_bad_pins_are_refused(wiring, words):
    mock = MockBackend()
    with pytest.raises(ValueError, match=words):
        DP3365S(Hub75(**hub75_arguments() | wiring), 16, 64, backend=mock)
    assert not mock.trace


@pytest.mark.parametrize("firmware", ["micropython", "circuitpython"])
@pytest.mark.parametrize("settings", [{"depth": 17}, {"format": "RGB"}, {"backend": "spi"}])
def test_a_refused_driver_touches_and_claims_nothing_on_a_board(firmware, settings):
    with Board(firmware) as board:
        import ledwave

        with pytest.raises(ValueError, match=next(iter(settings))):
            ledwave.DP3365S(ledwave.Hub75(**hub75_arguments()), 16, 4, **settings)
        assert not board.touched_pins and not board.claimed


def test_a_misspelt_setting_is_not_ignored():
    with pytest.raises(TypeError, match="brigthness"):
        DP3365S(PINS, 16, 4, brigthness=0.5, backend=MockBackend())


def test_an_unknown_chip_is_answered_with_the_known_ones():
    with pytest.raises(AttributeError, match="no MBI5153.*DP3365S.*FM6373"):
        _ = ledwave.MBI5153
