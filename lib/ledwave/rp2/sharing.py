"""Which pins the running machines of a PIO block write. RP2040 datasheet, 3.5.6.

A machine writes every pin of its ranges. So a pin of the same block in a gap gets its data too.
"""

from ledwave.values import const

if False:
    from ledwave.rp2 import Chip

SET_UP_ONLY = ONE_STAGE_ONLY = True

_SM0_EXECCTRL = const(0xCC)
_SM0_PINCTRL = const(0xDC)
_SM_STRIDE = const(0x18)
_FUNCTION_PIO0 = const(6)


def written_in(chip: "Chip", block: int) -> "set[int]":
    base, found = 0x50200000 + (block << 20), set()
    for machine in range(4):
        if chip.read(base) >> machine & 1:
            at = base + _SM_STRIDE * machine
            pins = chip.read(at + _SM0_PINCTRL)
            side = (pins >> 29 & 7) - (chip.read(at + _SM0_EXECCTRL) >> 30 & 1)
            ranges = (pins, pins >> 20 & 63), (pins >> 5, pins >> 26 & 7), (pins >> 10, side)
            gpios = {first + n & 31 for first, count in ranges for n in range(count)}
            # A machine that an earlier program left running has no pin any more.
            functions = [chip.read(chip.GPIO0_CTRL + 8 * gpio) & 31 for gpio in gpios if gpio < 30]
            if _FUNCTION_PIO0 + block in functions:
                found |= gpios
    return found
