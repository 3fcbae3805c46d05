"""Virtual chips: they turn a pin trace into light, and report every rule that it breaks."""

from ledwave_host.virtual.base import Fault, Frame, VirtualDevice
from ledwave_host.virtual.dp336x import VirtualDP3365S, VirtualDP3369S
from ledwave_host.virtual.dp336x_commands import Command

__all__ = ["Command", "Fault", "Frame", "VirtualDP3365S", "VirtualDP3369S", "VirtualDevice"]
