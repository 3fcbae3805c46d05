"""The only code that knows a firmware. The functions here pick the modules for this one."""

import gc
import sys

if False:
    from typing import Any, TypeVar

    T = TypeVar("T")

ON_BOARD = sys.implementation.name in ("micropython", "circuitpython")


def const(value: "T") -> "T":
    """The boards' compilers fold `const(...)` away. This stands in on a PC."""
    return value


def load() -> "Any":
    """Pins, delays and PIO: the `micropython` or the `circuitpython` module, which offer alike."""
    names = ["micropython"]
    if sys.implementation.name != "micropython":
        names.insert(0, "circuitpython")  # which Blinka uses too
    port = _first(names)
    if port is None:
        raise ValueError("there are no pins on this computer; pass backend=MockBackend()")
    return port


def packer_class(planes: bool = False) -> "Any":
    """The fastest panel packer that runs here. `plain` says what they all compute."""
    if planes and sys.implementation.name == "circuitpython":
        return _first(["bulk_planes", "plain"]).Packer
    return _fastest("").Packer


def lines_at_once(lines: int, positions: int) -> int:
    """How many lines to pack together where heap is precious. CircuitPython pays for each call."""
    most = max(1024 // positions, 1) if sys.implementation.name == "circuitpython" else 1
    return max([count for count in range(1, most + 1) if lines % count == 0])


def sampler_class() -> "Any":
    """The fastest way from pixels to a chain's levels. `plain_sampler` says what it computes."""
    return _fastest("_sampler").Sampler


def nrz_kernels() -> "Any":
    """The fastest kernels for one-wire pixels. `plain_nrz` says what they compute."""
    return _fastest("_nrz")


def module(name: str) -> "Any":
    if ON_BOARD and name not in sys.modules:
        gc.collect()  # so that the code fills the gaps at the bottom of the heap
    __import__(name)
    return sys.modules[name]


def collect_often(then: "Any", *arguments: "Any") -> "Any":
    """Call a function. Frequent collections keep what it leaves behind low in the heap."""
    threshold: Any = getattr(gc, "threshold", None)
    if not threshold:
        return then(*arguments)
    before = threshold()
    threshold(12_000)
    try:
        return then(*arguments)
    finally:
        threshold(before)


def forget_set_up() -> None:
    """Give back the heap of modules marked SET_UP_ONLY. Their users import them in functions."""
    for name in list(sys.modules) if ON_BOARD else ():
        if name.startswith("ledwave.") and hasattr(sys.modules[name], "SET_UP_ONLY"):
            package, _, leaf = name.rpartition(".")
            del sys.modules[name]
            delattr(sys.modules[package], leaf)


def _fastest(suffix: str) -> "Any":
    fast = {"micropython": "viper", "circuitpython": "bulk"}.get(sys.implementation.name, "plain")
    return _first([fast + suffix, "plain" + suffix])


def _first(names: "list[str]") -> "Any":
    for name in names:
        try:
            return module("ledwave.ports." + name)
        except (ImportError, SyntaxError, NotImplementedError):  # no such module, emitter or board
            pass
    return None
