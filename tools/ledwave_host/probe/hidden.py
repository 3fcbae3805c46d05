"""A virtual panel whose wiring the search is not told."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledwave.profile import build
from ledwave_host import MockBackend, VirtualSM16238S, profiles
from ledwave_host.media.terminal import Terminal
from ledwave_host.probe.drawing import draw_light
from ledwave_host.probe.patterns import DIM, Shot, dots, plain_shot
from ledwave_host.trace import Trace
from ledwave_host.virtual import Fault, VirtualDevice

# The bits that go with the scan, the depth, the mode and the gain, which any panel lets vary.
_FREE_BITS = {0x02: 0xFF, 0x03: 0xFF, 0x04: 0xFF, 0x06: 0x07, 0x08: 0xFF, 0x0C: 0xC0}
_LONG_LINES = 0x14  # Only the DP3365S has it.
_KEYED_FREE_BITS = {0x02: 0x3F}  # the scan


class HiddenPanel:
    """Like a real panel, it stays dark unless it is sent the registers of its own profile."""

    def __init__(self, profile: Mapping[str, Any], terminal: Terminal | None = None) -> None:
        self._profile = dict(profile)
        self._terminal = terminal
        one_chip = plain_shot(profile, dots(16))
        self._needs = self._set_up(profiles.virtual_panel(one_chip.profile).feed(record(one_chip)))
        self.light: NDArray[np.float64] = np.zeros((profile["height"], profile["width"], 3))
        self.faults: list[Fault] = []

    def show(self, shot: Shot | None) -> None:
        self.light, self.faults = np.zeros_like(self.light), []
        if shot:
            seen = profiles.virtual_panel(self._profile).feed(record(shot))
            self.faults = seen.faults
            if self._starts(seen):
                self.light = _light(seen)
        if self._terminal:
            draw_light(self._terminal, self.light)

    def _starts(self, seen: Any) -> bool:
        if not self._profile.get("sdr", True) and any(one.name == "SDR" for one in seen.commands):
            return False
        return self._needs <= self._set_up(seen)

    def _set_up(self, seen: Any) -> set[tuple[int, int]]:
        """The register writes that the first chip has received."""
        if isinstance(seen, VirtualSM16238S):
            return {(clocks, word) for _, clocks, word in seen.commands}
        written, free = seen.registers_of("G1"), _KEYED_FREE_BITS
        if not profiles.fitted_chip(self._profile).is_keyed:
            written.pop(_LONG_LINES, None)
            free = _FREE_BITS
        return {(at, value & ~free.get(at, 0)) for at, value in written.items()}


def record(shot: Shot) -> Trace:
    """The pins, from the driver's start until the picture has been seen."""
    mock = MockBackend()
    with build(shot.profile, "the pattern", profiles.MOCK_PINS, DIM | {"backend": mock}) as driver:
        driver.buffer[:] = shot.pixels
        driver.show()
        return mock.trace


def _light(seen: VirtualDevice) -> NDArray[np.float64]:
    """In any unit. Shift registers that are driven wrongly show no scan, but do give light."""
    return seen.total_lit_ns / 1e9 if isinstance(seen, VirtualSM16238S) else seen.light
