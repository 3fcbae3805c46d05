"""Public constructors name their keywords, so that editors complete them."""

import inspect

import pytest

import ledwave
from ledwave.neopixel import NeoPixel
from ledwave_host import MockBackend
from ledwave_host.chips import DRIVERS
from tests_host.support import hub75_arguments

PANEL = ledwave.Hub75(**hub75_arguments()), 16, 4
ARGUMENTS = {
    ledwave.DM412: (0, 1, 2),
    **{getattr(ledwave, name): PANEL for name, chip in DRIVERS.items() if chip.is_panel},
    ledwave.FL1934: (0, 2),
    ledwave.SM16238SChain: (0, 1, 2),
    NeoPixel: (0, 2),
    ledwave.Hub75: tuple(hub75_arguments().values()),
    ledwave.Layout: (),
}
every_class = pytest.mark.parametrize("kind", ARGUMENTS)


def test_no_driver_is_missing_from_the_list():
    assert set(DRIVERS) <= {kind.__name__ for kind in ARGUMENTS}


@every_class
def test_an_unknown_keyword_is_reported_against_the_public_class(kind):
    keywords = {"backend": MockBackend()} if kind.__name__ in DRIVERS else {}
    with pytest.raises(TypeError, match=rf"^{kind.__name__}\b.*unexpected keyword.*'brightnes'"):
        kind(*ARGUMENTS[kind], brightnes=1, **keywords)


@every_class
def test_a_constructor_takes_stars_only_to_refuse(kind):
    for parameter in inspect.signature(kind).parameters.values():
        assert parameter.kind is not parameter.VAR_POSITIONAL
        assert parameter.kind is not parameter.VAR_KEYWORD or parameter.annotation == "Never"
