import numpy as np
import pytest

from ledwave_host.media.testcard import draw_test_card


@pytest.mark.parametrize("size", [(1, 1), (16, 2), (16, 64), (256, 6)])
def test_the_card_has_the_size_asked_for(size):
    card = draw_test_card(size)
    assert (card.mode, card.size) == ("RGB", size)


def test_the_top_has_all_eight_pure_colours_and_the_bottom_every_grey():
    card = np.asarray(draw_test_card((256, 64)))
    assert len(np.unique(card[0], axis=0)) == 8
    assert set(card[0].flat) == {0, 255}
    assert card[-1].tolist() == [[grey] * 3 for grey in range(256)]
