"""Drivers for LED chips. A name is imported when first used, so one chip loads no other's code."""

if False:
    from ledwave.chips.dm412 import DM412 as DM412
    from ledwave.chips.dp336x import DP3365S as DP3365S
    from ledwave.chips.dp336x import DP3369S as DP3369S
    from ledwave.chips.fl1934 import FL1934 as FL1934
    from ledwave.chips.hub75 import Hub75 as Hub75
    from ledwave.chips.sm16238s import SM16238S as SM16238S
    from ledwave.chips.sm16238s_chain import SM16238SChain as SM16238SChain
    from ledwave.pixels.layout import Layout as Layout
    from ledwave.profile import from_profile as from_profile

_HOMES = {
    "DM412": "chips.dm412",
    "DP3365S": "chips.dp336x",
    "DP3369S": "chips.dp336x",
    "FL1934": "chips.fl1934",
    "Hub75": "chips.hub75",
    "Layout": "pixels.layout",
    "SM16238S": "chips.sm16238s",
    "SM16238SChain": "chips.sm16238s_chain",
    "from_profile": "profile",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"ledwave has no {name}; it has {', '.join(sorted(_HOMES))}")
    return getattr(__import__("ledwave." + _HOMES[name], None, None, (name,)), name)
