"""Soft resets in mid-frame, with no deinit() and no boot.py."""

import random

import pytest

import emulator
from ledwave_host import VirtualDM412, VirtualFL1934
from tests_host.firmware.faults import DRIVERS, EFFORT, board_with, is_lit

# Frames so long that the reset comes within them.
UNDER_WAY = {
    "strip": {"build": "ledwave.FL1934(19, 200)", "virtual": lambda: VirtualFL1934(200)},
    "lamps": {
        "build": "ledwave.DM412(14, 15, 20, latch=17, clock_hz=100_000)",
        "virtual": lambda: VirtualDM412(20),
    },
}


def oldest_and_newest(python):
    try:
        images = [
            one for one in emulator.firmwares() if (one.python, one.chip) == (python, "RP2040")
        ]
    except emulator.Unavailable as reason:
        return [pytest.param(None, marks=[pytest.mark.firmware, pytest.mark.skip(str(reason))])]
    chosen = dict.fromkeys(images[:1] + images[-1:])
    return [pytest.param(one, id=one.name, marks=pytest.mark.firmware) for one in chosen]


def light_all(board, build, after_ms):
    board.run(f"leds = {build}")
    board.run(
        "leds.fill(0xFFFFFF if hasattr(leds, 'gamma') else True)\nleds.show()", after_ms=after_ms
    )


@pytest.mark.parametrize("image", oldest_and_newest("micropython"))
def test_micropython_darkens_every_driver_and_leaks_nothing(image):
    chance, heaps = random.Random(0), {}
    with board_with(image) as board:
        for name in list(DRIVERS) * 2 * EFFORT:
            rig = DRIVERS[name]
            rig = rig._replace(**UNDER_WAY.get(name, {}))
            board.watch()
            board.run("")
            light_all(board, rig.build, chance.uniform(2, 3) if rig.is_scanned else 12)
            assert board.seen(rig).levels.all()
            if name in UNDER_WAY:
                assert board.evaluate("leds.show() or busy()")
            reset = board.soft_reset(after_ms=1)
            assert "Error" not in reset.output
            seen = board.seen(rig)
            assert not (is_lit(seen) if rig.is_scanned else seen.levels.any()), name
            board.start_program()
            board.assert_all_is_free()
            heaps.setdefault(name, []).append(board.evaluate("heap()"))
    assert all(free[-1] >= free[0] - 64 for free in heaps.values()), heaps


@pytest.mark.parametrize("image", oldest_and_newest("circuitpython"))
def test_circuitpython_darkens_every_driver_and_frees_everything(image):
    """Each reset costs a compilation of the library, so the drivers run together."""
    with board_with(image) as board:
        panels = ["shift-register", "spwm"] * EFFORT
        for panel in panels[image.release[0] % 2 :][:EFFORT]:  # releases 9 and 10 share the two
            rigs = [DRIVERS[name] for name in ("sinks", "lamps", "strip", panel)]
            board.watch()
            for rig in rigs:
                light_all(board, rig.build, 4)
            assert all(board.seen(rig).levels.all() for rig in rigs)
            reset = board.soft_reset(after_ms=1)
            assert reset.floating == set(reset.trace)
            *others, scanned = [board.seen(rig) for rig in rigs]
            assert not is_lit(scanned)
            assert not any(seen.levels.any() for seen in others)
            board.start_program()
            board.assert_all_is_free()
