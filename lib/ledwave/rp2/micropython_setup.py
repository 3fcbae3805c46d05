"""Claims state machines and DMA channels on MicroPython. See `rp2.setup.Firmware`."""

import sys
from array import array

import rp2
from machine import Pin, freq, mem32

from ledwave.rp2 import micropython as chip
from ledwave.values import const

if False:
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


def frequency() -> int:
    hertz: Any = freq()
    return int(hertz)


def gpio(pin: "Any") -> int:
    name = repr(pin).split(",")[0].rstrip(")")
    return int(name[8:]) if name.startswith("Pin(GPIO") else -1


class Claim:
    def __init__(self, held: "Held") -> None:
        self.held = held

    def take(self, count: int, size: int) -> bool:
        version = sys.implementation.version[:2]
        # 1.26 added an offset for the third block to a program's list, and made that block work.
        offsets = [-1] * (3 if version >= (1, 26) else 2)
        # Before 1.25 Wi-Fi fails to start if block 1 has room but no machine, and a machine cannot
        # be given back. So one is left for it.
        spare = version < (1, 25) and hasattr(Pin.board, "WL_GPIO0")
        program: list[Any] = [array("H", [0] * size)] + offsets + [0, 0, None, None, None]
        # From the top down, as the SDK does: programs that name a machine tend to name 0.
        for self.block in range(len(offsets) - 1 if chip.RP2350 else 1, -1, -1):
            base = 0x50200000 + (self.block << 20)
            busy = mem32[base] | (spare and self.block == 1)
            idle = [machine for machine in (3, 2, 1, 0) if not busy >> machine & 1]
            if len(idle) < count or chip.RP2350 and mem32[base + _GPIOBASE]:
                continue
            pio: Any = rp2.PIO(self.block)
            try:
                pio.add_program(program)
                self.held.append((pio.remove_program, program))
            except OSError:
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
