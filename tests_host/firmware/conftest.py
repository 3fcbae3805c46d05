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
    return [pytest.param(image, id=image.name, marks=pytest.mark.firmware) for image in images]


@pytest.fixture(scope="session", params=_cases(emulator.newest))
def firmware(request):
    """The newest MicroPython and CircuitPython for each chip."""
    return request.param


@pytest.fixture(scope="session", params=_cases(emulator.firmwares))
def any_firmware(request):
    """Every image."""
    return request.param
