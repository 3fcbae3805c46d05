"""CircuitPython's `rainbowio`."""


def colorwheel(position: float) -> int:
    """0xRRGGBB from red at 0, through green at 85 and blue at 170, to red again at 255."""
    position %= 256
    third = min(int(position // 85), 2)
    rising = min(int((position - 85 * third) * 3), 255)
    return (255 - rising) << (16, 8, 0)[third] | rising << (8, 0, 16)[third]
