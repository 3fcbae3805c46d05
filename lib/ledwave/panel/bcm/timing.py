"""The times of a shift-register panel's scan, which change with its brightness."""


class Timing:
    """In ticks of `divider` cycles. `unit` is bit 0's OE pulse, from `least` to `full`."""

    def __init__(
        self,
        divider: int,
        full: int,
        least: int,
        blanking: int,
        step: int,
        frame_hz: float,
        lit_share: float,
        pulse_ns: float,
    ) -> None:
        self.divider = divider
        self.unit = self.full = full
        self.least = least
        self.blanking = blanking
        self.step = step  # of a row driver
        self.frame_hz = frame_hz
        self.lit_share = lit_share
        self.pulse_ns = pulse_ns

    def shorten(self, brightness: float) -> float:
        """Pick the shortest unit that still reaches this brightness. Returns unit / full."""
        self.unit = max(int(self.full * brightness + 0.999), self.least)
        return self.unit / self.full

    def pulse(self, length: int) -> "tuple[int, int]":
        """The ticks lit, then dark. Their sum is fixed, so dimming does not change the rate."""
        return length * self.unit, length * (self.full - self.unit) + self.blanking
