"""Gamma and brightness: from a stored value to a chip's grey level."""

from array import array


class Curve:
    """Level = round(full scale x brightness x (value / largest value) ** gamma).

    `dimming` scales that and rounds down, so that a current limit holds. `invert` needs a full
    scale of all ones: a level is then XORed with `flip`.
    """

    def __init__(
        self,
        full_scale: int,
        brightness: float,
        gamma: float,
        invert: bool = False,
        dimming: float = 1,
    ) -> None:
        self._top = full_scale * brightness
        self._gamma = gamma
        self._dimming = dimming
        self._white = min(round(self._top), full_scale)
        self.peak = int(self._white * dimming)
        self.flip = full_scale * invert

    def linear(self, value: int) -> int:
        """The level of a 16-bit value, which has no gamma."""
        return (value * self.peak + 32767) // 65535 ^ self.flip

    def table(self, bits: int) -> "array[int]":
        """The level of each value of so many bits."""
        largest, top, gamma, white = (1 << bits) - 1, self._top, self._gamma, self._white
        values = range(largest + 1)
        if gamma == 1 and top == white:  # exact, which the boards' short floats are not
            levels = [(2 * white * value + largest) // (2 * largest) for value in values]
        else:
            levels = [min(round(top * (value / largest) ** gamma), white) for value in values]
        if self.flip or self._dimming < 1:
            levels = [int(level * self._dimming) ^ self.flip for level in levels]
        return array("H", levels)
