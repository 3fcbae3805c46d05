"""Controller -> analyser -> sigrok-cli -> `ledwave decode --profile` -> our driver."""

import json

import numpy as np
import pytest
from PIL import Image

from ledwave_host import VirtualDP3365S, profiles
from ledwave_host.cli import main
from ledwave_host.decoder import Known, decode
from ledwave_host.decoder.profile import make_profile
from tests_host.captures import resample, save
from tests_host.host.decoder.recording import JITTER, keep, panel, record, sample_time, sampled
from tests_host.virtual import sm16238s_waveform as plain
from tests_host.virtual import waveform

TRIMS = {
    0x05: (0x13, 0x12, 0x21),
    0x07: (0x01, 0x0C, 0x9D),
    0x08: (0x3F, 0xBF, 0x2A),
    0x09: (0x68, 0x6B, 0x61),
    0x0A: 0xBF,
    0x0B: (0x28, 0x2B, 0x31),
    0x0D: (0x08, 0x13, 0x18),
    0x11: 0x01,
    0x15: (0, 4, 5),
}
# Between them, these leave no setting at its default.
CONTROLLERS = {
    "token rows, mode 4": panel(
        "dp3365s", 48, 10, rows="token", clock_hz=6_250_000, groups=3, line_length=520,
        multiplier=4, line_clocks=190, row_change_clocks=45, mode=4, repeats=3, sdr=False,
        register_set="empty", registers=TRIMS,
    ),
    "ddr, mode 3": panel(
        "dp3369s", 32, 12, rows="token-b-low", clock_hz=5_000_000, groups=5, line_length=40,
        multiplier=1, line_clocks=97, row_change_clocks=21, mode=3, repeats=2, sdr=False, ddr=True,
        register_set="dp3364s-128x64", registers=TRIMS,
    ),
    "sm5266, mode 2": panel(
        "dp3369s", 80, 22, rows="sm5266", clock_hz=25_000_000, groups=2, line_length=100,
        multiplier=2, line_clocks=150, row_change_clocks=80, mode=2, sdr=False,
        register_set="dp3364s-factory", registers=TRIMS,
    ),
    "ddr after sdr, mode 1": panel(
        "dp3365s", 16, 6, clock_hz=10_000_000, groups=7, line_length=64, multiplier=2,
        line_clocks=61, row_change_clocks=9, ddr=True, registers=TRIMS,
    ),
}  # fmt: skip


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def through_sigrok(trace, *options, style="sr"):
    sample_ns = sample_time(trace)
    path = save(resample(trace, sample_ns, JITTER * sample_ns), "capture", sample_ns, style)
    assert sampled(trace).faults == []  # the command lets inferred rules pass
    assert main(["decode", str(path), "--profile", "out.json", *options]) == 0
    return profiles.read("out.json")


def assert_same_wires(first, second):
    assert list(first) == list(second)
    for name in first:
        assert np.array_equal(first[name].edges, second[name].edges), name


@pytest.mark.parametrize("name", CONTROLLERS)
def test_the_profile_of_our_own_driver_gives_every_edge_again(name, capsys):
    trace, _ = record(CONTROLLERS[name])
    profile = through_sigrok(trace)
    assert profile["chip"] == CONTROLLERS[name]["chip"]
    assert_same_wires(record(profile)[0], trace)
    assert "measure as the capture's do" in capsys.readouterr().out


@pytest.mark.parametrize("style", ["sigrok-vcd", "sigrok", "pulseview", "saleae2"])
def test_every_file_format_gives_the_same_profile(style):
    trace, _ = record(CONTROLLERS["ddr after sdr, mode 1"])
    assert_same_wires(record(through_sigrok(trace, style=style))[0], trace)


