"""`ledwave.neopixel` against Adafruit's own package."""

import numpy as np
import pytest

import ledwave.neopixel
from ledwave_host import MockBackend
from tests_host.runtimes import neopixel_cases
from tests_host.runtimes.interpreters import blinka, micropython
from tests_host.strips import frames_of

# Adafruit's class, with what it prints and sends reported.
ADAFRUIT = """
import sys
from types import SimpleNamespace
sys.modules["board"] = SimpleNamespace()
sys.modules["neopixel_write"] = SimpleNamespace(neopixel_write=lambda _, data: report(list(data)))
pin = blinka_pins.D5
say = lambda *values: report(" ".join(map(str, values)))
"""


def test_a_program_sends_and_prints_the_same_as_with_adafruits_package(monkeypatch, capsys):
    program = neopixel_cases.CIRCUITPYTHON
    script = ADAFRUIT + neopixel_cases.THEIRS + program.replace("print(", "say(")
    *frames, printed, black = blinka(script).reports

    mock, real = MockBackend(), ledwave.neopixel.NeoPixel
    monkeypatch.setattr(
        ledwave.neopixel, "NeoPixel", lambda *given, **named: real(*given, backend=mock, **named)
    )
    exec(neopixel_cases.OURS + program, {"pin": 5})
    as_lists = str.maketrans("()", "[]")  # Blinka's pixels read as lists, the firmware's as tuples
    assert capsys.readouterr().out.strip().translate(as_lists) == printed
    assert len(frames) == 5
    assert np.reshape(frames_of(mock.trace, 5), (-1, 15)).tolist() == [*frames, black]


def test_on_micropython_only_write_sends():
    script = """
import machine
machine.freq = lambda: 160_000_000
machine.bitstream = lambda pin, encoding, timing, data: report(list(data))
pin = machine.Pin(5)
"""
    frames = micropython(script + neopixel_cases.OURS + neopixel_cases.MICROPYTHON).reports
    assert frames == [
        [255, 0, 128, 1, 2, 3, 1, 2, 3, 1, 2, 3, 255, 0, 128],
        [255, 0, 128, 1, 2, 3, 9, 8, 7, 1, 2, 3, 255, 0, 128],
    ]


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"pixel_order": ledwave.neopixel.GRBW}, "GRBW"),
        ({"bpp": 4}, "white output"),
        ({"brightness": "dim"}, "brightness='dim'"),
        ({"brightness": float("nan")}, "brightness=nan"),
    ],
)
def test_what_the_chip_cannot_do_is_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        ledwave.neopixel.NeoPixel(5, 3, backend=MockBackend(), **settings)
