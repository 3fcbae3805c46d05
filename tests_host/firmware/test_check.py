"""`ledwave check` over the emulator's serial port, on sound boards and on faulty ones."""

import json

import pytest

import emulator
from ledwave_host import VirtualFL1934
from ledwave_host.board.check import recorder
from ledwave_host.cli import main
from tests_host.support import distinct_pictures

STRIP = "--chip", "fl1934", "--size", "8x4"
# Few groups keep a frame short, and so the emulator quick.
SPWM = {"version": 1, "width": 32, "height": 4, "groups": 2}


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(recorder, "MOST_BYTES", 4096)  # so that every waveform needs seams

    def run(port, *options, **profile):
        if profile:
            (tmp_path / "panel.json").write_text(json.dumps(profile))
            options += "--profile", str(tmp_path / "panel.json")
        status = main(["check", "--device", port, *options])
        return status, "".join(capsys.readouterr())

    return run


def assert_passes(result, clock):
    status, said = result
    assert status == 0, said
    assert f"Clock:     {clock} MHz" in said


@pytest.mark.only("micropython", "rp2040")
def test_a_strip_passes_and_is_left_dark(firmware, check):
    with emulator.serve_and_record(firmware, {"DIN": 15}) as (port, trace_after):
        assert_passes(check(port, *STRIP), 0.7911)
        seen = VirtualFL1934(32).feed(trace_after(5))
    assert [levels.any() for levels in distinct_pictures(seen.frames)][-2:] == [True, False]


@pytest.mark.only("circuitpython", "rp2040")
def test_a_chain_passes(firmware, check):
    with emulator.serve(firmware) as port:
        assert_passes(check(port, "--chip", "dm412", "--size", "4x2"), 0.9766)


@pytest.mark.only("micropython", "rp2040")
def test_a_shift_register_panel_on_scattered_pins_passes_and_is_left_dark(firmware, check):
    options = "--chip", "sm16238s", "--size", "16x4", "--board", "waveshare_matrix"
    with emulator.serve_and_record(firmware, {"OE": 13}) as (port, trace_after):
        assert_passes(check(port, *options), 12.5)
        trace = trace_after(5)
    assert trace["OE"].final == 1 and trace.end_ns - trace["OE"].edges[-1] > 5e6


@pytest.mark.only("circuitpython", "rp2350")
def test_an_spwm_panel_passes(firmware, check):
    with emulator.serve(firmware) as port:
        assert_passes(check(port, chip="dp3365s", clock_hz=5_000_000, **SPWM), 5)


@pytest.mark.only("micropython", "rp2350")
def test_an_spwm_panel_that_is_sent_once_passes(firmware, check):
    with emulator.serve(firmware) as port:
        assert_passes(check(port, chip="dp3369s", clock_hz=5_000_000, send_once=True, **SPWM), 5)


@pytest.mark.only("micropython", "rp2040")
def test_a_keyed_panel_with_an_inverted_clock_passes(firmware, check):
    keys = {"groups": 19, "data_edge": "rising", "align": "left"}
    with emulator.serve(firmware) as port:
        assert_passes(check(port, chip="fm6373", clock_hz=12_500_000, **SPWM | keys), 12.5)


@pytest.mark.only("rp2040")
@pytest.mark.parametrize(
    "fault, cause",
    [
        ({"held_low": 12}, "LAT (GPIO 12) is held low"),
        ({"joined": (4, 13)}, "G2 (GPIO 4) and OE (GPIO 13) are joined"),
    ],
)
def test_a_shorted_pin_is_named(firmware, check, fault, cause):
    with emulator.serve(firmware, **fault) as port:
        status, said = check(port, "--chip", "sm16238s")
    assert (status, said.count("FAULT")) == (1, 1), said
    assert cause in said


@pytest.mark.only("micropython", "rp2040")
def test_a_starved_stream_is_named(firmware, check):
    with emulator.serve(firmware, starve_us=1000) as port:
        status, said = check(port, *STRIP)
    assert (status, said.count("FAULT")) == (1, 1), said
    assert "starved stream: DIN" in said
