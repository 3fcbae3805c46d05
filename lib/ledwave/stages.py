"""Unloads the code that runs only at set-up, and measures the heap.

Nothing that outlives set-up may refer to a function or class of a SET_UP_ONLY module, since that
would keep the whole module in the heap.

A panel has three stages: planning, starting the backend, and making the encoder. Their code is too
much to share a small heap, so modules that are also ONE_STAGE_ONLY leave as their stage ends.
"""

import gc
import sys

from ledwave.backend import owners
from ledwave.ports import ON_BOARD

if False:
    from typing import Any

SET_UP_ONLY = True

# Frequent collections keep what set-up leaves behind together, low in the heap.
_threshold: "Any" = getattr(gc, "threshold", int)


class SetUp:
    """Building a driver happens within one of these, which unloads the set-up code as it ends."""

    def __enter__(self) -> None:
        self.value = _threshold()
        _threshold(24_000)

    def __exit__(self, *_: object) -> None:
        _threshold(self.value)
        # Other backends need the MCU's folder only to set the pads.
        has_pio = any(backend.name == "pio" for backend in owners)
        _unload("SET_UP_ONLY", "-" if has_pio else "ledwave.rp2")


def next_stage(mark: str = "ONE_STAGE_ONLY") -> None:
    _unload(mark)
    _threshold(min(max(free_heap() - 80_000, 3_000), 32_000))  # the less room, the more often


def _unload(mark: str, folder: str = "-") -> None:
    """Give back the heap of the modules that define this name, or lie in this folder."""
    for name in sorted(sys.modules, reverse=True) if ON_BOARD else ():
        package, _, leaf = name.rpartition(".")
        is_marked = name.startswith("ledwave.") and hasattr(sys.modules[name], mark)
        if is_marked or name.startswith(folder):
            del sys.modules[name]
            if package in sys.modules and leaf in sys.modules[package].__dict__:
                delattr(sys.modules[package], leaf)


def free_heap() -> int:
    if not hasattr(gc, "mem_free"):
        return 1 << 29
    gc.collect()
    free: int = gc.mem_free()
    return free


def out_of_memory(what: str, size: int, fix: str) -> MemoryError:
    free = free_heap()
    return MemoryError(
        f"{what}, and {free} are free{', but in smaller pieces' * (free >= size)}; use {fix}"
    )
