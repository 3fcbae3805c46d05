"""The assembler and the bulk packers, against the plain one on this Python."""

import contextlib
import io

import emulator
from tests_host.runtimes.packer_cases import CASES, FORMATS

# A curve with no gamma is exact in the boards' short floats too.
SCRIPT = f"""
import gc
from binascii import crc32

from ledwave.pixels.curve import Curve
from ledwave.pixels.formats import Format
from ledwave.pixels.source import Source
from ledwave.ports import packer_class

for format in {FORMATS}:
    pixels = bytearray(n * n // 7 + n * 37 & 255 for n in range(256 * Format(format).size))
    for name, (runs, signals, bits, band) in {list(CASES.items())}:
        for planes in (), (11, 0, 7, 11, 8, 3, 4):
            if planes and (band < 4 or format == "XRGB8888"):
                continue
            gc.collect()
            source = Source(memoryview(pixels), Format(format), signals, 4, 32, runs)
            packer = packer_class(bool(planes))(source, bits, band, *[planes] * bool(planes))
            packer.set_curve(Curve(65535, 1, 1))
            for first in range(0, 4, band):
                output = bytearray(16 + 512 * band + 16)
                packer.write(output, 16, *[first] * (not planes))
                print(format, name, len(planes), first, crc32(output))
            kind, packer = type(packer), None
print(kind.__module__)
"""


def test_every_packer_gives_the_same_bytes(firmware):
    *fast, used = emulator.run(firmware, SCRIPT, precompiled=True).output.splitlines()
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(SCRIPT, {})
    *plain, reference = printed.getvalue().splitlines()

    assert "plain" in reference and "plain" not in used
    assert sorted(fast) == sorted(plain)
