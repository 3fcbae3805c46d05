"""The chips that `--chip` can name. A new chip is one more row."""

from typing import NamedTuple

from ledwave import DP3365S, DP3369S, Hub75
from ledwave_host import VirtualDP3365S, VirtualDP3369S


class PanelChip(NamedTuple):
    driver: type[DP3365S | DP3369S]
    virtual: type[VirtualDP3365S | VirtualDP3369S]


PANEL_CHIPS = {
    "dp3365s": PanelChip(DP3365S, VirtualDP3365S),
    "dp3369s": PanelChip(DP3369S, VirtualDP3369S),
}

# Any numbers will do: a trace names its signals after the connector.
MOCK_PINS = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9, 10), clock=11, latch=12, oe=13)
