"""`max_milliamps`: how far a picture must be dimmed to stay within a supply's current."""

if False:
    from collections.abc import Sequence

    from ledwave.pixels import Curve, Format
    from ledwave.ports.reference import MakeChainEncoder


class Limiter:
    """`spare` is the mA that the LEDs may draw. An encoder adds up the levels of each colour."""

    def __init__(
        self, spare: float, pixels: memoryview, format: "Format", encoder: "MakeChainEncoder"
    ) -> None:
        self.spare = spare
        count = len(pixels) // format.size
        strands = [(channel, 0, 0, (count, 1, 0), (1, 0, 0)) for channel in range(3)]
        self._meter = encoder(pixels, format, strands, True)
        self._dimming = 1.0
        self._rounding = count / 2 if format.name == "RGB48" else 0  # the others round down

    def set_currents(self, currents: "Sequence[float]", share: float) -> None:
        """The mA of a red, green and blue output, and the share of that which one level draws."""
        self._per_level = [milliamps * share for milliamps in currents]

    def set_curve(self, curve: "Curve", share: float) -> None:
        """`share` is how much of the current is left by the driver's other ways of dimming."""
        self._share = share
        self._meter.set_curve(curve)

    def dimming(self) -> float:
        """A factor of at most 1. It stays put while within 2 % of the best: new tables are slow."""
        draw = self._share * sum([self._meter.total(n) * self._per_level[n] for n in range(3)])
        best: float = 1
        if draw > self.spare:
            # Rounding to the nearest adds at most half a level, and at most doubles one.
            error = self._share * self._rounding * sum(self._per_level)
            best = max(self.spare - error, self.spare / 2) / (draw + error)
        if best == 1 or not 0.98 * best <= self._dimming <= best:
            self._dimming = best if best == 1 else 0.99 * best
        return self._dimming
