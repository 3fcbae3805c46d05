"""The pins of a HUB75 connector."""

if False:
    from collections.abc import Sequence
    from typing import Any


class Hub75:
    """`rgb` is R1 G1 B1 R2 G2 B2, and `address` is A to E, each as far as they are wired.

    On S-PWM panels `latch` reaches the chips' LE, and `oe` their ROW.
    """

    def __init__(
        self, rgb: "Sequence[Any]", address: "Sequence[Any]", clock: "Any", latch: "Any", oe: "Any"
    ) -> None:
        self.rgb = _pins("rgb", rgb, 1, 6)
        self.address = _pins("address", address, 0, 5)
        self.clock = clock
        self.latch = latch
        self.oe = oe

    def _named(self) -> "list[tuple[str, Any]]":
        """Each pin with its name on the connector."""
        named = list(zip(("R1", "G1", "B1", "R2", "G2", "B2"), self.rgb))
        named += zip("ABCDE", self.address)
        return named + [("CLK", self.clock), ("LAT", self.latch), ("OE", self.oe)]


def _pins(name: str, pins: "Any", least: int, most: int) -> "tuple[Any, ...]":
    if not isinstance(pins, (tuple, list, range)) or not least <= len(pins) <= most:
        raise ValueError(f"{name}={pins} is not possible; pass a tuple of {least} to {most} pins")
    return tuple(pins)
