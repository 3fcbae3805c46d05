"""Each S-PWM driver on the mock, against a virtual chip that was written without reading it."""

import json

import numpy as np
import pytest

import ledwave
from ledwave_host import MockBackend, VirtualDP3364S, profiles
from ledwave_host.cli import main
from ledwave_host.simulator import Simulator

# The bits of white: the DP3365S's and DP3369S's default, and what proven drivers send the others.
BITS = {"dp3365s": 14, "dp3369s": 14, "dp3364s": 13, "dp3264s": 13, "dp3265s": 13}
BITS |= {"fm6373": 14, "icnd2055": 13, "icnd1065l": 12, "sm16380sh": 13}
NOISE = np.random.default_rng(0).integers(0, 256, (6, 32, 3), np.uint8)
DP3364S_PROFILES = [name for name in profiles.shipped() if name.startswith("dp3364s-")]


def small(chip, **keys):
    return {"version": 1, "chip": chip, "width": 32, "height": 6, **keys}


def shown(profile, picture, **settings):
    """The virtual panel once the picture has been seen, and the trace until then."""
    mock = MockBackend()
    with ledwave.from_profile(profile, profiles.MOCK_PINS, backend=mock, **settings) as panel:
        panel.buffer[:] = picture.tobytes()
        panel.show()
        trace = mock.take()
        seen = profiles.virtual_panel(profile).feed(trace)
    assert seen.faults == []
    return seen, trace


def at_bits(bits):
    return np.rint(NOISE / 255 * (2**bits - 1))


@pytest.mark.parametrize("data_edge", ["falling", "rising"])
@pytest.mark.parametrize("align", ["right", "left"])
@pytest.mark.parametrize("chip", BITS)
def test_each_driver_decodes_exactly(chip, align, data_edge):
    seen, _ = shown(small(chip, align=align, data_edge=data_edge), NOISE, gamma=1)
    assert seen.full_scale == 2 ** BITS[chip] - 1
    assert np.array_equal(seen.levels, at_bits(BITS[chip]))


@pytest.mark.parametrize("rows", ["token", "token-b-low", "sm5266"])
@pytest.mark.parametrize("chip", ["dp3364s", "fm6373", "sm16380sh"])
def test_another_depth_and_row_driver_decode_exactly(chip, rows):
    seen, _ = shown(small(chip, depth=10, align="left", rows=rows), NOISE, gamma=1)
    assert np.array_equal(seen.levels, at_bits(10))


@pytest.mark.parametrize(
    "chip, name, count, signal, some",
    [
        ("fm6373", "default", 47, "B1", {0x02: 2, 0x18: 0x2F, 0x1E: 0x48, 0xF5: 0}),
        ("fm6373", "fm6373-library", 29, "B2", {0x05: 7, 0x1C: 0xC1, 0x1E: 0x42}),
        ("icnd2055", "default", 29, "R1", {0x10: 0x82, 0x1C: 0xCF}),
        ("icnd1065l", "default", 22, "G1", {0x02: 0x42, 0x1E: 0x92, 0x74: 0xA0}),
        ("sm16380sh", "default", 32, "G2", {0x07: 0x8C, 0x14: 0x22, 0x1C: 0x8F}),
        ("sm16380sh", "sm16380sh-library", 30, "G2", {0x07: 0x50, 0x13: 0, 0x1C: 0x12}),
    ],
)
def test_a_keyed_chip_gets_its_whole_table(chip, name, count, signal, some):
    held = shown(small(chip, register_set=name), NOISE)[0].registers_of(signal)
    assert len(held) == count and some.items() <= held.items()


def test_the_icnd1065l_gets_12_passes_after_even_a_long_upload():
    wide = small("icnd1065l", width=512)
    _, trace = shown(wide, np.zeros((6, 512, 3), np.uint8))
    assert (trace["OE"].rising > trace["LAT"].edges[-1]).sum() >= 12 * 3


@pytest.mark.parametrize("chip", ["dp3364s", "dp3365s"])
@pytest.mark.parametrize("name", DP3364S_PROFILES)
def test_a_ramp_on_a_dp3364s_profile_never_folds_back(name, chip):
    profile = profiles.read(name) | {"chip": chip}
    ramp = np.resize(np.arange(256, dtype=np.uint8), (profile["height"], profile["width"], 3))
    seen, _ = shown(profile, ramp)
    light = seen.light.ravel()[:256]
    assert isinstance(seen, VirtualDP3364S) and 0x14 not in seen.registers
    assert (np.diff(light) >= 0).all() and light[-1] == 1


@pytest.mark.parametrize("chip", list(BITS)[2:])
def test_the_simulator_gives_each_driver_its_own_chips(chip):
    settings = {"align": "left", "data_edge": "rising", "depth": 9, "gamma": 1}
    with Simulator() as leds:
        with getattr(ledwave, chip.upper())(profiles.MOCK_PINS, 32, 6, **settings) as panel:
            panel.buffer[:] = NOISE.tobytes()
            panel.show()
            assert np.array_equal(np.rint(leds.light * 511), at_bits(9))
        leds.check()


@pytest.mark.parametrize("chip", list(BITS)[2:])
def test_show_takes_each_chip_by_name(chip, capsys):
    assert main(["show", "--chip", chip, "--size", "32x6", "--depth", "10"]) == 0
    said = capsys.readouterr().out
    assert chip.upper() in said and "full scale is 1023" in said


def test_dp3365s_still_names_a_profile_of_its_siblings(tmp_path, capsys):
    (path := tmp_path / "panel.json").write_text(json.dumps(small("dp3364s")))
    assert main(["show", "--chip", "dp3365s", "--profile", str(path)]) == 0
    assert main(["plan", "dp3365s", "--profile", str(path)]) == 0
    assert "Plan for the DP3364S" in capsys.readouterr().out
