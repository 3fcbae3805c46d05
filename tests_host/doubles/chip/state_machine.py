"""rp2040py's state machine, with the timing of sections 3.4 and 3.5.

rp2040py shifts, moves and tests; this class decides in which cycle, because rp2040py
- ends a stall outside the machine's own cycle, and drives side-set only as the stall begins;
- shows an IRQ flag to higher-numbered machines in the cycle that writes it;
- runs the payload of `out exec` and `mov exec` a cycle early, and cannot stall it;
- autopulls only at the next `out`, and pulls where `pull` should do nothing;
- advances the program counter when a stalled forced instruction completes.

To save time, a delay is one jump of `due`, and a stalled machine sleeps until it is woken.
"""

from collections import deque

from rp2040py.peripherals import pio_registers as reg

# The compiled twin of this class cannot be mended.
from rp2040py.peripherals._state_machine import StateMachine

from tests_host.doubles.fault import Fault

NEVER = 1 << 62
_WORD = 0xFFFF_FFFF
_JMP, _WAIT, _IN, _OUT, _PUSH_PULL, _MOV, _IRQ, _SET = range(8)
_NOP, _MOV_OSR_X = 0xA042, 0xA0E1
_JOIN_TX, _JOIN_RX = 1 << 30, 1 << 31
_STICKY_OR_INLINE_ENABLE = 3 << 17
_FIELDS = "push_threshold pull_threshold set_count out_count in_base set_base out_base jmp_pin"

# A stall is for one cycle, or until a FIFO, a flag or a register changes.
_RETRY, _SLEEP = 1, 2


def pin_mask(value, base, count):
    """`count` bits of `value`, moved to `base`. Mend: pin numbers wrap after 31."""
    moved = (value & (1 << count) - 1) << base
    return (moved | moved >> 32) & _WORD


class _Fifo(deque):
    push, pull, item_count = deque.append, deque.popleft, property(len)
    empty = property(lambda self: not self)
    full = property(lambda self: len(self) == self.maxlen)


