"""A stand-in for the person. It reads the screen and looks at the light, and knows nothing else."""

import io
import re
from itertools import groupby

import numpy as np

from ledwave_host import MockBackend, profiles
from ledwave_host.media.terminal import Terminal
from ledwave_host.probe.dialogue import walk
from ledwave_host.probe.hidden import HiddenPanel

COLOURS = {1: "red", 2: "green", 3: "yellow", 4: "blue", 5: "magenta", 6: "cyan", 7: "white"}
LETTERS = ".RGYBMCW"


def colours_of(light):
    return (light > light.max() / 10) @ (1, 2, 4)


def gist(rows):
    """The arrangement of colours, without any lengths."""
    rows = [row for row, _ in groupby(map(tuple, rows))]
    return [column for column, _ in groupby(zip(*rows, strict=True))]


class Observer:
    """Takes the place of input(). `screen` gives what was printed since it was last called."""

    def __init__(self, screen, look):
        self._screen, self._look = screen, look
        self.questions = []

    def __call__(self, prompt):
        screen = self._screen()
        found = re.search(r"^(Question \d+|No way on)\. .*", screen, re.M | re.S)
        assert found, f"the last answer was not taken: {screen}"
        self.text = " ".join(found[0].split())
        self.questions.append(self.text)
        self.choices = re.findall(r"^  (\d)  (.*)\n((?: {7}.*\n)*)", found[0], re.M)
        self.seen = colours_of(self._look())
        for words, method in {
            "No way on": lambda: "q",
            "How many LEDs": lambda: "{1}x{0}".format(*self.seen.shape),
            "Is any LED lit": lambda: "y" if self.seen.any() else "n",
            "three lines in three colours": self._three_lines,
            "Which colours are lit": self._colours_lit,
            "Where are the red and the green": self._like_sketch,
            "without a gap": self._unbroken_line,
            "straight over or under": self._over_or_under,
            "staircases": self._missing_steps,
            "test card": self._card,
        }.items():
            if words in self.text:
                return method()
        raise AssertionError(f"cannot answer: {self.text}")

    def _pick(self, fits):
        numbers = [number for number, label, sketch in self.choices if fits(label, sketch)]
        assert len(numbers) <= 1, f"several answers fit: {self.text}"
        return numbers[0] if numbers else "n"

    def _three_lines(self):
        lines = [row[0] if len(set(row)) == 1 else 0 for row in self.seen[:6].tolist()]
        lines = lines[::2] if lines[::2] == lines[1::2] else lines[:3]
        said = ", ".join(COLOURS.get(colour, "broken") for colour in lines)
        return self._pick(lambda label, _: label == said)

    def _colours_lit(self):
        lit = {COLOURS[colour] for colour in np.unique(self.seen) if colour}
        return self._pick(lambda label, _: set(re.findall(r"\w+", label)) - {"only", "and"} == lit)

    def _like_sketch(self):
        def fits(_, sketch):
            return gist([[LETTERS.index(c) for c in row] for row in sketch.split()]) == gist(
                self.seen.tolist()
            )

        return self._pick(fits)

    def _unbroken_line(self):
        whole = {COLOURS[row[0]] for row in self.seen if row.all()}
        return self._pick(lambda label, _: label in whole)

    def _over_or_under(self):
        rows = [row for row, _ in groupby(self.seen.tolist()) if any(row)]
        said = set()
        for upper, lower in zip(*rows[:2], strict=True):
            if 1 in (upper, lower) and upper and lower:
                said.add(f"Red is {'over' if upper == 1 else 'under'} {COLOURS[upper ^ lower ^ 1]}")
        return self._pick(lambda label, _: {label} == said)

    def _missing_steps(self):
        """Answer for just the next group with missing steps, though the question allows more."""
        seen = self.seen
        if half := re.search(r"in the (left|right) half", self.text):
            seen = np.hsplit(seen, 2)[half[1] == "right"]
        stairs = ["red", "green", "blue", "white"]
        group, before, present = 1, -1, set()
        for column in seen.T:
            step = 4 * stairs.index(COLOURS[column[0]]) + np.count_nonzero(column) - 1
            group += step <= before
            before = step
            present.add((group, step))
        every = [(number, step) for number in range(1, group + 1) for step in range(16)]
        if "last group ends" in self.text:
            every = every[:-8]
        left = int(re.search(r"still to find: (\d+)", self.text)[1])
        missing = [one for one in every if one not in present][-left:]
        steps = [(number, n) for number, n in missing if number == missing[0][0]]
        return ", ".join(f"{number} {stairs[n // 4]} {n % 4 + 1}" for number, n in steps) or "n"

    def _card(self):
        seen = self.seen
        frame = np.concatenate([seen[0], seen[-1], seen[:, 0], seen[:, -1]])
        squares = [colour for colour, _ in groupby(seen[1].tolist()) if colour in (1, 2, 4)]
        y, x = np.nonzero(seen == 3)
        down, across = y / (len(seen) - 1), x / (len(seen[0]) - 1)
        off = np.minimum(abs(down - across), abs(down + across - 1)) * min(seen.shape)
        return "1" if (frame == 7).all() and squares == [1, 2, 4] and off.max() < 1 else "n"


def probe(hidden, known=None, meddle=lambda observer, answer: answer, panel=None):
    """The profile that an observer of this panel arrives at, and the questions that it took."""
    screen, panel = io.StringIO(), panel or HiddenPanel(hidden)

    def fresh_text():
        text = screen.getvalue()
        screen.seek(0)
        screen.truncate()
        return text

    observer = Observer(fresh_text, lambda: panel.light)
    terminal = Terminal(file=screen, width=100, color_system=None)
    found = walk(known or {}, panel, terminal, lambda prompt: meddle(observer, observer(prompt)))
    return found, observer.questions


def assert_lights_every_pixel(found, hidden):
    """With noise, in 16 levels, since those are quick."""
    picture = np.random.default_rng(1).integers(0, 16, (hidden["height"], hidden["width"], 3))
    mock = MockBackend()
    settings = {"backend": mock, "gamma": 1, "depth": 4}
    with profiles.build(found, "found", profiles.MOCK_PINS, settings) as driver:
        driver.buffer[:] = (17 * picture).astype(np.uint8).tobytes()
        driver.show()
        seen = profiles.virtual_panel(hidden).feed(mock.trace)
    seen.check()
    assert np.array_equal(seen.levels, picture)
