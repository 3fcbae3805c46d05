"""CircuitPython 10.2's `rp2pio` (ports/raspberrypi/common-hal/rp2pio), without pins."""

import errno

from rp2040py.peripherals import dma as dma_reg
from rp2040py.peripherals import pio_registers as reg

from tests_host.doubles.chip.rp2040 import CLEAR, DMA, PIO, SET
from tests_host.doubles.fault import Fault
from tests_host.doubles.firmware import CHANNEL_STRIDE, MACHINE_STRIDE, Firmware

_firmware = Firmware.current
_chip = _firmware.chip
_live = []
_JOINS = {"txrx": 0, "tx": 1 << 30, "rx": 1 << 31}
_JMP, _WAIT, _IN, _OUT, _PUSH_PULL, _MOV, _IRQ, _SET = range(8)


def _words(buffer, name, least=0):
    if buffer is None and not least:
        return []
    view = memoryview(buffer)
    if view.nbytes % 2 or not least <= view.nbytes // 2 <= 32:
        raise ValueError(f"{name} size invalid")
    return list(view.cast("B").cast("H"))


def _missing_pin(word):
    kind, operand = word >> 13, word >> 5 & 7
    if kind == _JMP and operand == 6:
        return "jmp_pin"
    if kind == _WAIT and operand & 3 < 2 or kind == _IN and operand == 0:
        return "first_in_pin"
    if kind == _OUT and operand in (0, 4) or kind == _MOV and operand == 0:
        return "first_out_pin"
    if kind == _SET and operand in (0, 4):
        return "first_set_pin"
    return "first_in_pin" if kind == _MOV and word & 7 == 0 else None


def _check(words, auto_pull, auto_push):
    """Refuse what the firmware refuses, and say whether the TX and RX FIFOs are used."""
    for index, word in enumerate(words):
        if pin := _missing_pin(word):
            raise ValueError(f"Missing {pin}. program[{index}] uses a pin")
    kinds, heads = {word >> 13 for word in words}, {word & 0xE0E0 for word in words}
    fifo_ops = {word & 0x80 for word in words if word >> 13 == _PUSH_PULL}
    tx = 0x80 in fifo_ops or auto_pull and _OUT in kinds
    rx = 0 in fifo_ops or auto_push and _IN in kinds
    if _IN in kinds and not (rx or 0xA0C0 in heads):
        raise ValueError("Program does IN without loading ISR")
    if _OUT in kinds and not (tx or 0xA0E0 in heads):
        raise ValueError("Program does OUT without loading OSR")
    return tx, rx


def _in_range(name, value, low, high):
    if not low <= value <= high:
        raise ValueError(f"{name} must be {low}-{high}")
    return value


class _Stream:
    """A DMA channel that an interrupt handler restarts for each pass."""

    def __init__(self, machine, size, swap):
        self._channel = _firmware.claim_channel()
        if self._channel is None:
            raise OSError(errno.EIO, "Input/output error")
        self.size, self.swap = size, swap
        self.pending, self.finished = 0, False
        self._base = DMA + CHANNEL_STRIDE * self._channel
        block, index = divmod(machine, 4)
        ctrl = dma_reg.EN | dma_reg.INCR_READ | dma_reg.BSWAP * swap
        ctrl |= size // 2 << dma_reg.DATA_SIZE_SHIFT | self._channel << dma_reg.CHAIN_TO_SHIFT
        ctrl |= 8 * block + index << dma_reg.TREQ_SEL_SHIFT
        _chip.write(self._base + dma_reg.CHN_WRITE_ADDR, PIO[block] + reg.TXF0 + 4 * index)
        _chip.write(self._base + dma_reg.CHN_AL1_CTRL, ctrl)
        _chip.write(DMA + dma_reg.INTS0, 1 << self._channel)
        _chip.write(DMA + SET + dma_reg.INTE0, 1 << self._channel)
        _firmware.dma_handlers[self._channel] = self.next_pass

    def queue(self, once, loop, loop2):
        self.pending = sum(buffer is not None for buffer in (once, loop, loop2))
        loops = [buffer for buffer in (loop, loop2) if buffer is not None] or [None]
        self._upcoming = [loops[0], loops[-1], loops[0]]
        if once is not None:
            self._upcoming = [once, loops[0], loops[-1]]

    def next_pass(self):
        self._playing, second, third = self._upcoming
        self._upcoming = [second, third, second]
        self.finished = self._playing is None
        self.pending = 0 if self.finished else max(self.pending - 1, 0)
        if not self.finished:
            _chip.write(self._base + dma_reg.CHN_READ_ADDR, _chip.sram.address_of(self._playing))
            _chip.write(self._base + dma_reg.CHN_AL1_TRANS_COUNT_TRIG, len(self._playing))

    def close(self):
        _chip.write(DMA + CLEAR + dma_reg.INTE0, 1 << self._channel)
        _chip.write(DMA + dma_reg.CHAN_ABORT, 1 << self._channel)
        del _firmware.dma_handlers[self._channel], _firmware.channels[self._channel]


