"""What building any driver takes: its picture, its pins and a backend.

The large buffers come first, while the heap is in one piece: `reserve`, then `Picture.allocate`.
"""

import gc

import ledwave.ports as ports
from ledwave.backend import owners, release
from ledwave.stages import out_of_memory
from ledwave.values import choice, const, number

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ledwave.backend import Backend, Held, Pin, Writer
    from ledwave.limiter import Limiter
    from ledwave.ports import Port

    NamedPins = Sequence[tuple[str, Pin]]
    Start = Callable[[Any, "Claims"], Backend]  # takes a protocol
    # Pins with their first levels, then loops: a count, and steps. A step is a pin with a level,
    # "" with microseconds to wait, or a pin with (the timing of a 0, a frame) for one-wire zeros.
    Steps = Sequence[tuple[str, Any]]
    ResetPlan = tuple[Steps, Sequence[tuple[int, Steps]]]

SET_UP_ONLY = True

# Bytes a pixel, then for red, green and blue: (byte offset, shift, bits).
FORMATS = {
    "RGB888": (3, ((0, 0, 8), (1, 0, 8), (2, 0, 8))),
    "XRGB8888": (4, ((2, 0, 8), (1, 0, 8), (0, 0, 8))),
    "RGB565": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB565_SWAPPED": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB48": (6, ((0, 0, 16), (2, 0, 16), (4, 0, 16))),
}

_MOST_SRAM = const(600_000)  # more than any RP2 has


def channels_of(color_order: str) -> "list[int]":
    """The colour channel that the R, G and B outputs each show."""
    choice("color_order", color_order, "RGB RBG GRB GBR BRG BGR".split())
    return ["RGB".index(letter) for letter in color_order]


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

        self.color_order = color_order
        self.channels = channels_of(color_order)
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

    def allocate_chain(self, lengths: "Sequence[int]", grid: "Sequence[Any]") -> "list[Any]":
        """For strips of these lengths and the grid's keywords. Returns the blocks of `grid`."""
        names = "width height mapping start tiles mirror zigzag columns serpentine rotation".split()
        given = {
            name: value
            for at, (name, value) in enumerate(zip(names, grid))
            if value is not None and (at < 6 or value)
        }
        width, height = max(lengths), len(lengths)
        blocks = [(row, 0, row * width, count, 1, 1, 0, 0) for row, count in enumerate(lengths)]
        if given:
            from ledwave.grid import plan

            width, height, blocks = plan(lengths, given)
        self.allocate(width, height)
        return blocks

    def limit(self, idle: float, currents: "Sequence[float]", share: float) -> None:
        """Keep to `max_milliamps`, if given. `idle` is the mA of all chips when dark."""
        if self.max_milliamps is not None:
            from ledwave.limiter import Limiter

            why = "does not cover the chips' own current"
            spare = number("max_milliamps", self.max_milliamps, idle, 1_000_000, why) - idle
            self.limiter = Limiter(spare, self.pixels, self.format, ports.chain_encoder())
            self.limiter.set_currents(currents, share)


class BaseProtocol:
    """What `connect` asks of a kind of LED. `restart` makes one from its FIGURES alone."""

    FIGURES: str  # the names of the attributes that a backend's `start` reads
    pins: "NamedPins"
    pads: "tuple[int | None, str | None]" = None, None  # `drive_milliamps` and `slew`
    replaces: "Backend | None" = None  # in a restart

    if False:  # For subclasses to write.
        find: Callable[[], type]  # gives the class, and outlives set-up

        def backend(self, port: Port, name: str) -> Start: ...

        def reset_plan(self) -> ResetPlan:
            """How the CPU alone darkens the LEDs, from wherever their pins have frozen."""

    def connect(self, backend: "Any") -> "Backend":
        raise NotImplementedError

    def reconnect(self, backend: "Any") -> "Backend":
        return self.connect(backend)


