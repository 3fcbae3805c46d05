import io
import re

import pytest
from PIL import Image

from ledwave_host.media.terminal import Terminal

ESCAPE = re.compile("\x1b\\[[0-9;]*m")
TRUE_COLOUR = {"FORCE_COLOR": "1", "TERM": "xterm", "COLORTERM": "truecolor"}


def draw(light, columns, variables=TRUE_COLOUR, encoding="utf-8", lines=50):
    file = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    terminal = Terminal(
        file=file, width=columns, height=lines, legacy_windows=False, _environ=variables
    )
    terminal.draw_leds(light)
    return file.buffer.getvalue().decode(encoding)


def two_by_two():
    return Image.frombytes("RGB", (2, 2), bytes(range(10, 130, 10)))


def test_with_room_to_spare_every_led_is_a_dot():
    output = draw(two_by_two(), 4)
    assert ESCAPE.sub("", output) == "● ● \n● ● \n"
    assert re.findall(r"38;2;(\d+);", output) == ["10", "40", "70", "100"]


@pytest.mark.parametrize("columns, lines", [(3, 50), (80, 2)])
def test_with_less_room_a_cell_holds_two_leds(columns, lines):
    assert draw(two_by_two(), columns, lines=lines) == (
        "\x1b[38;2;10;20;30;48;2;70;80;90m▀\x1b[0m\x1b[38;2;40;50;60;48;2;100;110;120m▀\x1b[0m\n"
    )


def test_an_odd_last_row_is_drawn():
    assert ESCAPE.sub("", draw(Image.new("RGB", (2, 3)), 2)) == "▀▀\n▀▀\n"


@pytest.mark.parametrize("variables", [TRUE_COLOUR, {}])
@pytest.mark.parametrize("columns, drawn", [(200, 128), (128, 128), (80, 64), (50, 43)])
def test_the_panel_fits_the_width_and_says_when_it_was_shrunk(variables, columns, drawn):
    lines = ESCAPE.sub("", draw(Image.new("RGB", (128, 64)), columns, variables)).splitlines()
    if drawn < 128:
        assert f"to fit {columns} columns" in lines.pop()
    assert {len(line) for line in lines} == {drawn}


@pytest.mark.parametrize("variables", [{}, {**TRUE_COLOUR, "NO_COLOR": "1"}])
def test_without_colour_the_picture_is_plain_ascii(variables):
    light = Image.frombytes("L", (3, 2), bytes([0, 128, 255] * 2)).convert("RGB")
    assert draw(light, 80, variables) == " +@\n"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_without_block_characters_the_background_carries_the_colour(encoding):
    output = draw(two_by_two(), 80, encoding=encoding)
    assert output == "\x1b[48;2;40;50;60m \x1b[0m\x1b[48;2;70;80;90m \x1b[0m\n"


def test_an_old_windows_code_page_has_blocks_but_no_dots():
    assert ESCAPE.sub("", draw(two_by_two(), 80, encoding="cp437")) == "▀▀\n"


def test_text_is_printed_as_it_is():
    file = io.StringIO()
    Terminal(file=file, width=10, _environ=TRUE_COLOUR).say("[red] :smile: 128 photo.png")
    assert file.getvalue() == "[red] :smile: 128 photo.png\n"
