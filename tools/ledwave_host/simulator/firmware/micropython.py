"""The `micropython` module. Native and viper functions run as ordinary Python."""

from collections.abc import Callable
from typing import TypeVar

from ledwave_host.simulator.clock import Clock

T = TypeVar("T")


def const(value: T) -> T:
    return value


native = viper = const


def schedule(function: Callable[[T], object], argument: T) -> None:
    def call() -> None:
        function(argument)

    Clock.running.alarms[call] = Clock.running.now_ns


def _no_effect(*arguments: object) -> None:
    pass


alloc_emergency_exception_buf = heap_lock = heap_unlock = kbd_intr = _no_effect
mem_info = opt_level = qstr_info = _no_effect
