"""MicroPython's `time`."""

from operator import index

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_PERIOD = 1 << 30
_WRAPS_AFTER = 3  # ms: early, so that arithmetic without ticks_diff shows


def ticks_us():
    return (_firmware.nanoseconds() // 1000 - _WRAPS_AFTER * 1000) % _PERIOD


def ticks_ms():
    return (_firmware.nanoseconds() // 1_000_000 - _WRAPS_AFTER) % _PERIOD


def ticks_diff(end, start, /):
    return (index(end) - index(start) + _PERIOD // 2) % _PERIOD - _PERIOD // 2


def ticks_add(ticks, delta, /):
    if abs(delta) >= _PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (index(ticks) + index(delta)) % _PERIOD


def sleep_us(us, /):
    _firmware.call()
    _firmware.sleep(index(us) / 1e6)


def sleep_ms(ms, /):
    sleep_us(1000 * index(ms))


def sleep(seconds, /):
    sleep_ms(int(1000 * seconds))
