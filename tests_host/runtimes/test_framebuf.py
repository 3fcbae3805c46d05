"""The simulator's `framebuf` against the real one, on random drawing."""

import random

import pytest

from ledwave_host.simulator.firmware import framebuf
from tests_host.runtimes.interpreters import micropython

FORMATS = "MONO_VLSB MONO_HLSB MONO_HMSB GS2_HMSB GS4_HMSB GS8 RGB565".split()

# Each step starts from the same noise, so that no earlier one can hide it.
SCRIPT = """
from array import array
from binascii import hexlify
noise = bytes([(n * n * 31 + n * 7) >> 2 & 255 for n in range(600)])
buffer = bytearray(noise)
format = getattr(framebuf, name)
canvas = framebuf.FrameBuffer(buffer, 19, 13, format, 21)
sprite = framebuf.FrameBuffer(bytearray(noise[40:]), 7, 9, format)
mono = (noise, 9, 5, framebuf.MONO_HLSB)
palette = framebuf.FrameBuffer(bytearray(noise[9:]), 2, 1, format)
for step in steps:
    buffer[:] = noise
    try:
        result = eval(step)
    except (TypeError, ValueError) as error:
        result = type(error).__name__
    report([step, result, hexlify(buffer).decode()])
"""


def steps(seed):
    pick = random.Random(seed)

    def numbers(count, least=-6, most=24):
        return ", ".join(str(pick.randint(least, most)) for _ in range(count))

    for _ in range(25):
        color, fill = pick.choice([0, 1, 2, 16, -1, 0x12345, 0xF81F]), pick.choice([True, False])
        for method, count in {
            "pixel": 2,
            "hline": 3,
            "vline": 3,
            "fill_rect": 4,
            "line": 4,
        }.items():
            yield f"canvas.{method}({numbers(count)}, {color})"
        yield f"canvas.fill({color})"
        yield f"canvas.pixel({numbers(2, -1, 14)})"
        yield f"canvas.rect({numbers(4)}, {color}, {fill})"
        mask = pick.choice([15, pick.randrange(16)])
        yield f"canvas.ellipse({numbers(2, 3, 12)}, {numbers(2, 0, 9)}, {color}, {fill}, {mask})"
        corners = numbers(pick.randrange(14), -9, 14)
        yield f"canvas.poly({numbers(2, 0, 7)}, array('h', [{corners}]), {color}, {fill})"
        yield f"canvas.scroll({numbers(2, -14, 14)})"
        yield f"canvas.blit({pick.choice(['sprite', 'canvas'])}, {numbers(2, -8, 8)}, {color})"
        yield f"canvas.blit(mono, {numbers(2, -4, 14)}, palette.pixel(0, 0), palette)"
    for size in range(1, 130, 3):
        yield f"bool(framebuf.FrameBuffer(bytearray({size}), 9, 5, format, 11))"
    yield from ("canvas.pixel(1.0, 2, 1)", "canvas.rect(1, 2, 3.0, 4, 1)", "canvas.text(5, 0, 0)")
    yield from ("hasattr(canvas, 'width')", "framebuf.FrameBuffer(noise, 2, 2, format)", "format")


@pytest.mark.parametrize("name", FORMATS)
def test_drawing_gives_the_same_bytes_as_micropython(name):
    values = {"name": name, "steps": list(steps(name))}
    expected, actual = micropython("import framebuf" + SCRIPT, **values).reports, []
    exec(SCRIPT, values | {"framebuf": framebuf, "report": actual.append})
    assert len(expected) == len(values["steps"])
    assert [real[:2] for real, ours in zip(expected, actual, strict=True) if real != ours] == []


def test_text_takes_the_same_cells_as_micropython():
    script = """
buffer = bytearray(64)
framebuf.FrameBuffer(buffer, 64, 8, framebuf.MONO_VLSB).text("A é b", -8, 0)
report([any(buffer[at : at + 8]) for at in range(0, 64, 8)])
"""
    actual = []
    exec(script, {"framebuf": framebuf, "report": actual.append})
    assert actual == micropython("import framebuf" + script).reports


def test_every_character_looks_different():
    looks = set()
    for code in range(32, 128):
        buffer = bytearray(8)
        framebuf.FrameBuffer(buffer, 8, 8, framebuf.MONO_HLSB).text(chr(code), 0, 0)
        looks.add(bytes(buffer))
    assert len(looks) == 96
