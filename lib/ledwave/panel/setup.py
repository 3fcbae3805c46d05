"""From a panel's size, layout and row driver to what the protocols of both families share."""

from ledwave.panel import Hub75
from ledwave.panel.rows import RowDriver
from ledwave.setup import BaseProtocol, connect
from ledwave.stages import next_stage
from ledwave.values import whole

if False:
    from typing import Any

    from ledwave.backend import Backend
    from ledwave.panel.equip import Source
    from ledwave.setup import Picture

    Path = tuple[int, int, int]
    Run = tuple[int, int, int, int, int, Path, Path]

SET_UP_ONLY = True

DARK = (-1, 0, 0)


class PanelProtocol(BaseProtocol):
    """`colors` and `address` name the `pins` in use. A line has `positions` outputs on a signal.

    Every `spread`-th position is sent together. The pixels take no heap until `allocate`.
    """

    FIGURES = "pads hub75 row_kind lines positions clock_hz size reserved refusal "
    chip: str
    refusal: "tuple[int, str]"  # the bytes that the backend and encoder take, and how to need fewer
    clock_hz: int
    reserved: "Any"  # the large buffers for a backend with DMA

    def __init__(
        self,
        picture: "Picture",
        pins: Hub75,
        width: int,
        height: int,
        layout: "Any",
        rows: str,
        spread: int,
    ) -> None:
        if not isinstance(pins, Hub75):
            raise ValueError(f"pins={pins} is not possible; pass a Hub75")
        self.picture = picture
        self.width = whole("width", width, 1, 4096)
        self.height = whole("height", height, 1, 4096)
        self.layout = layout
        lanes = (len(pins.rgb) + 2) // 3
        if layout is not None and not hasattr(layout, "_plan"):
            raise ValueError(f"layout={layout} is not possible; pass a Layout")
        plan: Any = plain if layout is None else layout._plan
        self.lines, self.positions, self.runs = plan(width, height, lanes, spread)
        self.hub75, self.row_kind = pins, rows
        self.name_pins()

    def name_pins(self) -> None:
        pins = self.hub75
        self.rows = RowDriver(self.row_kind, self.lines, len(pins.address))
        self.colors = "R1 G1 B1 R2 G2 B2".split()[: len(pins.rgb)]
        address = "A B C D E".split()
        self.address = address[: self.rows.pins]
        self.pins = list(zip(self.colors, pins.rgb)) + list(zip(address, pins.address))
        self.pins += [("CLK", pins.clock), ("LAT", pins.latch), ("OE", pins.oe)]

    def recall(self, old: "Any") -> "list[tuple[str, object]]":
        self.name_pins()
        return [("pause", True)] if old.is_paused else []

    def wiring(self) -> "dict[str, Any]":
        """The layout's keywords, for a simulator."""
        return getattr(self.layout, "_keywords", {})

    def allocate(self) -> None:
        from ledwave.picture import allocate

        allocate(self.picture, self.width, self.height)

    def connect(self, backend: "Any") -> "Backend":
        try:
            next_stage()
            started = connect(self, backend, ("pio", "bitbang"), False)
            if started.name == "bitbang":
                started.recipe = None  # the CPU's clock only sets its pace
            return started
        except MemoryError:
            self.reserved = None
        from ledwave.panel.equip import no_room

        raise no_room(*self.refusal)

    def source(self) -> "Source":
        from ledwave.panel.equip import Source

        return Source(*self.plain_source())

    def plain_source(self) -> "tuple[Any, ...]":
        """Its runs can be read once, and take heap to find: so only after the large buffers."""
        picture = self.picture
        signals = [(lane, channel) for lane in (0, 1) for channel in picture.channels]
        sizes = self.lines, self.positions, self.runs
        return (picture.pixels, picture.format, signals[: len(self.colors)]) + sizes


def plain(width: int, height: int, lanes: int, spread: int) -> "tuple[int, int, list[Run]]":
    """The lines, positions and runs of one panel with a lane for each half."""
    if width % 16:
        raise ValueError(
            f"width={width} is not a whole number of chips; "
            + "pass a multiple of 16, or a Layout with the unused outputs"
        )
    if height % lanes:
        raise ValueError(f"height={height} does not make two halves; pass an even height")
    lines, count = height // lanes, spread if spread > 1 else width
    runs = []
    for x in range(0, width, count):
        lower = (lines * width + x, 1, width) if lanes == 2 else DARK
        runs.append((0, lines, x // count, count, width // count, (x, 1, width), lower))
    return lines, width, runs
