"""Ctrl-C anywhere in a constructor, show() or deinit(), on both firmwares' doubles.

LEDWAVE_MOMENTS=all tries every place, and not a seeded few.
"""

import os
import random
import traceback

import pytest

from tests_host.doubles import Board
from tests_host.faults.ctrl_c import ctrl_c_at
from tests_host.faults.stand import Stand
from tests_host.rigs import RIGS, picture_of

MOMENTS = os.environ.get("LEDWAVE_MOMENTS", "3")


class Bench(Stand):
    def __init__(self, board, rig):
        super().__init__(board, rig)
        self.claimed = board.claimed

    def show(self, picture):
        for _ in range(1 + 2 * self.rig.needs_refresh):  # so that the scan is found again
            super().show(picture)

    def look(self):
        """Every frame so far is whole, and no row is held. Returns the latest picture."""
        self.board.run(0.2 if self.rig.is_scanned else 1.2)
        trace = self.trace()
        seen = self.rig.virtual().feed(trace)
        # A bit-banged scan that is cut short lights only its first rows.
        frames = seen.frames[-1:] if self.rig.needs_refresh else seen.frames
        pictures = [picture_of(frame) for frame in frames]
        if self.rig.is_scanned and not (trace["CLK"].edges > trace.end_ns - 50_000).any():
            assert not getattr(seen, "lit", False) and not getattr(seen, "is_lit", False)
        return pictures[-1] if pictures else None


def interrupt_constructor(bench, moment):
    with ctrl_c_at(moment, bench.board.firmware) as passed:
        bench.build()
    return passed


def interrupt_show(bench, moment):
    bench.build().show(0)
    bench.names["draw"](bench.leds, 1)
    bench.leds.brightness = bench.leds.brightness  # so that show() makes its tables again
    with ctrl_c_at(moment, bench.board.firmware) as passed:
        bench.leds.show()
    return passed


def interrupt_deinit(bench, moment):
    bench.build().show(1)
    with ctrl_c_at(moment, bench.board.firmware) as passed:
        bench.leds.deinit()
    return passed


def moments(firmware, rig, action):
    with Board(firmware) as board:
        passed = action(Bench(board, rig), None)
    last = dict(passed)
    ends = [one for one in passed if one[1] in (1, last[one[0]] // 2, last[one[0]])]
    random.Random(rig.build).shuffle(ends)
    return ends if MOMENTS == "all" else ends[: int(MOMENTS)]


def recover(bench, action, moment):
    with pytest.raises(KeyboardInterrupt):
        action(bench, moment)
    picture = bench.look()
    if action is interrupt_constructor:
        assert picture is None
    elif action is interrupt_show:
        bench.show(1)
        assert bench.look() == 1
    with bench.build().leds:
        bench.show(0)
        assert bench.look() == 0
    assert bench.look() is None or bench.rig.is_scanned
    assert bench.board.claimed == bench.claimed


def where(error):
    return [f"{step.name}:{step.lineno}" for step in traceback.extract_tb(error.__traceback__)[1:4]]


@pytest.mark.parametrize("action", [interrupt_constructor, interrupt_show, interrupt_deinit])
@pytest.mark.parametrize("name", RIGS)
@pytest.mark.parametrize("firmware", ["micropython", "circuitpython"])
def test_ctrl_c_leaves_a_whole_picture_or_none_and_a_new_driver_works(firmware, name, action):
    failures = {}
    for moment in moments(firmware, RIGS[name], action):
        try:
            with Board(firmware, watchdog_ms=200) as board:
                recover(Bench(board, RIGS[name]), action, moment)
        except Exception as error:
            failures[moment] = f"{where(error)}: {' '.join(repr(error).split())[:120]}"
    assert not failures, "\n".join(f"{moment}: {error}" for moment, error in failures.items())
