"""The rigs on real firmware, and a count of its free resources that does not use lib/."""

import ast
import os
from contextlib import contextmanager

import emulator
from ledwave_host.trace import Trace
from tests_host.rigs import PRELUDE, RIGS, picture_of

# LEDWAVE_EFFORT=5 tries five times as many moments and resets.
EFFORT = int(os.environ.get("LEDWAVE_EFFORT", "1"))

# Slow clocks leave fewer edges to record, and keep a frame under way for longer.
DRIVERS = {
    "spwm": RIGS["spwm"].plus("clock_hz=2_000_000"),
    "spwm-once": RIGS["spwm-once"].plus("clock_hz=2_000_000"),
    "shift-register": RIGS["shift-register"].plus("clock_hz=2_000_000"),
    "strip": RIGS["strip"],
    "lamps": RIGS["lamps"]._replace(  # off GPIO 16, where CircuitPython may blink a status LED
        build="ledwave.DM412(14, 15, 2, latch=17, clock_hz=100_000)",
        gpios={"CKI": 14, "DAI": 15, "STI": 17},
    ),
    "sinks": RIGS["sinks-bitbang"],  # the emulator has no SPI
}
_GPIOS = sorted({gpio for rig in DRIVERS.values() for gpio in rig.gpios.values()})

# For an RP2040. Each resource is claimed until the firmware refuses, and given back.
_CENSUS = {
    "micropython": """
import rp2
from array import array
from machine import mem32
def read(address):
    return mem32[address]
def claim_all():
    channels, words = [], []
    try:
        while True:
            channels.append(rp2.DMA())
    except OSError:
        for channel in channels:
            channel.close()
    for block in 0, 1:
        for size in range(32, 0, -1):
            program = [array("H", [0] * size)] + [-1] * OFFSETS + [0, 0, None, None, None]
            try:
                rp2.PIO(block).add_program(program)
            except OSError:
                continue
            rp2.PIO(block).remove_program(program)
            words.append(size)
            break
    return len(channels), words
""",
    "circuitpython": """
import rp2pio
from array import array
from memorymap import AddressRange
def read(address):
    return int.from_bytes(AddressRange(start=address, length=4)[:], "little")
def claim_all():
    programs = [array("H", [0x80A0 | n << 8] * 8) for n in range(8)]  # fill both blocks
    machines = [rp2pio.StateMachine(program, 0) for program in programs]
    more_than_fits = array("I", [0] * 32)
    for machine in machines:
        machine.stop()
        machine.background_write(more_than_fits)
    channels = busy()
    for machine in machines:
        machine.deinit()
    return channels
""",
}
_COMMON = """
import gc
def running():
    return sum([bin(read(base) & 15).count("1") for base in (0x50200000, 0x50300000)])
def busy():
    return [n for n in range(12) if read(0x50000010 + 0x40 * n) >> 24 & 1]
def heap():
    gc.collect()
    return gc.mem_free()
"""
WRITE_FLASH = {
    "micropython": "with open('/log', 'wb') as file:\n    file.write(bytes(600))",
    "circuitpython": "from microcontroller import nvm\nnvm[0] = 0\nnvm[0] = 1",
}
ALL_FREE = {"micropython": (12, [32, 32]), "circuitpython": list(range(8))}


class Board:
    """A session that keeps its pins' history, from `watch` on."""

    def __init__(self, session):
        self.session, self.firmware = session, session.firmware
        self.watch()
        self.start_program()

    def start_program(self):
        offsets = 2 + (self.firmware.release >= (1, 26))
        census = _CENSUS[self.firmware.python].replace("OFFSETS", str(offsets))
        self.run(PRELUDE + census + _COMMON)

    def run(self, script, **options):
        return self._keep(self.session.run(script, **options))

    def soft_reset(self, **options):
        return self._keep(self.session.soft_reset(**options))

    def evaluate(self, expression):
        return ast.literal_eval(self.run(f"print({expression})").output.strip())

    def watch(self):
        self._parts, self._virtuals = [], {}

    def trace(self, rig, first_step=0):
        def of_rig(part):
            signals = {name: part[str(gpio)] for name, gpio in rig.gpios.items()}
            return Trace(signals, part.start_ns, part.end_ns)

        return Trace.join([of_rig(part) for part in self._parts[first_step:]])

    def seen(self, rig):
        virtual, steps = self._virtuals.get(rig.build) or (rig.virtual(), 0)
        self._virtuals[rig.build] = virtual, len(self._parts)
        return virtual.feed(self.trace(rig, steps))

    def pictures(self, rig):
        """Every frame so far, each of which must be whole."""
        frames = self.seen(rig).frames
        distinct = {(id(frame.levels), frame.full_scale): frame for frame in frames}
        found = {key: picture_of(frame) for key, frame in distinct.items()}
        return [found[id(frame.levels), frame.full_scale] for frame in frames]

    def assert_all_is_free(self):
        assert self.evaluate("(running(), claim_all())") == (0, ALL_FREE[self.firmware.python])

    def _keep(self, result):
        self._parts.append(result.trace)
        return result


@contextmanager
def board_with(firmware):
    """OE of the chain and STI are pulled up, as the manual asks. A panel's OE is not."""
    rigs = [rig for rig in DRIVERS.values() if not rig.is_scanned]
    pulled_up = [rig.gpios[name] for rig in rigs for name in rig.pulled_up]
    pins = {str(gpio): gpio for gpio in _GPIOS}
    options = {"pulled_up": pulled_up, "erase_ms": 3, "precompiled": True, "timeout_s": 900}
    with emulator.session(firmware, pins, **options) as session:
        yield Board(session)


def is_lit(seen):
    return seen.lit if hasattr(seen, "lit") else seen.is_lit
