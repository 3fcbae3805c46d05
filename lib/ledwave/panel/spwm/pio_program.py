"""The S-PWM PIO program, and the streams that its four machines play.

The clock machine needs no data, so DCLK never stops. It drops the TICK flag for one cycle at each
falling edge. The others wait for that before every write, so a late stream only adds idle clocks.
Two machines share the shifter: one sends commands and the other pixels, and they take turns.
"""

from array import array

from ledwave.panel.spwm.pio import HOLD, UNSENT, UPLOADING
from ledwave.panel.spwm.setup import HEAD, HIGH, LOW, TAIL, WIDE
from ledwave.pixels import put
from ledwave.rp2.assembler import assemble
from ledwave.values import const

if False:
    from collections.abc import Iterable, Sequence

    from ledwave.panel.pio_setup import Range
    from ledwave.panel.spwm.setup import Command, Protocol

SET_UP_ONLY = ONE_STAGE_ONLY = True

# IRQ flags, beside those that the CPU uses.
TICK = 7
RESTING = 6  # set by the row machine when a grey cycle is over; clearing it starts the next
_PIXELS_TURN = const(5)
_COMMANDS_TURN = const(4)

_LONGEST_STEP = const(129)
_SHORTEST_TABLE = const(96)  # words; CircuitPython takes an interrupt at the end of every pass

_SDR_CLOCK = """
.side_set 1             ; CLK
clock:  irq set {tick}      side 0 [{low}]
rise:   nop                 side 1 [{high}]
tick:   irq clear {tick}    side 1
"""
_DDR_CLOCK = """
clock:  irq set {tick}      [{shorter}]
        mov x, ~x
rise:   mov pins, x         [{high}]
tick:   irq clear {tick}
"""
_PROGRAM = """
.side_set 1 opt         ; LE. A burst is Y + 1 times: X ticks low, one high, X = ISR.
bit:    wait 0 irq {tick}
        out pins, 8         side 0
burst:  jmp x-- bit
        wait 0 irq {tick}
        out pins, 8         side 1
        mov x, isr
        jmp y-- burst
        wait 0 irq {tick}
        nop                 side 0
order:  out exec, 16                ; between bursts, the stream holds instructions

.side_set 1 opt         ; ROW. Y counts groups down from ISR.
gate:   jmp !y rest
low:    wait 0 irq {tick}
due:    out pins, 20        side 0
        jmp count
wide:   wait 0 irq {tick}
        jmp y-- low
        mov y, isr
high:   wait 0 irq {tick}
        out pins, 20        side 1
count:  wait 0 irq {tick}
        jmp x-- count
step:   out x, 7                    ; a step is: ticks - 2, where to go, A to E
        out pc, 5
rest:   irq {rest} {resting}        ; wraps to `low` or `due`
"""


def program(cycles: int, edges: int = 1, endless: bool = False) -> str:
    """The program for a tick of 5 to 32 cycles."""
    low, high = cycles - cycles // 2 - 1, cycles // 2 - 2
    return ((_SDR_CLOCK if edges == 1 else _DDR_CLOCK) + _PROGRAM).format(
        tick=TICK,
        resting=RESTING,
        rest="set" if endless else "wait",
        low=low,
        shorter=low - 1,
        high=high,
    )


def scan_table(
    scan: "Iterable[tuple[int, int, int]]", gpios: "Range", labels: "dict[str, int]"
) -> "array[int]":
    """The row machine's stream for one group or more."""
    entries = {LOW: labels["low"], HIGH: labels["high"], WIDE: labels["wide"]}
    table = array("I")
    before = pins = -1
    for address, row, clocks in scan:
        if address != before:
            before, pins = address, gpios.levels(address)
        if row == WIDE:
            table[-1] -= 1  # `wide` spends the last clock of the step before
        while clocks:
            part = clocks if clocks <= _LONGEST_STEP else _LONGEST_STEP - 2
            table.append(pins << 12 | (entries[row] if table else labels["gate"]) << 7 | part - 2)
            clocks -= part
    while len(table) < _SHORTEST_TABLE:
        table = table + table
    return table


