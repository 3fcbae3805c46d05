"""CircuitPython's `microcontroller`."""

from types import SimpleNamespace

from ledwave_host.simulator.clock import Clock
from ledwave_host.simulator.firmware.pins import Pin as Pin
from ledwave_host.simulator.firmware.pins import PinNames

pin = PinNames("microcontroller.pin")
cpu = SimpleNamespace(frequency=125_000_000, temperature=25.0, voltage=3.3, uid=bytearray(8))
cpus = (cpu, cpu)
nvm = bytearray(4096)


def delay_us(delay: int) -> None:
    Clock.running.sleep(1000 * delay)


def disable_interrupts() -> None:
    pass


enable_interrupts = disable_interrupts


def reset() -> None:
    """Ends the run."""
    raise SystemExit
