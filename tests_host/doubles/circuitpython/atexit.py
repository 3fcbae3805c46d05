"""CircuitPython's `atexit` (shared-module/atexit/__init__.c)."""

from tests_host.doubles.firmware import Firmware

_handlers = []


def register(function, /, *args, **kwargs):
    if not callable(function):
        raise TypeError(f"'{type(function).__name__}' object is not callable")
    _handlers.append((function, args, kwargs))
    return function


def unregister(function, /):
    """By identity, unlike CPython's: `self.method` is a new object each time, and matches none."""
    _handlers[:] = [handler for handler in _handlers if handler[0] is not function]


def _run_handlers():
    while _handlers:
        function, args, kwargs = _handlers.pop()
        function(*args, **kwargs)


Firmware.current.resets.append(_run_handlers)
