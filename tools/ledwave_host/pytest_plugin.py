"""The `leds` fixture. pytest finds it wherever ledwave is installed."""

from collections.abc import Generator, Iterator

import pytest

from ledwave_host.simulator import Simulator

_SIMULATOR = pytest.StashKey[Simulator]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "leds(profile=None, board=None, keep=1000, check=True): sets up the leds fixture"
    )


@pytest.fixture
def leds(request: pytest.FixtureRequest) -> Iterator[Simulator]:
    """Virtual hardware for every ledwave driver, and simulated time. A fault fails the test."""
    marker = request.node.get_closest_marker("leds")
    settings = dict(marker.kwargs) if marker else {}
    check = settings.pop("check", True)
    with Simulator(**settings) as simulator:
        if check:
            request.node.stash[_SIMULATOR] = simulator
        yield simulator


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """Checks here, since at teardown a fault would count as an error beside a passed test."""
    yield
    if _SIMULATOR in item.stash:
        item.stash[_SIMULATOR].check()


def pytest_runtest_teardown(item: pytest.Item) -> None:
    if _SIMULATOR in item.stash:
        del item.stash[_SIMULATOR]  # items last for the whole session, and frames are large
