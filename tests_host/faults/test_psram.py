"""A board whose heap goes on into PSRAM, which a flash write takes off the bus."""

import gc

import pytest

from ledwave_host import VirtualDM412, VirtualFL1934
from tests_host.faults.rig import DRIVERS, BoardRig
from tests_host.rigs import Rig, picture_of

WITH_DMA = {name: rig for name, rig in DRIVERS.items() if name != "sinks"}
# Frames that are too long for the FIFO.
WITH_DMA["strip"] = Rig("ledwave.FL1934(19, 40)", {"DIN": 19}, lambda: VirtualFL1934(40))
WITH_DMA["lamps"] = DRIVERS["lamps"]._replace(
    build="ledwave.DM412(14, 15, 20, latch=16)", virtual=lambda: VirtualDM412(20)
)


@pytest.fixture(autouse=True)
def large_heap(monkeypatch):
    monkeypatch.setattr(gc, "mem_free", lambda: 8_000_000, raising=False)
    monkeypatch.setattr(gc, "mem_alloc", lambda: 0, raising=False)
    monkeypatch.setattr(gc, "collect", lambda: 0)


@pytest.mark.parametrize("name", WITH_DMA)
def test_it_warns_once_and_recovers_from_a_halted_channel(board, name, capsys):
    board.chip.sram.is_full = True
    rig = WITH_DMA[name]
    live = BoardRig(board, rig.plus("clock_hz=250_000") if rig.is_scanned else rig).build()
    live.show(0)
    live.show(0)
    assert board.write_flash(8), "no channel was reading PSRAM"
    board.run(2)
    if live.rig.is_scanned:
        seen = live.rig.virtual().feed(live.trace())
        assert not (seen.lit if hasattr(seen, "lit") else seen.is_lit)
    live.show(1)
    board.run(12)
    assert picture_of(live.rig.virtual().feed(live.trace()).frames[-1]) == 1
    assert capsys.readouterr().out.count("lies in PSRAM") == 1
    live.leds.deinit()
    assert board.claimed == {}


@pytest.mark.parametrize("name", WITH_DMA)
def test_buffers_in_sram_get_no_warning(board, name, capsys):
    live = BoardRig(board, DRIVERS[name]).build()
    live.show(0)
    live.show(1)
    assert not board.write_flash(0.1)
    assert not capsys.readouterr().out


@pytest.mark.parametrize("is_full", [False, True])
def test_no_optional_buffer_is_taken_from_psram(board, is_full):
    board.chip.sram.is_full = is_full
    live = BoardRig(board, DRIVERS["shift-register"])
    panel = eval("ledwave.SM16238S(HUB75, 16, 4, depth=8)", live.names)
    has_room = board.firmware == "micropython" and not is_full  # CircuitPython cannot tell
    assert round(panel.refresh_hz / panel.frame_hz) == (4 if has_room else 1)
