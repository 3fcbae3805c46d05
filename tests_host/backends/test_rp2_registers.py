"""Addresses that differ between the RP2040 and the RP2350, which the doubles do not model."""

from importlib import import_module
from types import SimpleNamespace

import pytest

from tests_host.doubles import Board

# From each datasheet: the part in CHIP_ID, IO_BANK0, DMA's CHAN_ABORT, the lowest bit of CHAIN_TO.
CHIPS = {"RP2040": (2, 0x4001_4000, 0x5000_0444, 11), "RP2350": (4, 0x4002_8000, 0x5000_0464, 13)}
CHIP_ID, CH5_AL1_CTRL, GPIO3_CTRL = 0x4000_0000, 0x5000_0150, 0x1C


class Registers:
    """Notes each write. All but CHIP_ID read 0."""

    def __init__(self, part):
        self.part, self.writes = part, []

    def __getitem__(self, address):
        return self.part << 12 | 0x927 if address == CHIP_ID else 0

    def __setitem__(self, address, value):
        self.writes.append((address, value))


@pytest.mark.parametrize("chip", CHIPS)
def test_micropython_routes_a_pin_and_aborts_dma_at_this_chips_addresses(chip):
    part, io_bank, abort, chain_to = CHIPS[chip]
    registers = Registers(part)
    channel = SimpleNamespace(channel=5, pack_ctrl=lambda **_: 0, config=lambda **_: None)
    with Board("micropython") as board:
        board.modules["machine"].mem32 = registers
        board.modules["rp2"].DMA = lambda: channel
        firmware = import_module("ledwave.rp2.micropython_setup")

        import_module("ledwave.rp2").Machines(firmware.chip, 0, [3], 0).lend_pins(False)
        claim = firmware.Claim([])
        claim.block, claim.machines = 0, [0]
        claim.stream(0, False, False)
    assert registers.writes == [
        (io_bank + GPIO3_CTRL, 6),
        (CH5_AL1_CTRL, 5 << chain_to),  # disabled and chained to itself, for RP2350-E5
        (abort, 1 << 5),
    ]
