"""MicroPython's `rp2` up to 1.26 (ports/rp2/rp2_pio.c and rp2_dma.c), without StateMachine.init."""

import errno

import uctypes
from rp2040py.peripherals import dma as dma_reg

from tests_host.doubles.chip import rp2040
from tests_host.doubles.firmware import CHANNEL_STRIDE, USER, Firmware

_firmware = Firmware.current
_PROGRAM_ITEMS = 9 if _firmware.version >= (1, 26) else 8
_CLOSED = 0xFF

# Name: (lowest bit, width, default).
_CTRL_FIELDS = {
    "enable": (0, 1, 1),
    "high_pri": (1, 1, 0),
    "size": (2, 2, 2),
    "inc_read": (4, 1, 1),
    "inc_write": (5, 1, 1),
    "ring_size": (6, 4, 0),
    "ring_sel": (10, 1, 0),
    "chain_to": (11, 4, 0),
    "treq_sel": (15, 6, 0x3F),
    "irq_quiet": (21, 1, 1),
    "bswap": (22, 1, 0),
    "sniff_en": (23, 1, 0),
    "write_err": (29, 1, 0),
    "read_err": (30, 1, 0),
}
# Name: (its plain register, the alias that triggers).
_SETTINGS = {
    "read": (dma_reg.CHN_READ_ADDR, dma_reg.CHN_AL3_READ_ADDR_TRIG),
    "write": (dma_reg.CHN_WRITE_ADDR, dma_reg.CHN_AL2_WRITE_ADDR_TRIG),
    "count": (dma_reg.CHN_TRANS_COUNT, dma_reg.CHN_AL1_TRANS_COUNT_TRIG),
    "ctrl": (dma_reg.CHN_AL1_CTRL, dma_reg.CHN_CTRL_TRIG),
}


def _words(program):
    if len(program) != _PROGRAM_ITEMS:
        raise ValueError(f"requested length {_PROGRAM_ITEMS} but object has length {len(program)}")
    return memoryview(program[0]).cast("B").cast("H")


class PIO:
    def __init__(self, id, /):
        if id not in (0, 1):
            raise ValueError("invalid PIO")
        self._block = id

    def add_program(self, program, /):
        _firmware.call()
        offset = _firmware.load_program(self._block, _words(program))
        if offset is None:
            raise OSError(errno.ENOMEM, "ENOMEM")
        program[1 + self._block] = offset

    def remove_program(self, program=None, /):
        _firmware.call()
        offset, length = 0, 32
        if program is not None:
            length, offset = len(_words(program)), program[1 + self._block]
            if offset < 0:
                raise ValueError("prog not in instruction memory")
            program[1 + self._block] = -1
        _firmware.unload_program(self._block, offset, length)


class StateMachine:
    def __init__(self, id, /):
        _firmware.call()
        if not 0 <= id < 8:
            raise ValueError("invalid StateMachine")
        if _firmware.machines.setdefault(id, USER) != USER:
            raise ValueError("StateMachine claimed by external resource")
        self._ctrl, self._bit = rp2040.PIO[id // 4], 1 << id % 4

    def active(self, value=None, /):
        if value is not None:
            _firmware.store(self._ctrl + (rp2040.SET if value else rp2040.CLEAR), self._bit)
        return bool(_firmware.read(self._ctrl) & self._bit)


class _Registers:
    def __init__(self, address):
        self.registers_at = address

    def __len__(self):
        return 16

    def __getitem__(self, index):
        words = range(self.registers_at, self.registers_at + CHANNEL_STRIDE, 4)
        if isinstance(index, slice):
            return _Registers(words[index].start)
        return _firmware.read(words[index])

    def __setitem__(self, index, value):
        _firmware.write(self.registers_at + 4 * range(16)[index], value & 0xFFFF_FFFF)


def _setting(name):
    return property(
        lambda self: _firmware.read(self._open() + _SETTINGS[name][0]),
        lambda self, value: self.config(**{name: value}),
    )


class DMA:
    """It has no finaliser, so that a channel that is dropped unclosed shows as claimed."""

    __slots__ = ("_channel",)
    read, write, count, ctrl = map(_setting, _SETTINGS)

    def __init__(self):
        _firmware.call()
        self._channel = _firmware.claim_channel()
        if self._channel is None:
            raise OSError(errno.EBUSY, "EBUSY")

    @property
    def channel(self):
        return self._channel

    @property
    def registers(self):
        return _Registers(self._open())

    def config(self, *, read=None, write=None, count=None, ctrl=None, trigger=False):
        base = self._open()
        values = zip(_SETTINGS.values(), (read, write, count, ctrl), strict=True)
        given = [(aliases, value) for aliases, value in values if value is not None]
        for place, (aliases, value) in enumerate(given, 1):
            number = value if isinstance(value, int) else uctypes.addressof(value)
            alias = aliases[bool(trigger) and place == len(given)]
            _firmware.store(base + alias, number & 0xFFFF_FFFF)
        if trigger and not given:
            self.active(True)
        _firmware.call()

    def active(self, value=None, /):
        base = self._open()
        if value is not None:
            register = dma_reg.MULTI_CHAN_TRIGGER if value else dma_reg.CHAN_ABORT
            _firmware.store(rp2040.DMA + register, 1 << self._channel)
        return bool(_firmware.read(base + dma_reg.CHN_AL1_CTRL) & dma_reg.BUSY)

    def pack_ctrl(self, *, default=None, **fields):
        if default is None:
            default = sum(value << shift for shift, _, value in _CTRL_FIELDS.values())
            fields.setdefault("chain_to", self._channel & 15)
        for name, value in fields.items():
            if name not in _CTRL_FIELDS:
                raise TypeError(name)
            shift, width, _ = _CTRL_FIELDS[name]
            if value >> width:
                raise ValueError("bad field value")
            default = default & ~((1 << width) - 1 << shift) | value << shift
        return default

    def close(self):
        """Only gives up the claim: before 1.27, a transfer goes on."""
        _firmware.call()
        _firmware.channels.pop(self._channel, None)
        self._channel = _CLOSED

    def _open(self):
        if self._channel == _CLOSED:
            raise ValueError("channel closed")
        return rp2040.DMA + CHANNEL_STRIDE * self._channel


def _soft_reset():
    """Machines halt and claims end. Pins keep their levels, and DMA goes on."""
    for number, owner in _firmware.machines.items():
        if owner == USER:
            StateMachine(number).active(False)
    for holders in (_firmware.machines, _firmware.words, _firmware.channels):
        for number in [number for number, owner in holders.items() if owner == USER]:
            del holders[number]


_firmware.resets.append(_soft_reset)
