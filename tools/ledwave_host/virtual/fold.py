"""A chain of pixels, folded into the rows of a picture."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


def fold(count: int, width: int | None, zigzag: bool = False) -> NDArray[np.intp]:
    """The number of the chip at each [y, x]. Without a `width` there is one row."""
    if not isinstance(count, int) or count < 1:
        raise ValueError(f"count={count!r} is not possible; pass a whole number, 1 or more")
    width = count if width is None else width
    if not isinstance(width, int) or width < 1 or count % width:
        raise ValueError(f"width={width!r} makes no whole rows; pass a divisor of {count}")
    chips = np.arange(count).reshape(-1, width)
    if zigzag:
        chips[1::2] = chips[1::2, ::-1]
    return chips
