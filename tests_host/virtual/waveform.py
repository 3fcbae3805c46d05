"""A small writer of DP336x waveforms, legal or not. Its numbers are the datasheet's."""

import numpy as np

from ledwave_host.trace import Signal, Trace

COLOURS = ("R1", "G1", "B1", "R2", "G2", "B2")
NAMES = (*COLOURS, "A", "B", "C", "D", "E", "LAT", "OE")
ADDRESS, LE, ROW = 6, 1 << 11, 1 << 12  # a wave has one integer a clock, with a bit for each name


def idle(clocks):
    return np.zeros(clocks, np.int64)


def join(*waves):
    return np.concatenate(waves)


def overlay(*waves):
    result = idle(max(map(len, waves)))
    for wave in waves:
        result[: len(wave)] |= wave
    return result


def command(clocks):
    return join(idle(1), idle(clocks) | LE, idle(1))


VSYNC, PRE_ACT, SDR, DDR = command(3), command(14), command(15), command(2)


def shift(words, le):
    """`words[signal, k]` in the order sent, with LE high for the last `le` clocks."""
    bits = np.asarray(words)[:, :, None] >> np.arange(15, -1, -1) & 1
    wave = (bits.reshape(6, -1) << np.arange(6)[:, None]).sum(axis=0)
    wave[-le:] |= LE
    return wave


def to_trace(wave, periods=80, lead=None):
    """Signals change as the clock falls, or `lead` ns before it rises."""
    periods = np.broadcast_to(periods, len(wave))
    ends = np.cumsum(periods)
    rises = ends - periods.min() // 2
    changes = ends - periods if lead is None else rises - lead
    signals = {name: Signal.from_levels(changes, wave >> n & 1) for n, name in enumerate(NAMES)}
    signals["CLK"] = Signal(0, np.column_stack([rises, ends]).ravel()[:-1])
    return Trace(signals, 0, int(ends[-1]))


def to_ddr_trace(wave, before=(), after=()):
    """`wave` with one integer an edge, between two parts with one a clock. The period is 80 ns."""
    wave = join(wave, idle(len(wave) % 2))
    parts = [join(idle(0), *before).repeat(2), wave, join(idle(1), *after).repeat(2)]
    times = 40 * np.arange(sum(map(len, parts)))
    times[len(parts[0]) :][: len(wave) + 1] += 20  # midway between two edges
    wave = join(*parts)
    signals = {name: Signal.from_levels(times, wave >> n & 1) for n, name in enumerate(NAMES)}
    signals["CLK"] = Signal(0, 40 * np.arange(1, len(wave)))
    return Trace(signals, 0, 40 * len(wave))


class Controller:
    """By default a line needs (2 + 32 + 10) / 2 = 22 clocks, and gets 32."""

    def __init__(self, width=32, height=6, groups=4, length=32, multiplier=2, period=32, mode=1):
        self.width, self.height, self.lines = width, height, height // 2
        self.groups, self.period, self.steps = groups, period, groups * length
        self.registers = {
            0x02: self.lines - 1,
            0x03: groups - 1,
            0x04: (length // 4 - 1) % 128,
            0x05: 0x04,
            0x06: 0x40 | multiplier - 1,
            0x0C: mode - 1 << 6 | 0x08,
            0x14: 0x08 if length > 512 else 0,
        }

    def picture(self, seed=0):
        return np.random.default_rng(seed).integers(0, self.steps, (self.height, self.width, 3))

    def wr_cfg(self, address, value):
        words = np.broadcast_to(address << 8 | np.asarray(value), (6, self.width // 16))
        return shift(words, le=5)

    def write(self, address, value):
        return join(PRE_ACT, self.wr_cfg(address, value))

    def configure(self):
        return join(*(join(VSYNC, self.write(*item)) for item in self.registers.items()))

    def latches(self, picture):
        """Word k of a line's latch j is column 16k + j."""
        return [
            shift(np.hstack([picture[y, j::16], picture[y + self.lines, j::16]]).T, le=1)
            for y in range(self.lines)
            for j in range(16)
        ]

    def upload(self, picture):
        return join(*self.latches(picture))

    def line(self, row, width=4, period=None):
        wave = idle(period or self.period) | row << ADDRESS
        wave[:width] |= ROW
        return wave

    def scan_lines(self):
        slots = range(self.groups * self.lines)
        return [self.line(slot % self.lines, 4 if slot else 12) for slot in slots]

    def scan(self):
        return join(*self.scan_lines())

    def start(self, picture):
        """All that comes before the first ROW pulse."""
        return join(SDR, self.configure(), self.upload(picture), VSYNC)

    def cycle(self, next_picture, number=0):
        """Show one picture while the next goes up, with one register in rotation."""
        register = list(self.registers.items())[number % len(self.registers)]
        return join(
            overlay(self.scan(), join(self.write(*register), self.upload(next_picture))), VSYNC
        )

    def play(self, pictures):
        cycles = [self.cycle(picture, number) for number, picture in enumerate(pictures[1:])]
        return join(self.start(pictures[0]), *cycles, self.scan())