class Machine(StateMachine):
    # Plain attributes hide rp2040py's properties, which decode a register on every use.
    push_threshold = pull_threshold = set_count = out_count = 0
    in_base = set_base = out_base = jmp_pin = 0
    sideset_count = 0  # stays 0: side-set is done here

    def __init__(self, chip, pio, index):
        super().__init__(chip, pio, index)
        self.output_shift_count = 32  # mend: the OSR is empty at reset
        self.due = NEVER  # the next system cycle in which to step
        self.shares_side_set = False
        self._tick = 0  # the divider's next pulse, in 1/256 cycles
        self._delay = self._skipped = 0  # ticks still to count, and ticks that `_tick` jumped
        self.forced = self._payload = None
        self._raised_irq = False
        self._join_fifos()
        self._configure()

    def step(self):
        if self.forced is not None:
            self._step_forced()
            return
        stall = None
        if self._delay:
            self._delay -= 1
        elif self._payload is None:
            pc = self.pc
            self.pc = self._next_pc[pc]
            stall = self._attempt(self.pio.instructions[pc])
            if stall:
                self.pc = pc
        else:
            payload, self._payload = self._payload, None
            stall = self._attempt(payload)
            if stall:
                self._payload = payload

        if self.output_shift_count < self._refill_at or self._refill():
            self._skipped, self._delay = self._delay, 0
        else:
            self._skipped = 0  # autopull must look again in every tick of the delay
        self._tick += (1 + self._skipped) * self.div_fp
        self.due = NEVER if stall == _SLEEP and not self.shares_side_set else self._tick >> 8

    def wake(self):
        """Catch up with the present, and step again at the next chance."""
        ticks_ahead = min((self._tick - (self.rp2040.now << 8)) // self.div_fp, self._skipped)
        self._tick -= ticks_ahead * self.div_fp
        self._delay, self._skipped = self._delay + max(ticks_ahead, 0), 0
        if self.forced is not None:
            self.due = self.rp2040.now
        else:
            self.due = self._tick >> 8 if self.enabled else NEVER

    @property
    def live(self):
        return self.enabled or self.forced is not None

    def check_wait(self):
        if self.due == NEVER:
            self.wake()

    def restart(self):
        super().restart()
        self.forced = self._payload = None
        self._delay, self._raised_irq = 0, False

    def clk_div_restart(self):
        self._tick = self.rp2040.now << 8

    def read_uint32(self, offset):
        value = super().read_uint32(offset)
        if offset + reg.SM0_CLKDIV == reg.SM0_EXECCTRL and self.forced is not None:
            value |= reg.EXECCTRL_EXEC_STALLED
        return value

    def write_uint32(self, offset, value):
        if offset + reg.SM0_CLKDIV == reg.SM0_INSTR:
            self.forced, self._raised_irq = value & 0xFFFF, False
            return
        before = self.shift_ctrl
        super().write_uint32(offset, value)
        if (before ^ self.shift_ctrl) & (_JOIN_TX | _JOIN_RX):
            self._join_fifos()
        self._configure()

    @property
    def in_pins(self):
        levels = self.pio.gpio_values
        return (levels << 32 | levels) >> self.in_base & _WORD

    def set_out_pins(self, value):
        pio = self.pio
        moved = value << self.out_base
        pio.pin_values ^= (pio.pin_values ^ (moved | moved >> 32)) & self._out_pins
        self.rp2040.pins_written = True

    def set_mov_destination(self, destination, value):
        if destination == 4:
            self._payload = value & 0xFFFF
        else:
            super().set_mov_destination(destination, value)

    def _join_fifos(self):
        """Mend: rp2040py has no joins. A change of join empties both FIFOs."""
        extra = 4 * (bool(self.shift_ctrl & _JOIN_TX) - bool(self.shift_ctrl & _JOIN_RX))
        self.tx_fifo, self.rx_fifo = _Fifo(maxlen=4 + extra), _Fifo(maxlen=4 - extra)
        self._update_dma_tx()
        self._update_dma_rx()

    def _configure(self):
        if self.exec_ctrl & _STICKY_OR_INLINE_ENABLE:
            raise Fault("OUT_STICKY and INLINE_OUT_EN are not modelled")
        for name in _FIELDS.split():
            setattr(self, name, getattr(StateMachine, name).fget(self))
        self._next_pc = [*range(1, 32), 0]
        self._next_pc[self.wrap_top] = self.wrap_bottom
        self._refill_at = self.pull_threshold if self.shift_ctrl & reg.SHIFTCTRL_AUTOPULL else 33
        self._side_bits = self.pin_ctrl >> 29
        self._side_count = max(self._side_bits - bool(self.exec_ctrl & reg.EXECCTRL_SIDE_EN), 0)
        self.side_pins = pin_mask(-1, self.sideset_base, self._side_count)
        self._out_pins = pin_mask(-1, self.out_base, self.out_count)
        self.pins = self.side_pins | self._out_pins | pin_mask(-1, self.set_base, self.set_count)
        self._decoded = {}

    def _decode(self, opcode):
        field, delay_bits = opcode >> 8 & 31, 5 - self._side_bits
        side = None
        if self._side_count and (field & 16 or not self.exec_ctrl & reg.EXECCTRL_SIDE_EN):
            side = pin_mask(field >> delay_bits, self.sideset_base, self._side_count)
        handlers = {
            _JMP: self._jmp,
            _WAIT: self._wait,
            _IN: self._in,
            _OUT: self._out,
            _PUSH_PULL: self._pull if opcode & 0x80 else self._push,
            _IRQ: self._irq,
        }
        bare = opcode & 0xE0FF
        handler = None if bare == _NOP else handlers.get(opcode >> 13, self.execute_instruction)
        self._decoded[opcode] = handler, bare, side, field & (1 << delay_bits) - 1
        return self._decoded[opcode]

    def _attempt(self, opcode):
        handler, bare, side, delay = self._decoded.get(opcode) or self._decode(opcode)
        stall = handler and handler(bare)
        if side is not None:
            pio = self.pio
            if self.exec_ctrl & reg.EXECCTRL_SIDE_PINDIR:
                pio.pin_directions = pio.pin_directions & ~self.side_pins | side
                self.rp2040.gpio.update()
            elif pio.pin_values & self.side_pins != side:
                pio.pin_values = pio.pin_values & ~self.side_pins | side
                self.rp2040.pins_written = True
        if not stall and self._payload is None:  # 3.4.5.2: `out exec` loses its own delay
            self._delay = delay
        return stall

    def _step_forced(self):
        """3.5.7: it ignores the divider and its own delay, and runs on a stopped machine too."""
        self._payload = None
        stall = self._attempt(self.forced)
        if not stall:
            self.forced, self._payload = self._payload, None
        if self.output_shift_count >= self._refill_at:
            self._refill()
        self.wake()
        self._delay = 0
        if stall == _SLEEP and not self.shares_side_set:
            self.due = NEVER

    def _refill(self):
        """3.5.4.2: autopull acts in any cycle that leaves the OSR empty."""
        if not self.tx_fifo:
            return False
        self.output_shift_reg, self.output_shift_count = self.tx_fifo.pull(), 0
        self._update_dma_tx()
        return True

    def _stall_on(self, flag):
        self.pio.fdebug |= flag << self.index
        return _SLEEP

    def _jmp(self, opcode):
        condition = opcode >> 5
        if self._jmp_pin_is_high() if condition == 6 else self.jmp_condition(condition):
            self.pc = opcode & 31

    def _jmp_pin_is_high(self):
        return self.pio.gpio_values >> self.jmp_pin & 1

    def _wait(self, opcode):
        level, source, index = opcode >> 7 & 1, opcode >> 5 & 3, opcode & 31
        if source != 2:
            gpio = (index + self.in_base * source) % 32
            return None if self.pio.gpio_values >> gpio & 1 == level else _RETRY
        flag = reg.irq_index(index, self.index)
        if self.pio.irq >> flag & 1 != level:
            return _SLEEP
        if level:
            self.pio.write_flags(clear=1 << flag)
        return None

    def _irq(self, opcode):
        flag = 1 << reg.irq_index(opcode & 31, self.index)
        if opcode & 0x40:
            self.pio.write_flags(clear=flag)
        elif self._raised_irq:
            self._raised_irq = bool(self.pio.irq & flag)
        else:
            self.pio.write_flags(raise_=flag)
            self._raised_irq = bool(opcode & 0x20)
        return _SLEEP if self._raised_irq else None

    def _in(self, opcode):
        fills = self.input_shift_count + (opcode & 31 or 32) >= self.push_threshold
        if fills and self.shift_ctrl & reg.SHIFTCTRL_AUTOPUSH and self.rx_fifo.full:
            return self._stall_on(reg.FDEBUG_RXSTALL)
        self.execute_instruction(opcode)
        self.input_shift_reg &= _WORD  # mend: a left shift outgrows 32 bits
        return None

    def _out(self, opcode):
        if self.output_shift_count >= self._refill_at:
            return _RETRY if self.tx_fifo else self._stall_on(reg.FDEBUG_TXSTALL)
        self.out_instruction(opcode & 0xFF)
        # Mends: a left shift outgrows 32 bits, and a shift by 32 leaves the OSR as it was.
        self.output_shift_reg &= _WORD if opcode & 31 else 0
        if self.exec_valid:
            self.exec_valid, self._payload = False, self.exec_opcode & 0xFFFF
        return None

    def _push(self, opcode):
        if opcode & 0x40 and self.input_shift_count < self.push_threshold:
            return None
        if opcode & 0x20 and self.rx_fifo.full:
            return self._stall_on(reg.FDEBUG_RXSTALL)
        return self.execute_instruction(opcode & ~0x60)

    def _pull(self, opcode):
        if opcode & 0x40 and self.output_shift_count < self.pull_threshold:
            return None
        if self.shift_ctrl & reg.SHIFTCTRL_AUTOPULL and not self.output_shift_count:
            return None
        if self.tx_fifo:
            return self.execute_instruction(opcode & ~0x40)
        if opcode & 0x20:
            return self._stall_on(reg.FDEBUG_TXSTALL)
        return self.execute_instruction(_MOV_OSR_X)
