"""A HUB75 connector as PIO sees it: the colours are one range of GPIOs, and A to E another."""

from ledwave.backends.hub75 import place
from ledwave.backends.pio_setup import gpio_of

if False:
    from typing import Any

    from ledwave.backends.hub75 import PanelWire

SET_UP_ONLY = True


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
        return place([levels >> n & 1 for n in range(len(self.bits))], self.bits)


class Gpios:
    def __init__(self, rp2: "Any", pins: "dict[str, Any]", wire: "PanelWire") -> None:
        self.of = {name: gpio_of(rp2, name, pin) for name, pin in pins.items()}
        self.address = Range("address", [self.of[name] for name in wire.address], 20)
        self.colors = Range("rgb", [self.of[name] for name in wire.colors], 8)
        for name in wire.address + ["OE"]:
            self.check_outside(name)

    def check_outside(self, name: str, address_too: bool = False) -> None:
        """A machine writes all of a range's pins that belong to its PIO block."""
        for pins in (self.colors, self.address)[: 1 + address_too]:
            first, count = pins.out
            if 0 < self.of[name] - first < count:
                raise ValueError(
                    f"{name} on GPIO {self.of[name]} lies between the {pins.what} pins; "
                    + f'move it outside {first} to {first + count - 1}, or pass backend="bitbang"'
                )
