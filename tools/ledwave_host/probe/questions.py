"""What the search hands to the dialogue: a picture for the panel, and a question about it."""

from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple, TypeVar

from ledwave_host.probe.patterns import Shot

Found = TypeVar("Found")


class Choice(NamedTuple):
    label: str
    value: Any
    sketch: Sequence[str] = ()


class Question(NamedTuple):
    """Its answer is a choice's value, what `parse` makes of typed text, or None for `neither`."""

    text: str
    shot: Shot | None  # None leaves the panel dark
    choices: Sequence[Choice] = ()
    parse: Callable[[str], Any] | None = None  # raises ValueError, with advice
    sketch: Sequence[str] = ()
    neither: str | None = "None of these"


Asking = Generator[Question, Any, Found]


class DeadEnd(ValueError):
    """No setting fits the answers. The message says what to check."""
