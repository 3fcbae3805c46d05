"""DM412 chains on real firmware: what comes out of the pins, decoded by the virtual chain."""

import numpy as np
import pytest

import emulator
from ledwave import DM412
from ledwave_host import MockBackend, Trace, VirtualDM412
from ledwave_host.mock.chain import ChainRecorder
from tests_host.lamps import assert_frames, frames_of, rgb48, words
from tests_host.support import levels_of, noise

# Each chain has three pins from its first: CKI, DAI, and STI unless the latch is automatic.
SCRIPT = """
from ledwave import DM412

def play(first, manual, count, frames, **settings):
    lamps = DM412(first, first + 1, count, latch=first + 2 if manual else None, **settings)
    for frame in frames:
        lamps.buffer[:] = frame[: len(lamps.buffer)]
        lamps.show()
        lamps.fill(0xFFFFFF)
    print(lamps.backend)
    return lamps

play(0, True, 33, WORDS, format="RGB48").deinit()
play(3, False, 33, WORDS, format="RGB48").deinit()
play(6, True, 33, WORDS, format="RGB48", clock_hz=20_000_000, invert=True).deinit()
play(9, False, 32, COLORS, clock_hz=20_000_000, latch_us=1).deinit()
play(12, True, 2, WORDS, format="RGB48", backend="bitbang").deinit()
play(15, False, 2, WORDS, format="RGB48", backend="bitbang").deinit()

# The emulator cannot drive an input, so the return wire's bits are played back.
lamps = play(18, False, 2, WORDS, format="RGB48", readback=21)
bits = iter(RETURNED)
lamps._backend._reader._read = lambda: next(bits)
print(lamps.open_leds())
lamps.deinit()
"""


def returned_bits(monkeypatch, open_leds):
    """What a virtual chain of two answers during open_leds()."""
    answers, exchange = bytearray(), ChainRecorder.exchange

    def record(self, out, into):
        exchange(self, out, into)
        answers.extend(into)

    monkeypatch.setattr(ChainRecorder, "exchange", record)
    DM412(
        0, 1, 2, readback=2, backend=MockBackend(VirtualDM412(2, open_leds=open_leds))
    ).open_leds()
    return np.unpackbits(answers).tobytes()


def chain(trace, first, manual):
    """One chain's pins. STI counts as pulled up once CircuitPython has let go of it."""
    signals = {"CKI": trace[f"{first}"], "DAI": trace[f"{first + 1}"]}
    if not manual:
        return Trace(signals, 0, trace.end_ns)
    latch = trace[f"{first + 2}"]
    return Trace(signals | {"STI": latch}, 0, trace.end_ns).between(0, latch.rising[-1] + 1)


@pytest.mark.short
def test_chains_decode_exactly_with_both_latches_and_open_leds_runs(firmware, monkeypatch):
    pictures = np.array([words(33, seed) for seed in range(2)])
    colors = np.array([noise(32, 1, seed)[0] for seed in range(2)])
    values = {
        "WORDS": [rgb48(picture) for picture in pictures],
        "COLORS": [picture.tobytes() for picture in colors],
        "RETURNED": returned_bits(monkeypatch, [(1, "G")]),
    }
    script = "".join(f"{name} = {value!r}\n" for name, value in values.items()) + SCRIPT
    result = emulator.run(firmware, script, pins={f"{gpio}": gpio for gpio in range(20)})
    trace = result.trace

    backends = ["pio"] * 4 + ["bitbang"] * 2 + ["pio"]
    assert result.output.splitlines() == [*backends, "[(1, 'G')]"]
    assert_frames(chain(trace, 0, True), pictures)
    assert_frames(chain(trace, 3, False), pictures)
    assert_frames(chain(trace, 6, True), pictures, invert=True)
    assert_frames(chain(trace, 12, True), pictures[:, :2])
    assert_frames(chain(trace, 15, False), pictures[:, :2])

    through_gamma = np.array(frames_of(chain(trace, 9, False), 32)[1:-1])
    assert np.abs(through_gamma - levels_of(colors, 65535)).max() <= 1  # the boards' short floats
    tested = frames_of(chain(trace, 18, False), 2)
    assert tested[3].min() == 65535 and np.array_equal(tested[-2], pictures[1, :2])
