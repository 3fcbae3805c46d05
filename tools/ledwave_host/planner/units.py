"""Quantities, read as people type them and written with an SI prefix."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

PerColor = NDArray[np.float64]  # red, green, blue


class Unit(NamedTuple):
    symbol: str
    noun: str
    examples: str
    names: tuple[str, ...]  # casefolded
    prefixes: dict[str, int]  # casefolded, with the power of ten; no unit has both m and M


OHMS = Unit("Ω", "resistance", "470R, 1k8 or 1.8k", ("ω", "r", "ohm", "ohms"), {"k": 3, "m": 6})
AMPS = Unit("A", "current", "20mA or 0.02A", ("a", "amp", "amps"), {"m": -3, "u": -6, "μ": -6})
VOLTS = Unit("V", "voltage", "5V, 3V3 or 4,2", ("v", "volt", "volts"), {"m": -3})
HERTZ = Unit("Hz", "frequency", "12.5MHz or 800kHz", ("hz",), {"k": 3, "m": 6})
CELSIUS = Unit("°C", "temperature", "25C or 77F", ("c", "°c", "°", "degc", "f", "°f"), {})
SHARE = Unit("%", "share", "50% or 0.5", ("%",), {})
THERMAL = Unit("°C/W", "thermal resistance", "62 or 62C/W", ("c/w", "°c/w", "k/w"), {})

_GROUPED = r"[1-9]\d{0,2}(?:(?:[ _']\d{3})+|(?:,\d{3}){2,}|(?:\.\d{3}){2,})"
_PLAIN = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,2})?"
_PREFIXES = {-6: "µ", -3: "m", 0: "", 3: "k", 6: "M"}
_ASCII = str.maketrans({"Ω": "ohm", "µ": "u", "°": ""})


def read(text: str, unit: Unit) -> tuple[float, bool]:
    """The value in the plain unit, and whether the text was a bare number."""
    typed = unicodedata.normalize("NFKC", text).replace("−", "-").replace("º", "°").strip()
    typed = typed.casefold()
    # A letter in the place of the decimal point: 1k8, 4R7, 3V3, R47.
    letters = "".join([*unit.prefixes, *(name for name in unit.names if name in "rωva")])
    if letters and (infix := re.fullmatch(rf"(\d*)([{letters}])(\d+) ?(\D*)", typed)):
        whole, letter, fraction, rest = infix.groups()
        typed = f"{whole}.{fraction}0000{letter}{rest}"  # the zeros keep it from looking grouped
    match = re.fullmatch(rf"([-+]?)(?:({_GROUPED})|({_PLAIN}))\s*(\D*)", typed)
    suffix = match[4].replace(" ", "") if match else ""
    powers = {
        prefix + name: power
        for prefix, power in {"": 0, **unit.prefixes}.items()
        for name in ("", *unit.names)
    }
    if not match or suffix not in powers:
        raise ValueError(f"{text!r} is not a {unit.noun}; write one such as {unit.examples}")
    sign, grouped, plain = match.group(1, 2, 3)
    if plain:
        _refuse_if_ambiguous(text, plain, unit in (OHMS, HERTZ) and not powers[suffix])
    digits = re.sub(r"\D", "", grouped) if grouped else plain.replace(",", ".")
    value = float(sign + digits) * 10 ** powers[suffix]
    if suffix.endswith("f"):
        value = (value - 32) / 1.8
    return tidy(value / 100 if suffix == "%" else value), not suffix


def _refuse_if_ambiguous(text: str, digits: str, point_too: bool) -> None:
    """1,800 is 1800 to some and 1.8 to others. So is 1.800, where thousands are usual."""
    if match := re.fullmatch(r"([1-9]\d{0,2})([.,])(\d{3})", digits):
        whole, mark, rest = match.groups()
        if mark == "," or point_too:
            small = f"{whole}.{rest}".rstrip("0").rstrip(".")
            small += "0" * (point_too and rest[-1] != "0")
            raise ValueError(f"{text!r} can be read two ways; write {whole}{rest} or {small}")


def tidy(value: float) -> float:
    """Round off floating-point error, so that a value at a limit does not exceed it."""
    return float(f"{value:.12g}") + 0.0


def show(values: ArrayLike, symbol: str = "") -> str:
    """To four figures. Red, green and blue are listed only where they differ."""
    texts = [_show_one(float(value), symbol) for value in np.ravel(values)]
    return texts[0] if len(set(texts)) == 1 else " / ".join(texts)


def _show_one(value: float, symbol: str) -> str:
    value = float(f"{round(100 * value if symbol == '%' else value, 12):.4g}") + 0.0
    power = 0
    if value and math.isfinite(value) and symbol in ("Ω", "A", "V", "W", "Hz", "s"):
        least = 0 if symbol in ("Ω", "Hz") else -6
        power = min(max(3 * math.floor(math.log10(abs(value)) / 3), least), 6)
    return f"{value / 10**power:g} {_PREFIXES[power]}{symbol}".rstrip()


def printable(text: str, encoding: str | None) -> str:
    """Spelt out in ASCII, if the encoding lacks a symbol."""
    try:
        "Ωµ°".encode(encoding or "utf-8")
    except UnicodeError:
        return text.translate(_ASCII)
    return text
