"""CircuitPython's packers and kernels, on NumPy stand-ins for its built-ins, against `plain`."""

import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from ledwave.pixels.formats import Format
from ledwave.pixels.source import Source
from ledwave.ports import plain
from tests_host.doubles import Board
from tests_host.runtimes import nrz_cases, sampler_cases
from tests_host.runtimes.fakes.bulk_modules import MODULES
from tests_host.runtimes.packer_cases import CASES, FORMATS, packed
from tests_host.support import in_format


@pytest.fixture
def ports(monkeypatch):
    """`ledwave.ports`, which picks what it would on CircuitPython."""
    for name, module in MODULES.items():
        monkeypatch.setitem(sys.modules, name, module)
    with Board("circuitpython"):
        ports, runtime = import_module("ledwave.ports"), SimpleNamespace(name="circuitpython")
        ports.sys = SimpleNamespace(implementation=runtime, modules=sys.modules)
        import_module("ledwave.ports.bulk").gc = SimpleNamespace(collect=lambda: None)  # slow here
        yield ports


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("planes", [(), (11, 0, 7, 11, 8, 3, 4)])
def test_the_packer_gives_the_bytes_of_the_plain_one(ports, format, planes):
    kind, pixels = ports.packer_class(bool(planes)), bytearray(in_format(format, 32, 8)[0])
    assert "bulk" in kind.__module__
    for name, (runs, signals, bits, band) in CASES.items():
        if planes and band < 4:  # planes are packed whole
            continue
        source = Source(memoryview(pixels), Format(format), signals, 4, 32, runs)
        arguments = source, bits, band, *[planes] * bool(planes)
        assert packed(kind(*arguments), band) == packed(plain.Packer(*arguments), band), name


def test_the_sampler_gives_the_plain_one_s_levels(ports):
    reports = []
    exec(sampler_cases.SCRIPT, {"report": reports.append})
    assert reports == [("ledwave.ports.bulk_sampler", format, 0) for format in FORMATS]


def test_the_one_wire_kernels_transpose_and_expand(ports):
    names = {}
    exec(nrz_cases.SCRIPT, names)
    assert names["results"] == ["ledwave.ports.bulk_nrz", *nrz_cases.expected()]
