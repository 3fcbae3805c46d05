"""How a picture lies on a wall of panels. (0, 0) is the top left, seen from the front."""

from ledwave.values import choice, whole

if False:
    from collections.abc import Sequence
    from typing import Any


class Layout:
    """`tiles` to `mirror` describe the wall, and the rest one panel."""

    def __init__(
        self,
        *,
        scan: "int | None" = None,
        multiplexing: "int | str | None" = None,
        pattern: "str | None" = None,
        fold: "str | None" = None,
        block: "int | None" = None,
        unused: "Sequence[int]" = (),
        halves: "str | None" = None,
        mapping: "Any" = None,
        tiles: "Sequence[int]" = (1, 1),
        serpentine: bool = False,
        start: str = "top-right",
        rotation: int = 0,
        mirror: "str | None" = None,
    ) -> None:
        from ledwave.orientation import check
        from ledwave.panel.wall import pattern_of

        if not isinstance(unused, (tuple, list, range, set)):
            raise ValueError(
                f"unused={repr(unused)} is not possible; pass a tuple of whole numbers"
            )
        check(tiles, serpentine, start, rotation, mirror)
        choice(
            "halves", halves, [None] + "stacked left-right right-left interleaved single".split()
        )
        given = {
            "scan": scan if scan is None else whole("scan", scan, 1, 64),
            "multiplexing": multiplexing,
            "pattern": pattern,
            "fold": fold,
            "block": block if block is None else whole("block", block, 1, 4096),
            "unused": sorted({whole("unused", n, 0, 4095) for n in unused}),
            "halves": halves,
            "mapping": mapping,
            "tiles": list(tiles),
            "serpentine": serpentine,
            "start": start,
            "rotation": rotation,
            "mirror": mirror,
        }
        self._keywords = {name: value for name, value in given.items() if value is not None}
        pattern_of(self._keywords)

    def _plan(self, width: int, height: int, lanes: int, spread: int) -> "Any":
        from ledwave.panel.wall import plan

        return plan(self._keywords, width, height, lanes, spread)
