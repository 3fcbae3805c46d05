"""The LEDs of a panel: each hangs between one row and one output of one chip."""

from __future__ import annotations

from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledwave_host.virtual.wiring import NO_LED, OUTPUTS, Wiring, require_choice

_SIGNALS = ("R1", "G1", "B1", "R2", "G2", "B2")
_ORDERS = ["".join(order) for order in permutations("RGB")]


class Leds:
    """A panel with the first `signals` data signals. The others' LEDs are missing."""

    def __init__(
        self, width: int, height: int, wiring: Wiring | None, color_order: str, signals: int
    ) -> None:
        if not isinstance(wiring, Wiring | None):
            raise ValueError(f"wiring={wiring!r} is not a Wiring; pass ledwave_host.Wiring(...)")
        require_choice("color_order", color_order, _ORDERS)
        require_choice("signals", signals, range(1, len(_SIGNALS) + 1))
        self.signals = _SIGNALS[: int(signals)]
        lanes = (wiring or Wiring()).pixel_numbers(width, height, 1 if signals <= 3 else 2)
        _, self.rows, positions = lanes.shape
        self.chips = positions // OUTPUTS

        # From the input, the chain runs through OUT0 to OUT15 of chip 0, and on to chip 1.
        pixel = lanes[..., ::-1].reshape(-1, self.rows, self.chips, OUTPUTS).transpose(1, 3, 0, 2)
        lane, pin = np.divmod(np.arange(len(self.signals)), 3)
        colour = np.array(["RGB".index(letter) for letter in color_order])[pin]
        pixel = pixel[:, :, lane]
        fitted = pixel != NO_LED
        sources = np.full(height * width * 3, NO_LED)
        sources[(3 * pixel + colour[:, None])[fitted]] = np.flatnonzero(fitted)
        self._sources = sources.reshape(height, width, 3)

    def pixels(self, light: NDArray[Any]) -> NDArray[Any]:
        """From [row, output, signal, chip], with chip 0 nearest the input, to [y, x, colour]."""
        return np.append(light, np.zeros(1, light.dtype)).take(self._sources)