@pytest.mark.parametrize("name", CONTROLLERS)
def test_a_capture_from_mid_frame_gives_the_registers_and_the_timing(name):
    original = CONTROLLERS[name] | {"sdr": True}  # which only the start-up shows
    trace, _ = record(original, frames=20)
    result = sampled(trace.between(trace.end_ns // 7, trace.end_ns - 999))
    profile, gaps = make_profile(result, "")
    assert result.faults == [] and gaps == ["the start-up was not captured; the driver sends SDR"]
    first, second = record(original)[0], record(profile)[0]
    assert_same_wires(*(keep(each, "CLK LAT OE A B C D E") for each in (first, second)))
    panels = [profiles.virtual_panel(original).feed(each) for each in (first, second)]
    for signal in waveform.COLOURS:
        assert panels[0].registers_of(signal) == panels[1].registers_of(signal)


@pytest.mark.parametrize("mode", [1, 2, 3, 4])
def test_a_factory_controller_is_copied_but_for_what_the_output_names(mode, capsys):
    factory = waveform.Controller(48, 14, groups=12, length=48, multiplier=2, period=77, mode=mode)
    factory.registers |= {0x0D: np.array([[8], [18], [24]] * 2), 0x08: 0x3F}
    pictures = [factory.picture(seed) for seed in range(3)]
    wave = factory.play(pictures)
    if mode == 2:  # ROW may not rest for VSYNC
        wave = waveform.join(factory.start(pictures[0]), *[factory.scan()] * 3)
    trace = waveform.to_trace(wave, 100)
    copy, _ = record(through_sigrok(trace, "--png", "out.png"))

    theirs, ours = (VirtualDP3365S(48, 14).feed(each) for each in (trace, copy))
    assert ours.faults == [] and ours.mode == mode
    for signal in waveform.COLOURS:
        assert ours.registers_of(signal) == theirs.registers_of(signal)
    assert set(np.diff(copy["CLK"].rising)) == {100}
    assert set(np.diff(copy["OE"].rising)) == {77 * 100}
    assert copy.high_widths("OE")[:85] == trace.high_widths("OE")[:85] == [12, *[4] * 83, 12]
    said = " ".join(capsys.readouterr().out.split())
    assert "row change to ROW: 0 captured, 8 from the driver" in said
    first, second = ([c.register for c in each.commands if c.register] for each in (theirs, ours))
    assert first[:9] == second[:9] == list(factory.registers)
    assert ("clocks a frame: 6,473 captured, 6,468 from the driver" in said) == (mode != 2)
    shown = 255 * (pictures[0 if mode == 2 else -1] / 575) ** (1 / 2.2)
    assert np.array_equal(Image.open("out.png"), np.rint(shown))


def test_a_line_shorter_than_the_driver_can_make_is_lengthened_and_named():
    factory = waveform.Controller(period=22)
    profile, gaps = make_profile(decode(waveform.to_trace(factory.play([factory.picture()]))), "")
    assert profile["line_clocks"] == 22 + 8
    assert "clocks a line: 22 captured, 30 from the driver" in gaps


def test_chips_with_registers_of_their_own_are_named():
    factory = waveform.Controller()
    factory.registers[0x08] = np.array([0x3F, 0x7F])
    _, gaps = make_profile(decode(waveform.to_trace(factory.play([factory.picture()]))), "")
    assert any("registers of their own" in gap for gap in gaps)


def test_a_sibling_that_numbers_its_modes_otherwise_keeps_its_register_and_its_waveform():
    original = panel(groups=1, line_length=64, mode=2, registers={0x0C: 0x08})
    trace, _ = record(original)
    profile, _ = make_profile(decode(trace), "")
    assert profile["registers"][0x0C] == 0x08
    assert_same_wires(record(profile)[0], trace)


def test_the_wiring_of_like_goes_into_the_profile_and_registers_follow_the_leds():
    wiring = panel(color_order="GBR", layout={"fold": "upper-first", "block": 8}, rext_ohms=2000)
    trace, picture = record(wiring | {"groups": 4, "registers": TRIMS})
    result = sampled(trace, known=Known(profiles.read(wiring)))
    profile, _ = make_profile(result, "")
    assert profile["registers"][0x07] == [0x01, 0x0C, 0x9D]
    assert np.array_equal(result.picture.levels, np.rint(picture / 255 * 1023))
    assert_same_wires(record(profile)[0], trace)


def test_a_few_frames_give_a_profile_that_says_what_is_missing():
    trace, _ = record(panel(groups=6, line_clocks=140), frames=12)
    part = keep(trace, "CLK LAT OE R1").between(trace.end_ns * 3 // 4, trace.end_ns)
    profile, _ = make_profile(sampled(part), "")
    assert (profile["groups"], profile["line_clocks"], profile["height"]) == (6, 140, 8)
    for lack in "row driver was not", "the rest are the defaults", "registers on G, B were not":
        assert lack in profile["notes"]
    profiles.write(profile, "out.json")
    assert json.load(open("out.json"))["tried"] is False


@pytest.mark.parametrize(
    "keys",
    [
        {"depth": 6, "split": 2, "init": "dp3246", "rows": "token", "clock_hz": 5_000_000},
        {"depth": 4, "split": 1, "init": ((0x1234, 11), (0xBEEF, 12)), "latch_clocks": 1},
        {"depth": 8, "split": 8, "rows": "sm5266", "clock_hz": 20_000_000, "blanking_ns": 150},
    ],
)
def test_a_shift_register_panel_gives_its_settings_back(keys):
    original = panel("sm16238s", 48, 20, pulse_ns=200, blanking_ns=900) | keys
    trace, _ = record(original)
    profile = through_sigrok(trace)
    sample_ns = sample_time(trace)
    assert profile["pulse_ns"] == pytest.approx(original.pop("pulse_ns"), abs=3)
    assert profile["blanking_ns"] == pytest.approx(original.pop("blanking_ns"), abs=sample_ns)
    assert {key: profile[key] for key in original} == original


def test_a_controller_that_shows_a_line_s_planes_together_is_named(capsys):
    wires, picture = plain.Wires(period=80), plain.noise(4)
    for _ in range(3):
        wires.scan(picture, plain.by_row(4, range(4)), unit=300)
    profile = through_sigrok(wires.trace())
    assert (profile["chip"], profile["depth"], profile["height"]) == ("sm16238s", 4, 8)
    assert "a line's planes come together" in capsys.readouterr().out
