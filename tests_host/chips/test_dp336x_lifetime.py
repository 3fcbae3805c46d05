"""A driver from its construction to deinit(), and the mock's record of it."""

import numpy as np
import pytest

from ledwave import DP3365S, Hub75
from ledwave_host import MockBackend, Trace, VirtualDP3365S
from tests_host.support import HUB75_NAMES, distinct_pictures, hub75_arguments, noise
from tests_host.workbench import Bench


def test_a_panel_starts_dark_whatever_its_buffer_holds():
    bench = Bench(buffer=bytearray(b"\xff" * 192))
    assert not bench.look().levels.any()
    assert bench.show().all()


def test_deinit_goes_dark_and_may_be_repeated():
    bench = Bench()
    assert bench.show(noise(16, 4)).any()
    bench.panel.deinit()
    assert [bench.mock.trace[name].final for name in ("LAT", "OE")] == [0, 0]
    assert not bench.look().levels.any()
    assert not bench.virtual.lit
    bench.panel.deinit()
    assert bench.is_silent()


def test_with_goes_dark_on_an_exception_and_lets_it_through():
    bench = Bench()
    with pytest.raises(KeyboardInterrupt), bench.panel as panel:
        panel.fill(0xFFFFFF)
        assert bench.show().all()
        raise KeyboardInterrupt
    assert not bench.look().levels.any()


def test_show_after_deinit_is_refused():
    panel = Bench().panel
    panel.deinit()
    with pytest.raises(RuntimeError, match="deinit"):
        panel.show()


def test_every_picture_shown_is_seen_whole_and_in_order():
    bench, pictures = Bench(depth=8, gamma=1), [noise(16, 4, seed) for seed in range(3)]
    for picture in pictures:
        bench.panel.blit(picture.tobytes())
        bench.panel.show()
    assert np.array_equal(distinct_pictures(bench.look().frames), [0 * pictures[0], *pictures])


def test_the_trace_has_the_connectors_names_and_reading_it_again_adds_nothing():
    bench = Bench()
    bench.panel.show()
    assert bench.panel.backend == "mock"
    assert list(bench.mock.trace) == HUB75_NAMES
    assert bench.mock.trace.end_ns == bench.mock.trace.end_ns > 0


def test_the_pieces_from_take_join_to_the_whole_trace():
    kept, taken, pieces = Bench(depth=8), Bench(depth=8), []
    for seed in range(3):
        for bench in (kept, taken):
            bench.panel.blit(noise(16, 4, seed).tobytes())
            bench.panel.show()
        whole = kept.mock.trace
        pieces.append(taken.mock.take())
    assert [piece.start_ns for piece in pieces] == [0, pieces[0].end_ns, pieces[1].end_ns]
    for name, signal in Trace.join(pieces).items():
        assert np.array_equal(signal.edges, whole[name].edges)


def test_a_mock_serves_one_driver():
    with pytest.raises(ValueError, match="give each driver a new one"):
        DP3365S(Hub75(**hub75_arguments()), 16, 2, backend=Bench().mock)


def test_one_scan_line_needs_no_address_pin():
    mock = MockBackend()
    with DP3365S(Hub75(**hub75_arguments() | {"address": ()}), 16, 2, backend=mock) as panel:
        panel.fill(0xFFFFFF)
        panel.show()
        assert (VirtualDP3365S(16, 2).feed(mock.trace).light == 1).all()
