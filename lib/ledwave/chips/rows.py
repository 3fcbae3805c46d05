"""Row drivers: the levels on A to E that select a line. A is bit 0."""

from ledwave.pixels.checks import choice


class RowDriver:
    step_ns = 0

    def __init__(self, kind: str, lines: int, wired: int) -> None:
        self.kind = choice("rows", kind, ("binary",))
        self.lines = lines
        self.pins = 0  # how many of A to E it uses
        while 1 << self.pins < lines:
            self.pins += 1
        if wired < self.pins:
            raise ValueError(
                f"{lines} scan lines need {self.pins} address pins, and address has {wired}; "
                + f"pass A to {'ABCDE'[self.pins - 1]}, or a lower height"
            )

    def select(self, line: int) -> "tuple[int, ...]":
        """The successive levels that step from the line before to this one."""
        return (line,)

    def reset(self) -> "tuple[int, ...]":
        """The successive levels for a start and a stop."""
        return (0,)
