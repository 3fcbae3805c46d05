"""The reader gives the same values and the same errors on a PC and on MicroPython."""

import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledwave.strict_json import parse
from ledwave_host import profiles
from tests_host.runtimes.interpreters import cpython, micropython

CLEAN = """{
  "version": 1,
  "name": "Küche \\"A\\"",
  "chip": "dp3365s",
  "width": 32,
  "height": 8,
  "layout": {"fold": "lower-first", "tiles": [2, 1]},
  "rows": "token",
  "color_order": "BGR",
  "registers": {"0x0D": [8, 18, 24]}
}
"""
VALUES = json.loads(CLEAN) | {"registers": {"13": [8, 18, 24]}}


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new).encode()


def added(text):
    return edited('"rows"', text + ', "rows"')


AS_SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "CRLF": edited("\n", "\r\n"),
    "CR": edited("\n", "\r"),
    "tabs": edited("  ", "\t"),
    "capitals": CLEAN.upper().replace("KÜCHE", "Küche").encode(),
    "small letters": edited("BGR", "bgr"),
    "stray spaces": edited('"rows": "token"', '"rows " : " token"'),
    "escapes": edited("ü", "\\u00fc"),
    "hex": edited("[8, 18, 24]", '["0x08", "0X12", "0x18"]'),
    "quoted number": edited("32", '"32"'),
    "decimal point": edited("32", "32.0"),
    "quoted decimal point": edited("32", '"32.0"'),
    "null": added('"depth": null'),
}
REFUSED = [
    (edited('"version": 1', '"version": 2, "new": 0'), "version=2 is newer", "update ledwave"),
    (edited('"version": 1', '"version": 0'), "version=0", "1"),
    (edited('"version": 1,', ""), 'no "version"', 'add "version": 1'),
    (edited('"width": 32,', ""), 'no "width"', "add"),
    (edited("dp3365s", "mbi5153"), "chip='mbi5153'", "'dp3365s'"),
    (edited("color_", "colour_"), "'colour_order' is unknown", "color_order"),
    (added('"init": "fm6126a"'), "'init' is unknown for the DP3365S", "remove"),
    (edited("tiles", "tile"), "'tile' is unknown in layout", "tiles"),
    (edited("[2, 1]", "[2]"), "tiles=[2]", "2 items"),
    (edited("[2, 1]", "[2, {}]"), "tiles[1]={}", "a number"),
    (edited("32", "true"), "width=True", "a number"),
    (edited("32", "32.5"), "width=32.5", "whole number"),
    (edited("32", "1e999"), "width=inf", "a number"),
    (added('"sdr": "no"'), "sdr='no'", "true or false"),
    (edited('"0x0D"', '"11"'), "address='11'", '"0x0B"'),
    (edited("18", '"18"'), "register 0x0D[1]='18'", '"0x0B"'),
    (edited("18", "0x12"), "line 10: found 0x12", '"0x0B"'),
    (edited("18", "012"), "line 10: found 012", '"0x0B"'),
    (edited('"0x0D"', '"0xD": 1, "0x0D"'), "0x0D is given twice", "keep one"),
    (added('"Width": 64'), "line 8: the key 'width' is given twice", "keep one"),
    (edited('"tiles"', '"fold": "x", "tiles"'), "'fold' is given twice", "keep one"),
    (edited("24]}", "24]},"), "line 10: a comma", "remove the comma"),
    (edited("[2, 1]", "[2, 1,]"), "line 7: a comma", "remove the comma"),
    (edited("32,", "32"), "line 6", "a comma"),
    (edited("32,", "32, // LEDs"), "line 5: JSON has no comments", "remove"),
    (edited('"rows"', "“rows”"), "line 8", "straight double quotes"),
    (edited("32", '"²"'), "width=", "a number"),
    (edited("32", '"３２"'), "width=", "a number"),
    (edited("32", "3２"), "line 5: found 3???", "a value"),
    (edited("32", "3_2"), "line 5: found 3_2", "a value"),
    (edited("Küche", "C:\\users"), "line 3: the text has a lone backslash", "write two"),
    (edited("Küche", "C:\\Users"), "line 3: the text has a lone backslash", "write two"),
    (edited('"rows"', '"\xa0rows"'), "rows' is unknown", "remove"),
    (edited('"token"', '"token'), "line 8", "close its quotes"),
    (CLEAN.encode()[:-2], "the file ends", "complete it"),
    (CLEAN.encode() * 2, "line 12", "remove it"),
    (CLEAN.encode("cp1252"), "line 3", "UTF-8"),
    (CLEAN.encode("utf-16"), "UTF-16", "UTF-8"),
    (b"", "the file ends", "complete it"),
    (b"[1]", "the profile is [1]", "curly brackets"),
    (b"[" * 100_000, "nest", "remove"),
    (CLEAN.encode() + b" " * (1 << 20), "over 1048576 bytes", "pass a profile"),
]
LOAD = """
    from ledwave.profile import load

    for path in paths:
        try:
            values = load(path)
            registers = values.get("registers", {})
            values["registers"] = {str(at): one for at, one in registers.items()}
            report(values)
        except ValueError as error:
            report(str(error))
"""


