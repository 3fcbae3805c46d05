"""Finds the connector's signals among a capture's channels."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

_COLORS = {"R": "RED", "G": "GREEN", "B": "BLUE"}
# Written without case or punctuation, as `_plain` leaves a name.
_ALIASES = {
    **{
        f"{color}{half}": f"{word}{half} {color}D{half} D{color}{half}"
        for half in (1, 2)
        for color, word in _COLORS.items()
    },
    **{
        line: f"ADDR{line} ADDR{bit} ROW{line} LINE{line} H{line}"
        for bit, line in enumerate("ABCDE")
    },
    "CLK": "DCLK CLOCK SCLK SCK",
    "LAT": "LE STB LATCH STROBE",
    "OE": "ROW GCLK NOE OEN OEB BLANK",
    "SDI": "SIN",
    "DIN": "DI",
    "FDIN": "",
    "CKI": "",
    "DAI": "",
    "STI": "",
}
_SIGNALS = {alias: name for name, rest in _ALIASES.items() for alias in (name, *rest.split())}
_NAMES_SHOWN = 24


@dataclass(frozen=True)
class Channel:
    """A channel of a file. Channels with equal `wire`s are one signal under several names."""

    name: str
    wire: Hashable
    scope: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return ".".join((*self.scope, self.name))


def match(
    channels: Sequence[Channel], wanted: Mapping[str, str], notes: list[str]
) -> dict[str, Channel]:
    """The channel of each signal: as `wanted` says, or else by its name. There may be none."""
    chosen: dict[str, Channel] = {}
    for name, label in wanted.items():
        signal = signal_named(name)
        if signal is None:
            raise ValueError(
                f"--map names {name!r}, which is no signal; use {', '.join(_ALIASES)} or DIN0, ..."
            )
        if signal in chosen:
            raise ValueError(f"--map gives {signal} twice, once as {name!r}; leave one out")
        chosen[signal] = _find(channels, label)

    taken = {channel.wire for channel in chosen.values()}
    named = _connector([channel for channel in channels if channel.wire not in taken], notes)
    plain = set(map(_plain, named.values()))
    from_zero = bool(plain & {"R0", "G0", "B0"}) and not plain & {"R2", "G2", "B2"}
    if from_zero:
        notes.append("the colours are numbered from 0, so R0 is read as R1, and R1 as R2")
    candidates: dict[str, list[Channel]] = {}
    for channel, name in named.items():
        signal = signal_named(name, from_zero)
        if signal and signal not in chosen:
            candidates.setdefault(signal, []).append(channel)
    for signal, rivals in candidates.items():
        chosen[signal] = _best(signal, rivals, notes)

    order = list(_ALIASES)
    known = [name for name in order if name in chosen]
    return {name: chosen[name] for name in (*known, *(n for n in chosen if n not in order))}


def could_match(name: str, wanted: Mapping[str, str]) -> bool:
    """Whether `match` might choose this channel, or a bit of the vector of this name."""
    if any(_plain(name) in _plain(label) for label in wanted.values()):
        return True
    bare = name.partition("_")[2]
    return any(signal_named(each + bit, True) for each in (name, bare) for bit in ("", "1"))


def _connector(channels: Sequence[Channel], notes: list[str]) -> dict[Channel, str]:
    """The channels to match, with their names less any prefix.

    A design has many a `clk` and `addr`. Where one scope has CLK, LAT and OE, bare or behind one
    prefix such as `hub75_`, that is the connector.
    """
    groups: dict[tuple[tuple[str, ...], str], dict[Channel, str]] = {}
    for channel in channels:
        groups.setdefault((channel.scope, ""), {})[channel] = channel.name
        prefix, _, bare = channel.name.partition("_")
        if bare:
            groups.setdefault((channel.scope, prefix + "_"), {})[channel] = bare
    signals = {
        key: {signal_named(name, True) for name in group.values()} - {None}
        for key, group in groups.items()
    }
    whole = [key for key in groups if {"CLK", "LAT", "OE"} <= signals[key]]
    if not whole:
        return {channel: channel.name for channel in channels}
    scope, prefix = best = max(whole, key=lambda key: (len(signals[key]), -len(key[0])))
    beside = groups[scope, ""].items()
    named = {c: name for c, name in beside if signal_named(name, True) not in signals[best]}
    named |= groups[best]
    wires = {channel.wire for channel in named}
    if others := [c for c in channels if c.wire not in wires and signal_named(c.name)]:
        where = ".".join((*scope, prefix))
        notes.append(f"the signals are read from {where}*, not {listed(others)}; --map changes it")
    return named


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


@lru_cache(1 << 12)
def signal_named(name: str, from_zero: bool = False) -> str | None:
    """The signal meant by a name such as "dclk", "/OE", "LAT/STB" or "CLK (D3)"."""
    for parts in ([name], re.split(r"[/()]", name)):
        found = set()
        for part in map(_plain, parts):
            if from_zero and re.fullmatch("[RGB][01]", part):
                part = f"{part[0]}{int(part[1]) + 1}"
            if re.fullmatch("F?DIN(0|[1-9][0-9]?)", part):
                found.add(part)
            elif part in _SIGNALS:
                found.add(_SIGNALS[part])
        if len(found) == 1:
            return found.pop()
    return None


def _best(signal: str, rivals: list[Channel], notes: list[str]) -> Channel:
    """The connector's own name wins over an alias, and an outer scope over an inner one."""

    def rank(channel: Channel) -> tuple[bool, int]:
        return _plain(channel.name) != signal, len(channel.scope)

    best = min(rivals, key=rank)
    others = [channel for channel in rivals if channel.wire != best.wire]
    if any(rank(channel) == rank(best) for channel in others):
        raise ValueError(
            f"{listed([best, *others])} could each be {signal}; "
            f"choose one, as in --map '{signal}={best.path}', or rename the others"
        )
    if others:
        notes.append(f"{signal} is read from {best.path}, not {listed(others)}; --map changes it")
    return best


def _find(channels: Sequence[Channel], label: str) -> Channel:
    """The channel with this name or path. "3" also finds "D3" and "Channel 3"."""
    plain = _plain(label)
    numbered = [start + plain for start in ("D", "CH", "CHANNEL")] if plain.isdigit() else []
    for found in (
        [channel for channel in channels if label == channel.path],
        [channel for channel in channels if label == channel.name],
        [c for c in channels if plain and plain in (_plain(c.name), _plain(c.path))],
        [channel for channel in channels if _plain(channel.name) in numbered],
    ):
        if len({channel.wire for channel in found}) > 1:
            raise ValueError(
                f"--map names {label!r}, which could be {listed(found)}; "
                "give the whole name, or rename the others"
            )
        if found:
            return found[0]
    raise ValueError(
        f"--map names {label!r}, which is no logic channel; choose from {listed(channels)}"
    )


def listed(channels: Sequence[Channel]) -> str:
    names = [channel.name for channel in channels]
    if len(set(names)) < len(names):
        names = [channel.path for channel in channels]
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(repr(name[:80]) for name in names[:_NAMES_SHOWN]) + more or "none"
