"""The FL1934 with other people's code: MicroPython, Blinka, sigrok and LED animations."""

import numpy as np
import pytest

from ledwave import FL1934
from ledwave_host import MockBackend, Signal, Trace
from tests_host.runtimes import strip_cases
from tests_host.runtimes.interpreters import blinka, cpython, micropython
from tests_host.runtimes.sigrok import decode
from tests_host.strips import assert_frames, frames_of, pixels, show

# Blinka's busio and Linux SPI classes and PureIO, over a device file that records each transfer.
LINUX_SPI = """
import busio
from Adafruit_PureIO import spi as pureio
from adafruit_blinka.microcontroller.generic_linux.spi import SPI
from ledwave import FL1934

class Device:
    chunk_size = pureio.SPI_DEFAULT_CHUNK_SIZE
    def __init__(self, device):
        pass
    def writebytes(self, data):
        report([self.max_speed_hz, bytes(data).hex()])

pureio.SPI = Device
bus = object.__new__(busio.SPI)
bus._spi = SPI(0)
"""


@pytest.mark.parametrize(
    "run, name", [(micropython, "micropython.strip_kernels"), (cpython, "reference")]
)
def test_the_kernels_agree_with_numpy(run, name):
    (results,) = run(strip_cases.SCRIPT + "report(results)").reports
    assert results == [f"ledwave.ports.{name}", *strip_cases.expected()]


def test_spi_through_blinka_and_the_bus_device_decodes():
    script = """
with FL1934(10, 300, backend=bus) as strip:
    strip.buffer[:] = picture
    strip.show()
"""
    writes = blinka(LINUX_SPI + script, picture=pixels(300).tobytes()).reports
    (hz,) = {hz for hz, _ in writes}
    bits = np.unpackbits(np.frombuffer(bytes.fromhex("".join(data for _, data in writes)), "u1"))
    times = np.arange(len(bits)) * 10**9 // hz
    assert len(writes) == 3  # a reset, the picture, black
    assert_frames(Trace({"DIN": Signal.from_levels(times, bits)}, 0, times[-1]), [pixels(300)])


def test_a_frame_that_linux_would_split_is_refused():
    script = """
try:
    FL1934(10, 400, backend=bus)
except ValueError as error:
    report(str(error))
"""
    (message,) = blinka(LINUX_SPI + script).reports
    assert all(part in message for part in ("4096", "323 pixels", "spidev.bufsiz"))


def test_blinka_falls_back_to_spi_on_the_mosi_pin():
    script = """
import sys
from types import SimpleNamespace
sys.modules["board"] = SimpleNamespace(MOSI=blinka_pins.D10, SCK=blinka_pins.D11)
busio.SPI = lambda clock, data, readback: bus
report(FL1934(blinka_pins.D10, 3).backend)
"""
    assert "spi" in blinka(LINUX_SPI + script).reports


def test_sigrok_reads_the_same_bytes():
    mock, picture = MockBackend(), pixels(90)
    show(FL1934(0, 90, backend=mock), picture)
    colors = decode(mock.trace, "rgb_led_ws281x", "rgb", step_ns=8, din="DIN")
    assert colors == ["#" + bytes(pixel[[1, 0, 2]]).hex() for pixel in picture]  # it assumes GRB


@pytest.mark.parametrize(
    "name, settings",
    [
        ("Blink", {"color": 0x102030}),
        ("Chase", {"color": 0x102030}),
        ("Comet", {"color": (200, 0, 90), "bounce": True}),
        ("Pulse", {"color": 0xFFFFFF, "period": 0.1}),
        ("Rainbow", {}),
        ("RainbowChase", {}),
        ("RainbowSparkle", {}),
        ("Sparkle", {"color": 0xFFFFFF}),
    ],
)
def test_adafruit_led_animation_runs_on_it(name, settings, monkeypatch):
    monkeypatch.setenv("BLINKA_OS_AGNOSTIC", "1")
    module = pytest.importorskip(f"adafruit_led_animation.animation.{name.lower()}")
    mock, drawn = MockBackend(), []
    strip = FL1934(0, 12, auto_write=True, backend=mock)
    clock = iter(range(0, 10**6, 7))
    for owner in ("animation", "pulse_generator"):
        target = f"adafruit_led_animation.{owner}.monotonic_ms"
        monkeypatch.setattr(target, clock.__next__, raising=False)
    animation = getattr(module, name)(strip, speed=0, **settings)
    while len(drawn) < 6:
        if animation.animate():
            drawn.append(strip[:])
    frames = frames_of(mock.trace, 12)
    assert np.any(frames) and not strip.auto_write
    assert all(any(np.array_equal(frame, one) for frame in frames) for one in drawn)


def test_adafruit_led_animation_helpers_map_onto_it(monkeypatch):
    monkeypatch.setenv("BLINKA_OS_AGNOSTIC", "1")
    helper = pytest.importorskip("adafruit_led_animation.helper")
    mock = MockBackend()
    strip = FL1934(0, 6, backend=mock)
    columns = helper.PixelMap.vertical_lines(strip, 3, 2, helper.horizontal_strip_gridmap(3))
    columns[0] = (9, 0, 0)
    helper.PixelSubset(strip, 2, 4).fill((0, 7, 0))
    columns.show()
    assert frames_of(mock.trace, 6)[-1][:, :2].tolist() == [
        *([9, 0], [0, 0], [0, 7]),
        *([0, 7], [0, 0], [9, 0]),
    ]
