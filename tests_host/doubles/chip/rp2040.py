"""The bus and the clock that join SRAM, GPIO, PIO and DMA."""

from math import gcd
from operator import attrgetter

from rp2040py.peripherals.peripheral import atomic_update

from tests_host.doubles.chip import gpio, pwm, sram
from tests_host.doubles.chip.dma import Dma
from tests_host.doubles.chip.pio import Pio
from tests_host.doubles.chip.state_machine import NEVER
from tests_host.doubles.fault import Fault

SYSINFO, IO_BANK, PADS, SIO = 0x4000_0000, 0x4001_4000, 0x4001_C000, 0xD000_0000
DMA, PIO = 0x5000_0000, (0x5020_0000, 0x5030_0000)
SET, CLEAR = 0x2000, 0x3000
_CHIP_ID = 0x2000_2927  # revision 2, part 2, Raspberry Pi
_REPLICATE = {1: 0x0101_0101, 2: 0x0001_0001, 4: 1}
_due = attrgetter("due")


class _Alarm:
    def __init__(self, chip, ring):
        self._chip, self.ring, self.due = chip, ring, NEVER

    def set(self, cycle):
        """Ring in `cycle`, unless set already."""
        chip = self._chip
        if self not in chip.alarms:
            self.due = cycle
            chip.alarms.append(self)
            chip.alarm_due = min(chip.alarm_due, cycle)

    def cancel(self):
        chip = self._chip
        if self in chip.alarms:
            chip.alarms.remove(self)
            chip.alarm_due = min(map(_due, chip.alarms), default=NEVER)


class Rp2040:
    """Also stands in for rp2040py's RP2040 and its clock, towards that library's PIO and DMA."""

    def __init__(self, sys_hz):
        self.sys_hz = sys_hz
        self.now = 0  # the first cycle that has not begun
        self.clock = self
        self.alarms, self.alarm_due = [], NEVER
        self.pins_written = self.flags_written = False
        self.sram = sram.Sram()
        self.dma = Dma(self)
        self.pio = Pio(self, 0), Pio(self, 1)
        self.gpio = gpio.Gpio(self)
        self.pwm = [pwm.Slice(self, number) for number in range(pwm.SLICES)]
        self._blocks = {DMA: self.dma, PIO[0]: self.pio[0], PIO[1]: self.pio[1]}
        self._machines = []

    def cycles(self, seconds):
        return round(seconds * self.sys_hz)

    def nanoseconds(self, cycles):
        common = gcd(10**9, self.sys_hz)  # keeps arrays within 64 bits
        return cycles * (10**9 // common) // (self.sys_hz // common)

    def create_alarm(self, ring):
        return _Alarm(self, ring)

    def list_machines(self):
        machines = self.pio[0].machines + self.pio[1].machines
        self._machines = [each for each in machines if each.live]

    @property
    def idle(self):
        return not self.alarms and all(machine.due == NEVER for machine in self._machines)

    def run_until(self, end):
        """Step only the cycles in which something happens."""
        log_levels = self.gpio.log_levels
        while True:
            machines = self._machines
            cycle = self.alarm_due
            for machine in machines:
                if machine.due < cycle:
                    cycle = machine.due
            if cycle < self.now:  # an alarm that had to wait its turn
                cycle = self.now
            if cycle >= end:
                break
            self.now = cycle + 1
            for machine in machines:  # in rising order, so the highest wins a pin (3.5.6.1)
                if machine.due <= cycle:
                    machine.step()
            if self.pins_written:
                self.pins_written = False
                log_levels()
            if self.flags_written:
                self.flags_written = False
                self.pio[0].commit_flags()
                self.pio[1].commit_flags()
            if self.alarm_due <= cycle:
                alarm = min(self.alarms, key=_due)
                alarm.cancel()
                alarm.ring()
        self.now = end

    def read(self, address, size=4):
        if address % size:
            raise Fault(f"{address:#x} is not aligned for a read of {size} bytes")
        if sram.PSRAM <= address < sram.END:
            return self.sram.read(address, size)
        word = self._read_register(address & ~0x3FFF, address & 0xFFC)
        return word >> 8 * (address & 3) & (1 << 8 * size) - 1

    def write(self, address, value, size=4):
        if address % size:
            raise Fault(f"{address:#x} is not aligned for a write of {size} bytes")
        if sram.PSRAM <= address < sram.END:
            self.sram.write(address, value, size)
            return
        value *= _REPLICATE[size]  # 2.1.4: a narrow write fills the whole register
        base, alias, offset = address & ~0x3FFF, address >> 12 & 3, address & 0xFFC
        if base in self._blocks:
            self._blocks[base].write_uint32_atomic(offset, value, alias)
            return
        if base == SIO and not alias:
            self.gpio.write_sio(offset, value)
            return
        old = self._read_register(base, offset)
        value = atomic_update(old, alias, value) if alias else value
        if base == IO_BANK:
            self.gpio.set_control(offset // 8, value)
        elif base == PADS:
            self.gpio.set_pad(offset // 4 - 1, value)
        else:
            raise Fault(f"{address:#x} cannot be written")

    def _read_register(self, base, offset):
        if base in self._blocks:
            return self._blocks[base].read_uint32(offset)
        if base == SIO:
            return self.gpio.read_sio(offset)
        if base == IO_BANK and offset % 8 == 4 and offset // 8 < gpio.COUNT:
            return self.gpio.controls[offset // 8]
        if base == PADS and 1 <= offset // 4 <= gpio.COUNT:
            return self.gpio.pads[offset // 4 - 1]
        if base + offset == SYSINFO:
            return _CHIP_ID
        raise Fault(f"{base + offset:#x} is no register of the RP2040, or is not modelled")

    # The names under which rp2040py's DMA uses the bus.
    read_uint32, write_uint32 = read, write

    def read_uint16(self, address):
        return self.read(address, 2)

    def read_uint8(self, address):
        return self.read(address, 1)

    def write_uint16(self, address, value):
        self.write(address, value, 2)

    def write_uint8(self, address, value):
        self.write(address, value, 1)
