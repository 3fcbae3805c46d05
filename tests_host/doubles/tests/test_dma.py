from array import array

import pytest

from tests_host.doubles import Fault
from tests_host.doubles.tests import rig as r


def copy(rig, source, target, count, **ctrl):
    dma = rig.rp2.DMA()
    dma.config(read=source, write=target, count=count, ctrl=dma.pack_ctrl(**ctrl), trigger=True)
    rig.board.run(0.01)
    return dma


def play_blocks(rig, *buffers):
    """One channel loads the other from a table, and each byte shows on the pins for 4 cycles."""
    rig.load(0, "out pins, 8 [3]", r.pins(out=(0, 4)), r.AUTOPULL | 8 << 25)
    table = array("I", [n for each in buffers for n in (len(each), rig.address(each))] + [0, 0])
    data, control = rig.rp2.DMA(), rig.rp2.DMA()
    ctrl = data.pack_ctrl(size=0, inc_write=False, treq_sel=0, chain_to=control.channel)
    data.config(write=r.TXF, ctrl=ctrl)
    ctrl = control.pack_ctrl(ring_size=3, ring_sel=True)
    control.config(read=table, write=data.registers[14:16], count=2, ctrl=ctrl, trigger=True)
    rig.start()
    return table, data


def test_control_blocks_play_without_a_gap_until_a_null_trigger(rig):
    buffers = bytearray(b"\1\0" * 5), bytearray(b"\1\1\0\0" * 3)
    _table, data = play_blocks(rig, *buffers)
    assert rig.edges(0) == [1 + 4 * n for n in (*range(10), *range(10, 22, 2))]
    assert not data.active()


def test_a_starved_stream_pauses_and_loses_nothing(rig):
    buffer = bytearray(b"\1\0" * 200)
    _table, _data = play_blocks(rig, buffer)
    rig.board.starve_dma(0.1)
    rig.board.run(0.1)
    edges = rig.edges(0)
    assert len(edges) == 400
    assert edges[-1] == pytest.approx(4 * 400 + 12_500, abs=30)


def test_an_abort_stops_a_channel(rig):
    buffer = bytearray(b"\1\0" * 2000)
    _table, data = play_blocks(rig, buffer)
    rig.mem[r.DMA + 0x444] = 1 << data.channel
    sent = len(rig.edges(0))
    rig.board.run(1)
    assert (data.active(), rig.mem[r.DMA + 0x444], len(rig.edges(0))) == (False, 0, sent)


def test_memory_is_the_live_buffer_and_bytes_can_be_swapped(rig):
    source, target = bytearray(8), bytearray(8)
    address = rig.address(source)
    source[4:] = b"abcd"
    copy(rig, address + 4, memoryview(target)[4:], 1, bswap=True)
    assert (address % 16, target) == (0, b"\0\0\0\0dcba")


def test_reading_past_a_buffer_is_a_fault(rig):
    source, target = bytearray(8), bytearray(16)
    with pytest.raises(Fault, match="past the end"):
        copy(rig, source, target, 3)


def test_reading_a_freed_buffer_is_a_fault(rig):
    view, target = memoryview(bytearray(8))[4:], bytearray(4)
    address = rig.address(view)
    copy(rig, address, target, 1)
    del view
    with pytest.raises(Fault, match="freed"):
        copy(rig, address, target, 1)
