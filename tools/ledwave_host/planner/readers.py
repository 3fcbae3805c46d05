"""The kinds of value that an option takes. A reader returns the value and how it was understood."""

import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ledwave_host.planner import units
from ledwave_host.planner.units import Unit, show

Reader = Callable[[str], tuple[Any, str]]
# What a number with no unit means: spans of the number, each with its factor.
Bare = tuple[tuple[float, float, float], ...]

_AS_IS: Bare = ((-np.inf, np.inf, 1),)


def quantity(unit: Unit, least: float, most: float, bare: Bare = _AS_IS) -> Reader:
    def read(text: str) -> tuple[float, str]:
        value, is_bare = units.read(text, unit)
        if is_bare and value > 0:
            factors = [factor for low, high, factor in bare if low <= value <= high]
            if not factors:
                raise ValueError(f"{text!r} needs its unit; write one such as {unit.examples}")
            value = units.tidy(value * factors[0])
        if not least <= value <= most:
            raise ValueError(
                f"{text!r} reads as {show(value, unit.symbol)}; "
                f"use {show(least, unit.symbol)} to {show(most, unit.symbol)}"
            )
        return value, show(value, unit.symbol)

    return read


def per_color(one: Reader) -> Reader:
    def read(text: str) -> tuple[Any, str]:
        parts = text.split("/")
        spaced = re.split(r"[,;]?\s+(?=[\d.])", text.strip())
        if len(parts) == 1 and len(spaced) == 3:
            parts = spaced
        if len(parts) not in (1, 3) or re.fullmatch(r"[^,/]+,[^,/]+,[^,/]+", parts[0]):
            raise ValueError(f"{text!r} is not one value or three; write three as red/green/blue")
        values, texts = zip(*map(one, parts), strict=True)
        return np.resize(np.array(values, float), 3), " / ".join(texts)

    return read


def whole(least: int, most: int) -> Reader:
    def read(text: str) -> tuple[int, str]:
        digits = text.strip()
        if re.fullmatch(r"[1-9]\d{0,2}([,. _']\d{3})+", digits):  # a count has no decimals
            digits = re.sub(r"\D", "", digits)
        if not re.fullmatch(r"\d{1,9}", digits) or not least <= int(digits) <= most:
            raise ValueError(f"{text!r} is not possible; use a whole number, {least} to {most}")
        return int(digits), str(int(digits))

    return read


def one_of(names: Collection[str]) -> Reader:
    def plain(name: str) -> str:
        return re.sub(r"[-_ ]", "", name).casefold()

    def read(text: str) -> tuple[str, str]:
        for name in names:
            if plain(name) == plain(text):
                return name, name
        raise ValueError(f"{text!r} is unknown; use one of {', '.join(names)}")

    return read


def code(text: str) -> tuple[int, str]:
    """Five or eight bits as the datasheets print them, or a number in any base."""
    digits = text.strip().lower()
    if re.fullmatch(r"[01]{5}|[01]{8}", digits):
        digits = "0b" + digits
    if not re.fullmatch(r"0b[01_]{0,9}[01]|0x[\da-f]{1,2}|\d{1,3}", digits) or "__" in digits:
        raise ValueError(f"{text!r} is not a code; write one such as 0x7F, 10111 or 23")
    value = int(digits) if digits.isdecimal() else int(digits, 0)
    return value, f"{value} (0x{value:02X})"
