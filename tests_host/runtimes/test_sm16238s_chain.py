"""SM16238SChain with other people's code: MicroPython, Blinka and sigrok."""

import pytest

from ledwave import SM16238SChain
from ledwave_host import MockBackend
from tests_host.runtimes.interpreters import blinka, micropython
from tests_host.runtimes.sigrok import decode
from tests_host.sinks import assert_ends_dark, show, transfers

PINS = {"CLK": 2, "SDI": 3, "LE": 4, "OE": 5}


def test_sigrok_reads_80_00_00_01_for_the_farthest_and_the_nearest_output():
    mock = MockBackend()
    show(SM16238SChain(2, 3, 2, latch=4, backend=mock), [0, 31])
    texts = decode(mock.trace, "spi", "mosi-data", step_ns=100, clk="CLK", mosi="SDI")
    assert " ".join(texts) == "00 00 00 00 80 00 00 01"


def test_sigrok_reads_the_brightness_on_oe():
    mock = MockBackend()
    SM16238SChain(2, 3, 2, latch=4, oe=5, brightness=0.3, backend=mock)
    texts = decode(mock.trace, "pwm", "duty-cycle", step_ns=10, data="OE", polarity="active-low")
    assert float(texts[-1].rstrip("%")) == pytest.approx(30, abs=0.02)


@pytest.mark.parametrize("run", [micropython, blinka])
def test_bit_banging_and_init_decode(run):
    script = """
        from ledwave import SM16238SChain

        with SM16238SChain(2, 3, 2, latch=4, oe=5, init="fm6124") as sinks:
            sinks[::31] = True
            sinks[4:8] = (1, 0, 1, 0)
            sinks.show()
            report([sinks[:5], sinks.gain(31), SM16238SChain.gain_code(0.5)])
    """
    done = run(script)
    assert done.reports == [[[True, False, False, False, True], 1, 0b10111]]
    assert transfers(done.trace(PINS))[1:] == [
        *((0x07E007E0, 32, 11), (0x00400040, 32, 12), (0, 33, 1)),
        *((0, 32, 1), (0x80000051, 32, 1), (0, 32, 1)),
    ]
    assert_ends_dark(done.trace(PINS))


def test_dimming_goes_through_blinkas_pwmio():
    script = """
        import gc, pwmio
        from ledwave import SM16238SChain

        with SM16238SChain(2, 3, 2, latch=4, oe=5, brightness=0.25, backend="bitbang"):
            (pwm,) = [each for each in gc.get_objects() if isinstance(each, pwmio.PWMOut)]
            report([pwm.frequency, round(pwm.duty_cycle / 65535, 4)])
    """
    assert blinka(script).reports == [[10_000, 0.75]]
