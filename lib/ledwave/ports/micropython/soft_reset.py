"""Darkens the LEDs at a soft reset, for which MicroPython has no hook.

The reset ends by closing every file. This module is the block device of a littlefs volume in RAM,
which has one file with a byte still to write. So closing that file runs the code below, after PIO
and DMA have stopped. The heap is being freed by then, so nothing here may allocate.
"""

import machine

if False:
    from typing import Any

# For each open driver: pins with their first levels, then loops of a count and (function, value).
plans: "dict[int, Any]" = {}
file: "Any" = None
_blocks = bytearray(256)


def readblocks(block: int, buffer: bytearray, offset: int = 0) -> None:
    for at in range(len(buffer)):
        buffer[at] = _blocks[128 * block + offset + at]
    ioctl(0, 0)


def writeblocks(block: int, buffer: bytearray, offset: int = 0) -> None:
    ioctl(0, 0)
    for at in range(len(buffer)):
        _blocks[128 * block + offset + at] = buffer[at]


def ioctl(operation: int, _: int) -> int:
    """4 asks for the count of blocks, and 5 for their size."""
    global file
    if file:
        file = None
        for key in plans:
            for pin, level in plans[key][0]:
                pin.init(pin.OUT, value=level)
            for count, steps in plans[key][1]:
                for _ in range(count):
                    for function, value in steps:
                        function(value)
    return 2 if operation == 4 else 128 * (operation == 5)


def send(burst: "Any") -> None:
    machine.bitstream(burst[0], 0, burst[1], burst[2])
