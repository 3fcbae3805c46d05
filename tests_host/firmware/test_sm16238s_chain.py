"""SM16238S chains on real firmware, with its own PWM and software SPI."""

import numpy as np
import pytest

import emulator
from ledwave_host import Trace
from tests_host.sinks import PATTERN, assert_ends_dark, last_period, lit, oe_widths, transfers

# Each chain has four pins from its first: CLK, SDI, LE and OE.
SCRIPT = """
import sys, time
from ledwave import SM16238SChain

def play(first, **settings):
    with SM16238SChain(first, first + 1, 2, latch=first + 2, oe=first + 3, **settings) as sinks:
        sinks[:] = [index in PATTERN for index in range(32)]
        sinks.show()
        time.sleep(0.002)
        print(sinks.backend)

if sys.implementation.name == "micropython":
    from machine import Pin, SoftSPI
    bus = SoftSPI(sck=Pin(4), mosi=Pin(5), miso=Pin(20))
else:
    import bitbangio
    from microcontroller import pin
    bus = bitbangio.SPI(pin.GPIO4, pin.GPIO5) if SOFT_SPI else None

play(0, brightness=0.25)
play(4, brightness=0.75, pwm_hz=50_000, backend=bus)
play(8, brightness=1e-6, pwm_hz=100_000)
play(12, init="fm6126a-3")
"""


def chain(trace, first):
    """One chain's pins, up to its last latch: after that CircuitPython lets OE float."""
    names = enumerate(("CLK", "SDI", "LE", "OE"), first)
    pins = Trace({name: trace[f"{gpio}"] for gpio, name in names}, 0, trace.end_ns)
    return pins.between(pins["OE"].rising[0] + 1, pins["LE"].falling[-1] + 1)


@pytest.mark.short
def test_chains_decode_dim_and_end_dark(firmware):
    pins = {f"{gpio}": gpio for gpio in range(16)}
    # That release's bitbangio.SPI.write() raises EIO on every call, with or without ledwave.
    soft_spi = not firmware.name.startswith("circuitpython-10.2.")
    script = f"PATTERN = {PATTERN}\nSOFT_SPI = {soft_spi}\n{SCRIPT}"
    result = emulator.run(firmware, script, pins=pins)
    second = "spi" if soft_spi else "bitbang"
    assert result.output.split() == ["bitbang", second, "bitbang", "bitbang"]
    *dimmed, initialized = [chain(result.trace, first) for first in (0, 4, 8, 12)]

    for trace in dimmed:
        assert lit(trace.between(trace.start_ns, trace["LE"].rising[-1])) == PATTERN
        assert lit(trace) == []
        assert np.diff(trace["OE"].edges).min() >= 35
        assert_ends_dark(trace)
    periods = [last_period(trace.between(0, trace["OE"].falling[-3])) for trace in dimmed]
    assert periods[0] == pytest.approx((100_000, 0.25), rel=2e-3)
    assert periods[1] == pytest.approx((20_000, 0.75), rel=2e-3)
    assert np.median(oe_widths(dimmed[2])) < 100

    zeros, picture = (0, 32, 3), (sum(1 << index for index in PATTERN), 32, 3)
    writes = [(0x00400040, 32, 12), (0xFFC0FFC0, 32, 11), zeros]
    assert transfers(initialized) == [zeros, *writes, zeros, picture, zeros]
    assert_ends_dark(initialized)
