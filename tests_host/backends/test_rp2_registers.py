"""Addresses that differ between the RP2040 and the RP2350, which the doubles do not model."""

import runpy
import sys
from types import SimpleNamespace

import pytest

from tests_host.runtimes.programs import LIB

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
def test_micropython_routes_a_pin_and_aborts_dma_at_this_chips_addresses(monkeypatch, chip):
    part, io_bank, abort, chain_to = CHIPS[chip]
    registers, channel = Registers(part), SimpleNamespace(channel=5, pack_ctrl=lambda **_: 0)
    unused = dict.fromkeys(["Pin", "freq", "addressof"])
    firmware = SimpleNamespace(mem32=registers, DMA=lambda: channel, **unused)
    for name in "rp2", "machine", "uctypes":
        monkeypatch.setitem(sys.modules, name, firmware)
    port = runpy.run_path(str(LIB / "ledwave/ports/micropython_rp2.py"))

    port["set_function"](3, 6)
    port["Stream"](0x5020_0010, 0).take(False, False)
    assert registers.writes == [
        (io_bank + GPIO3_CTRL, 6),
        (CH5_AL1_CTRL, 5 << chain_to),  # disabled and chained to itself, for RP2350-E5
        (abort, 1 << 5),
    ]