class Streams:
    """Builds the shifters' streams from 16-bit instructions and bytes of data."""

    def __init__(
        self, labels: "dict[str, int]", protocol: "Protocol", bits: "Sequence[int]"
    ) -> None:
        self.burst = labels["burst"]
        self.protocol = protocol
        self.positions = protocol.positions
        self.bits = bits
        self._orders: dict[object, bytes] = {}  # kept, since assembling is slow

    def commands(self, commands: "Sequence[Command]") -> bytearray:
        return self._join([self._commands(commands)])

    def next_frame(self, commands: "Sequence[Command]") -> bytearray:
        """The last command's data ends the stream."""
        return self._join([self._await_rest(), self._commands(commands)])

    def first_upload(self) -> bytearray:
        """An endless scan starts once DMA has taken this, which must mean that black is shown."""
        parts = [self._upload(1)]
        if self.protocol.endless:
            vsync = self._commands(self.protocol.frames[0])
            parts += [vsync, self._order("nop") * TAIL, self._upload(1)]
        return self._join(parts)

    def frames(self) -> "tuple[bytearray, tuple[int, int, int]]":
        """A part for each frame; and where the first begins, their size, and where its word is."""
        frames, upload = self.protocol.frames, self._upload(self.protocol.repeats)
        part = self._await_rest() + self._commands(frames[0]) + upload
        stream, size = self._join([part] * len(frames)), len(part)
        start, word = len(stream) - size * len(frames), size - len(upload) - self.positions
        for index, frame in enumerate(frames):
            data = self.protocol.command_data(frame[-1], self.bits)
            put(memoryview(stream), start + index * size + word, data)
        return stream, (start, size, word)

    def head(self, upload: bytearray, latches: int) -> None:
        begin = self._order("nop") * HEAD + self._begin(self.positions - 1, "x", latches)
        put(memoryview(upload), 0, begin[-HEAD:])

    def surround(self, upload: bytearray, latches: int) -> None:
        """The machine waits for its turn early in the tail, so DMA holds no pixel while it does."""
        nops = self._order("nop") * TAIL
        self.head(upload, latches)
        done = f"irq clear {UNSENT}\nirq set {_COMMANDS_TURN}\nirq clear {UPLOADING}\n"
        upload[len(upload) - TAIL :] = (self._order(done + self._await_turn()) + nops)[:TAIL]

    def _await_turn(self) -> str:
        return f"wait 1 irq {_PIXELS_TURN}\nwait 0 irq {HOLD}\nirq set {UPLOADING}"

    def first_turn(self) -> bytearray:
        return self._join([self._order(self._await_turn())])

    def _await_rest(self) -> bytes:
        """Clearing RESTING restarts the row scan.

        VSYNC still comes first, because the first row step is longer than it.
        """
        stale = f"irq clear {RESTING}\n" if self.protocol.endless else ""
        return self._order(stale + f"wait 1 irq {RESTING}")

    def _upload(self, cycles: int) -> bytes:
        """Let the pixels go, and start each further grey cycle of this frame."""
        return (
            self._order(f"irq set {_PIXELS_TURN}")
            + self._await_rest() * (cycles - 1)
            + self._order(f"wait 1 irq {_COMMANDS_TURN}")
        )

    def _commands(self, commands: "Sequence[Command]") -> bytes:
        parts = []
        for command in commands:
            data = self.protocol.command_data(command, self.bits)
            shape = len(data) - command[0], "null", command[0]
            if shape not in self._orders:
                self._orders[shape] = self._begin(*shape)
            parts += [self._orders[shape], data]
        return b"".join(parts)

    def _begin(self, low: int, reload: str, highs: int) -> bytes:
        rest = self._order(f"mov isr, {reload}\njmp {self.burst}")
        return self._load("x", low) + self._load("y", highs - 1) + rest

    def _load(self, register: str, value: int) -> bytes:
        if value < 32:
            return self._order(f"set {register}, {value}")
        return self._order(f"out {register}, 16") + value.to_bytes(2, "little")

    def _order(self, text: str) -> bytes:
        if text not in self._orders:
            self._orders[text] = bytes(array("H", assemble(text)[0]))
        return self._orders[text]

    def _join(self, parts: "list[bytes]") -> bytearray:
        """Whole 32-bit words, padded in front.

        There is always a `nop` first: the rp2350js emulator loses an `out exec` that had to wait.
        """
        size = sum(map(len, parts))
        padding = self._order("nop") * (2 - size // 2 % 2)
        stream, at = bytearray(len(padding) + size), 0
        for part in [padding] + parts:
            put(memoryview(stream), at, part)
            at += len(part)
        return stream
