"""ledwave on a PC: a mock backend that records the pins, and virtual chips that light from them."""

from ledwave_host.mock import MockBackend
from ledwave_host.trace import Signal, Trace
from ledwave_host.virtual import (
    Command,
    Fault,
    Frame,
    VirtualDM412,
    VirtualDP3365S,
    VirtualDP3369S,
    VirtualFL1934,
    VirtualSM16238S,
    VirtualSM16238SChain,
    Wiring,
)

__all__ = [
    "Command",
    "Fault",
    "Frame",
    "MockBackend",
    "Signal",
    "Trace",
    "VirtualDM412",
    "VirtualDP3365S",
    "VirtualDP3369S",
    "VirtualFL1934",
    "VirtualSM16238S",
    "VirtualSM16238SChain",
    "Wiring",
]
