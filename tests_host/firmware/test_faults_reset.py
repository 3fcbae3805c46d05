"""Soft resets in mid-frame, and the boot.py lines of docs/stopping.md."""

import random
import re
from pathlib import Path

import pytest

import emulator
from tests_host.firmware.faults import DRIVERS, EFFORT, board_with, is_lit

MANUAL = (Path(__file__).parents[2] / "docs" / "stopping.md").read_text("utf-8")
RAISE_OE, END_LINE = re.findall(r"```python\n(# boot.py\n.*?)```", MANUAL, re.DOTALL)
BOOT_PY = {
    "spwm": END_LINE,
    "spwm-once": END_LINE,
    "shift-register": RAISE_OE,
    "sinks": RAISE_OE.replace("13", "22"),
}
# Frames so long that the reset comes within them.
UNDER_WAY = {
    "strip": "ledwave.FL1934(19, 200)",
    "lamps": "ledwave.DM412(14, 15, 20, latch=17, clock_hz=100_000)",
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


def lit_during(board, rig, since_ns):
    """Whether a row is lit, every half ms."""
    trace, seen, lit = board.trace(rig), rig.virtual(), []
    start = trace.start_ns
    for end in range(since_ns, trace.end_ns, 500_000):
        lit.append(is_lit(seen.feed(trace.between(start, end))))
        start = end
    return lit


@pytest.mark.parametrize("image", oldest_and_newest("micropython"))
def test_micropython_leaks_nothing_and_boot_py_darkens_a_frozen_row(image):
    chance, heaps, was_frozen_lit = random.Random(0), {}, set()
    with board_with(image) as board:
        for name in list(DRIVERS) * 2 * EFFORT:
            rig = DRIVERS[name]
            board.run(
                f"with open('/boot.py', 'w') as file:\n    file.write({BOOT_PY.get(name, '')!r})"
            )
            board.watch()
            board.run("")
            light_all(board, UNDER_WAY.get(name, rig.build), chance.uniform(2, 3))
            if name in UNDER_WAY:
                assert board.evaluate("leds.show() or busy()")
            reset = board.soft_reset(after_ms=1)
            if rig.is_scanned:
                lit = lit_during(board, rig, reset.trace.start_ns)
                assert not lit[-1]
                if sum(lit) > 4:
                    was_frozen_lit.add(BOOT_PY[name])
                assert board.seen(rig).frames[-1].levels.all()  # so each new driver worked
            elif name == "sinks":
                assert board.trace(rig)["OE"].final == 1
            board.start_program()
            board.assert_all_is_free()
            heaps.setdefault(name, []).append(board.evaluate("heap()"))
    assert was_frozen_lit == {RAISE_OE, END_LINE}, "the lines had nothing to darken"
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
