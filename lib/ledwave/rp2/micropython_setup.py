"""Claims state machines and DMA channels on MicroPython. See `rp2.setup.Firmware`."""

from array import array

import rp2
from machine import Pin, mem32
from uctypes import addressof

from ledwave.rp2 import micropython as chip
from ledwave.values import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backend import Held

SET_UP_ONLY = ONE_STAGE_ONLY = True

_DMA = const(0x50000000)
_CHANNEL_STRIDE = const(0x40)
_WRITE_ADDR = const(0x04)
_AL1_CTRL = const(0x10)
_AL3_READ_ADDR_TRIG = const(0x3C)
_GPIOBASE = const(0x168)
_UNPACED = const(0x3F)


def in_sram(buffer: bytearray) -> bool:
    return addressof(buffer) >= 0x20000000


def gpio(pin: "Any") -> int:
    name = repr(pin).split(",")[0].rstrip(")")
    return int(name[8:]) if name.startswith("Pin(GPIO") else -1


class Claim:
    def __init__(self, held: "Held") -> None:
        self.held = held

    def take(self, count: int, size: int, barred: "Sequence[object]") -> bool:
        # In older builds Wi-Fi fails to start if block 1 has room but no machine, and a machine
        # cannot be given back. Nothing tells those builds apart, so one is left for it if possible.
        if hasattr(Pin.board, "WL_GPIO0") and self._take(count, size, barred, 1):
            return True
        return self._take(count, size, barred, 0)

    def _take(self, count: int, size: int, barred: "Sequence[object]", spare: int) -> bool:
        # From the top down, as the SDK does: programs that name a machine tend to name 0.
        for self.block in range(1 + chip.RP2350, -1, -1):
            base = 0x50200000 + (self.block << 20)
            busy = mem32[base] | (spare and self.block == 1)
            idle = [machine for machine in (3, 2, 1, 0) if not busy >> machine & 1]
            if len(idle) < count or chip.RP2350 and mem32[base + _GPIOBASE]:
                continue
            pio: Any = rp2.PIO(self.block)
            program = None if barred[self.block] else self._reserve(pio, size)
            if not program:
                continue
            self.offset = program[1 + self.block]
            self.machines: list[int] = []
            for machine in idle:
                try:
                    rp2.StateMachine(4 * self.block + machine)  # type: ignore[call-arg]
                except ValueError:  # C code, such as Wi-Fi, has it
                    continue
                self.machines.insert(0, machine)
                if len(self.machines) == count:
                    return True
            pio.remove_program(program)
            self.held.pop()
        return False

    def _reserve(self, pio: "Any", size: int) -> "Any":
        """A program is a list with an offset for each block. Older builds lack the third."""
        for blocks in (3, 2) if self.block < 2 else (3,):
            program = [array("H", [0] * size)] + [-1] * blocks + [0, 0, None, None, None]  # type: ignore[operator]
            try:
                pio.add_program(program)
                self.held.append((pio.remove_program, program))
                return program
            except (OSError, ValueError):  # no room, or the list has another length here
                pass
        return None

    def stream(self, index: int, loops: bool, swap: bool) -> chip.Stream:
        machine = self.machines[index]
        fifo = 0x50200010 + (self.block << 20) + 4 * machine
        # Before 1.27 a soft reset leaves transfers waiting, on any channel, to feed this FIFO.
        for number in range(16 if chip.RP2350 else 12):
            base = _DMA + _CHANNEL_STRIDE * number
            is_busy = mem32[base + _AL1_CTRL] >> (26 if chip.RP2350 else 24) & 1
            if is_busy and mem32[base + _WRITE_ADDR] == fifo:
                chip.abort([number])
        channels: list[Any] = []
        streams: list[chip.Stream] = []  # keeps DMA's buffers alive until it has stopped
        self.held += [(streams.clear,), (chip.close, channels)]
        for _ in range(1 + loops):
            try:
                channels.append(rp2.DMA())
            except OSError:
                raise RuntimeError("no DMA channel is free; deinit() another DMA user first")
            chip.abort([channels[-1].channel])

        def pack_ctrl(index: int, chain_to: "Any") -> "Any":
            # On RP2350 the defaults of the ring and chain fields are wrong before 1.26.
            return channels[index].pack_ctrl(
                high_pri=True,
                inc_read=index == 0,
                inc_write=False,
                bswap=swap and index == 0,
                treq_sel=_UNPACED if index else 8 * self.block + machine,
                chain_to=chain_to.channel,
                ring_size=0,
                ring_sel=False,
            )

        data, rewind, start = channels[0], channels[-1], array("I", [0])
        data.config(write=fifo)
        if loops:
            target = _DMA + _CHANNEL_STRIDE * data.channel + _AL3_READ_ADDR_TRIG
            rewind.config(read=start, write=target, count=1, ctrl=pack_ctrl(1, rewind))
        streams.append(chip.Stream(data, [pack_ctrl(0, one) for one in channels], start))
        return streams[0]
