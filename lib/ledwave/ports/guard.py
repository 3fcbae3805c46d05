"""One call at a time into a driver, whichever threads and callbacks make them."""

import sys

if False:
    from collections.abc import Callable
    from typing import Any

try:
    from _thread import allocate_lock, get_ident
except ImportError:
    allocate_lock, get_ident = None, int  # type: ignore[assignment]


class Guard:
    """Another thread waits for its turn. A callback cannot wait, so its call is put off."""

    def __init__(self) -> None:
        self.put_off: list[tuple[Callable[[Any], object], Any]] = []
        self._lock: Any = self if allocate_lock is None else allocate_lock()
        self._thread: int | None = None

    def call(self, action: "Callable[[Any], object]", value: "Any") -> None:
        thread = get_ident()
        if self._thread == thread:
            if (action, value) not in self.put_off:
                self.put_off.append((action, value))
            return
        try:
            with self._lock:
                try:
                    self._thread = thread
                    action(value)
                    return  # with no jump, where a callback could come, before the lock is free
                finally:
                    self._thread = None
        finally:
            if self.put_off:
                self._catch_up()

    def is_ours(self) -> bool:
        """Whether a call would be put off."""
        return self._thread == get_ident()

    def __enter__(self, *_: object) -> None:
        """Stands in for a lock, on a firmware with no threads."""

    __exit__ = __enter__

    def _catch_up(self) -> None:
        """In a callback, which no other interrupts. Else a quick Timer could keep a caller here."""

        def first(_: object) -> None:
            if self.put_off:
                action, value = self.put_off.pop(0)
                action(value)

        try:
            if sys.implementation.name == "micropython":
                from micropython import schedule  # type: ignore[import-not-found, attr-defined, unused-ignore]

                schedule(lambda _: self.call(first, None), None)
                return
        except (ImportError, RuntimeError):  # the second is a full queue
            pass
        self.call(first, None)
