"""A driver from its construction to deinit(), and the mock's record of it."""

import numpy as np
import pytest

from ledwave import DP3365S, Hub75
from ledwave_host import MockBackend, Trace, VirtualDP3365S
from tests_host.mock_rig import MockRig
from tests_host.support import HUB75_NAMES, distinct_pictures, hub75_arguments, noise


def test_a_panel_starts_dark_whatever_its_buffer_holds():
    rig = MockRig(buffer=bytearray(b"\xff" * 192))
    assert not rig.look().levels.any()
    assert rig.show().all()


def test_deinit_goes_dark_and_may_be_repeated():
    rig = MockRig()
    assert rig.show(noise(16, 4)).any()
    rig.panel.deinit()
    assert [rig.mock.trace[name].final for name in ("LAT", "OE")] == [0, 0]
    assert not rig.look().levels.any()
    assert not rig.virtual.lit
    rig.panel.deinit()
    assert rig.is_silent()


def test_with_goes_dark_on_an_exception_and_lets_it_through():
    rig = MockRig()
    with pytest.raises(KeyboardInterrupt), rig.panel as panel:
        panel.fill(0xFFFFFF)
        assert rig.show().all()
        raise KeyboardInterrupt
    assert not rig.look().levels.any()


def test_show_after_deinit_is_refused():
    panel = MockRig().panel
    panel.deinit()
    with pytest.raises(RuntimeError, match="deinit"):
        panel.show()


def test_every_picture_shown_is_seen_whole_and_in_order():
    rig, pictures = MockRig(depth=8, gamma=1), [noise(16, 4, seed) for seed in range(3)]
    for picture in pictures:
        rig.panel.blit(picture.tobytes())
        rig.panel.show()
    assert np.array_equal(distinct_pictures(rig.look().frames), [0 * pictures[0], *pictures])


def test_the_trace_has_the_connectors_names_and_reading_it_again_adds_nothing():
    rig = MockRig()
    rig.panel.show()
    assert rig.panel.backend == "mock"
    assert list(rig.mock.trace) == HUB75_NAMES
    assert rig.mock.trace.end_ns == rig.mock.trace.end_ns > 0


def test_the_pieces_from_take_join_to_the_whole_trace():
    kept, taken, pieces = MockRig(depth=8), MockRig(depth=8), []
    for seed in range(3):
        for rig in (kept, taken):
            rig.panel.blit(noise(16, 4, seed).tobytes())
            rig.panel.show()
        whole = kept.mock.trace
        pieces.append(taken.mock.take())
    assert [piece.start_ns for piece in pieces] == [0, pieces[0].end_ns, pieces[1].end_ns]
    for name, signal in Trace.join(pieces).items():
        assert np.array_equal(signal.edges, whole[name].edges)


def test_a_mock_serves_one_driver():
    with pytest.raises(ValueError, match="give each driver a new one"):
        DP3365S(Hub75(**hub75_arguments()), 16, 2, backend=MockRig().mock)


def test_one_scan_line_needs_no_address_pin():
    mock = MockBackend()
    with DP3365S(Hub75(**hub75_arguments() | {"address": ()}), 16, 2, backend=mock) as panel:
        panel.fill(0xFFFFFF)
        panel.show()
        assert (VirtualDP3365S(16, 2).feed(mock.trace).light == 1).all()
