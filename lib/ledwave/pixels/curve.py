"""Gamma and brightness: from a stored value to a chip's grey level."""

from array import array


class Curve:
    """Level = round(full scale x brightness x (value / largest value) ** gamma).

    16-bit values are linear: their level is round(peak x value / 65535).
    """

    def __init__(self, full_scale: int, brightness: float, gamma: float) -> None:
        self._top = full_scale * brightness
        self._gamma = gamma
        self.peak = min(round(self._top), full_scale)

    def table(self, bits: int) -> "array[int]":
        """The level of each value of so many bits."""
        largest, top, gamma, peak = (1 << bits) - 1, self._top, self._gamma, self.peak
        values = range(largest + 1)
        if gamma == 1 and top == peak:  # exact, which the boards' short floats are not
            return array("H", [(2 * peak * value + largest) // (2 * largest) for value in values])
        return array("H", [min(round(top * (value / largest) ** gamma), peak) for value in values])
