"""The PIO program for shift registers, and starting it."""

from array import array

from ledwave.chain.pio import ChainPio
from ledwave.rp2 import Machines
from ledwave.rp2.setup import Loader, find_gpios, whole_divider
from ledwave.values import const

if False:
    from ledwave.backend import Backend
    from ledwave.chain.setup import Protocol
    from ledwave.setup import Claims

SET_UP_ONLY = True

_QUEUED_CLOCKS = const(640)  # more than it takes to send what DMA can be ahead by

# The stream is the frame, padding to a whole word, the length of each level of the latch, and the
# length of the next frame. DMA puts the first byte lowest in a word, so bytes go through the ISR.
# Its 18 words just fit in a block beside a strip's and Wi-Fi's.
_PROGRAM = """
.side_set 1 opt         ; the clock
pulse:  set pins, {active}
        out x, 32
hold:   jmp x-- hold
idle:   set pins, {idle}
        out x, 32
rest:   jmp x-- rest
        jmp y-- pulse
frame:  out x, 32
byte:   out isr, 8
        in null, 24
        set y, 7
bit:    mov pins, ::isr     side 0 [{low}]
        in null, 1          side 1 [{high}]
        jmp y-- bit
        jmp x-- byte
        mov pins, null      side {clock_idle}
        out null, {padding}
end:    set y, {pulses}             ; wraps to `idle`
"""


def program(protocol: "Protocol", cycles: int) -> str:
    """The program for a clock period of 4 to 16 cycles. Between bytes, it is high for 4 more."""
    return _PROGRAM.format(
        low=cycles - cycles // 2 - 1,
        high=cycles // 2 - 2,
        clock_idle=protocol.clock_idle,
        padding=32 - protocol.size % 4 * 8,
        pulses=protocol.pulses,
        active=1 - protocol.latch_idle,
        idle=protocol.latch_idle,
    )


def timing(protocol: "Protocol", hz: int) -> "tuple[int, int, int]":
    """At this system clock: the divider, the cycles a clock, and the cycles of a frame's bits."""
    divider, cycles = whole_divider(hz, protocol.clock_hz, 4, 16)
    return divider, cycles, protocol.size * (8 * cycles + 4)


def start(protocol: "Protocol", claims: "Claims") -> "Backend":
    names = [name for name, _ in protocol.resting]
    gpios, hz, size = find_gpios(claims, names), claims.port.frequency(), protocol.size
    divider, cycles, _ = timing(protocol, hz)
    clock_hz, levels = hz // (cycles * divider), 2 * protocol.pulses + 1
    level = (hz // 1_000_000 + 1) * protocol.latch_us // divider
    tail = bytes(array("I", [level] * levels + [size - 1]))

    claims.begin()
    transfer, encoder = protocol.allocate(4 - size % 4 + len(tail))
    transfer[-len(tail) :] = tail
    loader = Loader(claims, program(protocol, cycles), 1, list(gpios.values()))
    stream = loader.claim.stream(0, False, False)
    outputs, reader = {}, None
    for name, level in protocol.resting:
        outputs[name] = claims.output(name, level)
        loader.prepare(gpios[name], level)
    if protocol.readback:
        from ledwave.chain.cpu import bit_banger

        reader = bit_banger(protocol, claims, outputs)
    queued_us = _QUEUED_CLOCKS * 1000 // (clock_hz // 1000) + 2 * levels * protocol.latch_us
    timeout_us = 16_000 * size // (clock_hz // 1000) + 2 * queued_us
    machines = loader.connect(Machines, [gpios[name] for name in names], timeout_us)
    loader.configure(
        0,
        "frame",
        ("idle", "end"),
        divider,
        (gpios[protocol.data], 1),
        side=gpios[protocol.clock],
        side_bits=1,
        optional=True,
        set_pin=gpios[protocol.latch],
    )
    loader.put(0, size - 1)
    loader.start()
    parts = machines, stream, transfer, size, protocol.dark, reader, queued_us
    return ChainPio(claims.held, encoder, clock_hz, *parts)
