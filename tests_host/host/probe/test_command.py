"""The command, on a virtual panel and on a stand-in for a board's raw REPL."""

import builtins
import io
import json
import re
from contextlib import redirect_stdout
from types import SimpleNamespace

import numpy as np
import pytest

import ledwave
from ledwave_host import MockBackend, profiles
from ledwave_host.board import device
from ledwave_host.cli import main
from ledwave_host.media.terminal import Terminal
from ledwave_host.probe.drawing import draw_light
from tests_host.host.probe.observer import LETTERS, Observer, assert_lights_every_pixel

HIDDEN = {"version": 1, "chip": "dp3365s", "width": 32, "height": 16, "color_order": "GBR"}
HIDDEN |= {"layout": {"fold": "upper-first", "block": 8}}
GAPPED = {"version": 1, "chip": "sm16238s", "width": 30, "height": 8, "rows": "binary"}
GAPPED |= {"color_order": "RGB", "layout": {"scan": 4, "halves": "stacked"}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("NO_COLOR", "1")
    (tmp_path / "hidden.json").write_text(json.dumps(HIDDEN))
    return tmp_path


@pytest.fixture
def typed(monkeypatch):
    return lambda *lines: monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(lines)))


class Board:
    """In the place of mpremote's transport. Its drivers run on mocks."""

    def __init__(self):
        self.serial = SimpleNamespace(write=len, close=int)
        self.close = self.exit_raw_repl = int
        self.calls, self.drivers, self.running = [], [], None
        self.fits = lambda keywords: True
        library = SimpleNamespace(Hub75=ledwave.Hub75, Layout=ledwave.Layout)
        for name in "DP3365S", "DP3364S", "FM6373", "SM16238S":
            setattr(library, name, self._on_a_mock(name))
        self.modules = {"ledwave": library, "time": SimpleNamespace(ticks_ms=int, sleep=float)}

    def enter_raw_repl(self, soft_reset=True, timeout_overall=None):
        if soft_reset:
            assert self.running is None, "a reset would leave S-PWM chips with their picture"
            self.names = {"__builtins__": vars(builtins) | {"__import__": self._import}}

    def exec_raw(self, code, timeout):
        self.calls.append(code)
        with redirect_stdout(io.StringIO()) as output:
            try:
                exec(code, self.names)
            except Exception as error:
                return b"", f"{type(error).__name__}: {error}".encode()
        return output.getvalue().encode(), b""

    def light(self):
        seen = profiles.virtual_panel(HIDDEN)
        return (seen.feed(self.running.trace) if self.running else seen).light

    def _import(self, name, *rest):
        if name in self.modules and self.modules[name] is None:
            raise ImportError(f"no module named {name!r}")
        return self.modules.get(name) or __import__(name, *rest)

    def _on_a_mock(self, name):
        board = self

        class Driver(getattr(ledwave, name)):
            def __init__(self, pins, *size, **keywords):
                assert board.running is None, "the pins are taken"
                if not board.fits(keywords):
                    raise MemoryError("the panel needs more heap")
                mock = MockBackend()
                super().__init__(pins, *size, **keywords | {"backend": mock})
                board.running = mock
                board.drivers.append((pins, keywords))

            def deinit(self):
                super().deinit()
                board.running = None

        return Driver


@pytest.fixture
def board(monkeypatch, capsys):
    board = Board()
    monkeypatch.setattr(device, "find", lambda name: device.Board(name or "the only port"))
    monkeypatch.setattr(device, "SerialTransport", lambda port, timeout: board)
    monkeypatch.setattr("builtins.input", Observer(lambda: capsys.readouterr().out, board.light))
    return board


def test_the_terminal_alone_is_enough_to_solve_a_virtual_panel(monkeypatch, capsys):
    shown = []

    def screen():
        shown.append(capsys.readouterr().out)
        return shown[-1]

    def look():
        picture = re.search(r"^The 32x16 panel:\n(.*)^Question", shown[-1], re.M | re.S)
        text = picture[1] if picture else "(16 dark rows)"
        text = re.sub(r"\((\d+) dark rows\)", lambda run: ("." * 32 + " ") * int(run[1]), text)
        colours = np.array([[LETTERS.index(letter) for letter in row] for row in text.split()])
        return colours[..., None] >> np.arange(3) & 1

    monkeypatch.setattr("builtins.input", Observer(screen, look))
    assert main(["probe", "--virtual", "hidden.json", "-o", "mine.json"]) == 0
    found = profiles.read("mine.json")
    assert_lights_every_pixel(found, HIDDEN)
    assert "tried" not in found
    assert "Wrote mine.json" in capsys.readouterr().out


def test_a_wide_panel_is_drawn_in_parts_and_never_shrunk():
    light, screen = np.zeros((2, 100, 3)), io.StringIO()
    light[0, 99, 2] = 1 / 64
    draw_light(Terminal(file=screen, width=60, color_system="truecolor", no_color=False), light)
    first, second = screen.getvalue().split("columns 51 to 100")
    assert "32;32;255" in second and "32;32;255" not in first


def test_a_seed_brings_the_same_panel_back_and_seeds_differ(typed, capsys):
    def size(*options):
        typed("q")
        assert main(["probe", "--virtual", *options]) == 0
        out = capsys.readouterr().out
        return re.search(r"--seed (\d+)", out)[1], re.search(r"The (\d+x\d+) panel", out)[1]

    seed, first = size()
    assert size("--seed", seed) == (seed, first)
    assert len({size("--seed", str(seed))[1] for seed in range(5)}) > 1


