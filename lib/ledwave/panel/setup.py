"""From a panel's size, layout and row driver to what the protocols of both families share."""

from ledwave.panel import Hub75
from ledwave.panel.rows import RowDriver
from ledwave.setup import connect, next_stage, out_of_memory
from ledwave.values import number, whole

if False:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from ledwave.backend import Backend
    from ledwave.pixels import Format
    from ledwave.setup import Picture

    Path = tuple[int, int, int]
    Run = tuple[int, int, int, int, int, Path, Path]

SET_UP_ONLY = True

DARK = (-1, 0, 0)


class Source:
    """Which pixel each output shows: all that an encoder needs to know.

    The picture is lines of slots, in the order sent, on up to six data signals. `signals` gives
    each signal's (lane, colour channel). `runs` covers the picture with blocks (line, lines, slot,
    count, slot step, lane 0, lane 1). A lane is a path through the pixels: (first pixel, step along
    the run, step to the next line), or DARK. Slots in no run are dark.
    """

    def __init__(
        self,
        pixels: memoryview,
        format: "Format",
        signals: "Sequence[tuple[int, int]]",
        lines: int,
        positions: int,
        runs: "Iterable[Run]",
    ) -> None:
        self.pixels = pixels
        self.format = format
        self.signals = signals
        self.lines = lines
        self.positions = positions
        self.runs = runs


class PanelProtocol:
    """`colors` and `address` name the `pins` in use. A line has `positions` outputs on a signal.

    Every `spread`-th position is sent together. The pixels take no heap until `allocate`.
    """

    chip: str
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
        self.rows = RowDriver(rows, self.lines, len(pins.address))
        self.colors = "R1 G1 B1 R2 G2 B2".split()[: len(pins.rgb)]
        address = "A B C D E".split()
        self.address = address[: self.rows.pins]
        self.pins = list(zip(self.colors, pins.rgb)) + list(zip(address, pins.address))
        self.pins += [("CLK", pins.clock), ("LAT", pins.latch), ("OE", pins.oe)]

    def set_clock(self, clock_hz: int, most: int) -> None:
        why = "is outside the chip's range"
        self.clock_hz = int(number("clock_hz", clock_hz, 100_000, most, why))

    def wiring(self) -> "dict[str, Any]":
        """The layout's keywords, for a simulator."""
        return {name[1:]: value for name, value in getattr(self.layout, "__dict__", {}).items()}

    def allocate(self) -> None:
        self.picture.allocate(self.width, self.height)

    def start(self, backend: "Any", needed: int, fix: str) -> "Backend":
        """Start the backend, and give it its encoder. They take about `needed` bytes."""
        try:
            next_stage()
            started = connect(self, backend, ("pio", "bitbang"), False)
            try:
                if not started.encoder:
                    next_stage()
                    self.equip(started)
            except BaseException:
                started.close()
                raise
            return started
        except MemoryError:
            self.reserved = started = None  # type: ignore[assignment]
        what = f"the panel's buffers and code need {needed} bytes beside the pixels"
        raise out_of_memory(what, needed, fix)

    def equip(self, backend: "Any") -> None:
        """Set the encoder of a backend that left it to this last stage."""
        raise NotImplementedError

    def source(self) -> Source:
        """Call this once, after the large buffers are taken: a layout's runs take heap to find."""
        picture = self.picture
        signals = [(lane, channel) for lane in (0, 1) for channel in picture.channels]
        sizes = self.lines, self.positions
        return Source(
            picture.pixels, picture.format, signals[: len(self.colors)], *sizes, self.runs
        )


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
