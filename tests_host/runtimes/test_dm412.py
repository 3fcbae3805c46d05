"""The DM412 with other people's code: MicroPython, Blinka, the bus device and sigrok."""

import pytest

from ledwave import DM412
from ledwave_host import MockBackend
from tests_host.lamps import assert_frames, on_the_wire, rgb48, show, words
from tests_host.runtimes.interpreters import blinka, micropython
from tests_host.runtimes.sigrok import decode

# Blinka's busio and Linux SPI classes, over a device that clocks recorded pins 11 and 10.
# Behind it are `chips` chips, in which a latch on pin 25 finds the nearest one's blue LED open.
LINUX_SPI = """
import busio
from Adafruit_PureIO import spi as pureio
from adafruit_blinka.microcontroller.generic_linux.spi import SPI
from ledwave import DM412

class Device:
    def __init__(self, device):
        self.register = [0] * 6 * chips
    def transfer(self, data):
        assert (self.mode, self.max_speed_hz) == (0, 1_000_000)
        if pin_log.writes[-1] == 2 * 25 + 1:
            self.register[1::2] = [byte | 1 for byte in self.register[1::2]]
            self.register[-1] &= 0xFE
        for byte in data:
            for bit in f"{byte:08b}":
                pin_log.writes.extend([2 * 10 + int(bit), 2 * 11 + 1, 2 * 11])
        stream = self.register + list(data)
        self.register = stream[len(data) :]
        return stream[: len(data)]
    writebytes = transfer

pureio.SPI = Device
bus = object.__new__(busio.SPI)
bus._spi = SPI(0)
"""
PINS = {"CKI": 11, "DAI": 10, "STI": 25}


@pytest.mark.parametrize("latch, mode", [(4, 0), (None, 1)])
def test_sigrok_reads_the_same_bytes(latch, mode):
    mock, picture = MockBackend(), words(20)
    show(DM412(2, 3, 20, latch=latch, format="RGB48", backend=mock), picture)
    wiring = {"clk": "CKI", "mosi": "DAI", "cpol": mode, "cpha": mode}
    texts = decode(mock.trace, "spi", "mosi-data", step_ns=100, **wiring)
    assert bytes.fromhex("".join(texts)) == bytes(120) + on_the_wire(picture)


def test_spi_through_blinka_and_the_bus_device_decodes():
    script = """
with DM412(11, 10, chips, latch=25, format="RGB48", backend=bus) as lamps:
    lamps.buffer[:] = picture
    lamps.show()
    report([lamps.backend, lamps.clock_hz])
"""
    done = blinka(LINUX_SPI + script, chips=40, picture=rgb48(words(40)))
    assert done.reports == [["spi", 1_000_000]]
    assert_frames(done.trace(PINS), [words(40)])


def test_open_leds_reads_through_blinka_and_the_bus_device():
    script = "report(DM412(11, 10, chips, latch=25, readback=9, backend=bus).open_leds())"
    assert blinka(LINUX_SPI + script, chips=3).reports == [[[0, "B"]]]


@pytest.mark.parametrize("run", [micropython, blinka])
@pytest.mark.parametrize("latch", [25, None])
def test_bit_banging_decodes(run, latch):
    script = """
        from ledwave import DM412

        with DM412(11, 10, 5, latch=latch, format="RGB48", backend="bitbang") as lamps:
            lamps.buffer[:] = picture
            lamps.show()
    """
    done = run(script, latch=latch, picture=rgb48(words(5)))
    pins = PINS if latch else {name: PINS[name] for name in ("CKI", "DAI")}
    assert_frames(done.trace(pins), [words(5)])
