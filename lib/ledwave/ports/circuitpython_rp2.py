"""Registers, state machines and DMA on CircuitPython for RP2040 and RP2350."""

from array import array

import microcontroller
from memorymap import AddressRange
from rp2pio import StateMachine

from ledwave.ports import const

if False:
    from typing import Any

_SM0_EXECCTRL = const(0xCC)
_SM0_SHIFTCTRL = const(0xD0)
_GPIOBASE = const(0x168)
_PULL_BLOCK = const(0x80A0)


def frequency() -> int:
    return microcontroller.cpu.frequency


def read(address: int) -> int:
    return int.from_bytes(AddressRange(start=address, length=4)[:], "little")


def write(address: int, value: int) -> None:
    AddressRange(start=address, length=4)[:] = value.to_bytes(4, "little")


_RP2350 = read(0x40000000) >> 12 & 0xFFFF == 4  # the part number in CHIP_ID
_BLOCKS = [0x50200000 + (block << 20) for block in range(2 + _RP2350)]


def gpio(pin: "Any") -> int:
    for number in range(48):
        if getattr(microcontroller.pin, f"GPIO{number}", None) is pin:  # type: ignore[attr-defined]
            return number
    return -1


def set_function(gpio: int, function: int) -> None:
    write((0x40028004 if _RP2350 else 0x40014004) + 8 * gpio, function)


class _Placeholder:
    """A machine with no pins, stalled at the first of `size` instructions."""

    serial = 0
    machine: "Any" = None

    def place(self, size: int) -> None:
        # Equal programs would share their space, so the unused bits of `pull` hold a serial number.
        # Older firmware knows a program by its address instead, so the array is kept.
        _Placeholder.serial += 1
        first = _PULL_BLOCK | _Placeholder.serial % 32 << 8
        self._program = array("H", [first] + [0xE020 | _Placeholder.serial // 32 % 32] * (size - 1))
        # Odd thresholds mark the machine. Its enable bit cannot: that may be set since an earlier
        # program, and Wi-Fi's changes at any time.
        self.machine = StateMachine(self._program, 0, wrap=0, pull_threshold=29, push_threshold=19)
        for self.block, base in enumerate(_BLOCKS):
            for self.number in range(4):
                at = base + 0x18 * self.number
                marked = read(at + _SM0_SHIFTCTRL) >> 20 & 1023 == 29 << 5 | 19
                if marked and read(base) >> self.number & 1:
                    write(at + _SM0_SHIFTCTRL, 0)
                    self.offset = read(at + _SM0_EXECCTRL) >> 7 & 31
                    return


class Claim:
    """State machines and program space in one PIO block.

    The firmware picks the block. Machines are taken until enough share one; the rest go back.
    """

    def __init__(self) -> None:
        self._held: list[_Placeholder] = []

    def take(self, count: int, size: int) -> bool:
        while self._grab(size):
            first, barred = self._held[-1], len(self._held) - 1
            usable = not (_RP2350 and read(_BLOCKS[first.block] + _GPIOBASE))
            while usable:
                mine = [one for one in self._held[barred:] if one.block == first.block]
                if len(mine) == count:
                    # A reload frees machines but leaves them running, and they would run our
                    # program. Taking one and giving it back stops it.
                    others = bin(read(_BLOCKS[first.block]) & 15).count("1") > count
                    while others and self._grab(1):
                        others = self._held[-1].block >= first.block
                    self._keep(sorted(mine, key=lambda one: one.number))
                    self.block, self.offset = first.block, first.offset
                    self.machines = [one.number for one in self._held]
                    return True
                if not self._grab(1):
                    self._keep(self._held[:barred] + mine)
                    break
        self.release()
        return False

    def stream(self, index: int, loops: bool, swap: bool) -> "Stream":
        stream = Stream(self._held[index].machine, swap)
        if not loops:  # only a write claims a channel; setting the machine up drops this word
            stream.send(bytearray(4))
        return stream

    def release(self) -> None:
        self._keep([])

    def _grab(self, size: int) -> bool:
        self._held.append(_Placeholder())  # first, so that Ctrl-C cannot lose its machine
        try:
            self._held[-1].place(size)
        except RuntimeError:
            self._held.pop()
            return False
        return True

    def _keep(self, kept: "list[_Placeholder]") -> None:
        for one in self._held:
            if one.machine and one not in kept:
                one.machine.deinit()
        self._held = kept


class Stream:
    """DMA into a FIFO, from buffers of whole 32-bit words.

    An interrupt starts each pass, so a stream can pause at the end of any buffer.
    """

    def __init__(self, machine: StateMachine, swap: bool) -> None:
        self.playing: Any = None
        self.sent = 0  # buffers
        self._machine = machine
        self._swap = swap
        self._loops = False

    def send(self, buffer: "Any") -> None:
        """Play a bytearray once. The stream must not be busy."""
        self._play("once", buffer)

    def loop(self, buffer: "Any") -> None:
        """Repeat a buffer for good. A later one, of the same size, follows at the end of a pass."""
        self._play("loop", buffer)

    def busy(self) -> bool:
        """Whether DMA is still reading what was sent once, or the loop before the latest."""
        return bool(self._machine.pending if self._loops else self._machine.writing)

    def _play(self, how: str, buffer: "Any") -> None:
        words: Any = memoryview(buffer).cast("I") if isinstance(buffer, bytearray) else buffer
        self.playing, self._loops = buffer, how == "loop"  # first: Ctrl-C comes as a call returns
        self.sent += 1
        try:
            self._machine.background_write(swap=self._swap, **{how: words})
        except OSError:
            raise RuntimeError("no DMA channel is free; deinit() another DMA user first")
