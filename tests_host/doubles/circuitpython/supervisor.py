"""CircuitPython's `supervisor`."""

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_PERIOD = 1 << 29
_WRAPS_AFTER = 3  # ms: early, so that careless arithmetic shows


def ticks_ms():
    return (_firmware.nanoseconds() // 1_000_000 - _WRAPS_AFTER) % _PERIOD
