"""Puts the search's questions to a person, and takes answers back."""

import textwrap
from collections.abc import Callable, Mapping
from enum import Enum, auto
from typing import Any, Protocol

from ledwave_host.media.terminal import Terminal
from ledwave_host.probe.drawing import draw_sketch
from ledwave_host.probe.patterns import Shot
from ledwave_host.probe.questions import DeadEnd, Question
from ledwave_host.probe.search import search


class Panel(Protocol):
    def show(self, shot: Shot | None) -> None:
        """None makes it dark."""


class _Leave(Enum):
    BACK = auto()
    QUIT = auto()


_WORDS = {"b": _Leave.BACK, "back": _Leave.BACK, "q": _Leave.QUIT, "quit": _Leave.QUIT}
_WIDEST = 100


def walk(
    known: Mapping[str, Any], panel: Panel, terminal: Terminal, read: Callable[[str], str]
) -> dict[str, Any] | None:
    """The profile, or None if the person quit. Raises DeadEnd if they quit at one."""
    answers: list[Any] = []
    while True:
        asking, dead_end = search(known), None
        try:
            question = next(asking)
            for earlier in answers:
                question = asking.send(earlier)
        except StopIteration as end:
            return dict(end.value)
        except DeadEnd as error:
            text = str(error)
            question = Question(f"{text[0].upper()}{text[1:]}.", None, neither=None)
            dead_end = error
        terminal.say("")
        panel.show(question.shot)
        _put(question, "No way on." if dead_end else f"Question {len(answers) + 1}.", terminal)
        answer = _answer(question, bool(answers), terminal, read)
        if answer is _Leave.QUIT:
            if dead_end:
                raise dead_end
            return None
        if answer is _Leave.BACK:
            answers.pop()
        else:
            answers.append(answer)


def say_wrapped(terminal: Terminal, text: str) -> None:
    terminal.say(textwrap.fill(text, min(max(terminal.width, 20), _WIDEST), break_on_hyphens=False))


def _put(question: Question, heading: str, terminal: Terminal) -> None:
    say_wrapped(terminal, f"{heading} {question.text}")
    draw_sketch(terminal, question.sketch)
    for number, choice in enumerate(question.choices, 1):
        terminal.say(f"  {number}  {choice.label}")
        draw_sketch(terminal, choice.sketch)
    if question.neither:
        terminal.say(f"  n  {question.neither}")


def _answer(
    question: Question, can_go_back: bool, terminal: Terminal, read: Callable[[str], str]
) -> Any:
    while True:
        try:
            text = read("(b back, q quit) > " if can_go_back else "(q quit) > ").strip()
            answer = _understand(question, text)
        except EOFError:
            terminal.say("")
            return _Leave.QUIT
        except ValueError as error:  # also bytes that are not text
            say_wrapped(terminal, str(error))
            continue
        if answer is not _Leave.BACK or can_go_back:
            return answer
        terminal.say("This is the first question")


def _understand(question: Question, text: str) -> Any:
    word = text.lower().rstrip(".")
    if word in _WORDS:
        return _WORDS[word]
    if question.neither and word in ("n", "no", "none"):
        return None
    if question.parse:
        return question.parse(text)
    for number, choice in enumerate(question.choices, 1):
        label = choice.label.lower()
        if word in (str(number), label) or word in ("y", "yes") and label.startswith("yes"):
            return choice.value
    offered = [str(number + 1) for number in range(len(question.choices))]
    offered += ["n"] * bool(question.neither) + ["b"]
    raise ValueError(f"{text!r} is not an answer; type {', '.join(offered)} or q")
