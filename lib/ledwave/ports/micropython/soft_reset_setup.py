"""Gives `soft_reset` its file, and a driver's plan."""

from time import sleep_us

from ledwave.ports.micropython import soft_reset

if False:
    from typing import Any

    from ledwave.backend import Held, Pin
    from ledwave.setup import ResetPlan

SET_UP_ONLY = ONE_STAGE_ONLY = True


def arm(plan: "ResetPlan", pins: "dict[str, Pin]", held: "Held", can_pulse: bool) -> None:
    """Unless the firmware `can_pulse` in time, a strip gets no zeros: they could pass for ones."""
    try:
        import vfs

        lfs: Any = vfs.VfsLfs2
    except (AttributeError, ImportError):  # a build with no littlefs
        return

    def step(name: str, value: "Any") -> "tuple[Any, Any]":
        if isinstance(value, int):
            return pins[name] if name else sleep_us, value
        # A 1 is timed as a 0 too, so that any frame is black.
        return (soft_reset.send, (pins[name], 2 * value[0], value[1])) if can_pulse else (int, 0)

    if not soft_reset.file:
        lfs.mkfs(soft_reset, readsize=16, progsize=16, lookahead=8)
        file = lfs(soft_reset, readsize=16, progsize=16, lookahead=8, mtime=False).open("x", "wb")
        file.write(b"x")
        soft_reset.file = file
    first = tuple([step(*one) for one in plan[0]])
    loops = [(count, tuple([step(*one) for one in steps])) for count, steps in plan[1]]
    held.insert(1, (soft_reset.plans.pop, id(held), None))
    soft_reset.plans[id(held)] = first, loops
