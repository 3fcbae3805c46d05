"""What building any driver takes: its picture, a backend, and unloading the set-up code after.

The large buffers come first, while the heap is in one piece: `reserve`, then `Picture.allocate`.
Nothing that outlives set-up may refer to a function or class of a SET_UP_ONLY module, since that
would keep the whole module in the heap.

A panel has three stages: planning, starting the backend, and making the encoder. Their code is too
much to share a small heap, so modules that are also ONE_STAGE_ONLY leave as their stage ends.
"""

import gc
import sys

import ledwave.ports as ports
from ledwave.backend import owners, release
from ledwave.values import choice, number

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ledwave.backend import Backend, Held, Pin, Writer
    from ledwave.limiter import Limiter
    from ledwave.ports import Port

    NamedPins = Sequence[tuple[str, Pin]]
    Start = Callable[[Any, "Claims"], Backend]  # takes a protocol

SET_UP_ONLY = True

# Bytes a pixel, then for red, green and blue: (byte offset, shift, bits).
FORMATS = {
    "RGB888": (3, ((0, 0, 8), (1, 0, 8), (2, 0, 8))),
    "XRGB8888": (4, ((2, 0, 8), (1, 0, 8), (0, 0, 8))),
    "RGB565": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB565_SWAPPED": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB48": (6, ((0, 0, 16), (2, 0, 16), (4, 0, 16))),
}

# Frequent collections keep what set-up leaves behind together, low in the heap.
_threshold: "Any" = getattr(gc, "threshold", int)


class SetUp:
    """Building a driver happens within one of these, which unloads the set-up code as it ends."""

    def __enter__(self) -> None:
        self.value = _threshold()
        _threshold(24_000)

    def __exit__(self, *_: object) -> None:
        _threshold(self.value)
        _unload("SET_UP_ONLY")


def next_stage() -> None:
    _unload("ONE_STAGE_ONLY")
    _threshold(min(max(free_heap() - 80_000, 3_000), 32_000))  # the less room, the more often


def _unload(mark: str) -> None:
    """Give back the heap of the modules that define this name."""
    for name in sorted(sys.modules, reverse=True) if ports.ON_BOARD else ():
        package, _, leaf = name.rpartition(".")
        if name.startswith("ledwave.") and hasattr(sys.modules[name], mark):
            del sys.modules[name]
            if package in sys.modules and leaf in sys.modules[package].__dict__:
                delattr(sys.modules[package], leaf)


