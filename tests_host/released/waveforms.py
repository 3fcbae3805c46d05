"""Runs a case. As a script, it records the cases that waveforms.txt lacks, and changes no other.

PYTHONPATH=lib:tools:. python tests_host/released/waveforms.py
"""

import random
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from ledwave_host import MockBackend, VirtualDM412
from tests_host.backends.test_dm412 import attach
from tests_host.doubles import Board
from tests_host.released import digests
from tests_host.released.cases import ON_DOUBLES, ON_MOCK
from tests_host.support import USUAL_GPIOS, hub75_arguments

FILE = Path(__file__).with_name("waveforms.txt")

# Each chip's constructor, and its GPIOs. 2, 3 and 4 are pins of SPI0.
_CHIPS = {
    "DP3365S": ("DP3365S(pins, width, height", USUAL_GPIOS),
    "DP3369S": ("DP3369S(pins, width, height", USUAL_GPIOS),
    "SM16238S": ("SM16238S(pins, width, height", USUAL_GPIOS),
    "FL1934": ("FL1934(19, 6", {"DIN": 19, "FDIN": 20}),
    "NeoPixel": ("NeoPixel(19, 6", {}),
    "strips": ("FL1934((4, 5, 6), 6", {"DIN0": 4, "DIN1": 5, "DIN2": 6}),
    "DM412": ("DM412(2, 3, 3", {"CKI": 2, "DAI": 3, "STI": 9}),
    "SM16238SChain": ("SM16238SChain(2, 3, 2, latch=4", {"CLK": 2, "SDI": 3, "LE": 4, "OE": 7}),
}


def _play(case, backend, width=16, height=4):
    """Yields the driver and the step, after the constructor and after each step."""
    ledwave = import_module("ledwave")  # each board loads its own copy

    def draw(seed):
        noise = random.Random(seed).randbytes
        if hasattr(leds, "buffer"):
            leds.buffer[:] = noise(len(leds.buffer))
        else:
            leds[:] = [byte & 1 for byte in noise(len(leds))]
        leds.show()

    home = import_module("ledwave.neopixel") if case.chip == "NeoPixel" else ledwave
    count = {"FL1934": 6, "strips": 18, "DM412": 3}.get(case.chip, width * height)
    scope = {"home": home, "Layout": ledwave.Layout, "pins": ledwave.Hub75(**hub75_arguments())}
    scope |= {"backend": backend, "width": width, "height": height, "count": count, "draw": draw}
    with eval(f"home.{_CHIPS[case.chip][0]}, backend=backend, {case.keywords})", scope) as leds:
        yield leds, ""
        for step in case.steps:
            exec(step, scope | {"leds": leds})
            yield leds, step


def _chain(case):
    return VirtualDM412(3, open_leds=[(1, "G")]) if "readback" in case.keywords else None


def on_mock(case):
    mock, readings = MockBackend(_chain(case)), []
    for leds, _ in _play(case, mock, 32, 8):
        names = "clock_hz frame_hz refresh_hz lit_share full_scale".split()
        readings.append([f"{getattr(leds, name, 0):.9g}" for name in names])
        readings.append(mock.trace.end_ns)  # reading the trace lets the picture be seen
    return digests.of_mock(mock.trace) | {"readings": digests.digest(readings)}


def on_doubles(case, backend, firmware, call_us=2):
    """No digest may depend on `call_us`."""
    gpios = _CHIPS[case.chip][1]
    with Board(firmware, call_us=call_us, version=(1, 26)) as board:
        for name in gpios.keys() & ({"STI"} if case.chip.startswith("DP") else {"STI", "OE"}):
            board.drive(gpios[name], 1)  # the manual's pull-ups
        board.run(0.3)
        if case.chip in ("FL1934", "strips"):
            watch = _watch_strip
        else:
            watch = _watch_scan if backend == "pio" and "A" in gpios else _watch_clocked
        parts = [*watch(board, gpios, case, backend)]
        parts.append({name: one.final for name, one in board.trace(gpios).items()})
    return {name: digests.digest([part.get(name) for part in parts]) for name in gpios}


