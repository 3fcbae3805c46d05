"""A plan as it is printed: figures with their basis, warnings, and the driver's keywords."""

import json
import math
import textwrap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ledwave_host.planner.units import show, tidy

SECTIONS = INPUTS, CURRENT, VOLTAGES, HEAT, SUPPLY, RATES = (
    "Inputs",
    "Current",
    "Voltages",
    "Heat of one chip",
    "Supply",
    "Rates",
)
SHEET = "datasheet"
_WIDTH = 100


class Figure(NamedTuple):
    label: str
    value: str
    basis: str


def inferred(how: str) -> str:
    return f"inferred: {how}"


def exceeds(values: ArrayLike, limit: float) -> bool:
    return tidy(float(np.max(values))) > tidy(limit)


def falls_below(values: ArrayLike, limit: float) -> bool:
    return tidy(float(np.min(values))) < tidy(limit)


class Report:
    def __init__(self, title: str, sibling: str | None = None) -> None:
        """`sibling` is the chip whose datasheet stands in for a missing one."""
        self._title = title
        self._sibling = sibling
        self._sections: dict[str, list[Figure]] = {section: [] for section in SECTIONS}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.keywords: dict[str, Any] = {}
        if sibling:
            self.notes.append(
                f"No datasheet of this chip was at hand. Every electrical figure and limit is from "
                f"that of its sibling, the {sibling}, and may differ."
            )

    def add(self, section: str, label: str, value: str, basis: str = SHEET) -> None:
        self._sections[section].append(Figure(label, value, self._credited(basis)))

    def check(
        self,
        what: str,
        values: ArrayLike,
        symbol: str,
        fix: str,
        least: float = -math.inf,
        most: float = math.inf,
        basis: str = SHEET,
    ) -> None:
        """Warn of each limit that is passed."""
        for passed, side, limit in (
            (falls_below(values, least), "below the least", least),
            (exceeds(values, most), "above the most", most),
        ):
            if passed:
                self.warnings.append(
                    f"{what} is {show(values, symbol)}, {side} of {show(limit, symbol)} "
                    f"({self._credited(basis)}); {fix}."
                )

    def _credited(self, basis: str) -> str:
        if self._sibling and basis.startswith(SHEET):
            return inferred(f"the {self._sibling}'s {basis}")
        return basis

    def __str__(self) -> str:
        figures = [figure for section in self._sections.values() for figure in section]
        labels = max(len(figure.label) for figure in figures)
        values = max(len(figure.value) for figure in figures if len(figure.value) < 32)
        lines = [self._title]
        if any(" / " in figure.value for figure in figures):
            lines[0] += " (three values are red / green / blue)"
        for name, section in self._sections.items():
            lines += ["", name] * bool(section)
            lines += [f"  {a:{labels}}  {b:{values}}  {basis}" for a, b, basis in section]
        for name, texts in ("Notes", self.notes), ("Warnings", self.warnings):
            lines += ["", name] * bool(texts)
            for text in texts:
                lines += textwrap.wrap(
                    text, _WIDTH, initial_indent="  - ", subsequent_indent="    "
                )
        keywords = ", ".join(f"{name}={_literal(value)}" for name, value in self.keywords.items())
        return "\n".join([*lines, "", "Driver keywords", f"  {keywords or 'none are needed'}"])


def keyword(values: ArrayLike) -> Any:
    """One plain number, or a tuple where the colours differ."""
    numbers = [tidy(float(value)) for value in np.ravel(values)]
    plain = tuple(int(number) if number.is_integer() else number for number in numbers)
    return plain[0] if len(set(plain)) == 1 else plain


def _literal(value: Any) -> str:
    if isinstance(value, int) and value >= 100_000:
        return f"{value:_}"
    return json.dumps(value) if isinstance(value, str) else repr(value)