class Picture:
    """The keywords that all RGB drivers share, checked, and then the pixels."""

    limiter: "Limiter | None" = None

    def __init__(
        self,
        gamma: float,
        brightness: float,
        color_order: str,
        format: str,
        buffer: "Any",
        auto_write: bool,
        max_milliamps: "float | None",
    ) -> None:
        from ledwave.pixels import Format

        self.color_order = choice("color_order", color_order, "RGB RBG GRB GBR BRG BGR".split())
        # The colour channel that the R, G and B outputs each show.
        self.channels = ["RGB".index(letter) for letter in color_order]
        self.gamma = number("gamma", gamma, 0.1, 10)
        self.brightness = number("brightness", brightness, 0, 1)
        self.format = Format(format, *FORMATS[choice("format", format, FORMATS)])
        self.buffer = buffer
        self.auto_write = auto_write
        self.max_milliamps = max_milliamps

    def allocate(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        size = width * height * self.format.size
        if self.buffer is None:
            try:
                self.buffer = bytearray(size)
            except MemoryError:
                fix = 'fewer pixels or format="RGB565"'
                raise out_of_memory(f"the pixel buffer needs {size} bytes", size, fix)
            self.pixels = memoryview(self.buffer)
            return
        from ledwave.ports.buffers import byte_view

        self.pixels = byte_view("buffer", self.buffer)
        if len(self.pixels) != size:
            raise ValueError(
                f"buffer has {len(self.pixels)} bytes, but {width * height} {self.format.name} "
                + f"pixels take {size}; pass a buffer of that size, or another format"
            )

    def limit(self, idle: float, currents: "Sequence[float]", share: float) -> None:
        """Keep to `max_milliamps`, if given. `idle` is the mA of all chips when dark."""
        if self.max_milliamps is not None:
            from ledwave.limiter import Limiter

            why = "does not cover the chips' own current"
            spare = number("max_milliamps", self.max_milliamps, idle, 1_000_000, why) - idle
            self.limiter = Limiter(spare, self.pixels, self.format, ports.chain_encoder())
            self.limiter.set_currents(currents, share)


class Claims:
    """A driver's pins by name, and what it has taken so far. `bus` is the user's own SPI bus."""

    def __init__(self, port: "Port", pins: "dict[str, Pin]", bus: "Any") -> None:
        self.port = port
        self.pins = pins
        self.bus = bus
        self.held: Held = []

    def begin(self) -> None:
        """Call this once all is checked. It shuts down any earlier driver on one of the pins."""
        for backend, pins in list(owners.items()):
            if any(pin in pins for pin in self.pins.values()):
                backend.close()
        self.port.hold(list(self.pins.values()), self.held)

    def output(self, name: str, level: int = 0) -> "Writer":
        """Drive a pin, which closing leaves at this level again."""
        write = self.port.output(self.pins[name], level)
        self.held.append((write, level))
        return write


def find_pins(
    pins: "NamedPins", find_pin: "Callable[[Pin], Pin]", PIN_FORMS: str
) -> "dict[str, Pin]":
    """The pins in a port's own form. This touches none."""
    found: dict[str, Pin] = {}
    for name, given in pins:
        pin = find_pin(given)
        if pin is None:
            raise ValueError(f"{name}={repr(given)} is not a pin here; pass {PIN_FORMS}")
        for other, taken in found.items():
            if taken == pin:
                raise ValueError(f"{other} and {name} are both {given}; give each its own pin")
        found[name] = pin
    return found


def connect(protocol: "Any", backend: "Any", names: "Sequence[str]", fall_back: bool) -> "Backend":
    """Start the backend that the user's `backend=` means. It claims all that it needs, or nothing.

    `names` has the chip's backends, best first. With no choice made, the first that the board
    offers is taken; with `fall_back`, one that raises ValueError gives way to the next.
    """
    started: Backend
    bus = None
    if not isinstance(backend, type):
        if hasattr(backend, "_backend_for"):  # a mock
            started = backend._backend_for(protocol)
            return started
        if hasattr(backend, "write_readinto") and "spi" in names:
            bus, backend = backend, "spi"
    if backend is not None and backend not in names:
        raise ValueError(
            f"backend={repr(backend)} cannot drive this chip; pass a mock or one of {names}"
        )
    if ports.simulator:
        return ports.simulator.start(protocol)
    port = ports.load()
    pins = find_pins(protocol.pins, port.find_pin, port.PIN_FORMS)
    reasons = []
    for name in names if backend is None else (backend,):
        if not port.offers(name):
            needs = "machine.SPI or the adafruit_bus_device package"
            reasons.append(f"backend='{name}' needs {needs if name == 'spi' else 'an RP2 board'}")
            continue
        claims = Claims(port, pins, bus)
        try:
            started = protocol.backend(port, name)(protocol, claims)
            owners[started] = list(pins.values())
            return started
        except BaseException as error:
            release(claims.held)
            if not (fall_back and backend is None and isinstance(error, ValueError)):
                raise
            reasons.append(f"backend='{name}': {error}")
    if backend is None:
        raise ValueError("no backend can drive this chip here:\n  " + "\n  ".join(reasons))
    raise ValueError(f"{reasons[0]}; pass one of {[name for name in names if name != backend]}")


def reserve(backend: "Any", size: int) -> "bytearray | None":
    """A large buffer for DMA, if the backend will use one and there is room for it now."""
    if ports.ON_BOARD and backend in (None, "pio") and ports.load().offers("pio"):
        try:
            return bytearray(size)
        except MemoryError:
            pass  # an earlier driver on the same pins may yet make room
    return None


def free_heap() -> int:
    if not hasattr(gc, "mem_free"):
        return 1 << 29
    gc.collect()
    free: int = gc.mem_free()
    return free


def out_of_memory(what: str, size: int, fix: str, taken: int = 0) -> MemoryError:
    """`taken` is the part of `size` that has been allocated already."""
    free = free_heap() + taken
    return MemoryError(
        f"{what}, and {free} are free{', but in smaller pieces' * (free >= size)}; use {fix}"
    )
