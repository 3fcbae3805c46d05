"""Plays a run in the terminal, in real time. What the program prints scrolls by above it."""

from __future__ import annotations

import math
import sys
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from time import monotonic, sleep  # bound now, before the simulator replaces them
from typing import Any, Self, TextIO, cast

import numpy as np
from PIL import Image

from ledwave_host.media.terminal import Terminal
from ledwave_host.simulator.session import Snapshot, Watcher

_REDRAW_SECONDS = 1 / 30
_LEAST_SLEEP = 0.002
_MOST_LAG = 0.1  # seconds of lag that playback tries to catch up
_RICH_LEDS = 1024  # Rich is too slow for more


class Player(Watcher):
    def __init__(self) -> None:
        self._terminal = Terminal(file=sys.stdout)
        self._latest: Snapshot | None = None
        self._is_drawn = False
        self._lines = 0  # that the picture takes up above the cursor
        self._in_line = False  # whether the program has printed part of a line
        self._drawn_at = -math.inf
        self._zero = 0.0  # the real time that simulated time counts from

    def __enter__(self) -> Self:
        self._undo = ExitStack()
        self._undo.enter_context(redirect_stdout(cast(TextIO, _Above(self, sys.stdout))))
        self._undo.enter_context(redirect_stderr(cast(TextIO, _Above(self, sys.stderr))))
        self._terminal.show_cursor(False)
        return self

    def __exit__(self, *_: object) -> None:
        self._undo.close()
        self._erase()
        self._terminal.file.write("\n" * self._in_line)
        self._terminal.show_cursor(True)

    def frame(self, snapshot: Snapshot) -> None:
        if self._latest is None:
            self._zero = monotonic() - snapshot.seconds
        self._latest, self._is_drawn = snapshot, False

    def time(self, seconds: float) -> None:
        if self._latest is None:
            return  # nothing to look at yet, so nothing to wait for
        self._zero = max(self._zero, monotonic() - seconds - _MOST_LAG)
        due = self._zero + seconds
        if not self._is_drawn and max(due, monotonic()) - self._drawn_at >= _REDRAW_SECONDS:
            self._draw(self._latest.image())
        if (ahead := due - monotonic()) > _LEAST_SLEEP:
            sleep(ahead)

    def _draw(self, picture: Image.Image) -> None:
        terminal = self._terminal
        rows = 2 * max(terminal.height - 2, 1)
        shrink = math.ceil(max(picture.width / max(terminal.width, 1), picture.height / rows))
        text = self._as_text(picture.reduce(shrink))
        terminal.file.write("\n" * self._in_line + self._cursor_up() + text + "\x1b[J")
        terminal.file.flush()
        self._lines, self._in_line = text.count("\n"), False
        self._is_drawn, self._drawn_at = True, monotonic()

    def _as_text(self, picture: Image.Image) -> str:
        terminal, colours = self._terminal, self._terminal.color_system
        rich_enough = colours in ("256", "truecolor") and terminal.encoding.startswith("utf")
        if rich_enough and not terminal.no_color and picture.width * picture.height > _RICH_LEDS:
            return _half_blocks(picture, colours == "truecolor")
        with terminal.capture() as capture:
            terminal.draw_leds(picture)
        return capture.get()

    def _cursor_up(self) -> str:
        return f"\x1b[{self._lines}F" if self._lines else ""

    def _erase(self) -> None:
        if self._lines:
            self._terminal.file.write(self._cursor_up() + "\x1b[J")
            self._terminal.file.flush()
        self._lines, self._is_drawn = 0, False


class _Above:
    """A stream that takes the picture away before it writes."""

    def __init__(self, player: Player, stream: TextIO) -> None:
        self._player = player
        self._stream = stream

    def write(self, text: str) -> int:
        if text and self._stream.isatty():
            self._player._erase()
            self._player._in_line = not text.endswith("\n")
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _half_blocks(picture: Image.Image, true_colour: bool) -> str:
    pixels = np.pad(np.asarray(picture), ((0, picture.height % 2), (0, 0), (0, 0)))
    cell = "\x1b[38;2;%d;%d;%d;48;2;%d;%d;%dm▀"
    if not true_colour:  # xterm's cube of 6 x 6 x 6, whose levels are 0, 95, 135, ... 255
        pixels = 16 + np.digitize(pixels, [48, 115, 155, 195, 235]) @ [[36], [6], [1]]
        cell = "\x1b[38;5;%d;48;5;%dm▀"
    lines = np.dstack([pixels[::2], pixels[1::2]]).reshape(len(pixels) // 2, -1)
    return "".join(cell * picture.width % tuple(line) + "\x1b[0m\n" for line in lines.tolist())
