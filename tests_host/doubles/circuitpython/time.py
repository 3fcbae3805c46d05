"""CircuitPython's `time`."""

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_TICK_HZ = 32768


def monotonic_ns():
    return _firmware.nanoseconds() * _TICK_HZ // 10**9 * 10**9 // _TICK_HZ


def monotonic():
    return monotonic_ns() // 10**6 / 1000


def sleep(seconds, /):
    """Whole milliseconds only, to the nearest."""
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    _firmware.call()
    _firmware.sleep(int(1000 * seconds + 0.5) / 1000)
