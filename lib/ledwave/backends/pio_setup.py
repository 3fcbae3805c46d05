"""Loads and sets up the state machines of `pio`. Register names are the RP2040 datasheet's."""

from array import array

from ledwave.backends.assembler import assemble
from ledwave.ports import const

if False:
    from typing import Any

    from ledwave.backends.pio import Machines

SET_UP_ONLY = True

_CTRL = const(0x000)
_TXF = const(0x010)
_INSTR_MEM = const(0x048)
_SM = const(0x0C8)  # CLKDIV; the next four count from it
_EXECCTRL = const(0x04)
_SHIFTCTRL = const(0x08)
_INSTR = const(0x10)
_PINCTRL = const(0x14)
_SM_STRIDE = const(0x18)
_SET = const(0x2000)  # aliases that set or clear bits
_CLEAR = const(0x3000)


def gpio_of(rp2: "Any", name: str, pin: "Any") -> int:
    gpio: int = rp2.gpio(pin)
    if not 0 <= gpio < 32:
        raise ValueError(f"{name}={pin} is out of PIO's reach here; use GPIO 0 to 31")
    return gpio


def whole_divider(hz: int, clock_hz: int, least: int, most: int) -> "tuple[int, int]":
    """A divider, and the cycles a clock. A fractional divider would make some periods short."""
    cycles = max(-(-hz // clock_hz), least)
    divider = -(-cycles // most)
    return divider, -(-cycles // divider)


class Loader:
    """FLAG0 and FLAG1 in the program become IRQ flags that go with machines 0 and 1, cleared."""

    def __init__(self, machines: "Machines", program: str, count: int) -> None:
        self._machines, self._write = machines, machines.write
        self._claim = claim = machines.claim = machines.rp2.Claim()
        size = len(assemble(program.replace("FLAG", ""))[0])
        if not claim.take(count, size):
            raise RuntimeError(self._shortage(count, size) + "; deinit() another PIO user first")
        machines.place(0x50200000 + (claim.block << 20))
        machines.mask = sum([1 << machine for machine in claim.machines])
        self._write(_CTRL + _CLEAR, machines.mask)
        for index, machine in enumerate(claim.machines):
            program = program.replace(f"FLAG{index}", str(4 + machine))
        machines.clear_flags(machines.mask << 4)
        words, self.labels = assemble(program, claim.offset)
        machines.labels, machines.words = self.labels, array("H", words)
        for address, word in enumerate(words, claim.offset):
            self._write(_INSTR_MEM + 4 * address, word)

    def configure(
        self,
        index: int,
        entry: str,
        wrap: "tuple[str, str]",
        *,
        divider: int = 1,
        out: "tuple[int, int]" = (0, 0),
        side: int = 0,
        side_bits: int = 0,
        optional: bool = False,
        pull_bits: int = 32,
        high_bit_first: bool = False,
        set_pin: "int | None" = None,
    ) -> None:
        """`wrap` labels the first and last instruction of the loop; `out` is (first pin, count).

        Autopull is on, and both FIFOs serve for output.
        """
        first, last = [self.labels[label] for label in wrap]
        shifting = (pull_bits & 31) << 25 | (not high_bit_first) << 19 | 1 << 17
        self._set(index, 0, divider << 16)
        self._set(index, _EXECCTRL, optional << 30 | last << 12 | first << 7)
        self._set(index, _SHIFTCTRL, shifting)
        self._set(index, _SHIFTCTRL, shifting | 1 << 30)  # joining the FIFOs empties them
        self._write(_CTRL + _SET, 16 << self._claim.machines[index])  # restart
        self._set(index, _PINCTRL, 0)
        self.run(index, f"jmp {self.labels[entry]}")
        pins = side_bits + optional << 29 | out[1] << 20 | side << 10 | out[0]
        self._set(index, _PINCTRL, pins if set_pin is None else pins | 1 << 26 | set_pin << 5)

    def connect(self, gpio: int, level: int = 0) -> None:
        """Take over an output pin without a glitch. Call this before `configure`."""
        self.prepare(gpio, level)
        self._machines.take_pins([gpio])

    def prepare(self, gpio: int, level: int = 0) -> None:
        """The first half of `connect`, which does not touch the pin."""
        self._set(0, _PINCTRL, 1 << 26 | gpio << 5)
        self.run(0, f"set pins, {level}\nset pindirs, 1")

    def run(self, index: int, instructions: str) -> None:
        for word in assemble(instructions)[0]:
            self._set(index, _INSTR, word)

    def put(self, index: int, word: int) -> None:
        self._write(_TXF + 4 * self._claim.machines[index], word)

    def keep(self, index: int, word: int) -> None:
        """Set a stopped machine's ISR, where the programs hold a constant."""
        self.put(index, word)
        self.run(index, "pull block\nout isr, 32")

    def stream(self, index: int, loops: bool, swap: bool = False) -> "Any":
        """DMA into a FIFO: see `Stream` in either port. `swap` reads words high byte first."""
        return self._claim.stream(index, loops, swap)

    def _shortage(self, count: int, size: int) -> str:
        """Neither firmware says what it lacks. Wi-Fi's machine, at rest, looks like a free one."""
        enabled = [self._machines.rp2.read(base) & 15 for base in (0x50200000, 0x50300000)]
        stopped = 4 - min([bin(bits).count("1") for bits in enabled])
        if stopped > count or self._claim.take(count, 1):
            return f"PIO program space is short: no block with free machines fits {size} words"
        return f"too few state machines are free: this driver needs {count} in one PIO block"

    def _set(self, index: int, register: int, value: int) -> None:
        self._write(_SM + _SM_STRIDE * self._claim.machines[index] + register, value)
