"""The pin test. It is sent to a board as text, so it must suit both firmwares."""

import sys

if False:
    from typing import Any


class Probe:
    """A pin that is pulled to its resting level, except while it is driven."""

    def __init__(self, gpio: int, rest: int) -> None:
        self.rest = rest
        self.is_machine = sys.implementation.name == "micropython"
        self.module: Any = __import__("machine" if self.is_machine else "digitalio")
        if self.is_machine:
            self.pin = self.module.Pin(gpio)
        else:
            pins = __import__("microcontroller").pin
            self.pin = self.module.DigitalInOut(getattr(pins, f"GPIO{gpio}"))
        self.let_go()

    def let_go(self) -> None:
        pin = self.pin
        if self.is_machine:
            pin.init(pin.IN, pin.PULL_UP if self.rest else pin.PULL_DOWN)
        else:
            pin.switch_to_input(self.module.Pull.UP if self.rest else self.module.Pull.DOWN)

    def drive(self, level: int) -> None:
        if self.is_machine:
            self.pin.init(self.pin.OUT, value=level)
        else:
            self.pin.switch_to_output(bool(level))

    def read(self) -> int:
        return int(self.pin.value() if self.is_machine else self.pin.value)


def try_pins(pins: "list[tuple[int, int]]") -> "list[list[list[int]]]":
    """What all pins read, as [pin driven][level][pin read]. `pins` are (GPIO, resting level)."""
    probes, readings = [], []
    try:
        for gpio, rest in pins:
            probes.append(Probe(gpio, rest))
        for probe in probes:
            seen: list[list[int]] = [[], []]
            # The resting level comes last: an RP2350's pull-down cannot lower a high pin (E9).
            for level in 1 - probe.rest, probe.rest:
                probe.drive(level)
                seen[level] = [other.read() for other in probes]
            probe.let_go()
            readings.append(seen)
    finally:
        for probe in probes:
            probe.let_go()
            if not probe.is_machine:
                probe.pin.deinit()
    return readings
