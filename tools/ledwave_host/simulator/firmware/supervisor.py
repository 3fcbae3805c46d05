"""CircuitPython's `supervisor`."""

from types import SimpleNamespace

from ledwave_host.simulator.clock import Clock

_TICKS_PERIOD = 1 << 29

runtime = SimpleNamespace(
    autoreload=False, serial_bytes_available=0, serial_connected=True, usb_connected=True
)


def ticks_ms() -> int:
    return Clock.running.look() // 10**6 % _TICKS_PERIOD


def reload() -> None:
    """Ends the run."""
    raise SystemExit
