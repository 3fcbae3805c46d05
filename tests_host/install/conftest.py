import os
from types import SimpleNamespace

import pytest

from ledwave_host.board import device


@pytest.fixture(autouse=True)
def plugged(monkeypatch):
    """Hides this computer's real ports and drives. A test adds its own to the lists."""
    plugged = SimpleNamespace(ports=[], mounts=[])
    monkeypatch.setattr(device, "comports", lambda: plugged.ports)
    monkeypatch.setattr(device, "_mounts", lambda: plugged.mounts)
    monkeypatch.setattr(os, "sync", lambda: None, raising=False)
    monkeypatch.setattr(os, "fsync", lambda file: None)
    return plugged
