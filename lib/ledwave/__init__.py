"""Drivers for LED chips. A name is imported when first used, so one chip loads no other's code."""

TYPE_CHECKING = False  # Editors take this name as true, and so see the classes below.
if TYPE_CHECKING:
    from ledwave.chain.dm412 import DM412 as DM412
    from ledwave.chain.sm16238s import SM16238SChain as SM16238SChain
    from ledwave.panel import Hub75 as Hub75
    from ledwave.panel.bcm import SM16238S as SM16238S
    from ledwave.panel.layout import Layout as Layout
    from ledwave.panel.spwm import DP3365S as DP3365S
    from ledwave.panel.spwm import DP3369S as DP3369S
    from ledwave.profile import from_profile as from_profile
    from ledwave.strip import FL1934 as FL1934
else:

    def __getattr__(name: str) -> object:
        if name == "FL1934":
            import ledwave.strip as home
        elif name == "DM412":
            import ledwave.chain.dm412 as home
        elif name == "SM16238SChain":
            import ledwave.chain.sm16238s as home
        elif name == "Hub75":
            import ledwave.panel as home
        elif name == "Layout":
            import ledwave.panel.layout as home
        elif name in ("DP3365S", "DP3369S"):
            import ledwave.panel.spwm as home
        elif name == "SM16238S":
            import ledwave.panel.bcm as home
        elif name == "from_profile":
            import ledwave.profile as home
        else:
            raise AttributeError(
                f"ledwave has no {name}; it has DM412, DP3365S, DP3369S, FL1934, Hub75, Layout, "
                + "SM16238S, SM16238SChain, from_profile"
            )
        return getattr(home, name)
