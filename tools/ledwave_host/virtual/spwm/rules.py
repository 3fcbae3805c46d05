"""The rules of S-PWM chips. `RULES` has the sections of the DP3365S's and DP3369S's sheets."""

from __future__ import annotations

from typing import NamedTuple

from ledwave_host.virtual.base import INFERRED


class Rule(NamedTuple):
    section: str
    needs_history: bool = False  # cannot be judged by chips that have just lost power


RULES = {
    "clock-too-fast": Rule("6.1"),
    "clock-uneven": Rule(INFERRED),
    "clock-stopped": Rule(INFERRED, needs_history=True),
    "setup-hold": Rule(INFERRED),
    "unknown-command": Rule("11.1"),
    "command-gap": Rule(INFERRED),
    "ddr-repeated": Rule("11.3"),
    "short-data": Rule(INFERRED),
    "write-not-enabled": Rule("11.4", needs_history=True),
    "write-in-upload": Rule("11.5", needs_history=True),
    "unconfigured": Rule(INFERRED, needs_history=True),
    "chips-disagree": Rule(INFERRED, needs_history=True),
    "too-many-levels": Rule("11.8.5"),
    "knee-unknown": Rule(INFERRED),
    "over-current": Rule("6.1", needs_history=True),
    "over-knee-current": Rule("6.3", needs_history=True),
    "upload-too-long": Rule("11.2", needs_history=True),
    "upload-partial": Rule("11.2", needs_history=True),
    "upload-missing": Rule(INFERRED, needs_history=True),
    "grey-overflow": Rule("11.8.5", needs_history=True),
    "row-width": Rule("11.6"),
    "row-before-picture": Rule(INFERRED, needs_history=True),
    "w12-missing": Rule("11.6", needs_history=True),
    "w12-misplaced": Rule("11.6", needs_history=True),
    "row-surplus": Rule("11.7.1", needs_history=True),
    "cycle-cut-short": Rule("11.7.1", needs_history=True),
    "row-broken": Rule("11.7.2", needs_history=True),
    "group-cut-short": Rule("11.7.3", needs_history=True),
    "line-too-short": Rule(INFERRED, needs_history=True),
    "row-change-while-lit": Rule(INFERRED, needs_history=True),
}
KEYED_RULES = {
    "command-order": Rule(INFERRED, needs_history=True),
    "idle-too-short": Rule(INFERRED),
    "write-not-keyed": Rule(INFERRED, needs_history=True),
}
NEED_HISTORY = {name for name, rule in (RULES | KEYED_RULES).items() if rule.needs_history}

# For each chip, the rules that apply to it and their sections.
DP3365S = {name: rule.section for name, rule in RULES.items()}
# Its sheet (Rev 1.0) has chapter 11 as chapter 10, and names no register for the knee level.
DP3364S = {name: at.replace("11.", "10.") for name, at in DP3365S.items() if "knee" not in name}
DP3264S = dict.fromkeys(DP3364S, INFERRED)
KEYED = dict.fromkeys([*DP3364S, *KEYED_RULES], INFERRED)