class Claims:
    """A driver's pins by name, and what it has taken so far. `bus` is the user's own SPI bus."""

    pads = BaseProtocol.pads
    replaces: "Backend | None" = None

    def __init__(self, port: "Port", pins: "dict[str, Pin]", bus: "Any") -> None:
        self.port = port
        self.pins = pins
        self.bus = bus
        self.held: Held = []
        self.probe = port.frequency  # see `Backend.is_stale`
        self.has_psram = has_psram(None)
        self.unset_pads = list(pins)

    def begin(self) -> None:
        """Call this once all is checked. It shuts down any earlier driver on one of the pins."""
        if self.replaces:
            self.replaces.shut_down()
        for backend, pins in list(owners.items()):
            if any(pin in pins for pin in self.pins.values()):
                backend.close()
        self.port.hold(list(self.pins.values()), self.held)

    def output(self, name: str, level: int = 0) -> "Writer":
        """Drive a pin, which closing leaves at this level again."""
        write = self.port.output(self.pins[name], level)
        self.held.append((write, level))
        self.set_pad(name)
        return write

    def set_pad(self, name: str) -> None:
        """MicroPython's own strength is 4 mA, and CircuitPython's 12."""
        if name in self.unset_pads and self.port.offers("pio"):
            milliamps, slew = self.pads
            ports.set_pad(self.port, self.pins[name], milliamps or 8, slew == "fast")
            self.unset_pads.remove(name)


def check_clock(clock_hz: int, least: int, most: int) -> int:
    return int(number("clock_hz", clock_hz, least, most, "is outside the chip's range"))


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


def connect(
    protocol: BaseProtocol, backend: "Any", names: "Sequence[str]", fall_back: bool
) -> "Backend":
    """Start the backend that the user's `backend=` means. It claims all that it needs, or nothing.

    `names` has the chip's backends, best first. With no choice made, the first that the board
    offers is taken; with `fall_back`, one that raises ValueError gives way to the next.
    """
    started: Backend
    bus = None
    milliamps, slew = protocol.pads
    choice("drive_milliamps", milliamps, (None, 2, 4, 8, 12))
    choice("slew", slew, (None, "slow", "fast"))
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
    if (milliamps or slew) and not port.offers("pio"):
        raise ValueError("drive_milliamps= and slew= need an RP2 board; leave them out")
    reasons = []
    for name in names if backend is None else (backend,):
        if not port.offers(name):
            needs = "machine.SPI or the adafruit_bus_device package"
            reasons.append(f"backend='{name}' needs {needs if name == 'spi' else 'an RP2 board'}")
            continue
        claims = Claims(port, pins, bus)
        claims.pads, claims.replaces = protocol.pads, protocol.replaces
        try:
            started = protocol.backend(port, name)(protocol, claims)
            for pin in pins:  # those that SPI or PWM has taken
                claims.set_pad(pin)
            port.at_reset(protocol.reset_plan(), pins, claims.held)
            started.probe, started.probed = claims.probe, claims.probe()
            figures = tuple([getattr(protocol, key) for key in protocol.FIGURES.split()])
            started.recipe = type(protocol).find, name, bus, figures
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


def has_psram(backend: "Any") -> bool:
    """Whether DMA for this `backend=` could be given a buffer in PSRAM."""
    if backend not in (None, "pio") or ports.simulator or not hasattr(gc, "mem_alloc"):
        return False
    if gc.mem_free() + gc.mem_alloc() < _MOST_SRAM or not ports.load().offers("pio"):  # type: ignore[attr-defined]
        return False
    gc.collect()  # after which the firmware looks for room in SRAM first, if it has a heap there
    return True


def spare_sram(backend: "Any", size: int) -> bool:
    """False if a buffer of this size might lie in PSRAM, where an optional one does harm."""
    try:
        return not has_psram(backend) or ports.load().pio().in_sram(bytearray(size))
    except MemoryError:
        return False
