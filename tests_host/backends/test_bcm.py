"""The SM16238S panel's backends on both firmwares' doubles."""

from importlib import import_module

import numpy as np
import pytest

from ledwave_host import VirtualSM16238S
from tests_host.backends.rig import show_noise
from tests_host.doubles import Board
from tests_host.support import HUB75_NAMES, USUAL_GPIOS, distinct_pictures, hub75_arguments

WAVESHARE = dict(zip(HUB75_NAMES, (2, 3, 4, 5, 8, 9, 10, 16, 18, 20, 22, 11, 12, 13), strict=True))


def build(gpios=USUAL_GPIOS, height=6, **settings):
    ledwave = import_module("ledwave")
    pins = ledwave.Hub75(**hub75_arguments(gpios))
    return ledwave.SM16238S(pins, 16, height, **{"depth": 5} | settings)


def watch(board, panel, gpios=USUAL_GPIOS, **options):
    if panel.frame_hz:
        board.run(4000 / panel.frame_hz)
    seen = VirtualSM16238S(16, panel.height, **options).feed(since_dark(board, gpios))
    seen.check()
    return seen


def since_dark(board, gpios=USUAL_GPIOS):
    """Until the driver claims OE it floats, which the doubles record as low."""
    trace = board.trace(gpios)
    return trace.between(trace["OE"].rising[0] + 1, trace.end_ns)


@pytest.mark.parametrize("gpios", [USUAL_GPIOS, WAVESHARE], ids=["usual", "waveshare"])
def test_the_pins_decode_at_the_reported_rate(board, gpios):
    panel = build(gpios)
    levels = show_noise(panel, full_scale=31)
    seen = watch(board, panel, gpios)
    assert panel.backend == "pio"
    np.testing.assert_array_equal(seen.lit_ns, levels * panel.pulse_ns)
    assert seen.scan_hz == pytest.approx(panel.frame_hz, rel=0.02)
    assert seen.lit_share == pytest.approx(panel.lit_share, rel=0.02)


@pytest.mark.parametrize("sys_hz, cycles", [(120_000_000, 4), (125_000_000, 5), (48_000_000, 2)])
def test_the_clock_goes_up_to_30_mhz(firmware, sys_hz, cycles):
    with Board(firmware, sys_hz) as board:
        panel = build(clock_hz=30_000_000)
        levels = show_noise(panel, full_scale=31)
        np.testing.assert_array_equal(watch(board, panel).levels, levels)
        periods = np.diff(board.trace(USUAL_GPIOS)["CLK"].rising)
    assert round(periods.min() * sys_hz / 1e9) == cycles == sys_hz // panel.clock_hz


def test_long_pulses_stay_exact(board):
    panel = build(height=2, depth=1, pulse_ns=600_000)
    board.run(1.3)
    starts, ends = since_dark(board)["OE"].pulses(0)
    assert set(ends - starts) == {600_000} == {panel.pulse_ns}


def test_blanking_is_at_least_as_asked(board):
    watch(board, build(blanking_ns=1000))
    trace = since_dark(board)
    on, off = trace["OE"].pulses(0)
    changes = trace["A"].edges
    assert 1000 <= (on - trace["LAT"].falling[: len(on)]).min() < 1050
    assert 1000 <= (changes - off[np.searchsorted(off, changes, "right") - 1]).min() < 1050


def test_pictures_change_only_between_scans(board):
    panel = build()
    shown = [show_noise(panel, seed, 31) for seed in range(5)]
    np.testing.assert_array_equal(distinct_pictures(watch(board, panel).frames)[1:], shown)


def test_brightness_shortens_the_pulses_and_keeps_the_rate(board):
    panel = build(pulse_ns=320)
    for brightness in 0.25, 0.5:
        panel.brightness = brightness
        levels = show_noise(panel, full_scale=31)
        seen = watch(board, panel)
        np.testing.assert_array_equal(seen.lit_ns, levels * 320 * brightness)
        assert seen.scan_hz == pytest.approx(panel.frame_hz, rel=0.02)


@pytest.mark.parametrize("hold_up", ["starve_dma", "mask_interrupts"])
def test_a_starved_scan_waits_in_the_dark_and_goes_on_in_step(board, hold_up):
    panel = build(pulse_ns=80, split=1)
    levels = show_noise(panel, full_scale=31)
    for delay_us in 1, 7, 13:
        board.run(delay_us / 1000)
        getattr(board, hold_up)(0.15)
    np.testing.assert_array_equal(watch(board, panel).levels, levels)
    starts, ends = since_dark(board)["OE"].pulses(0)
    assert set(ends - starts) == {80, 160, 320, 640, 1280}


