"""A test card of any size, on which wiring and grey-scale mistakes stand out."""

import numpy as np
from PIL import Image, ImageDraw

_BARS = ("white", "yellow", "cyan", "lime", "magenta", "red", "blue", "black")
_RAMPS = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1))


def draw_test_card(size: tuple[int, int]) -> Image.Image:
    """Colour bars above red, green, blue and grey ramps, with a circle across both halves."""
    width, height = size
    middle = height // 2
    bars = Image.new("RGB", (len(_BARS), 1))
    for x, colour in enumerate(_BARS):
        bars.paste(colour, (x, 0, x + 1, 1))
    slope = np.linspace(0, 255, width).round()
    ramps = Image.fromarray((np.array(_RAMPS)[:, None] * slope[:, None]).astype(np.uint8))

    card = bars.resize(size, Image.Resampling.NEAREST)
    card.paste(ramps.resize((width, height - middle), Image.Resampling.NEAREST), (0, middle))

    diameter = max(1, min(size) * 3 // 4)
    left, top = (width - diameter) // 2, (height - diameter) // 2
    ImageDraw.Draw(card).ellipse(
        (left, top, left + diameter - 1, top + diameter - 1), None, "white"
    )
    return card
