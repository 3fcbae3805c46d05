"""Registers, state machines and DMA on MicroPython for RP2040 and RP2350."""

import sys
from array import array

import rp2
from machine import Pin, freq, mem32
from uctypes import addressof

from ledwave.ports import const

if False:
    from typing import Any

_READ_ADDR = const(0x00)
_WRITE_ADDR = const(0x04)
_AL1_CTRL = const(0x10)
_AL3_READ_ADDR_TRIG = const(0x3C)
_GPIOBASE = const(0x168)
_UNPACED = const(0x3F)

_RP2350 = mem32[0x40000000] >> 12 & 0xFFFF == 4  # the part number in CHIP_ID
_BUSY = 1 << (26 if _RP2350 else 24)
# 1.26 added an offset for the third block to a program's list, and made that block work.
_THREE_OFFSETS = sys.implementation.version[:2] >= (1, 26)
# Before 1.25 Wi-Fi fails to start if block 1 has room but no machine, and none can be given back.
_SPARE_FOR_WIFI = sys.implementation.version[:2] < (1, 25) and hasattr(Pin.board, "WL_GPIO0")
GPIO0_CTRL = 0x40028004 if _RP2350 else 0x40014004


def frequency() -> int:
    hertz: Any = freq()
    return int(hertz)


def read(address: int) -> int:
    return mem32[address]


def write(address: int, value: int) -> None:
    mem32[address] = value


def gpio(pin: "Any") -> int:
    name = repr(pin).split(",")[0].rstrip(")")
    return int(name[8:]) if name.startswith("Pin(GPIO") else -1


def set_function(gpio: int, function: int) -> None:
    mem32[GPIO0_CTRL + 8 * gpio] = function


def _channel(number: int) -> int:
    return 0x50000000 + 0x40 * number


def _abort(*numbers: int) -> None:
    # An abort can fire CHAIN_TO (RP2350-E5), so first each is disabled and chained to itself.
    for number in numbers:
        mem32[_channel(number) + _AL1_CTRL] = number << (13 if _RP2350 else 11)
    abort = 0x50000464 if _RP2350 else 0x50000444
    for number in numbers:
        mem32[abort] = 1 << number
        while mem32[abort]:
            pass


class Claim:
    """State machines and program space in one PIO block."""

    def __init__(self) -> None:
        self._program: list[Any] = [None, -1]
        self._streams: list[Stream] = []
        self.block = 0

    def take(self, count: int, size: int) -> bool:
        # From the top down, as the SDK does: programs that name a machine tend to name 0.
        offsets = [-1] * (3 if _THREE_OFFSETS else 2)
        self._program = [array("H", [0] * size)] + offsets + [0, 0, None, None, None]
        for self.block in range(2 if _RP2350 and _THREE_OFFSETS else 1, -1, -1):
            base = 0x50200000 + (self.block << 20)
            busy = mem32[base] | (_SPARE_FOR_WIFI and self.block == 1)
            idle = [machine for machine in (3, 2, 1, 0) if not busy >> machine & 1]
            if len(idle) < count or _RP2350 and mem32[base + _GPIOBASE]:
                continue
            try:
                rp2.PIO(self.block).add_program(self._program)  # type: ignore[arg-type]
            except OSError:
                continue
            self.offset = self._program[1 + self.block]
            if self._take_machines(idle, count):
                return True
            self.release()
        return False

    def stream(self, index: int, loops: bool, swap: bool) -> "Stream":
        machine = self.machines[index]
        stream = Stream(0x50200010 + (self.block << 20) + 4 * machine, 8 * self.block + machine)
        self._streams.append(stream)
        stream.take(loops, swap)
        return stream

    def release(self) -> None:
        while self._streams:
            self._streams[-1].release()
            self._streams.pop()
        if self._program[1 + self.block] >= 0:
            rp2.PIO(self.block).remove_program(self._program)  # type: ignore[arg-type]

    def _take_machines(self, idle: "list[int]", count: int) -> bool:
        self.machines: list[int] = []
        for machine in idle:
            try:
                rp2.StateMachine(4 * self.block + machine)  # type: ignore[call-arg]
            except ValueError:  # C code, such as Wi-Fi, has it
                continue
            self.machines.insert(0, machine)
            if len(self.machines) == count:
                return True
        return False


class Stream:
    """DMA into a FIFO, from buffers of whole 32-bit words. To loop, a second channel rewinds it."""

    def __init__(self, fifo: int, request: int) -> None:
        self.playing: Any = None
        self.sent = 0  # buffers
        self._leaving: Any = None  # kept alive while DMA may still be reading it
        self._fifo = fifo
        self._request = request
        self._channels: list[Any] = []
        self._next = array("I", [0])  # where the second channel rewinds to; 0 until `loop`

    def take(self, loops: bool, swap: bool) -> None:
        self._swap = swap
        # Before 1.27 a soft reset leaves transfers waiting, on any channel, to feed this FIFO.
        for number in range(16 if _RP2350 else 12):
            base = _channel(number)
            if mem32[base + _WRITE_ADDR] == self._fifo and mem32[base + _AL1_CTRL] & _BUSY:
                _abort(number)
        for _ in range(1 + loops):
            try:
                self._channels.append(rp2.DMA())
            except OSError:
                raise RuntimeError("no DMA channel is free; deinit() another DMA user first")
            _abort(self._channels[-1].channel)
        self._read_address = _channel(self._channels[0].channel) + _READ_ADDR
        self._once = self._control(0, 0)

    def send(self, buffer: "Any") -> None:
        """Play a bytearray once. The stream must not be busy."""
        self.playing = buffer
        self.sent += 1
        self._trigger(buffer, len(buffer), self._once)

    def loop(self, buffer: "Any") -> None:
        """Repeat a buffer for good. A later one, of the same size, follows at the end of a pass."""
        begun = self._next[0]
        self._leaving, self.playing = self.playing if begun else None, buffer
        self._next[0] = addressof(buffer)
        if not begun:
            data, rewind = self._channels
            self._size = len(buffer) * (1 if isinstance(buffer, bytearray) else 4)
            target = _channel(data.channel) + _AL3_READ_ADDR_TRIG
            rewind.config(read=self._next, write=target, count=1, ctrl=self._control(1, 1))
            self._trigger(buffer, self._size, self._control(0, 1))

    def busy(self) -> bool:
        """Whether DMA is still reading what was sent once, or the loop before the latest."""
        if self._next[0]:
            return not 0 < mem32[self._read_address] - self._next[0] < self._size
        return bool(self._channels[0].active())

    def release(self) -> None:
        _abort(*[channel.channel for channel in self._channels])  # close() does not, before 1.27
        while self._channels:
            self._channels.pop().close()
        self.playing = self._leaving = None

    def _trigger(self, buffer: "Any", size: int, control: int) -> None:
        data = self._channels[0]
        data.config(read=buffer, write=self._fifo, count=size // 4, ctrl=control, trigger=True)

    def _control(self, index: int, chain_to: int) -> int:
        # The ring and chain fields are spelt out: their defaults are wrong on RP2350 before 1.26.
        control: int = self._channels[index].pack_ctrl(
            high_pri=True,
            inc_read=index == 0,
            inc_write=False,
            bswap=self._swap and index == 0,
            treq_sel=_UNPACED if index else self._request,
            chain_to=self._channels[chain_to].channel,
            ring_size=0,
            ring_sel=False,
        )
        return control