def loaded(run, contents, folder):
    paths = [folder / f"panel{index}.json" for index in range(len(contents))]
    for path, data in zip(paths, contents, strict=True):
        path.write_bytes(data)
    return zip(paths, run(LOAD, paths=list(map(str, paths))).reports, strict=True)


@pytest.mark.parametrize("run", [cpython, micropython])
def test_files_as_people_save_them_read_like_the_clean_one(run, tmp_path):
    results = [result for _, result in loaded(run, AS_SAVED.values(), tmp_path)]
    assert dict(zip(AS_SAVED, results, strict=True)) == dict.fromkeys(AS_SAVED, VALUES)


@pytest.mark.parametrize("run", [cpython, micropython])
def test_an_error_names_the_file_the_mistake_and_the_fix(run, tmp_path):
    results = loaded(run, [data for data, _, _ in REFUSED], tmp_path)
    for (path, message), (_, mistake, fix) in zip(results, REFUSED, strict=True):
        assert str(message).startswith(f"{path}: "), mistake
        assert mistake in message and fix in message.partition(mistake)[2]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_the_pc_reads_utf_16_and_writes_it_as_a_board_needs_it(encoding, tmp_path):
    path = tmp_path / "panel.json"
    path.write_bytes(CLEAN.encode(encoding))
    profiles.write(path, path)
    expected = VALUES | {"registers": {"0x0D": ["0x08", "0x12", "0x18"]}}
    assert json.loads(path.read_text("utf-8")) == expected


def test_half_an_emoji_survives_saving(tmp_path):
    path = tmp_path / "panel.json"
    path.write_bytes(edited("Küche", "\\ud83d"))
    profiles.write(path, path)
    assert json.loads(path.read_bytes())["name"] == '\ud83d "A"'


PIECES = [
    *(bytes([byte]) for byte in b'\n\r\0\xff\xc3\x0c\x1b\x7f ,:"\\/#.-+_01eEx[]{}'),
    *rb'\u \u00 \n \U null true 1e9 1e-9 1e400 -0 "0x" "0x1F" nan "" [] {}'.split(),
    *(text.encode() for text in ("9" * 30, "²", '"٣"', "\xa0", "İ", "\ufeff")),
]


def mutated(chance):
    data = CLEAN.encode()
    start = chance.randrange(len(data))
    words = [word.span() for word in re.finditer(rb'"[^"]*"|\w+', data)]
    start, end = chance.choice([(start, start), (start, start + 1), chance.choice(words)])
    return data[:start] + chance.choice(PIECES) + data[end:]


def test_a_damaged_file_is_read_alike_or_refused_on_both(tmp_path):
    chance = random.Random(1)
    files = [mutated(chance) for _ in range(800)]
    accepted = 0
    for (path, on_pc), (_, on_board) in zip(
        loaded(cpython, files, tmp_path), loaded(micropython, files, tmp_path), strict=True
    ):
        if isinstance(on_pc, str):
            for message in on_pc, on_board:
                assert str(message).startswith(f"{path}: ") and "; " in message
            continue
        accepted += 1
        try:
            profiles.read(path)
        except ValueError as error:
            assert str(error).startswith(f"{path}: ") and "; " in str(error)
        else:
            assert on_pc == on_board
    assert 50 < accepted < 400


JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(-1e9, 1e9) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text('ab"\\', max_size=3), inner),
    max_leaves=8,
)


@settings(derandomize=True, deadline=None)
@given(JSON, st.booleans(), st.sampled_from([None, 2]))
def test_the_parser_reads_what_pythons_json_writes(value, ascii, indent):
    try:
        assert parse(json.dumps(value, ensure_ascii=ascii, indent=indent).encode()) == value
    except ValueError as error:
        assert "nest" in str(error)
