"""The mock's NumPy encoder gives the reference encoder's bytes."""

import pytest

from ledwave import DP3365S, SM16238S, Hub75, Layout
from ledwave.ports import reference
from ledwave_host import MockBackend
from ledwave_host.mock import encoder
from tests_host.support import in_format

LAYOUTS = [
    {},
    {"fold": "upper-first-mirrored", "block": 4},
    {"tiles": (2, 2), "serpentine": True, "rotation": 180},
    {"unused": tuple(range(1, 32, 2))},
]


@pytest.mark.parametrize("driver", [DP3365S, SM16238S])
@pytest.mark.parametrize("format", ["RGB888", "XRGB8888", "RGB565", "RGB565_SWAPPED", "RGB48"])
@pytest.mark.parametrize("layout", LAYOUTS, ids=str)
@pytest.mark.parametrize("signals", [2, 6])
def test_both_encode_alike(driver, format, layout, signals, monkeypatch):
    encoded = []

    class Both(encoder.PanelEncoder):
        def __init__(self, source, bits, planes=()):
            source.runs = list(source.runs)
            super().__init__(source, bits, planes)
            self.reference = reference.PanelEncoder(source, bits, source.lines, planes)
            self.size = source.lines * source.positions * (len(planes) or 16)

        def set_curve(self, curve):
            super().set_curve(curve)
            self.reference.set_curve(curve)

        def encode(self):
            expected = bytearray(self.size)
            self.reference.write(expected, 0)
            encoded.append((super().encode(), expected))
            return expected

    monkeypatch.setattr("ledwave_host.mock.panel.PanelEncoder", Both)
    pins = Hub75(range(signals), range(6, 11), 11, 12, 13)
    settings = {"format": format, "color_order": "GBR", "brightness": 0.7}
    panel = driver(pins, 32, 8, layout=Layout(**layout), backend=MockBackend(), **settings)
    panel.buffer[:] = in_format(format, 32, 8)[0]
    panel.show()
    ((actual, expected),) = encoded
    assert any(expected)
    assert actual == expected
