"""DM412: a pixel of 3 x 16 bits with open-LED detection. Facts are from datasheet PRE.004."""

from ledwave.backends import const, create
from ledwave.backends.clocked import Wire
from ledwave.chips.driver import Driver
from ledwave.pixels.checks import choice, number, whole

if False:
    from typing import Any

_CKI_MAX_HZ = const(20_000_000)  # with SDO high; a chain with SDO low takes half of it
_IOUT_MIN_MA = const(5)
_IOUT_MAX_MA = const(200)
_IDD_MA = 1.8

# Not in the sheet's text: two existing controllers give this many pulses on DAI with CKI high.
_AUTOMATIC_PULSES = const(8)


class DM412(Driver):
    """A chain of DM412s. Pixel 0 is the nearest. With no `latch` pin, STI must be tied high."""

    def __init__(
        self,
        clock: "Any",
        data: "Any",
        pixels: int,
        *,
        latch: "Any" = None,
        readback: "Any" = None,
        invert: bool = False,
        clock_hz: int = 1_000_000,
        latch_us: int = 20,
        led_milliamps: "float | None" = None,
        backend: "Any" = None,
        **shared: "Any",
    ) -> None:
        whole("pixels", pixels, 1, 65535)
        number("clock_hz", clock_hz, 10_000, _CKI_MAX_HZ, "is outside the chip's range")
        whole("latch_us", latch_us, 1, 1000)
        super().__init__(pixels, 1, **shared)
        self._inverted = bool(choice("invert", invert, (False, True)))
        self._has_readback = readback is not None
        if led_milliamps is not None or self._max_milliamps is not None:
            why = "must be the current that Rext sets, for max_milliamps"
            each = number("led_milliamps", led_milliamps, _IOUT_MIN_MA, _IOUT_MAX_MA, why)
            self._draws((each, each, each), _IDD_MA * pixels)

        # The chain is one shift register, so the farthest chip's R, G and B go first.
        strands = [
            (channel, pixels - 1, output, (pixels, -1, 3), (1, 0, 0))
            for output, channel in enumerate(self._channels())
        ]
        automatic = latch is None
        wire = Wire(
            ("CKI", clock),
            ("DAI", data),
            None if automatic else ("STI", latch),
            None if readback is None else ("DAO", readback),
            size=6 * pixels,
            clock_hz=int(clock_hz),
            dark=0xFF if invert else 0,
            clock_idle=int(automatic),
            latch_idle=int(not automatic),  # STI holds while it is high
            pulses=_AUTOMATIC_PULSES if automatic else 1,
            latch_us=latch_us,
            source=(self._bytes, self._format, strands, True),
        )
        self._connect(create("clocked", ("pio", "spi", "bitbang"), backend, wire), 0xFFFF)

    @property
    def clock_hz(self) -> int:
        """The rate of CKI as obtained, which is never above the one asked for."""
        return self._backend.clock_hz

    def open_leds(self, at_once: "int | None" = None) -> "list[tuple[int, str]]":
        """The LEDs that carry no current, as (pixel, "R", "G" or "B"). The picture is restored.

        This flashes the LEDs fully on, `at_once` at a time and within `max_milliamps`.
        RuntimeError means that the wiring or the chain's length is at fault.
        """
        from ledwave.chips.dm412_open import OpenTest

        self._backend.check_open()
        if not self._has_readback:
            raise ValueError("open_leds() needs the last chip's DAO; wire it up and pass readback=")
        most = 3 * len(self)
        if at_once is not None:
            most = min(most, whole("at_once", at_once, 1, 3 * 65535))
        if self._max_milliamps is not None:
            (each, _, _), idle = self._currents
            why = "cannot light one LED fully, as open_leds() must"
            spare = number("max_milliamps", self._max_milliamps, idle + each, 1e9, why) - idle
            most = min(most, max(int(spare / each), 1))
        words = OpenTest(self._backend, self._inverted).run(most)
        return sorted([(len(self) - 1 - word // 3, self._order[word % 3]) for word in words])
