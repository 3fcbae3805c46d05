"""How a panel's driver outputs are wired to its pixels."""

from __future__ import annotations

from ledwave_host.virtual.base import Levels

OUTPUTS = 16  # of one chip


class TwoHalves:
    """R1 G1 B1 light the upper half and R2 G2 B2 the lower, one row of each at a time.

    Seen from the front, data enters on the right, and each chip has OUT15 on its left.
    """

    signals = ("R1", "G1", "B1", "R2", "G2", "B2")

    def __init__(self, width: int, height: int) -> None:
        if not isinstance(width, int) or width < OUTPUTS or width % OUTPUTS:
            raise ValueError(
                f"width={width!r} is not a whole number of chips; pass a multiple of {OUTPUTS}"
            )
        if not isinstance(height, int) or height < 2 or height % 2:
            raise ValueError(f"height={height!r} does not make two halves; pass an even number")
        self.chips = width // OUTPUTS
        self.rows = height // 2

    def pixels(self, light: Levels) -> Levels:
        """From [row, output, signal, chip], with chip 0 nearest the input, to [y, x, colour]."""
        from_left = light[:, ::-1, :, ::-1].reshape(self.rows, OUTPUTS, 2, 3, self.chips)
        return from_left.transpose(2, 0, 4, 1, 3).reshape(2 * self.rows, -1, 3)
