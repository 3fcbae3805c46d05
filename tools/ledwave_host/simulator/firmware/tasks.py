"""`asyncio` as the boards have it: one loop that always exists, here on the simulated clock."""

from __future__ import annotations

import asyncio
import selectors
from collections.abc import Awaitable, Coroutine
from contextlib import suppress
from typing import Any

from ledwave_host.simulator.clock import Clock


class _Selector(selectors.SelectSelector):
    def select(self, timeout: float | None = None) -> list[Any]:
        clock = Clock.running
        if timeout is None:
            clock.idle()
        else:  # An alarm may wake a task, so sleep no further than the next.
            alarms = (due - clock.now_ns for due in clock.alarms.values())
            clock.sleep(min([timeout * 1e9, *alarms]))
        return []


class _Loop(asyncio.SelectorEventLoop):
    def time(self) -> float:
        return Clock.running.now_ns / 1e9


class _ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


class Tasks:
    def __init__(self) -> None:
        self._loop: _Loop | None = None
        self._errors: list[BaseException] = []

    def functions(self) -> dict[str, Any]:
        return {
            "run": self._run,
            "create_task": self._create_task,
            "get_event_loop": self._get_loop,
            "new_event_loop": self._get_loop,
            "sleep_ms": lambda delay: asyncio.sleep(delay / 1000),
            "wait_for_ms": lambda task, timeout: asyncio.wait_for(task, timeout / 1000),
            "ThreadSafeFlag": _ThreadSafeFlag,
        }

    def close(self) -> None:
        """Cancel what is left. Raises the error of a task that nothing waited for."""
        if self._loop is None:
            return
        loop, errors = self._loop, self._errors[:]
        for task in asyncio.all_tasks(loop):
            task.cancel()
            with suppress(BaseException):
                loop.run_until_complete(task)
        loop.close()
        if errors:
            raise errors[0]

    def _get_loop(self) -> _Loop:
        if self._loop is None:
            self._loop = _Loop(_Selector())
            self._loop.set_exception_handler(self._task_failed)
        return self._loop

    def _task_failed(self, loop: object, context: dict[str, Any]) -> None:
        if isinstance(error := context.get("exception"), Exception) and not self._errors:
            self._errors.append(error)

    def _run(self, main: Awaitable[Any]) -> Any:
        return self._get_loop().run_until_complete(main)

    def _create_task(self, coroutine: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        return self._get_loop().create_task(coroutine)
