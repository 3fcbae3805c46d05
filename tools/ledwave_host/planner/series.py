"""The preferred resistor values of IEC 60063."""

import math

from ledwave_host.planner.units import tidy

# E24 is older than the rule that gives the finer series, and departs from it.
_E24 = "10 11 12 13 15 16 18 20 22 24 27 30 33 36 39 43 47 51 56 62 68 75 82 91"
SERIES = {
    "E24": [int(digits) / 10 for digits in _E24.split()],
    "E96": [round(10 ** (step / 96), 2) for step in range(96)],
}


def nearest(ohms: float, series: str, least: float = 0, most: float = math.inf) -> float:
    """The nearest preferred value by ratio. It is within the bounds if `ohms` is."""
    decade = math.floor(math.log10(ohms))
    values = [
        tidy(one * 10.0 ** (decade + shift)) for shift in (-1, 0, 1) for one in SERIES[series]
    ]
    least, most = tidy(least), tidy(most)
    if least <= tidy(ohms) <= most:
        values = [value for value in values if least <= value <= most]
    return min(values, key=lambda value: abs(math.log(value / ohms)))
