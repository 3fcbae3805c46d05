"""The printed rates, against the pins of the real PIO backends on a doubled board."""

from importlib import import_module

import numpy as np
import pytest
from pytest import approx

from ledwave_host import MockBackend, VirtualSM16238S, profiles
from tests_host.backends.rig import run_cycles, watch
from tests_host.doubles import Board
from tests_host.support import USUAL_GPIOS, hub75_arguments

each_cpu = pytest.mark.parametrize("cpu", [125_000_000, 150_000_000])


def white_panel(chip, **keywords):
    ledwave = import_module("ledwave")  # each board loads its own copy
    panel = getattr(ledwave, chip)(ledwave.Hub75(**hub75_arguments()), 16, 4, **keywords)
    panel.fill(0xFFFFFF)
    panel.show()
    return panel


def frames_a_second(board, leds, pin, edges_a_frame):
    for _ in range(5):
        leds.show()
    board.run(5)
    edges = board.trace({"pin": pin})["pin"].edges
    return 1e9 / np.diff(edges[::-edges_a_frame][::-1])[-2:].mean()


def test_the_default_s_pwm_panel_takes_262144_clocks_a_frame(plan):
    seen = plan("dp3365s --size 128x64")
    assert seen["Frame rate"] == approx(12.5e6 / (64 * 32 * 128), rel=5e-4)
    assert seen["Refresh rate"] == approx(12.5e6 / (32 * 128), rel=5e-4)


@pytest.mark.parametrize(("cpu", "divider"), [(125, 7), (150, 8)])
def test_the_clock_is_a_whole_divider_of_the_cpus(plan, cpu, divider):
    seen = plan(f"dp3369s --clock 20MHz --cpu {cpu}MHz")
    assert seen["Clock"] == approx(cpu * 1e6 / divider, rel=5e-4)


@each_cpu
def test_an_s_pwm_panel_runs_at_the_planned_rates(plan, cpu):
    seen = plan(f"dp3365s --size 16x4 --clock 20MHz --depth 9 --cpu {cpu}")
    with Board("micropython", cpu) as board, white_panel("DP3365S", **seen.keywords):
        run_cycles(board, 4)
        panel = watch(board)
    assert seen["Frame rate"] == approx(panel.frame_hz, rel=0.02)
    assert seen["Refresh rate"] == approx(panel.refresh_hz, rel=0.02)


@each_cpu
def test_a_shift_register_panel_runs_at_the_planned_rate(plan, cpu):
    seen = plan(f"sm16238s --size 16x4 --clock 20MHz --depth 6 --cpu {cpu}")
    with Board("micropython", cpu) as board, white_panel("SM16238S", **seen.keywords):
        board.run(6000 / seen["Frame rate"])
        panel = VirtualSM16238S(16, 4).feed(board.trace(USUAL_GPIOS))
    assert seen["Frame rate"] == approx(panel.scan_hz, rel=0.02)


@each_cpu
def test_a_strip_runs_at_the_planned_rate(plan, cpu):
    seen = plan(f"fl1934 --pixels 20 --cpu {cpu}")
    with Board("micropython", cpu) as board, import_module("ledwave").FL1934(15, 20) as strip:
        assert seen["Frame rate"] == approx(frames_a_second(board, strip, 15, 48 * 20), rel=0.01)


@pytest.mark.parametrize(
    ("label", "latch", "edges"), [("Frame rate", 4, 2), ("Frame rate, automatic latch", None, 16)]
)
def test_a_dm412_chain_runs_at_the_planned_rate(plan, label, latch, edges):
    seen = plan("dm412 --pixels 30 --clock 3MHz")
    with Board("micropython") as board:
        with import_module("ledwave").DM412(2, 3, 30, latch=latch, **seen.keywords) as lamps:
            measured = frames_a_second(board, lamps, latch or 3, edges)
    assert seen[label] == approx(measured, rel=0.01)


def test_a_profile_runs_at_the_planned_rates(plan):
    name = "dp3265s-64x32-8s"
    seen, mock = plan(f"--profile {name} --clock 12.5MHz --depth 12"), MockBackend()
    from_profile = import_module("ledwave").from_profile
    with from_profile(name, profiles.MOCK_PINS, backend=mock, **seen.keywords) as panel:
        panel.show()
        panel.show()
        virtual = profiles.virtual_panel(name).feed(mock.trace)
    assert seen["Scan lines"] == 8
    assert seen["Frame rate"] == approx(virtual.frame_hz, rel=0.005)
