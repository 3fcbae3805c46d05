"""rp2040py's PIO block, with mended machines and without its own scheduler."""

from rp2040py.peripherals import pio_registers as reg
from rp2040py.peripherals._pio import RPPIO

from tests_host.doubles.chip.state_machine import Machine, pin_mask
from tests_host.doubles.fault import Fault


class Pio(RPPIO):
    def __init__(self, chip, index):
        super().__init__(chip, f"PIO{index}", 0, index)
        self.machines = [Machine(chip, self, number) for number in range(4)]
        self._raising = self._clearing = 0

    @property
    def gpio_values(self):
        """Mend: inputs pass a two-stage synchroniser unless it is bypassed (3.5.6.3)."""
        cycle, inputs = self.rp2040.now - 1, self.rp2040.gpio.inputs
        bypass = self.input_sync_bypass
        return inputs(cycle - 2) & ~bypass | inputs(cycle) & bypass

    def write_flags(self, raise_=0, clear=0):
        """Mend: a machine's write to the IRQ flags takes effect as the cycle ends."""
        self._raising |= raise_
        self._clearing |= clear
        self.rp2040.flags_written = True

    def commit_flags(self):
        if self._raising or self._clearing:
            self.irq = self.irq & ~self._clearing | self._raising
            self._raising = self._clearing = 0
            self.irq_updated()

    def write_uint32(self, offset, value):
        if reg.TXF0 <= offset <= reg.TXF3:
            machine = self.machines[(offset - reg.TXF0) // 4]
            if machine.tx_fifo.full:
                raise Fault(f"a word was lost: {self.name}'s TX FIFO {machine.index} is full")
            machine.write_fifo(value)
            return
        self._wake_all()  # so that the time until now is counted with the old settings
        self.rx_stall = 0  # mend: only a stall that goes on sets its flag again
        if offset == reg.CTRL:
            self._control(value)
        else:
            super().write_uint32(offset, value)
        self._wake_all()
        for machine in self.machines:
            rivals = (other for other in self.machines if other is not machine and other.live)
            machine.shares_side_set = any(other.pins & machine.side_pins for other in rivals)
        self.rp2040.list_machines()

    def pin_values_changed(self, value, first_pin, count):
        self.pin_values &= ~pin_mask(-1, first_pin, count)
        self.pin_values |= pin_mask(value, first_pin, count)
        self.rp2040.pins_written = True

    def pin_directions_changed(self, value, first_pin, count):
        self.pin_directions &= ~pin_mask(-1, first_pin, count)
        self.pin_directions |= pin_mask(value, first_pin, count)
        self.rp2040.gpio.update()

    def check_interrupts(self):
        """No processor listens to PIO's interrupts."""

    def warn(self, message):
        raise Fault(f"{self.name}: {message}")

    error = warn

    def _control(self, value):
        for number, machine in enumerate(self.machines):
            machine.enabled = bool(value & 0x001 << number)
            if value & 0x010 << number:
                machine.restart()
            if value & 0x100 << number:
                machine.clk_div_restart()

    def _wake_all(self):
        for machine in self.machines:
            machine.wake()
