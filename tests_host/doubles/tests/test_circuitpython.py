from array import array

import numpy as np
import pytest
from adafruit_pioasm import assemble

from tests_host.doubles import Board, Fault

PIO1 = 0x5030_0000


@pytest.fixture
def board():
    with Board("circuitpython") as board:
        yield board


def machine(board, program, **settings):
    return board.modules["rp2pio"].StateMachine(program, 0, **settings)


def poke(board, address, value):
    register = board.modules["memorymap"].AddressRange(start=address, length=4)
    register[0:4] = value.to_bytes(4, "little")


@pytest.fixture
def player(board):
    """A placeholder, rewritten to show bit 0 of each byte on GPIO 0 for a microsecond."""
    sm = machine(board, assemble("out null, 8"), auto_pull=True, pull_threshold=8)
    poke(board, PIO1 + 0x48 + 4 * sm.offset, assemble("out pins, 8 [4]")[0])
    poke(board, PIO1 + 0xC8, 25 << 16)
    poke(board, PIO1 + 0xD8, assemble("set pindirs, 1")[0])
    poke(board, 0x4001_4004, 7)
    return sm


def widths_us(board):
    return (np.diff(board.trace({"D": 0})["D"].edges) / 1000).tolist()


def test_once_plays_and_then_the_loop_repeats(board, player):
    player.background_write(b"\1\1\1\0", loop=bytes([1, 1, 0, 0, 0] * 2))
    board.run(0.1)
    assert widths_us(board)[:22] == [3, 1] + [2, 3] * 10


def test_a_masked_interrupt_pauses_the_stream_at_the_end_of_a_pass(board, player):
    player.background_write(loop=b"\1\0" * 10)
    board.mask_interrupts(0.1)
    assert (widths_us(board), player.pending) == ([1] * 19, 1)
    board.run(0.01)
    assert (widths_us(board)[19] > 80, player.pending) == (True, 0)


def test_a_later_call_takes_over_between_passes_and_once_ends_the_loop(board, player):
    player.background_write(loop=b"\1\0" * 20)
    player.background_write(b"\1\1\0")
    assert (player.pending, player.writing) == (1, True)
    with pytest.raises(ValueError, match="size"):
        player.background_write(array("H", [0]))
    board.run(0.2)
    assert (widths_us(board), player.writing) == ([1] * 80 + [2], False)


def test_machines_fill_the_highest_block_first(board):
    programs = [array("H", [0xA042] * length) for length in (20, 20, 13)]
    machines = [machine(board, program) for program in (programs[0], programs[0], programs[1])]
    assert [sm.offset for sm in machines] == [12, 12, 12]
    assert board.claimed["state machines"] == [0, 4, 5]
    with pytest.raises(RuntimeError, match="All state machines in use"):
        machine(board, programs[2])
    for sm in machines:
        sm.deinit()
    assert not board.claimed
    with pytest.raises(Fault, match="nobody"):
        poke(board, PIO1 + 0x2000, 1)


@pytest.mark.parametrize("source", ["out x, 1", "in x, 1", "set pins, 1", "wait 1 gpio 3"])
def test_the_whole_program_is_checked(board, source):
    with pytest.raises(ValueError, match="Missing|without loading"):
        machine(board, assemble("idle:\njmp idle\n" + source))


def test_registers_need_aligned_slices(board):
    sysinfo = board.modules["memorymap"].AddressRange(start=0x4000_0000, length=8)
    assert int.from_bytes(sysinfo[0:4], "little") >> 12 & 0xFFFF == 2  # the part number
    with pytest.raises(RuntimeError, match="unaligned"):
        sysinfo[2:6]


def test_the_end_of_a_program_runs_handlers_and_frees_everything_but_stops_no_machine(board):
    import digitalio

    pin = digitalio.DigitalInOut(board.pin(3))
    pin.switch_to_output(True)
    with pytest.raises(ValueError, match="GPIO3 in use"):
        digitalio.DigitalInOut(board.pin(3))
    machine(board, assemble("pull")).background_write(loop=bytes(100))
    board.modules["atexit"].register(setattr, pin, "value", False)
    board.end_program()
    assert board.trace({"D": 3})["D"].edges.size == 2
    assert (board.claimed, board.driven_pins) == ({"state machines": [4]}, set())
