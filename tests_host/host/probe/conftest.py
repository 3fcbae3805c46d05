import gc

import pytest


@pytest.fixture(autouse=True)
def quick_collections():
    """A driver collects garbage as it starts, and these tests start a thousand."""
    gc.freeze()
    yield
    gc.unfreeze()
