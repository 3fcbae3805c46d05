"""Bare SM16238S chips as on/off outputs, dimmed together on OE."""

import ledwave.sm16238s as sm16238s
from ledwave.values import number, whole

if False:
    from collections.abc import Sequence
    from typing import Any, Self

    from ledwave.backend import Pin, Write

_NO_COMMANDS = 'needs LE to rise within a byte, which SPI cannot do; pass backend="bitbang"'


class SM16238SChain:
    """A list of outputs, 16 a chip. Index 0 is OUT0 of the nearest, and True sinks current."""

    gain = staticmethod(sm16238s.gain)
    gain_code = staticmethod(sm16238s.gain_code)

    def __init__(
        self,
        clock: "Pin",
        data: "Pin",
        chips: int,
        *,
        latch: "Pin",
        oe: "Pin" = None,
        brightness: float = 1.0,
        pwm_hz: int = 10_000,
        clock_hz: int = 1_000_000,
        init: "Any" = None,
        auto_write: bool = False,
        drive_milliamps: "int | None" = None,
        slew: "str | None" = None,
        backend: "Any" = None,
    ) -> None:
        from ledwave.stages import SetUp

        self.auto_write = auto_write
        self._bits = bytearray(2 * whole("chips", chips, 1, 4096))
        self._has_oe = oe is not None
        self._check_brightness(brightness)
        with SetUp():
            from ledwave.chain.setup import SM16238SProtocol

            outputs = _Outputs(self._bits)
            protocol = SM16238SProtocol(outputs, clock, data, latch, oe, pwm_hz, clock_hz, init)
            if protocol.startup and (backend == "spi" or hasattr(backend, "write_readinto")):
                raise ValueError(f"init={repr(init)} {_NO_COMMANDS}")
            protocol.pads = drive_milliamps, slew
            self._init = protocol.startup
            self._backend = protocol.connect(backend)
        try:
            self._brightness: float = 0
            self.initialize()
            self.brightness = brightness
        except BaseException:
            self.deinit()
            raise

    @property
    def backend(self) -> str:
        """How the pins are driven: "spi", "bitbang" or "mock"."""
        return self._backend.name

    @property
    def clock_hz(self) -> int:
        """The rate of CLK as obtained, which is never above the one asked for."""
        return self._backend.clock_hz

    @property
    def brightness(self) -> float:
        """The share of the time that OE is low. A change needs no show()."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._check_brightness(value)
        self._backend.guard.call(self._dim, value)

    def fill(self, on: bool) -> None:
        byte = 0xFF * _checked_state(on)
        for at in range(len(self._bits)):
            self._bits[at] = byte
        self._changed()

    def show(self) -> None:
        """Shift and latch all outputs."""
        self._backend.guard.call(SM16238SChain._show, self)

    def write(self) -> None:
        """The same as show()."""
        self.show()

    def initialize(self) -> None:
        """Send the `init` sequence again, as after the chips have lost power."""
        self._backend.guard.call(self._send_commands, self._init)

    def write_register(self, word: int, clocks: int) -> None:
        """Send `word` to every chip, with LE high for the last `clocks` clocks."""
        write = sm16238s.checked_write(word, clocks)
        if self.backend == "spi":
            raise ValueError(f"write_register() {_NO_COMMANDS}")
        self._backend.guard.call(self._send_commands, [write])

    def deinit(self) -> None:
        """Raise OE, latch zeros, and free the pins."""
        self._backend.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __len__(self) -> int:
        return 8 * len(self._bits)

    def __getitem__(self, key: "Any") -> "Any":
        if isinstance(key, slice):
            return [self[index] for index in range(len(self))[key]]
        index = self._index(key)
        return bool(self._bits[-1 - (index >> 3)] >> (index & 7) & 1)

    def __setitem__(self, key: "Any", value: "Any") -> None:
        indices: Sequence[int]
        if isinstance(key, slice):
            indices = range(len(self))[key]
            states = _checked_states(value, len(indices))
        else:
            indices, states = [self._index(key)], [_checked_state(value)]
        bits = self._bits
        for index, state in zip(indices, states):
            at, bit = -1 - (index >> 3), index & 7
            bits[at] = bits[at] & ~(1 << bit) | state << bit
        self._changed()

    def _index(self, key: int) -> int:
        count = len(self)
        if not isinstance(key, int):
            raise TypeError(f"{repr(key)} is no index; use 0 to {count - 1}, or a slice")
        if not -count <= key < count:
            raise IndexError(f"index {key} is outside the outputs; use 0 to {count - 1}")
        return key % count

    def _changed(self) -> None:
        if self.auto_write:
            self.show()

    def _show(self) -> None:
        self._backend.check_open()
        if self._backend.is_stale():
            self._backend = self._backend.restart()
            self._send_commands(self._init)
            self._dim(self._brightness)
        self._backend.show()

    def _dim(self, brightness: float) -> None:
        self._backend.check_open()
        self._backend.dim(brightness)
        self._brightness = brightness

    def _check_brightness(self, value: float) -> None:
        if number("brightness", value, 0, 1) != 1 and not self._has_oe:
            raise ValueError(f"brightness={value} needs the OE pin; wire it up and pass oe=")

    def _send_commands(self, writes: "Sequence[Write]") -> None:
        backend = self._backend
        backend.check_open()
        if not writes:
            return
        try:
            backend.dim(0)
            backend.write_registers(writes)
        finally:
            backend.send(backend.frame)  # a chip that knows no commands has latched the word
            backend.dim(self._brightness)


class _Outputs:
    """The backend's encoder. `bits` is as sent: the farthest chip's OUT15 first."""

    def __init__(self, bits: bytearray) -> None:
        self.bits = bits

    def write(self, frame: memoryview) -> None:
        frame[:] = self.bits


def _checked_state(value: "Any") -> int:
    if value not in (0, 1):
        raise ValueError(f"an output cannot be {repr(value)}; pass True or False, or 1 or 0")
    return int(value)


def _checked_states(values: "Any", count: int) -> "list[int]":
    try:
        values = iter(values)
    except TypeError:
        return [_checked_state(values)] * count
    states = [_checked_state(value) for value in values]
    if len(states) != count:
        raise ValueError(
            f"{len(states)} values do not fit a slice of {count}; pass {count} values, or one"
        )
    return states
