"""The virtual hardware that matches a driver, wired as its protocol says."""

from typing import Any

from ledwave_host import profiles
from ledwave_host.chips import BCM, CHAIN, DRIVERS, STRIP
from ledwave_host.virtual import VirtualDevice, Wiring


def virtual_chips(protocol: Any) -> list[VirtualDevice]:
    """One device, or one for each strip."""
    chip = DRIVERS[protocol.chip]
    if chip.is_panel:
        settings = {
            "rows": protocol.rows.kind,
            "color_order": protocol.picture.color_order,
            "signals": len(protocol.colors),
        }
        if wiring := protocol.wiring():
            settings["wiring"] = Wiring(**wiring)
        if chip.family is BCM:
            settings["chip"] = profiles.chip_started_by(protocol.init)
        else:
            settings |= {key: getattr(protocol, key) for key in ("rext_ohms", "align", "data_edge")}
            settings["depth"] = protocol.full_scale.bit_length() if chip.is_keyed else None
        return [chip.virtual(protocol.width, protocol.height, **settings)]
    if chip.family is STRIP:
        fold = {"width": protocol.picture.width, "zigzag": False}
        signals = [name for name, _ in protocol.pins[: protocol.strips]]
        return [chip.virtual(protocol.size // 3, signal=signal, **fold) for signal in signals]
    if chip.family is CHAIN:
        return [chip.virtual(protocol.size // 6, invert=bool(protocol.dark))]
    return [chip.virtual(protocol.size // 2, chip=profiles.chip_started_by(protocol.init))]
