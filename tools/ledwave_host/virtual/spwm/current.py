"""The output current of DP336x chips, given the panel's resistor."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ledwave_host.virtual.base import Report
from ledwave_host.virtual.spwm.registers import Settings

KNEE_LEVELS = 5  # 6.3

_MILLIVOLTS = 18_000  # 9.3: 18 mA at 1 kohm and a gain of 1
_MAX_MILLIAMPS = 25  # 6.1
_KNEE_MILLIAMPS = {0: 18, 1: 21}  # 6.3; the other levels allow the maximum


def output_milliamps(settings: Settings, rext_ohms: float) -> NDArray[np.float64]:
    """The current of an output that is on, for each [signal, chip]."""
    return _MILLIVOLTS * settings.gains * settings.working / rext_ohms


def check_current(time_ns: int, settings: Settings, rext_ohms: float, report: Report) -> None:
    milliamps = output_milliamps(settings, rext_ohms)
    if milliamps.max() > _MAX_MILLIAMPS:
        message = f"outputs sink {milliamps.max():.3g} mA; the limit is {_MAX_MILLIAMPS}"
        report(time_ns, "over-current", message)
        return
    for knee, limit in _KNEE_MILLIAMPS.items():
        most = milliamps[settings.knees == knee].max(initial=0)
        if most > limit:
            message = f"outputs sink {most:.3g} mA; the limit at knee level {knee} is {limit}"
            report(time_ns, "over-knee-current", message)
