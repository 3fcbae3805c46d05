"""The S-PWM PIO program, and the table that its row machine plays.

The clock machine needs no data, so DCLK never stops. It drops the TICK flag for one cycle at each
falling edge. The others wait for that before every write, so a late stream only adds idle clocks.
Two machines share the shifter: one sends commands and the other pixels, and they take turns.
"""

from array import array

from ledwave.panel.spwm.setup import GATE, HIGH, LOW, RESTING, WIDE
from ledwave.values import const

if False:
    from collections.abc import Iterable

    from ledwave.panel.pio_setup import Range

SET_UP_ONLY = ONE_STAGE_ONLY = True

TICK = 7  # an IRQ flag

_LONGEST_STEP = const(129)
_SHORTEST_TABLE = const(96)  # words; CircuitPython takes an interrupt at the end of every pass

_SDR_CLOCK = """
.side_set 1             ; CLK
clock:  irq set {tick}      side {first} [{low}]
rise:   nop                 side {second} [{high}]
tick:   irq clear {tick}    side {second}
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
_GATE = "gated:  wait 1 irq {gate}\n"


def program(
    cycles: int, edges: int = 1, endless: bool = False, gated: bool = False, rising: bool = False
) -> str:
    """The program for a tick of 5 to 32 cycles. If `rising`, CLK is inverted."""
    low, high = cycles - cycles // 2 - 1, cycles // 2 - 2
    return ((_SDR_CLOCK if edges == 1 else _DDR_CLOCK) + _PROGRAM + _GATE * gated).format(
        gate=GATE,
        first=int(rising),
        second=int(not rising),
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
