"""State machines in one PIO block, set up through its registers.

The firmware only claims them and feeds them by DMA. That keeps one path for both firmwares, starts
machines on the same cycle, and lets a pin in the gap of a range keep its own function.
Register names are those of the RP2040 datasheet, section 3.7.
"""

from array import array

from ledwave.ports import const

if False:
    from typing import Any

_CTRL = const(0x000)
_TXF = const(0x010)
_IRQ = const(0x030)
_IRQ_FORCE = const(0x034)
_INSTR_MEM = const(0x048)
_SM = const(0x0C8)  # CLKDIV; the next five below count from it
_EXECCTRL = const(0x04)
_SHIFTCTRL = const(0x08)
_ADDR = const(0x0C)
_INSTR = const(0x10)
_PINCTRL = const(0x14)
_SM_STRIDE = const(0x18)
_SET = const(0x2000)  # aliases that set or clear bits
_CLEAR = const(0x3000)

_FUNCTION_SIO = const(5)
_FUNCTION_PIO0 = const(6)
_POLL_US = const(20)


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


class Machines:
    """Machines are counted from 0. Of two that write a pin in one cycle, the later one wins."""

    def __init__(self, port: "Any") -> None:
        self._port = port
        self._rp2 = port.pio()
        self._claim: Any = None
        self._mask = 0
        self._gpios: list[int] = []

    def load(self, program: str, count: int) -> None:
        """Claim `count` machines and room for the program. They stay stopped until `start`.

        FLAG0 and FLAG1 in the program become IRQ flags that go with machines 0 and 1, cleared.
        """
        from ledwave.backends.assembler import assemble

        claim = self._claim = self._rp2.Claim()
        size = len(assemble(program.replace("FLAG", ""))[0])
        if not claim.take(count, size):
            raise RuntimeError(
                f"no PIO block has {count} state machines and {size} instructions free; "
                + "deinit() another PIO user first"
            )
        self._base = 0x50200000 + (claim.block << 20)
        self._irq, self._force = self._base + _IRQ, self._base + _IRQ_FORCE
        self._mask = sum([1 << machine for machine in claim.machines])
        self.write(_CTRL + _CLEAR, self._mask)
        for index, machine in enumerate(claim.machines):
            program = program.replace(f"FLAG{index}", str(4 + machine))
        self.clear_flags(self._mask << 4)
        words, self.labels = assemble(program, claim.offset)
        self._words = array("H", words)
        for address, word in enumerate(words, claim.offset):
            self.write(_INSTR_MEM + 4 * address, word)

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
        self.write(_CTRL + _SET, 16 << self._claim.machines[index])  # restart
        self._set(index, _PINCTRL, 0)
        self.run(index, f"jmp {self.labels[entry]}")
        pins = side_bits + optional << 29 | out[1] << 20 | side << 10 | out[0]
        self._set(index, _PINCTRL, pins if set_pin is None else pins | 1 << 26 | set_pin << 5)

    def connect(self, gpio: int, level: int = 0) -> None:
        """Take over an output pin without a glitch. Call this before `configure`."""
        self._set(0, _PINCTRL, 1 << 26 | gpio << 5)
        self.run(0, f"set pins, {level}\nset pindirs, 1")
        self._gpios.append(gpio)
        self._rp2.set_function(gpio, _FUNCTION_PIO0 + self._claim.block)

    def lend_pins(self, lent: bool, gpios: "list[int] | None" = None) -> None:
        """Let the CPU drive the connected pins, or take them back."""
        function = _FUNCTION_SIO if lent else _FUNCTION_PIO0 + self._claim.block
        for gpio in gpios or self._gpios:
            self._rp2.set_function(gpio, function)

    def run(self, index: int, instructions: str) -> None:
        from ledwave.backends.assembler import assemble

        for word in assemble(instructions)[0]:
            self._set(index, _INSTR, word)

    def put(self, index: int, word: int) -> None:
        self.write(_TXF + 4 * self._claim.machines[index], word)

    def keep(self, index: int, word: int) -> None:
        """Set a stopped machine's ISR, where the programs hold a constant."""
        self.put(index, word)
        self.run(index, "pull block\nout isr, 32")

    def stream(self, index: int, loops: bool, swap: bool = False) -> "Any":
        """DMA into a FIFO: see `Stream` in either port. `swap` reads words high byte first."""
        return self._claim.stream(index, loops, swap)

    def start(self) -> None:
        """Start all machines and their dividers on the same cycle."""
        self.write(_CTRL + _SET, self._mask * 0x101)

    def park(self, label: str) -> None:
        """Make a machine stay at `label` once it gets there, with a plain side-set pin low."""
        address = self.labels[label]
        self.write(_INSTR_MEM + 4 * address, address)  # jmp to itself

    def unpark(self, label: str) -> None:
        address = self.labels[label]
        self.write(_INSTR_MEM + 4 * address, self._words[address - self._claim.offset])

    def is_at(self, index: int, label: str) -> bool:
        address = self._base + _SM + _SM_STRIDE * self._claim.machines[index] + _ADDR
        return bool(self._rp2.read(address) == self.labels[label])

    def flags(self) -> int:
        flags: int = self._rp2.read(self._irq)
        return flags

    def set_flags(self, mask: int) -> None:
        self._rp2.write(self._force, mask)

    def clear_flags(self, mask: int) -> None:
        self._rp2.write(self._irq, mask)

    def wait(self, done: "Any", owner: object, timeout_us: int) -> None:
        """Poll `done(owner)`. Unlike a bound method, that takes no heap."""
        for _ in range(timeout_us // _POLL_US + 1000):
            if done(owner):
                return
            self._port.sleep_us(_POLL_US)
        raise RuntimeError("a state machine has stopped: other code took it or its DMA channel")

    def write(self, register: int, value: int) -> None:
        self._rp2.write(self._base + register, value)

    def release(self) -> None:
        """Hand the pins back at their resting levels, then stop and free the rest."""
        self.lend_pins(True)
        self._gpios = []
        if self._mask:
            self.write(_CTRL + _CLEAR, self._mask)
            self._mask = 0
        if self._claim:
            self._claim.release()

    def _set(self, index: int, register: int, value: int) -> None:
        self.write(_SM + _SM_STRIDE * self._claim.machines[index] + register, value)
