"""The ways to start a panel's chips: a family, with a register set or a start-up sequence."""

from collections.abc import Mapping
from typing import Any

from ledwave.panel.spwm.chips import SETS
from ledwave.sm16238s import SEQUENCES

SHIFT = "sm16238s"
_SPWM = "dp3365s"
_NAMED_BY = ("init", "register_set", "registers")
# "default" is dp3364s-common at a safe gain, and icn2038s is another name for fm6124.
_REPEATS = ("empty", "dp3364s-common", "icn2038s")
_NEEDS = {"dp3364s-13bit": {"depth": 13}}  # The set holds only one group.


def starts(known: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each has all of `known` in it. The likeliest come first.

    Plain shift registers lead, since they would show an S-PWM upload as noise, and a word meant
    for another chip may set their gain.
    """
    if any(key in known for key in _NAMED_BY):
        return [dict(known)]
    chip = known.get("chip", _SPWM)
    shift: list[dict[str, Any]] = [{"chip": SHIFT}]
    shift += [{"chip": SHIFT, "init": name} for name in SEQUENCES if name not in _REPEATS]
    sets: list[dict[str, Any]] = [{}]
    sets += [
        {"register_set": name, "gain": 1} | _NEEDS.get(name, {})
        for name in SETS
        if name not in _REPEATS
    ]
    spwm = [{"chip": chip} | one for one in sets]
    without_sdr = [one | {"sdr": False} for one in spwm]
    if "chip" in known:
        tries = shift if chip == SHIFT else [spwm[0], without_sdr[0], *spwm[1:], *without_sdr[1:]]
    else:
        tries = [*shift[:2], spwm[0], without_sdr[0], *spwm[1:], *shift[2:], *without_sdr[1:]]
    merged = [one | dict(known) for one in tries]
    return [one for index, one in enumerate(merged) if one not in merged[:index]]


def describe(start: Mapping[str, Any]) -> str:
    if start["chip"] == SHIFT:
        init = start.get("init")
        if init is None:
            return "plain shift registers"
        return f"shift registers with {f'the {init}' if isinstance(init, str) else 'your'} start-up"
    name = start.get("register_set", "default")
    registers = "your registers" if "registers" in start else f"the {name} registers"
    return f"S-PWM chips with {registers}" + ("" if start.get("sdr", True) else ", without SDR")