def test_pause_is_dark_and_resume_shows_the_latest_picture(board):
    panel = build()
    show_noise(panel, 1, 31)
    panel.pause()
    since = board.now_ns
    show_noise(panel, 2, 31)
    levels = show_noise(panel, 3, 31)
    board.mask_interrupts(0.2)
    oe = board.trace(USUAL_GPIOS).between(since, board.now_ns)["OE"]
    assert (oe.initial, len(oe.edges)) == (1, 0)
    panel.resume()
    np.testing.assert_array_equal(watch(board, panel).levels, levels)


@pytest.mark.parametrize("init, chip", [("fm6126a", "fm6126a"), ("dp3246", "dp3246")])
def test_init_can_be_repeated_while_the_panel_runs(board, init, chip):
    panel = build(init=init)
    levels = show_noise(panel, full_scale=31)
    once = len(watch(board, panel, chip=chip).commands)
    panel.initialize()
    seen = watch(board, panel, chip=chip)
    assert len(seen.commands) == 2 * once > 0
    np.testing.assert_array_equal(seen.levels, levels)


@pytest.mark.parametrize("backend", ["pio", "bitbang"])
def test_oe_rises_first_and_deinit_latches_zeros_and_frees_all_for_a_second_run(board, backend):
    for _ in range(2):
        with build(backend=backend, depth=2, pulse_ns=2000) as panel:
            panel.fill(0xFFFFFF)
            panel.show()
        assert board.claimed == {}
    trace = board.trace(USUAL_GPIOS)
    assert trace["OE"].rising[0] < trace["CLK"].rising[0]
    last = trace["LAT"].falling[-1]
    seen = VirtualSM16238S(16, 6, steady_clock=False)
    seen.feed(trace.between(trace["OE"].rising[0] + 1, last + 1))
    assert seen.total_lit_ns.all()
    assert not seen.latched.any()


def test_bit_banged_lit_time_is_in_proportion(board):
    panel = build(backend="bitbang", depth=3, pulse_ns=10_000)
    levels = show_noise(panel, full_scale=7)
    panel.refresh()
    panel.refresh()
    seen = watch(board, panel, steady_clock=False)
    np.testing.assert_array_equal(seen.levels, levels)
    assert not seen.is_lit


def test_two_panels_share_a_pio_block(board):
    second = dict(zip([n for n in HUB75_NAMES if n not in "CDE"], range(14, 25), strict=True))
    panels = build(), build(second, clock_hz=5_000_000)
    for panel, gpios in zip(panels, (USUAL_GPIOS, second), strict=True):
        levels = show_noise(panel, full_scale=31)
        np.testing.assert_array_equal(watch(board, panel, gpios).levels, levels)


def test_bit_banged_blanking_is_at_least_as_asked(board):
    build(backend="bitbang", depth=1, pulse_ns=2000, blanking_ns=100_000).refresh()
    trace = since_dark(board)
    (on, off), changes = trace["OE"].pulses(0), trace["A"].edges
    assert (on - trace["LAT"].falling[-len(on) :]).min() >= 100_000
    assert (changes - off[np.searchsorted(off, changes, "right") - 1]).min() >= 100_000


def test_ctrl_c_while_a_bit_banged_row_is_lit_raises_oe(board, monkeypatch):
    panel = build(backend="bitbang", depth=1)

    def sleep_us(_):
        if not since_dark(board)["OE"].final:
            raise KeyboardInterrupt

    monkeypatch.setattr(panel._backend._connector, "sleep_us", sleep_us)
    with pytest.raises(KeyboardInterrupt):
        panel.refresh()
    assert since_dark(board)["OE"].final == 1


@pytest.mark.parametrize("unit_ns, clock_hz", [(80, 12_500_000), (800, 2_000_000)])
def test_no_scan_pairs_a_bright_picture_with_the_longer_pulses_of_a_dim_one(
    board, unit_ns, clock_hz
):
    panel = build(depth=3, pulse_ns=4 * unit_ns, gamma=1, split=1, clock_hz=clock_hz)
    for tenths in range(10):
        for brightness, value in (1, 36), (0.25, 255):  # 1 x 4 units, then 1 + 2 + 4 units
            board.run((1 + tenths / 10) * 1000 / panel.frame_hz)
            panel.brightness = brightness
            panel.fill((value,) * 3)
            panel.show()
    trace = since_dark(board)
    (on, off), clocks, latches = trace["OE"].pulses(0), trace["CLK"].rising, trace["LAT"].rising
    last_bits = clocks[np.searchsorted(clocks, latches[np.searchsorted(latches, on) - 1]) - 1]
    assert set((off - on)[trace["R1"].level_before(last_bits) == 1] / unit_ns) == {1, 2, 4}
