"""Buses with nothing on them, as both firmwares have them."""

import errno
from typing import Any

from ledwave_host.simulator.clock import Clock
from ledwave_host.simulator.firmware.pins import Peripheral


class _Bus(Peripheral):
    def init(self, *arguments: Any, **settings: Any) -> None:
        vars(self).update(settings)

    configure = init

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass


class SPI(_Bus):
    """It reads zeros. As a driver's `backend=`, it gives way to the mock."""

    MSB, LSB = 1, 0

    def write(self, data: Any, **span: int) -> None:
        pass

    def read(self, count: int, write: int = 0) -> bytes:
        return bytes(count)

    def readinto(self, buffer: Any, *fill: int, **span: int) -> None:
        view = memoryview(buffer)[span.get("start") : span.get("end")].cast("B")
        view[:] = bytes(len(view))

    def write_readinto(self, data: Any, buffer: Any) -> None:
        self.readinto(buffer)


class I2C(_Bus):
    def scan(self) -> list[int]:
        return []

    def writeto(self, address: int, *arguments: Any, **settings: Any) -> None:
        raise OSError(errno.ENODEV, f"the simulator has no I2C device at {address:#04x}")

    readfrom = readfrom_into = writeto_then_readfrom = writevto = writeto
    readfrom_mem = readfrom_mem_into = writeto_mem = writeto


class UART(_Bus):
    def write(self, data: bytes) -> int:
        return len(data)

    def any(self) -> int:
        Clock.running.look()
        return 0

    in_waiting = property(any)

    def read(self, wanted: object = None) -> None:
        Clock.running.look()

    readline = readinto = read
