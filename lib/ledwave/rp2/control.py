"""Steering state machines while they run: IRQ flags, and parking one at an instruction."""

from ledwave.rp2 import Machines
from ledwave.values import const

if False:
    from collections.abc import Sequence

    from ledwave.rp2 import Chip

    Stop = tuple[int, int, int]  # a machine's number, an address in its program, the word there

_IRQ = const(0x030)
_IRQ_FORCE = const(0x034)
_INSTR_MEM = const(0x048)
_SM0_ADDR = const(0x0D4)
_SM_STRIDE = const(0x18)


class Control(Machines):
    def __init__(self, chip: "Chip", block: int, gpios: "Sequence[int]", timeout_us: int) -> None:
        super().__init__(chip, block, gpios, timeout_us)
        # These addresses are long integers, which would take heap each time they were worked out.
        self.base = base = 0x50200000 + (block << 20)
        self.irq, self.force = base + _IRQ, base + _IRQ_FORCE

    def park(self, stop: "Stop", parked: bool = True) -> None:
        """Make a machine stay at `stop` once it gets there, with a plain side-set pin low."""
        _, address, word = stop
        # An address on its own is the word of a `jmp` to that address.
        self.chip.write(self.base + _INSTR_MEM + 4 * address, address if parked else word)

    def is_at(self, stop: "Stop") -> bool:
        return self.chip.read(self.base + _SM0_ADDR + _SM_STRIDE * stop[0]) == stop[1]

    def is_set(self, flag: int) -> int:
        return self.chip.read(self.irq) >> flag & 1

    def set(self, flag: int) -> None:
        self.chip.write(self.force, 1 << flag)

    def clear(self, flag: int) -> None:
        self.chip.write(self.irq, 1 << flag)
