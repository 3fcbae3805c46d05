"""What the HUB75 panel drivers share: size, clock and blit()."""

from ledwave.driver import Driver
from ledwave.pixels import integer, put
from ledwave.values import whole

if False:
    from typing import Any


class Panel(Driver):
    @property
    def clock_hz(self) -> int:
        """The rate of CLK as obtained, which is never above the one asked for."""
        return self._backend.clock_hz

    @property
    def depth(self) -> int:
        """Bits a channel."""
        return len(bin(self._full_scale)) - 2

    def blit(self, pixels: "Any", x: int = 0, y: int = 0, *, width: "int | None" = None) -> None:
        """Copy rows of pixels in the panel's format, with their top left corner at (x, y).

        `width` is that of `pixels`, by default its own attribute or else the panel's width.
        What falls outside the panel is left out.
        """
        from ledwave.ports.buffers import byte_view

        x, y, size = integer("x", x), integer("y", y), self._format.size
        bits = getattr(pixels, "bits_per_value", 0) if width is None else 0  # a displayio.Bitmap's
        if bits and bits != 8 * size:
            raise ValueError(
                f"a Bitmap of {bits} bits does not hold {self.format} colours; pass one of 65536 "
                + 'values to a panel with format="RGB565"'
            )
        if width is None:
            width = getattr(pixels, "width", self._width)
        source, stride = byte_view("pixels", pixels), whole("width", width, 1, 1 << 16) * size
        if bits:
            stride += -stride % 4  # its rows are padded to 32 bits
        if len(source) % stride:
            raise ValueError(
                f"{len(source)} bytes are not whole rows of {width} {self.format} pixels; "
                + "pass pixels in the panel's format, and their width"
            )
        left = max(x, 0)
        length = (min(x + width, self._width) - left) * size
        rows = range(max(y, 0), min(y + len(source) // stride, self.height) if length > 0 else 0)
        for row in rows[::-1] if y > 0 else rows:  # so that the panel's own buffer can scroll
            start, to = (row - y) * stride + (left - x) * size, (row * self._width + left) * size
            put(self._bytes, to, source[start : start + length])
        self._changed()

    def pause(self) -> None:
        """Go dark until resume(), as before any sleep. A picture shown meanwhile appears then."""
        self._call(lambda: self._backend.pause(True))

    def resume(self) -> None:
        self._call(lambda: self._backend.pause(False))

    def _prepare(self) -> None:
        """Have the encoder take its tables now, so that the first show() cannot lack the heap."""
        try:
            self._backend.encoder.set_curve(self._curve(False, 1))
            self._applied = -1 if self._limiter else 0
        except MemoryError:
            self.deinit()
            raise MemoryError("the encoder's tables do not fit; use a smaller panel")
