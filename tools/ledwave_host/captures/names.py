"""Finds the connector's signals among a capture's channels."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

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
    """The channel of each signal: as `wanted` says, or else by its name."""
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
    plain = {_plain(channel.name) for channel in channels if channel.wire not in taken}
    from_zero = bool(plain & {"R0", "G0", "B0"}) and not plain & {"R2", "G2", "B2"}
    if from_zero:
        notes.append("the colours are numbered from 0, so R0 is read as R1, and R1 as R2")
    candidates: dict[str, list[Channel]] = {}
    for channel in channels:
        signal = signal_named(channel.name, from_zero)
        if signal and signal not in chosen and channel.wire not in taken:
            candidates.setdefault(signal, []).append(channel)
    for signal, rivals in candidates.items():
        chosen[signal] = _best(signal, rivals, notes)

    if not chosen:
        example = channels[0].name if channels else "D0"
        raise ValueError(
            f"no channel has the name of a signal; it has {_listed(channels)}. "
            f"Say which is which: --map 'CLK={example},LAT=...'"
        )
    order = list(_ALIASES)
    known = [name for name in order if name in chosen]
    return {name: chosen[name] for name in (*known, *(n for n in chosen if n not in order))}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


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
            f"{_listed([best, *others])} could each be {signal}; "
            f"choose one, as in --map '{signal}={best.path}', or rename the others"
        )
    if others:
        notes.append(f"{signal} is read from {best.path}, not {_listed(others)}; --map changes it")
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
                f"--map names {label!r}, which could be {_listed(found)}; "
                "give the whole name, or rename the others"
            )
        if found:
            return found[0]
    raise ValueError(
        f"--map names {label!r}, which is no logic channel; choose from {_listed(channels)}"
    )


def _listed(channels: Sequence[Channel]) -> str:
    names = [channel.name for channel in channels]
    if len(set(names)) < len(names):
        names = [channel.path for channel in channels]
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(repr(name[:80]) for name in names[:_NAMES_SHOWN]) + more or "none"
