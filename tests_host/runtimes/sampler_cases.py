"""A board script that holds this runtime's sampler to the plain one, and reports the worst gaps."""

SCRIPT = """
from ledwave.pixels.curve import Curve
from ledwave.pixels.formats import Format
from ledwave.ports import plain_sampler, sampler_class

STRANDS = [
    (0, 39, 0, (40, -1, 3), (1, 0, 0)),  # the far end first
    (1, 0, 1, (8, 1, 3), (3, 16, 48)),  # a zigzag's even rows
    (1, 15, 25, (8, -1, 3), (2, 16, 48)),  # and its odd ones
    (2, 0, 2, (5, 8, 3), (8, 1, 15)),  # columns
    (2, 40, 120, (530, 1, 1), (1, 0, 0)),  # longer than a piece
]
for name in ("RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"):
    format = Format(name)
    pixels = bytearray(n * n // 7 + n * 37 & 255 for n in range(570 * format.size))
    worst = 0
    for curve, wide in ((Curve(255, 0.8, 1), False), (Curve(65535, 0.9, 2.2, True), True)):
        results = []
        for kind in (plain_sampler.Sampler, sampler_class()):
            sampler = kind(pixels, format, STRANDS, wide)
            output = bytearray(b"U" * 651 * (1 + wide))
            sampler.set_curve(curve)
            sampler.write(output)
            if wide:
                output = [output[n] << 8 | output[n + 1] for n in range(0, len(output), 2)]
            results.append(list(output) + [sampler.total(1) / 24])
        worst = max(worst, max(abs(a - b) for a, b in zip(*results)))
    report((kind.__module__, name, worst))
"""
