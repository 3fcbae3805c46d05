"""Virtual chips: they turn a pin trace into light, and report every rule that it breaks."""

from ledwave_host.virtual.base import Fault, Frame, VirtualDevice
from ledwave_host.virtual.dm412 import VirtualDM412
from ledwave_host.virtual.dp336x import VirtualDP3365S, VirtualDP3369S
from ledwave_host.virtual.dp336x_commands import Command
from ledwave_host.virtual.fl1934 import VirtualFL1934
from ledwave_host.virtual.sm16238s import VirtualSM16238S
from ledwave_host.virtual.sm16238s_chain import VirtualSM16238SChain
from ledwave_host.virtual.wiring import Wiring

__all__ = [
    "Command",
    "Fault",
    "Frame",
    "VirtualDM412",
    "VirtualDP3365S",
    "VirtualDP3369S",
    "VirtualDevice",
    "VirtualFL1934",
    "VirtualSM16238S",
    "VirtualSM16238SChain",
    "Wiring",
]
