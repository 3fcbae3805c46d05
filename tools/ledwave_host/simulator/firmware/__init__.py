"""Stand-ins for the modules of MicroPython and CircuitPython. Both sets are there at once."""

import gc
import sys
import time
from contextlib import ExitStack
from importlib import import_module

from ledwave_host.simulator.firmware import memory, pins, timing
from ledwave_host.simulator.patches import set_attribute, set_item

_MODULES = (
    "analogio busio digitalio machine microcontroller micropython pwmio rainbowio supervisor"
).split() + ["bitmaptools", "displayio"]
# Those that keep what they imported, and must not take a stand-in out of the simulator.
_BOARD_LIBRARIES = (
    "adafruit_",
    "ledwave.boards.",
    "ledwave.ports.circuitpython",
    "ledwave.ports.micropython",
)


def install(undo: ExitStack, board: str | None) -> None:
    """For all code in this process, since libraries such as Adafruit's sleep and use pins too."""
    undo.callback(_forget_libraries, set(sys.modules))
    modules = {name: import_module(f"{__name__}.{name}") for name in _MODULES}
    modules["neopixel"] = import_module("ledwave.neopixel")
    modules["utime"] = time
    modules["board"] = pins.any_board()
    for name, module in modules.items():
        set_item(undo, sys.modules, name, module)
    for owner, functions in (time, timing.FUNCTIONS), (gc, memory.FUNCTIONS):
        for name, function in functions.items():
            set_attribute(undo, owner, name, function)


def _forget_libraries(known: set[str]) -> None:
    for name in sys.modules.keys() - known:
        if name.startswith(_BOARD_LIBRARIES):
            del sys.modules[name]
            package, _, leaf = name.rpartition(".")
            if package in sys.modules:
                vars(sys.modules[package]).pop(leaf, None)
