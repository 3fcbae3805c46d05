"""CircuitPython's `busio.SPI` (ports/raspberrypi/common-hal/busio/SPI.c)."""

from operator import index

from microcontroller import Pin

from tests_host.doubles.chip import spi
from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_busy_blocks = set()
_firmware.resets.append(_busy_blocks.clear)


class SPI:
    def __init__(self, clock, MOSI=None, MISO=None):
        roles = {spi.SCK: clock, spi.MOSI: MOSI, spi.MISO: MISO}
        self._pins = {role: pin for role, pin in roles.items() if pin or role == spi.SCK}
        for pin in self._pins.values():
            if not isinstance(pin, Pin):
                raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
            if pin._number in _firmware.pins:
                raise ValueError(f"GPIO{pin._number} in use")
        self._number, *others = {
            spi.block_of(pin._number, role) for role, pin in self._pins.items()
        }
        if others or self._number is None:
            raise ValueError("Invalid pins")
        if self._number in _busy_blocks:
            raise ValueError("SPI peripheral in use")
        _busy_blocks.add(self._number)
        for pin in self._pins.values():
            pin._claim()
        numbers = [pin and pin._number for pin in roles.values()]
        self._block = spi.Spi(_firmware.chip, _firmware.chip.sys_hz, *numbers)
        self._block.set_rate(250_000)
        self._locked = False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.deinit()

    def deinit(self):
        if self._block.enabled:
            self._block.enabled = False
            _busy_blocks.discard(self._number)
            for pin in self._pins.values():
                pin._reset()

    def try_lock(self):
        self._use()
        was, self._locked = self._locked, True
        return not was

    def unlock(self):
        self._use()
        self._locked = False

    @property
    def frequency(self):
        return self._use().hz

    def configure(self, *, baudrate=100_000, polarity=0, phase=0, bits=8):
        block = self._use_locked()
        block.set_mode(polarity, phase)
        block.set_rate(index(baudrate))

    def write(self, buffer, *, start=0, end=None):
        self._use_locked().transfer(buffer[start:end])

    def write_readinto(self, out_buffer, in_buffer):
        if len(out_buffer) != len(in_buffer):
            raise ValueError("buffer slices must be of equal length")
        if self._block.miso is None:
            raise ValueError("No MISO pin")
        in_buffer[:] = self._use_locked().transfer(out_buffer)

    def _use(self):
        if not self._block.enabled:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        _firmware.call()
        return self._block

    def _use_locked(self):
        if not self._locked:
            raise RuntimeError("Function requires lock")
        return self._use()
