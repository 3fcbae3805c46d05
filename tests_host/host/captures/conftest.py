import pytest

from ledwave_host.captures import read, text


@pytest.fixture
def load(tmp_path):
    """Reads a capture from its content. The name tells nothing about the format."""

    def load(content, **options):
        path = tmp_path / "capture ü.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return load


@pytest.fixture(params=["whole", "in small blocks"])
def any_blocks(request, monkeypatch):
    """Runs a test again with blocks that end in mid-line, mid-character and mid-sample."""
    if request.param != "whole":
        monkeypatch.setattr(text, "BLOCK_BYTES", 7)