def test_a_card_that_breaks_a_rule_is_saved_and_exits_with_1(folder, typed, capsys):
    known = GAPPED | {"width": 32, "layout": {"scan": 4, "halves": "stacked"}}
    (folder / "hidden.json").write_text(json.dumps(known | {"rows": "token-b-low"}))
    (folder / "known.json").write_text(json.dumps(known | {"rows": "token"}))
    typed("y", "y")
    assert main(["probe", "--virtual", "hidden.json", "--profile", "known.json"]) == 1
    assert "row-config-clock" in capsys.readouterr().out
    assert profiles.read("panel.json")["rows"] == "token"


def test_a_mistyped_answer_is_explained_and_asked_again(typed, capsys):
    typed("b", "big", "63x31", "0x8", "32 by 16", "7", "", "Q")
    assert main(["probe", "--virtual", "hidden.json"]) == 0
    out = capsys.readouterr().out
    for words in (
        "This is the first question",
        "'big' is not a size",
        "no wiring of a 63x31 panel",
        "'0x8' is not a size",
        "'7' is not an answer; type 1, n, b or q",
        "nothing was saved",
    ):
        assert words in out


def test_missing_steps_are_checked_as_they_are_typed(folder, typed, capsys):
    hidden = GAPPED | {"layout": {"unused": [4, 31]}}
    (folder / "hidden.json").write_text(json.dumps(hidden))
    (folder / "known.json").write_text(json.dumps(GAPPED))
    typed("y", "1 pink 1", "3 red 1", "1 red 1 2 3", "1 Green 1; 2w4", "y")
    assert main(["probe", "--virtual", "hidden.json", "--profile", "known.json"]) == 0
    out = capsys.readouterr().out
    assert "is not a step" in out and "groups 1 to 2" in out and "at most 2" in out
    assert profiles.read("panel.json")["layout"]["unused"] == (4, 31)


def test_quitting_at_a_dead_end_is_an_error(typed, capsys):
    typed(*"n" * 6)
    assert main(["probe", "--virtual", "hidden.json", "--chip", "sm16238s", "--size", "32x16"]) == 2
    assert "nothing lit the panel" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options, words",
    [
        ("--virtual --device COM3", "--device is for a real panel"),
        ("--virtual --board pico", "--board is for a real panel"),
        ("--seed 1", "use it with --virtual"),
        ("--virtual nothing.json", "nothing.json: cannot be read"),
        ("--profile=", "--profile has an empty name"),
        ("-o hidden.json", "add --force"),
        ("-o .", "is a folder"),
        ("-o missing/panel.json", "its folder is missing or read-only"),
        ("--profile hidden.json --size 64x16", "--size conflicts with the width 32"),
        ("--profile hidden.json --chip sm16238s", "--chip conflicts with the chip dp3365s"),
        ("--profile wall.json", "probe one upright panel"),
        ("--profile fast.json", "clock_hz=90000000"),
        ("--size 64x2", "4 to 64 scan lines"),
        ("--board plasma2040", "has no HUB75 pins; choose one of"),
    ],
)
def test_bad_input_is_refused_before_the_board_is_touched(board, folder, capsys, options, words):
    (folder / "wall.json").write_text(json.dumps(HIDDEN | {"layout": {"rotation": 180}}))
    (folder / "fast.json").write_text(json.dumps(HIDDEN | {"clock_hz": 90_000_000}))
    assert main(["probe", *options.split()]) == 2
    assert words in capsys.readouterr().err
    assert board.calls == []


def test_a_real_panel_is_solved_dimly_on_the_boards_pins_and_left_dark(board):
    assert main(["probe", "--board", "interstate75", "-o", "hidden.json", "--force"]) == 0
    found = profiles.read("hidden.json")
    assert_lights_every_pixel(found, HIDDEN)
    assert found["tried"] is True and "send_once" not in found
    assert {(pins.oe, one["brightness"], one["backend"]) for pins, one in board.drivers} == {
        (13, 1 / 64, "pio")
    }
    assert board.running is None


def test_a_board_that_is_short_of_memory_sends_once_and_the_profile_says_so(board):
    board.fits = lambda keywords: "layout" not in keywords or keywords.get("send_once")
    assert main(["probe", "--chip", "dp3365s"]) == 0
    assert profiles.read("panel.json")["send_once"] is True


@pytest.mark.parametrize(
    "leaving, status", [("q", 0), (EOFError, 0), (KeyboardInterrupt, 130), (OSError("hung up"), 2)]
)
def test_every_way_of_leaving_darkens_the_panel(board, monkeypatch, folder, leaving, status):
    def leave(prompt):
        assert board.light().any()
        if leaving != "q":
            raise leaving
        return leaving

    monkeypatch.setattr("builtins.input", leave)
    assert main(["probe", "--chip", "dp3365s", "--size", "32x16"]) == status
    assert board.running is None
    assert not (folder / "panel.json").exists()


def test_trouble_on_the_board_is_explained(board, capsys):
    board.fits = lambda keywords: False
    assert main(["probe", "--size", "32x16"]) == 2
    assert "too little memory" in capsys.readouterr().err
    assert main(["probe", "--size", "32x16", "--chip", "fm6373"]) == 2  # which has no send_once
    assert "too little memory" in capsys.readouterr().err
    assert main(["probe", "--size", "32x16", "--chip", "icnd2055"]) == 2
    assert "lacks ledwave's ICND2055 driver" in capsys.readouterr().err
    board.modules["ledwave"] = None
    assert main(["probe", "--size", "32x16"]) == 2
    assert "run `ledwave install` first" in capsys.readouterr().err


def test_a_profiles_text_is_kept_and_never_sent_to_the_board(board, folder):
    name = "Café'); print('"
    (folder / "known.json").write_text(json.dumps(HIDDEN | {"name": name, "notes": name}))
    assert main(["probe", "--profile", "known.json"]) == 0
    assert profiles.read("panel.json")["name"] == name
    assert not any("Caf" in code for code in board.calls)
