"""Captures of our drivers, and a reading of a waveform that is independent of the decoder."""

import numpy as np

from ledwave import from_profile
from ledwave_host import MockBackend, Trace
from ledwave_host.decoder import decode
from ledwave_host.profiles import MOCK_PINS
from tests_host.captures import resample
from tests_host.support import noise

JITTER = 0.24  # of a sample, either way


def panel(chip="dp3365s", width=32, height=8, **keys):
    return {"version": 1, "chip": chip, "width": width, "height": height, **keys}


def record(profile, frames=2, seed=0):
    """The trace of a panel that shows noise, and the 8-bit picture."""
    mock = MockBackend()
    with from_profile(profile, MOCK_PINS, backend=mock, gamma=1) as driver:
        picture = noise(driver.width, driver.height, seed)
        driver.buffer[:] = picture.tobytes()
        for _ in range(frames):
            driver.show()
        return mock.trace, picture


def sample_time(trace, samples=4, clock="CLK"):
    return float(np.median(np.diff(trace[clock].rising))) / samples


def shifted(trace, ns):
    signals = {name: type(wire)(wire.initial, wire.edges + ns) for name, wire in trace.items()}
    return Trace(signals, trace.start_ns + ns, trace.end_ns + ns)


def sampled(trace, sample_ns=None, seed=0, **options):
    """Decoded after an analyser with jitter has recorded it, by default at 4 samples a clock."""
    sample_ns = sample_ns or sample_time(trace)
    return decode(resample(trace, sample_ns, JITTER * sample_ns, seed), sample_ns, **options)


def keep(trace, names):
    return Trace({name: trace[name] for name in names.split()}, trace.start_ns, trace.end_ns)


def rules(result):
    return {fault.rule for fault in result.faults}


def levels(picture, full_scale):
    return np.rint(picture / 255 * full_scale)
