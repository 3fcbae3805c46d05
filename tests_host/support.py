"""What the driver tests share. Nothing here comes from lib/."""

import os

import numpy as np
from PIL import Image

HUB75_NAMES = "R1 G1 B1 R2 G2 B2 A B C D E CLK LAT OE".split()
USUAL_GPIOS = dict(zip(HUB75_NAMES, range(14), strict=True))


def hub75_arguments(gpios=USUAL_GPIOS):
    def pins(names):
        return tuple(gpios[name] for name in names if name in gpios)

    rgb, address = pins(HUB75_NAMES[:6]), pins("ABCDE")
    return {
        "rgb": rgb,
        "address": address,
        "clock": gpios["CLK"],
        "latch": gpios["LAT"],
        "oe": gpios["OE"],
    }


def levels_of(picture, full_scale, brightness=1.0, gamma=2.2, largest=255):
    """The manual's formula."""
    return np.rint(full_scale * brightness * (np.asarray(picture) / largest) ** gamma).astype(int)


def noise(width, height, seed=0):
    """A picture in which every pixel differs, and every 8-bit value occurs if there is room."""
    values = np.resize(np.arange(256, dtype=np.uint8), width * height * 3)
    return np.random.default_rng(seed).permutation(values).reshape(height, width, 3)


def photograph(width, height):
    """The picture that LEDWAVE_PICTURE names, or else noise."""
    if "LEDWAVE_PICTURE" not in os.environ:
        return noise(width, height)
    return np.asarray(
        Image.open(os.environ["LEDWAVE_PICTURE"]).convert("RGB").resize((width, height))
    )


def in_format(format, width, height, seed=0):
    """Random pixels as bytes, and the same as linear fractions with the gamma that applies."""
    random = np.random.default_rng(seed)
    if format == "RGB48":
        values = random.integers(0, 65536, (height, width, 3))
        values[0, :2] = [[0], [65535]]
        return values.astype("<u2").tobytes(), values / 65535, 1.0
    if format.startswith("RGB565"):
        values = random.integers(0, [32, 64, 32], (height, width, 3))
        words = (values @ [2048, 32, 1]).astype(">u2" if "SWAPPED" in format else "<u2")
        return words.tobytes(), values / [31, 63, 31], 2.2
    values = stored = noise(width, height, seed)
    if format == "XRGB8888":
        stored = np.dstack([values[..., ::-1], np.full((height, width), 0xA5, np.uint8)])
    return stored.tobytes(), values / 255, 2.2


def distinct_pictures(frames):
    """The levels of each frame that differs from the one before it."""
    pictures = []
    for frame in frames:
        if not pictures or not np.array_equal(frame.levels, pictures[-1]):
            pictures.append(frame.levels)
    return pictures
