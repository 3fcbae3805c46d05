"""The viper packer on real MicroPython, against the plain one on this Python."""

import pytest

from tests_host.runtimes.interpreters import cpython, micropython
from tests_host.runtimes.packer_cases import CASES, FORMATS, PLAIN, SIGNALS
from tests_host.support import in_format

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
