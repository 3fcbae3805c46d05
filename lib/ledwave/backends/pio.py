"""State machines in one PIO block, run through its registers. `pio_setup` gets them going.

The firmware only claims them and feeds them by DMA. That keeps one path for both firmwares, starts
machines on the same cycle, and lets a pin in the gap of a range keep its own function.
Register names are those of the RP2040 datasheet, section 3.7.
"""

from ledwave.ports import const

if False:
    from typing import Any

_CTRL_SET = const(0x2000)
_CTRL_CLEAR = const(0x3000)
_IRQ = const(0x030)
_IRQ_FORCE = const(0x034)
_INSTR_MEM = const(0x048)
_SM0_ADDR = const(0x0D4)
_SM_STRIDE = const(0x18)

_FUNCTION_SIO = const(5)
_FUNCTION_PIO0 = const(6)
_POLL_US = const(20)


class Machines:
    """Machines are counted from 0. Of two that write a pin in one cycle, the later one wins."""

    labels: "dict[str, int]"
    words: "Any"  # the program

    def __init__(self, port: "Any") -> None:
        self._port = port
        self.rp2 = port.pio()
        self.claim: Any = None
        self.gpios: list[int] = []
        self.mask = 0

    def load(self, program: str, count: int) -> "Any":
        """Claim `count` stopped machines and room for the program. Returns their `Loader`."""
        from ledwave.backends.pio_setup import Loader

        return Loader(self, program, count)

    def place(self, base: int) -> None:
        """These addresses are long integers, which would take heap at each use."""
        self._base = base
        self._irq, self._force = base + _IRQ, base + _IRQ_FORCE

    def take_pins(self, gpios: "list[int]") -> None:
        self.gpios += gpios
        self.lend_pins(False, gpios)

    def start(self) -> None:
        """Start all machines and their dividers on the same cycle."""
        self.write(_CTRL_SET, self.mask * 0x101)

    def lend_pins(self, lent: bool, gpios: "list[int] | None" = None) -> None:
        """Let the CPU drive the connected pins, or take them back."""
        function = _FUNCTION_SIO if lent else _FUNCTION_PIO0 + self.claim.block
        for gpio in gpios or self.gpios:
            self.rp2.set_function(gpio, function)

    def park(self, label: str) -> None:
        """Make a machine stay at `label` once it gets there, with a plain side-set pin low."""
        address = self.labels[label]
        self.write(_INSTR_MEM + 4 * address, address)  # jmp to itself

    def unpark(self, label: str) -> None:
        address = self.labels[label]
        self.write(_INSTR_MEM + 4 * address, self.words[address - self.claim.offset])

    def is_at(self, index: int, label: str) -> bool:
        address = self._base + _SM0_ADDR + _SM_STRIDE * self.claim.machines[index]
        return bool(self.rp2.read(address) == self.labels[label])

    def flags(self) -> int:
        flags: int = self.rp2.read(self._irq)
        return flags

    def set_flags(self, mask: int) -> None:
        self.rp2.write(self._force, mask)

    def clear_flags(self, mask: int) -> None:
        self.rp2.write(self._irq, mask)

    def wait(self, done: "Any", owner: object, timeout_us: int) -> None:
        """Poll `done(owner)`. Unlike a bound method, that takes no heap."""
        for _ in range(timeout_us // _POLL_US + 1000):
            if done(owner):
                return
            self._port.sleep_us(_POLL_US)
        raise RuntimeError("a state machine has stopped: other code took it or its DMA channel")

    def write(self, register: int, value: int) -> None:
        self.rp2.write(self._base + register, value)

    def release(self) -> None:
        """Hand the pins back at their resting levels, then stop and free the rest."""
        self.lend_pins(True)
        self.gpios = []
        if self.mask:
            self.write(_CTRL_CLEAR, self.mask)
            self.mask = 0
        if self.claim:
            self.claim.release()
