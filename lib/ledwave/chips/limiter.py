"""`max_milliamps`: how far a picture must be dimmed to stay within a supply's current."""

from ledwave.backends import sampler_class
from ledwave.pixels.checks import number

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.formats import Format


class Limiter:
    per_level: "Sequence[float]"  # the mA that one grey level of red, green and blue draws

    def __init__(self, limit: float, pixels: "Any", format: "Format", idle: float) -> None:
        number("max_milliamps", limit, idle, 1_000_000, "does not cover the chips' own current")
        self._spare = limit - idle
        count = len(pixels) // format.size
        strands = [(channel, 0, 0, (count, 1, 0), (1, 0, 0)) for channel in range(3)]
        self._meter = sampler_class()(pixels, format, strands, True)
        self._dimming = 1.0
        self._rounding = count / 2 if format.name == "RGB48" else 0  # the others round down

    def set_curve(self, curve: "Curve", share: float) -> None:
        """`share` is how much of the current is left by the driver's other ways of dimming."""
        self._share = share
        self._meter.set_curve(curve)

    def dimming(self) -> float:
        """A factor of at most 1. It stays put while within 2 % of the best: new tables are slow."""
        draw = self._share * sum([self._meter.total(n) * self.per_level[n] for n in range(3)])
        best: float = 1
        if draw > self._spare:
            # Rounding to the nearest adds at most half a level, and at most doubles one.
            error = self._share * self._rounding * sum(self.per_level)
            best = max(self._spare - error, self._spare / 2) / (draw + error)
        if best == 1 or not 0.98 * best <= self._dimming <= best:
            self._dimming = best if best == 1 else 0.99 * best
        return self._dimming
