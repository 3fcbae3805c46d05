"""sigrok reads the datasheet's words out of our VCD files."""

import numpy as np
import pytest

from tests_host.mock_rig import MockRig
from tests_host.runtimes.sigrok import decode
from tests_host.support import HUB75_NAMES, levels_of, noise

PICTURE = noise(32, 4)


@pytest.fixture(scope="module")
def trace():
    rig = MockRig(32, 4, depth=10)
    rig.panel.blit(PICTURE.tobytes())
    rig.panel.show()
    return rig.mock.trace


def test_le_as_a_chip_select_counts_the_clocks_of_each_command(trace):
    options = {"clk": "CLK", "mosi": "R1", "cs": "LAT", "cs_polarity": "active-high"}
    transfers = decode(trace, "spi", "mosi-transfer", step_ns=20, wordsize=1, **options)
    clocks = [len(transfer.split()) for transfer in transfers]
    assert clocks[:4] == [15, 3, 14, 5]
    assert clocks[-35:] == [3, 14, 5] + [1] * 32


@pytest.mark.parametrize("signal", range(6), ids=HUB75_NAMES[:6])
def test_an_upload_is_16_bit_levels_line_by_line_and_output_by_output(trace, signal):
    latches = trace["LAT"].falling
    upload = trace.between(latches[-33], latches[-1])
    words = decode(
        upload, "spi", "mosi-data", step_ns=20, clk="CLK", mosi=HUB75_NAMES[signal], wordsize=16
    )
    half, channel = divmod(signal, 3)
    levels = levels_of(PICTURE, 1023)[2 * half : 2 * half + 2, :, channel]
    by_output = levels.reshape(2, 2, 16).transpose(0, 2, 1)  # line, output, chip
    assert np.array_equal([int(word, 16) for word in words], by_output.ravel())
