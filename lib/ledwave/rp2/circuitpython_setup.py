"""Claims state machines and DMA channels on CircuitPython. See `rp2.setup.Firmware`."""

from array import array

import microcontroller
from rp2pio import StateMachine

from ledwave.rp2 import circuitpython as chip
from ledwave.rp2.circuitpython import Placeholder, give_back, read
from ledwave.values import const

if False:
    from collections.abc import Sequence

    from ledwave.backend import Held, Pin

SET_UP_ONLY = ONE_STAGE_ONLY = True

_SM0_EXECCTRL = const(0xCC)
_SM0_SHIFTCTRL = const(0xD0)
_GPIOBASE = const(0x168)
_DMA_INTR = const(0x50000400)
_DMA_INTE0 = const(0x50000404)
_DMA_INTE1 = const(0x50000414)
_PULL_BLOCK = const(0x80A0)

_BLOCKS = [0x50200000 + (block << 20) for block in range(2 + chip.RP2350)]


def in_sram(buffer: bytearray) -> bool:
    """Nothing tells until DMA reads it."""
    return False


def gpio(pin: "Pin") -> int:
    for number in range(48):
        if getattr(microcontroller.pin, f"GPIO{number}", None) is pin:  # type: ignore[attr-defined]
            return number
    return -1


class Claim:
    """The firmware picks the block. Machines are taken until enough share one; the rest go back."""

    def __init__(self, held: "Held") -> None:
        self._taken: list[Placeholder] = []
        held.append((give_back, self._taken))

    def take(self, count: int, size: int, barred: "Sequence[object]") -> bool:
        taken = self._taken
        while self._grab(size):
            first, earlier = taken[-1], len(taken) - 1
            usable = not (chip.RP2350 and read(_BLOCKS[first.block] + _GPIOBASE))
            usable = usable and not barred[first.block]
            while usable:
                mine = [one for one in taken[earlier:] if one.block == first.block]
                if len(mine) == count:
                    # A reload frees machines but leaves them running, and they would run our
                    # program. Taking one and giving it back stops it.
                    others = bin(read(_BLOCKS[first.block]) & 15).count("1") > count
                    while others and self._grab(1):
                        others = taken[-1].block >= first.block
                    give_back(taken, sorted(mine, key=lambda one: one.number))
                    self.block, self.offset = first.block, first.offset
                    self.machines = [one.number for one in taken]
                    return True
                if not self._grab(1):
                    give_back(taken, taken[:earlier] + mine)
                    break
        give_back(taken)
        return False

    def stream(self, index: int, loops: bool, swap: bool) -> chip.Stream:
        # Older builds take an interrupt left on a free channel for the end of our first pass.
        chip.write(_DMA_INTR, 0xFFFF & ~(read(_DMA_INTE0) | read(_DMA_INTE1)))
        stream = chip.Stream(self._taken[index].machine, swap)
        if not loops:  # only a write claims a channel; setting the machine up drops this word
            stream.send(bytearray(4))
        return stream

    def _grab(self, size: int) -> bool:
        """Take a machine with no pins, stalled at the first of `size` instructions."""
        one = Placeholder()
        self._taken.append(one)  # first, so that Ctrl-C cannot lose its machine
        # Equal programs would share their space, so the unused bits of `pull` hold a serial number.
        Placeholder.serial = serial = Placeholder.serial + 1
        first = _PULL_BLOCK | serial % 32 << 8
        one.program = array("H", [first] + [0xE020 | serial // 32 % 32] * (size - 1))
        try:
            # Odd thresholds mark the machine. Its enable bit cannot: that may be set since an
            # earlier program, and Wi-Fi's changes at any time.
            one.machine = StateMachine(one.program, 0, wrap=0, pull_threshold=29, push_threshold=19)
        except RuntimeError:
            self._taken.pop()
            return False
        for one.block, base in enumerate(_BLOCKS):
            for one.number in range(4):
                at = base + 0x18 * one.number
                marked = read(at + _SM0_SHIFTCTRL) >> 20 & 1023 == 29 << 5 | 19
                if marked and read(base) >> one.number & 1:
                    chip.write(at + _SM0_SHIFTCTRL, 0)
                    one.offset = read(at + _SM0_EXECCTRL) >> 7 & 31
                    return True
        return True
