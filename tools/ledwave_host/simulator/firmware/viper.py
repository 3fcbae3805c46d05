"""The casts that are built into viper functions."""

from functools import partial
from typing import Any


class _Pointer:
    """Into a buffer. A value that is stored loses its upper bits."""

    def __init__(self, code: Any, size: int, buffer: Any) -> None:
        view = memoryview(buffer._items if isinstance(buffer, _Pointer) else buffer).cast("B")
        self._items: memoryview = view[: len(view) - len(view) % size].cast(code)
        self._mask = (1 << 8 * size) - 1

    def __getitem__(self, index: int) -> int:
        return self._items[index]

    def __setitem__(self, index: int, value: int) -> None:
        self._items[index] = value & self._mask


BUILTINS = {
    "ptr8": partial(_Pointer, "B", 1),
    "ptr16": partial(_Pointer, "H", 2),
    "ptr32": partial(_Pointer, "I", 4),
    "uint": lambda value: int(value) & 0xFFFFFFFF,
}