class StateMachine:
    def __init__(
        self,
        program,
        frequency,
        *,
        init=None,
        may_exec=None,
        auto_pull=False,
        pull_threshold=32,
        out_shift_right=True,
        auto_push=False,
        push_threshold=32,
        in_shift_right=True,
        wait_for_txstall=True,
        user_interruptible=True,
        exclusive_pin_use=True,
        wrap_target=0,
        wrap=-1,
        offset=-1,
        fifo_type="auto",
    ):
        _firmware.call()
        words, self._init = _words(program, "Program", least=1), _words(init, "Init program")
        tx, rx = _check(words + self._init + _words(may_exec, "may_exec"), auto_pull, auto_push)
        if fifo_type == "auto":
            fifo_type = "tx" if not rx else "txrx" if tx else "rx"
        shift = auto_push << 16 | auto_pull << 17 | in_shift_right << 18 | out_shift_right << 19
        shift |= _in_range("push_threshold", push_threshold, 1, 32) % 32 << 20
        shift |= _in_range("pull_threshold", pull_threshold, 1, 32) % 32 << 25 | _JOINS[fifo_type]
        wrap = _in_range("wrap", wrap, -1, len(words) - 1) % len(words)
        _in_range("wrap_target", wrap_target, 0, len(words) - 1)
        _in_range("frequency", frequency, 0, _chip.sys_hz)
        divider = 256 * _chip.sys_hz // (frequency or _chip.sys_hz)
        divider += bool(256 * _chip.sys_hz % divider)

        self._program = _chip.sram.address_of(program), len(words)
        self._number, self._offset = self._place(words, offset)
        self._block, self._index = divmod(self._number, 4)
        self._frequency = 256 * _chip.sys_hz // divider
        self._stream, self._writing = None, True  # sic: true until a stream has finished
        _live.append(self)

        self._control(CLEAR, 0x001)
        self._set(reg.SM0_CLKDIV, divider << 8 & 0xFFFF_FFFF)
        self._set(reg.SM0_EXECCTRL, wrap + self._offset << 12 | wrap_target + self._offset << 7)
        self._set(reg.SM0_SHIFTCTRL, shift ^ _JOINS["rx"])  # empties the FIFOs
        self._set(reg.SM0_SHIFTCTRL, shift)
        self._set(reg.SM0_PINCTRL, 1 << 26 | 1 << 20)  # the default counts, from GPIO 0
        _firmware.store(PIO[self._block] + reg.FDEBUG, 0x0101_0101 << self._index)
        self._control(SET, 0x110)
        self._execute([self._offset, *self._init])
        self._control(SET, 0x101)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.deinit()

    @property
    def offset(self):
        self._use()
        return self._offset

    @property
    def frequency(self):
        self._use()
        return self._frequency

    @property
    def pending(self):
        self._use()
        return self._stream.pending if self._stream else 0

    pending_write = pending

    @property
    def writing(self):
        self._use()
        return not self._stream.finished if self._stream else self._writing

    @property
    def txstall(self):
        self._use()
        return bool(_chip.read(PIO[self._block] + reg.FDEBUG) & reg.FDEBUG_TXSTALL << self._index)

    def clear_txstall(self):
        self._use()
        _firmware.store(PIO[self._block] + reg.FDEBUG, reg.FDEBUG_TXSTALL << self._index)

    def stop(self):
        self._use()
        self._control(CLEAR, 0x001)

    def restart(self):
        self.stop()
        self._execute([self._offset])
        self._control(SET, 0x010)
        self._execute(self._init)
        self._control(SET, 0x001)

    def run(self, instructions, /):
        self._use()
        self._execute(_words(instructions, "Program"))

    def background_write(self, once=None, *, loop=None, loop2=None, swap=False):
        self._use()
        views = [None if each is None else memoryview(each) for each in (once, loop, loop2)]
        sizes = {view.itemsize for view in views if view is not None}
        if not sizes:
            return
        size = max(sizes)
        if size > 4:
            raise ValueError("Buffer elements must be 4 bytes long or less")
        stream = self._stream
        if len(sizes) > 1 or stream and stream.size != size:
            raise ValueError("Mismatched data size")
        if stream and stream.swap != swap:
            raise ValueError("Mismatched swap flag")
        buffers = [view or None for view in views]
        if stream:
            while stream.pending:
                _firmware.call()
            stream.queue(*buffers)
            if stream.finished:
                stream.next_pass()
        else:
            stream = self._stream = _Stream(self._number, size, bool(swap))
            stream.queue(*buffers)
            pending = stream.pending  # the very first pass counts until it ends
            stream.next_pass()
            stream.pending = pending

    def stop_background_write(self):
        self._use()
        if self._stream:
            self._stream.close()
            self._stream, self._writing = None, not self._stream.finished

    def deinit(self):
        if self not in _live:
            return
        self.stop()
        self._free()

    def _free(self):
        self.stop_background_write()
        _live.remove(self)
        del _firmware.machines[self._number]
        if not any((sm._program, sm._block) == (self._program, self._block) for sm in _live):
            _firmware.unload_program(self._block, self._offset, self._program[1])

    def _place(self, words, origin):
        """The firmware knows a program by its buffer's address and length, and loads it once."""
        for other in sorted(_live, key=lambda other: other._number):
            address, length = other._program
            if length == len(words) and _chip.sram.is_freed(address):
                raise Fault("a loaded program's buffer was freed, so this one may be taken for it")
            if other._program == self._program and origin in (-1, other._offset):
                number = _firmware.claim_machine(other._block)
                if number is not None:
                    return number, other._offset
        placed = _firmware.claim_machine_and_load(words, origin)
        if placed is None:
            raise RuntimeError("All state machines in use")
        return placed

    def _use(self):
        if self not in _live:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        _firmware.call()

    def _control(self, alias, bits):
        _firmware.store(PIO[self._block] + alias, bits << self._index)

    def _set(self, register, value):
        _firmware.store(PIO[self._block] + register + MACHINE_STRIDE * self._index, value)

    def _execute(self, words):
        for word in words:
            self._set(reg.SM0_INSTR, word)


def _reset():
    """The firmware frees each machine, but does not stop it."""
    for machine in list(_live):
        machine._free()


_firmware.resets.append(_reset)
