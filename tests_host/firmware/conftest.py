"""Fixtures that repeat a test on real firmware, or skip it and say what is missing."""

import pytest

import emulator


def _cases(find):
    try:
        images = find()
        emulator.prepare()
    except emulator.Unavailable as reason:
        skip = pytest.mark.skip(reason=str(reason))
        return [pytest.param(None, id="none", marks=[pytest.mark.firmware, skip])]
    marks = {"RP2040": [pytest.mark.firmware, pytest.mark.rp2040], "RP2350": pytest.mark.firmware}
    return [pytest.param(image, id=image.name, marks=marks[image.chip]) for image in images]


@pytest.fixture(scope="session", params=_cases(emulator.newest))
def firmware(request):
    """The newest MicroPython and CircuitPython for each chip."""
    return request.param


@pytest.fixture(scope="session", params=_cases(emulator.firmwares))
def any_firmware(request):
    """Every image."""
    return request.param


def pytest_collection_modifyitems(items):
    """`only(*words)` keeps a test to the images whose names have all the words."""

    def is_wanted(item):
        mark = item.get_closest_marker("only")
        params = item.callspec.params if mark else {}
        image = params.get("firmware") or params.get("any_firmware")
        return image is None or all(word in image.name for word in mark.args)

    items[:] = filter(is_wanted, items)
