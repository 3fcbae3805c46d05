"""Virtual chips: they turn a pin trace into light, and report every rule that it breaks."""

from ledwave_host.virtual.base import Fault, Frame, VirtualDevice
from ledwave_host.virtual.bcm.panel import VirtualSM16238S
from ledwave_host.virtual.chain.dm412 import VirtualDM412
from ledwave_host.virtual.chain.sm16238s import VirtualSM16238SChain
from ledwave_host.virtual.spwm.commands import Command
from ledwave_host.virtual.spwm.panel import (
    VirtualDP3264S,
    VirtualDP3265S,
    VirtualDP3364S,
    VirtualDP3365S,
    VirtualDP3369S,
    VirtualFM6373,
    VirtualICND1065L,
    VirtualICND2055,
    VirtualSM16380SH,
)
from ledwave_host.virtual.strip.fl1934 import VirtualFL1934
from ledwave_host.virtual.wiring import Wiring

__all__ = [
    "Command",
    "Fault",
    "Frame",
    "VirtualDM412",
    "VirtualDP3264S",
    "VirtualDP3265S",
    "VirtualDP3364S",
    "VirtualDP3365S",
    "VirtualDP3369S",
    "VirtualDevice",
    "VirtualFL1934",
    "VirtualFM6373",
    "VirtualICND1065L",
    "VirtualICND2055",
    "VirtualSM16238S",
    "VirtualSM16238SChain",
    "VirtualSM16380SH",
    "Wiring",
]
