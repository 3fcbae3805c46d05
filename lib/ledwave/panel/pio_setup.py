"""A HUB75 connector as PIO sees it: the colours are one range of GPIOs, and A to E another."""

from ledwave.rp2.setup import find_gpios

if False:
    from ledwave.panel.setup import PanelProtocol
    from ledwave.setup import Claims

SET_UP_ONLY = ONE_STAGE_ONLY = True


class Range:
    """`bits` says how far above the lowest GPIO each pin is. `out` is what `configure` takes."""

    def __init__(self, what: str, gpios: "list[int]", span: int) -> None:
        self.what = what
        first = min(gpios or [0])
        self.bits = [gpio - first for gpio in gpios]
        self.out = first, max(self.bits + [-1]) + 1
        if self.out[1] > span:
            raise ValueError(
                f"{what} spans GPIO {first} to {max(gpios)}, and PIO can span {span} pins; "
                + 'move them closer together, or pass backend="bitbang"'
            )

    def levels(self, levels: int) -> int:
        """Bit n of `levels`, moved to pin n's place."""
        return sum([(levels >> n & 1) << bit for n, bit in enumerate(self.bits)])


class Gpios:
    """`of` has each pin's GPIO by name, and `used` those that the machines drive.

    `written` adds those in the gaps of the ranges.
    """

    def __init__(self, protocol: "PanelProtocol", claims: "Claims") -> None:
        self.of = of = find_gpios(claims)
        self.address = Range("address", [of[name] for name in protocol.address], 20)
        self.colors = Range("rgb", [of[name] for name in protocol.colors], 8)
        self.used = [of[name] for name in ["OE", "LAT", "CLK"] + protocol.colors + protocol.address]
        ranges = self.address.out, self.colors.out
        self.written = self.used + [first + n for first, count in ranges for n in range(count)]
        for name in protocol.address + ["OE"]:
            self.check_outside(name, self.colors)

    def check_outside(self, name: str, pins: Range) -> None:
        """A machine writes all of a range's pins that belong to its PIO block."""
        first, count = pins.out
        if 0 < self.of[name] - first < count:
            raise ValueError(
                f"{name} on GPIO {self.of[name]} lies between the {pins.what} pins; "
                + f'move it outside {first} to {first + count - 1}, or pass backend="bitbang"'
            )
