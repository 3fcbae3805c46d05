"""The functions of `time`, on the simulated clock."""

import calendar
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from ledwave_host.simulator.clock import Clock

_TICKS_PERIOD = 1 << 30  # as on MicroPython's 32-bit ports


def _on_own_thread(real: Callable[..., Any], simulated: Callable[..., Any]) -> Any:
    """Other threads, such as a test runner's, keep real time."""

    def either(*arguments: float) -> Any:
        is_ours = threading.get_ident() == Clock.running.thread
        return (simulated if is_ours else real)(*arguments)

    return either


def _sleeper(unit_ns: int) -> Callable[[float], None]:
    return _on_own_thread(  # type: ignore[no-any-return]
        lambda count, sleep=time.sleep: sleep(count * unit_ns / 1e9),
        lambda count: Clock.running.sleep(count * unit_ns),
    )


def _ticks(unit_ns: int) -> Callable[[], int]:
    return lambda: Clock.running.look() // unit_ns % _TICKS_PERIOD


def _ticks_diff(later: int, earlier: int) -> int:
    return (later - earlier + _TICKS_PERIOD // 2) % _TICKS_PERIOD - _TICKS_PERIOD // 2


FUNCTIONS = {
    "sleep": _sleeper(10**9),
    "sleep_ms": _sleeper(10**6),
    "sleep_us": _sleeper(10**3),
    "monotonic": _on_own_thread(time.monotonic, lambda: Clock.running.look() / 1e9),
    "monotonic_ns": _on_own_thread(time.monotonic_ns, lambda: Clock.running.look()),
    "ticks_ms": _ticks(10**6),
    "ticks_us": _ticks(10**3),
    "ticks_cpu": _ticks(8),
    "ticks_add": lambda ticks, delta: (ticks + delta) % _TICKS_PERIOD,
    "ticks_diff": _ticks_diff,
}


def seconds() -> int:
    """The date. A board knows no time zone, so its clock is set to the PC's local time."""
    return _time_ns() // 10**9


def set_seconds(date: int) -> None:
    Clock.running.epoch += date - seconds()


def date_functions(firmware: str) -> dict[str, Any]:
    """For the program alone: the PC's own modules need their usual ones."""

    def localtime(at: float | None = None) -> Sequence[int]:
        date = time.gmtime(seconds() if at is None else at)
        return date[:8] if firmware == "micropython" else date

    return {
        "time": seconds,
        "time_ns": _time_ns,
        "localtime": localtime,
        "gmtime": localtime,
        "mktime": lambda date: calendar.timegm(tuple(date)),
    }


def _time_ns() -> int:
    return Clock.running.epoch * 10**9 + Clock.running.look()
