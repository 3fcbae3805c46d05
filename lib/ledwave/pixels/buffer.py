"""The pixel buffer, which indexes like a list of colours."""

import gc

from ledwave.pixels.formats import Format

if False:
    from typing import Any

    from ledwave.pixels.formats import Color

_type, _int = type, int  # a global is found faster than a built-in


def allocate(size: int, purpose: str, advice: str) -> bytearray:
    try:
        return bytearray(size)
    except MemoryError:
        gc.collect()
        free = getattr(gc, "mem_free", int)()
        pieces = ", but in smaller pieces" * (free >= size)
        raise MemoryError(f"{purpose} needs {size} bytes, and {free} are free{pieces}; {advice}")


def byte_view(name: str, buffer: "Any") -> "Any":
    """The bytes of any buffer, in place."""
    try:
        view: Any = memoryview(buffer)
        if hasattr(view, "cast"):
            return view.cast("B")
    except TypeError:
        raise ValueError(f"{name} is a {type(buffer).__name__}; pass a bytearray or other buffer")
    item = len(bytes(view[:1]))
    if item <= 1:
        return view
    uctypes = __import__("uctypes")  # MicroPython's memoryview cannot cast
    return memoryview(uctypes.bytearray_at(uctypes.addressof(buffer), item * len(view)))


def put(view: memoryview, at: int, data: "Any") -> None:
    """On a board, assigning to a slice also copies all that follows it. So nothing follows."""
    view[at : at + len(data)][:] = data


class PixelBuffer:
    """Rows from the top left. An assignment that raises has changed nothing."""

    def __init__(self, width: int, height: int, format: str, buffer: "Any") -> None:
        self.auto_write = False
        self._width = width
        self._count = width * height
        self._format = Format(format)
        size = self._count * self._format.size
        if buffer is None:
            buffer = allocate(size, "the pixel buffer", 'use fewer pixels or format="RGB565"')
        self._buffer = buffer
        self._bytes = byte_view("buffer", buffer)
        if len(self._bytes) != size:
            raise ValueError(
                f"buffer has {len(self._bytes)} bytes, but {self._count} {format} pixels take "
                + f"{size}; pass a buffer of that size, or another format"
            )
        self._rgb888 = self._bytes if format == "RGB888" else None

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._count // self._width

    @property
    def buffer(self) -> "Any":
        return self._buffer

    @property
    def format(self) -> str:
        return self._format.name

    def show(self) -> None:
        raise NotImplementedError

    def fill(self, color: "Color") -> None:
        pixels, done = self._bytes, self._format.size
        put(pixels, 0, self._format.encode(color))
        while done < len(pixels):  # each copy doubles the filled part
            step = min(done, len(pixels) - done)
            put(pixels, done, pixels[:step])
            done += step
        self._changed()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: "Any") -> "Any":
        if isinstance(key, slice):
            return [self[index] for index in range(self._count)[key]]
        return self._format.decode(self._bytes, self._index(key) * self._format.size)

    def __setitem__(self, key: "Any", color: "Any") -> None:
        # Tuned: on MicroPython each look-up here costs 3 to 8 us, and an exception 300.
        try:
            pixels, at = self._rgb888, key * 3
            if pixels and at * 0 == 0:  # not (x, y)
                if _type(color) is _int:
                    red, green, blue = color >> 16, color >> 8 & 0xFF, color & 0xFF
                else:
                    red, green, blue = color
                if not (red | green | blue) >> 8:
                    pixels[at] = red
                    pixels[at + 1] = green
                    pixels[at + 2] = blue
                    if not self.auto_write:
                        return
        except (IndexError, TypeError, ValueError):
            pass
        self._set(key, color)

    def _set(self, key: "Any", color: "Any") -> None:
        """The long way, which takes all keys, formats and colours, and explains mistakes."""
        if _type(key) is slice:
            self._assign(range(self._count)[key], color)
            return
        index = self._index(key)
        if self._rgb888 and _type(key) is tuple:
            self[index] = color
        else:
            put(self._bytes, index * self._format.size, self._format.encode(color))
            self._changed()

    def _changed(self) -> None:
        if self.auto_write:
            self.show()

    def _assign(self, indices: range, colors: "Any") -> None:
        format = self._format
        if isinstance(colors, int) or isinstance(colors, tuple) and format.is_channels(colors):
            encoded: Any = bytes(format.encode(colors)) * len(indices)  # boards lack bytearray * n
        else:
            encoded = bytearray()
            for color in colors:
                encoded.extend(format.encode(color))
        size = format.size
        if len(encoded) != len(indices) * size:
            raise ValueError(
                f"{len(encoded) // size} colours do not fit a slice of {len(indices)}; "
                + f"pass {len(indices)} colours, or one"
            )
        for at, index in enumerate(indices):
            put(self._bytes, index * size, encoded[at * size : (at + 1) * size])
        self._changed()

    def _index(self, key: "Any") -> int:
        if isinstance(key, tuple):
            x, y = key
            width = self._width
            return _wrap("x", x, width) + _wrap("y", y, self._count // width) * width
        return _wrap("index", key, self._count)


def integer(name: str, value: int) -> int:
    try:
        return int(value | 0)  # unlike isinstance(), this lets NumPy's integers through
    except TypeError:
        raise TypeError(f"{name} {repr(value)} is not an integer; use int() or //")


def _wrap(name: str, index: int, count: int) -> int:
    if _type(index) is not _int:
        index = integer(name, index)
    if not -count <= index < count:
        raise IndexError(f"{name} {index} is outside the pixels; use 0 to {count - 1}")
    return index % count
