"""Puts a wire format on pins. Module `<kind>_<route>` does it for one kind of wire, one way."""

from ledwave.ports import ON_BOARD, collect_often, load, module, packer_class
from ledwave.ports import const as const
from ledwave.ports import forget_set_up as forget_set_up
from ledwave.ports import lines_at_once as lines_at_once
from ledwave.ports import sampler_class as sampler_class

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve

# Open backends live here, so that DMA never outlives its buffers when a driver is dropped.
_open: "list[Backend]" = []

_NEEDS = {"pio": "an RP2 board", "spi": "machine.SPI or the adafruit_bus_device package"}


def create(
    kind: str, routes: "Sequence[str]", choice: "Any", wire: "Any", fall_back: bool = True
) -> "Backend":
    """The backend that the user's `backend=` means. `routes` has the best first.

    This touches no pin. With no choice made, a route that raises ValueError, here or in `open`,
    gives way to the next.
    """
    backend: Backend
    bus = None
    if not isinstance(choice, type):
        if hasattr(choice, "_backend_for"):  # a mock
            backend = choice._backend_for(kind, wire)
            return backend
        if hasattr(choice, "write_readinto") and "spi" in routes:
            bus, choice = choice, "spi"
    if choice is not None and choice not in routes:
        raise ValueError(
            f"backend={repr(choice)} cannot drive this chip; pass a mock or one of {routes}"
        )
    forget_set_up()
    port = load()
    for index, route in enumerate(routes):
        if choice not in (None, route) or route in _NEEDS and not getattr(port, route)():
            continue
        rest = routes[index + 1 :] if fall_back and choice is None else ()
        try:
            arguments = (port, wire, bus) if route == "spi" else (port, wire)
            backend = collect_often(collect_often(_route, kind, route), *arguments)
        except ValueError:
            if rest:
                continue
            raise
        if rest:
            backend._next = (kind, rest, None, wire)
        return backend
    others = [route for route in routes if route != choice]
    raise ValueError(f"backend={repr(choice)} needs {_NEEDS[choice]}; pass one of {others}")


def preload(kind: str) -> None:
    """Load a panel's PIO code ahead of its buffers: compiling later would break up the heap."""
    if ON_BOARD and load().pio():
        _route(kind, "pio")
        packer_class(kind == "bcm")


def reserve(choice: "Any", size: int) -> "bytearray | None":
    """A large buffer for a PIO route, taken while the heap is still in one piece."""
    try:
        return bytearray(size) if ON_BOARD and choice in (None, "pio") and load().pio() else None
    except MemoryError:
        return None  # the route says what is needed


def clear(view: memoryview) -> None:
    view[0], done = 0, 1
    while done < len(view):  # each copy doubles the cleared part
        view[: 2 * done][done:] = view[: min(done, len(view) - done)]
        done *= 2


def _route(kind: str, route: str) -> "Any":
    return module(f"ledwave.backends.{kind}_{route}").Route


def _close_all() -> None:
    while _open:
        _open[-1].close()


class Backend:
    """Owns pins from `open` to `close`. A subclass fills in the private steps."""

    name: str
    clock_hz: int
    _is_running = False
    _next: "Any" = None  # what `create` takes to make the next best route

    def __init__(self, port: "Any", pins: "Sequence[tuple[str, Any]]") -> None:
        self._port = port
        self._pins: dict[str, Any] = {}
        self._outputs: list[Any] = []
        self._resting = 0  # a bit for each output
        for name, given in pins:
            pin = port.find_pin(given)
            if pin is None:
                raise ValueError(f"{name}={repr(given)} is not a pin here; pass {port.PIN_FORMS}")
            for other, taken in self._pins.items():
                if taken == pin:
                    raise ValueError(f"{other} and {name} are both {given}; give each its own pin")
            self._pins[name] = pin

    def open(self) -> "Backend":
        """Claim all or nothing. An earlier driver on any of the pins is shut down first.

        Returns the backend to use: only claiming an SPI bus shows whether the pins have one.
        """
        for other in _open[:]:
            if any(pin in other._pins.values() for pin in self._pins.values()):
                other.close()
        try:
            _open.append(self)
            self._port.at_exit(_close_all)
            collect_often(self._start)
            self._is_running = True
        except BaseException as error:
            self._drop()
            if self._next and isinstance(error, ValueError):
                return create(*self._next).open()
            raise
        self._next = None
        forget_set_up()
        return self

    def close(self) -> None:
        if self not in _open:
            return
        try:
            self._go_dark()
            self._drop()
        except KeyboardInterrupt:  # stopping halfway could leave a row lit, or a pin claimed
            self._go_dark()
            raise
        finally:
            self._drop()

    def check_open(self) -> None:
        if not self._is_running:
            raise RuntimeError("this driver is shut down, by deinit() or a newer one on its pins")

    def set_curve(self, curve: "Curve") -> None:
        raise NotImplementedError

    def show(self) -> None:
        raise NotImplementedError

    def _start(self) -> None:
        raise NotImplementedError

    def _darken(self) -> None:
        """After Ctrl-C at any point of it, it is called again."""
        raise NotImplementedError

    def _release(self) -> None:
        """Give back what `_start` took, however far it got. It may be called twice."""

    def _output(self, name: str, level: int = 0) -> "Any":
        """Claim a pin. Returns the function that sets it; `close` leaves it at `level`."""
        self._resting |= level << len(self._outputs)
        self._outputs.append(self._port.output(self._pins[name], level))
        return self._port.writer(self._outputs[-1])

    def _go_dark(self) -> None:
        if self._is_running:
            self._darken()
            self._is_running = False

    def _drop(self) -> None:
        self._is_running = False
        self._release()
        while self._outputs:
            self._port.writer(self._outputs[-1])(self._resting >> len(self._outputs) - 1 & 1)
            self._outputs.pop()
        for pin in self._pins.values():
            self._port.free(pin)
        if self in _open:
            _open.remove(self)
