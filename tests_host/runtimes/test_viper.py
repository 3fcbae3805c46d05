"""The viper packer on real MicroPython, against the plain one on this Python."""

import pytest

from tests_host.runtimes.interpreters import cpython, micropython
from tests_host.support import in_format

FORMATS = ["RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"]
DARK = (-1, 0, 0)
SIGNALS = [(half, channel) for half in (0, 1) for channel in (0, 1, 2)]

# 32 x 8 pixels on 4 lines of 32 positions. A run is in pixels/source.py.
PLAIN = [(0, 4, x // 16, 16, 2, (x, 1, 32), (128 + x, 1, 32)) for x in (0, 16)]
UPSIDE_DOWN = [(0, 4, x, 16, 1, (255 - x, -1, -32), (127 - x, -1, -32)) for x in (0, 16)]
PATCHY = [
    (0, 4, 0, 8, 1, (0, 32, 1), DARK),
    (1, 3, 9, 2, 3, DARK, (255, -32, -1)),  # more lines than positions
    (2, 1, 15, 1, 1, (7, 0, 0), (0, 0, 0)),
    (0, 2, 19, 13, 1, (44, -1, 64), (100, 2, -32)),
    (3, 1, 16, 16, 1, DARK, DARK),
]
CASES = {
    "plain": (PLAIN, SIGNALS, range(6), 4),
    "permuted bits": (PLAIN, SIGNALS[::-1], (3, 0, 5, 1, 4, 2), 4),
    "gapped bits": (PLAIN, SIGNALS, (7, 0, 2, 6, 3, 5), 4),
    "three signals": (PLAIN, SIGNALS[:3], (1, 4, 7), 4),
    "bands of one": (PLAIN, SIGNALS, range(6), 1),
    "negative steps": (UPSIDE_DOWN, SIGNALS, range(6), 2),
    "dark halves": (PATCHY, SIGNALS, range(6), 4),
    "dark halves in uneven bands": (PATCHY, SIGNALS, (7, 0, 2, 6, 3, 5), 3),
}

PACK = """
    from ledwave.pixels.curve import Curve
    from ledwave.pixels.formats import Format
    from ledwave.pixels.source import Source
    from ledwave.ports import packer_class

    report(packer_class().__module__)
    for name, (runs, signals, bits, band) in cases.items():
        source = Source(memoryview(bytearray(pixels)), Format(format), signals, 4, 32, runs)
        packer = packer_class()(source, bits, band, planes)
        for curve in ((65535, 1, 1), (16383, 0.6, 2.2)):
            packer.set_curve(Curve(*curve))
            for first in range(0, 4, band):
                output = bytearray(b"\\xa5" * (16 + 512 * band + 16))
                packer.write(output, 16, first)
                report([name, curve, first, output.hex()])
"""


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("planes", [(), (11, 0, 7, 11, 8, 3, 4)])
def test_viper_gives_the_bytes_of_the_plain_packer(format, planes):
    pixels = in_format(format, 32, 8)[0]
    values = {"cases": CASES, "format": format, "pixels": pixels, "planes": planes}
    fast, plain = micropython(PACK, **values).reports, cpython(PACK, **values).reports
    assert (fast[0], plain[0]) == ("ledwave.ports.viper", "ledwave.ports.plain")
    assert sorted(fast[1:]) == sorted(plain[1:])


@pytest.mark.parametrize("format", FORMATS)
def test_packing_takes_no_heap(format):
    script = """
        import micropython
        from ledwave.pixels.curve import Curve
        from ledwave.pixels.formats import Format
        from ledwave.pixels.source import Source
        from ledwave.ports.viper import Packer

        format, output = Format(format), bytearray(2048)
        pixels = bytearray(b"\\xff" * 256 * format.size)
        packer = Packer(Source(pixels, format, signals, 4, 32, runs), range(6), 4)
        packer.set_curve(Curve(65535, 1, 2.2))
        micropython.heap_lock()
        packer.write(output, 0)
        micropython.heap_unlock()
        report(list(output))
    """
    assert micropython(script, format=format, signals=SIGNALS, runs=PLAIN).reports == [[63] * 2048]