def _since(board, gpios, start_ns):
    return board.trace(gpios).between(start_ns, board.now_ns + 1)


def _next(board, gpios, ms):
    start = board.now_ns
    board.run(ms)
    return _since(board, gpios, start)


def _watch_scan(board, gpios, case, backend):
    """A panel that runs by itself: the steady scan after each step, then all that is sent once."""
    begun, spwm = board.now_ns, case.chip.startswith("DP")
    read, periodic = digests.steady, gpios.keys() - digests.DATA if spwm else gpios
    if spwm and board.firmware == "circuitpython":  # whose interrupts can start a stream late
        read, periodic = digests.shortest_cycle, periodic - {"LAT"}
    for leds, _ in _play(case, backend):
        frame_ms = 1000 / leds.frame_hz
        board.run(3 * frame_ms)
        yield read(_next(board, gpios, 3.5 * frame_ms), periodic)
    trace = _since(board, gpios, begun)
    if spwm:
        yield digests.spwm_latches(trace, "ddr=True" in case.keywords)
        yield digests.row_resets(trace, trace["OE"].rising)
    else:
        yield digests.unlit_latches(trace)
        yield digests.row_resets(trace, trace["OE"].falling)


def _watch_clocked(board, gpios, case, backend):
    begun = start = board.now_ns
    clock = "CKI" if "CKI" in gpios else "CLK"
    has_pwm = "SDI" in gpios and "brightness" in case.keywords
    if chain := _chain(case):
        attach(board, chain, gpios["STI"] if "latch=" in case.keywords else None)
    for _, step in _play(case, backend):
        board.run(1)
        burst, start = _since(board, gpios, start), board.now_ns
        if has_pwm:
            yield digests.steady(_next(board, gpios, 0.5), ["OE"])
        if "draw" in step and backend == "pio":
            yield digests.from_first_edge(burst)
        if "draw" in step and backend == "spi":
            rises, falls = burst[clock].pulses()
            yield {clock: (falls - rises).tolist()}
    ordered = {name: gpio for name, gpio in gpios.items() if not (has_pwm and name == "OE")}
    yield digests.in_order(_since(board, ordered, begun), clock)


def _watch_strip(board, gpios, case, backend):
    """The doubles have no bit-banger for strips, so there the calls to it are what is seen."""
    calls, modules = [], board.modules
    if backend == "spi" and board.firmware == "micropython":
        backend = modules["machine"].SPI(0, sck=18, mosi=19)
    elif backend == "spi":
        backend = modules["busio"].SPI(board.pin(18), board.pin(19))
    elif backend == "bitbang" and board.firmware == "micropython":
        names = {id(board.pin(gpio)): name for name, gpio in gpios.items()}
        modules["machine"].bitstream = lambda pin, encoding, timing, data: calls.append(
            {names[id(pin)]: (encoding, tuple(timing), bytes(data))}
        )
    elif backend == "bitbang":
        modules["sys"].platform = "nRF52840"
        sys.modules["neopixel_write"] = SimpleNamespace(
            neopixel_write=lambda _, data: calls.append(dict.fromkeys(gpios, bytes(data)))
        )
    for _ in _play(case, backend):
        board.run(1)
    yield from calls
    yield digests.one_wire(board.trace(gpios))


RUNS = {f"mock {case.chip}({case.keywords})": partial(on_mock, case) for case in ON_MOCK} | {
    f"{firmware} {backend} {case.chip}({case.keywords})": partial(
        on_doubles, case, backend, firmware
    )
    for firmware in ("micropython", "circuitpython")
    for backend, cases in ON_DOUBLES.items()
    for case in cases
}


def recorded():
    rows = [line.split("\t") for line in FILE.read_text(encoding="utf-8").splitlines()]
    return {name: dict(pair.split("=") for pair in pairs.split()) for name, pairs in rows}


if __name__ == "__main__":
    known = recorded()
    with FILE.open("a", encoding="utf-8") as file:
        for name in [name for name in RUNS if name not in known]:
            print(name, " ".join(map("=".join, RUNS[name]().items())), sep="\t", file=file)
