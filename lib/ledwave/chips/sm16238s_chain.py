"""Bare SM16238S chips as on/off outputs, dimmed together on OE."""

from ledwave.backends import create
from ledwave.backends.clocked import Wire
from ledwave.chips import sm16238s_facts as facts
from ledwave.pixels.checks import number, whole

if False:
    from collections.abc import Sequence
    from typing import Any, Self

_NO_COMMANDS = 'needs LE to rise within a byte, which SPI cannot do; pass backend="bitbang"'


class SM16238SChain:
    """A list of outputs, 16 a chip. Index 0 is OUT0 of the nearest, and True sinks current."""

    gain = staticmethod(facts.gain)
    gain_code = staticmethod(facts.gain_code)

    def __init__(
        self,
        clock: "Any",
        data: "Any",
        chips: int,
        *,
        latch: "Any",
        oe: "Any" = None,
        brightness: float = 1.0,
        pwm_hz: int = 10_000,
        clock_hz: int = 1_000_000,
        init: "Any" = None,
        auto_write: bool = False,
        backend: "Any" = None,
    ) -> None:
        whole("chips", chips, 1, 4096)
        number("clock_hz", clock_hz, 10_000, facts.CLK_MAX_HZ, "is outside the chip's range")
        number("pwm_hz", pwm_hz, 100, 1_000_000)
        self._has_oe = oe is not None
        self._check_brightness(brightness)
        latch_clocks, self._init = facts.sequence(init)
        if self._init and (backend == "spi" or hasattr(backend, "write_readinto")):
            raise ValueError(f"init={repr(init)} {_NO_COMMANDS}")
        self.auto_write = auto_write
        self._bits = bytearray(2 * chips)  # as sent: the farthest chip's OUT15 first

        wire = Wire(
            ("CLK", clock),
            ("SDI", data),
            ("LE", latch),
            None,
            size=2 * chips,
            clock_hz=int(clock_hz),
            latch_clocks=latch_clocks,
            enable=("OE", oe) if self._has_oe else None,
            dimming=(int(pwm_hz), facts.OE_MIN_NS),
        )
        routes = ("bitbang",) if self._init else ("spi", "bitbang")
        self._backend: Any = create("clocked", routes, backend, wire).open()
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
        name: str = self._backend.name
        return name

    @property
    def clock_hz(self) -> int:
        """The rate of CLK as obtained, which is never above the one asked for."""
        hz: int = self._backend.clock_hz
        return hz

    @property
    def brightness(self) -> float:
        """The share of the time that OE is low. A change needs no show()."""
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._backend.check_open()
        self._check_brightness(value)
        self._enable(value)
        self._brightness = value

    def fill(self, on: bool) -> None:
        byte = 0xFF * _checked_state(on)
        for at in range(len(self._bits)):
            self._bits[at] = byte
        self._changed()

    def show(self) -> None:
        """Shift and latch all outputs."""
        self._backend.check_open()
        self._backend.send(self._bits)

    def write(self) -> None:
        """The same as show()."""
        self.show()

    def initialize(self) -> None:
        """Send the `init` sequence again, as after the chips have lost power."""
        self._send_commands(self._init)

    def write_register(self, word: int, clocks: int) -> None:
        """Send `word` to every chip, with LE high for the last `clocks` clocks."""
        write = facts.checked_write(word, clocks)
        if self.backend == "spi":
            raise ValueError(f"write_register() {_NO_COMMANDS}")
        self._send_commands([write])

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

    def _check_brightness(self, value: float) -> None:
        if number("brightness", value, 0, 1) != 1 and not self._has_oe:
            raise ValueError(f"brightness={value} needs the OE pin; wire it up and pass oe=")

    def _enable(self, share: float) -> None:
        if self._has_oe:
            self._backend.dimmer.set(share)

    def _send_commands(self, writes: "Sequence[facts.Write]") -> None:
        backend = self._backend
        backend.check_open()
        if not writes:
            return
        try:
            self._enable(0)
            for word, clocks, zeros in writes:
                backend.command(word.to_bytes(2, "big") * (len(self) // 16), clocks, zeros)
        finally:
            backend.send(backend.frame)  # a chip that knows no commands has latched the word
            self._enable(self._brightness)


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
