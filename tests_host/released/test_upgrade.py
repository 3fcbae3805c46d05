"""`ledwave install` over release 0.1.0, or over any other tree, leaves nothing of it behind."""

import io
import zlib
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from ledwave_host.board.installer.stores import DriveStore, ReplStore
from ledwave_host.board.installer.update import Update
from ledwave_host.cli import main
from tests_host.install.conftest import plugged  # noqa: F401
from tests_host.install.drives import contents, make_drive, unpack

RELEASED = Path(__file__).with_name("files.txt").read_text(encoding="utf-8").split()


def installed(names):
    """Stand-ins for these files, with installed.txt in the released format."""
    files = {name: f"old {name}".encode() for name in names}
    lines = [f"{len(data)} {zlib.crc32(data):08x} {name}\n" for name, data in files.items()]
    return files | {"installed.txt": "".join(lines).encode()}


def tree(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


@pytest.mark.parametrize("suffix", [".py", ".mpy"])
@pytest.mark.parametrize("options", [(), ("--chips", "fl1934", "--board", "pico")])
def test_an_upgrade_gives_a_fresh_installation_and_the_users_files(tmp_path, suffix, options):
    fresh, old = make_drive(tmp_path / "fresh"), make_drive(tmp_path / "old")
    unpack(installed(name.replace(".py", suffix) for name in RELEASED), old / "lib/ledwave")
    mine = {"code.py": b"1", "lib/ledwave/boards/mine.py": b"2", "lib/ledwave/chips/mine.py": b"3"}
    for drive in fresh, old:
        unpack(mine, drive)
        assert main(["install", "--source", "--device", str(drive), *options]) == 0
    assert tree(old) == tree(fresh)
    assert contents(old) == contents(fresh)
    assert mine.items() < contents(old).items()


class LocalLink:
    """Runs a board's code in this Python."""

    def __init__(self, lib):
        self._lib, self._scope = lib, {}

    def run(self, code, **values):
        self._scope |= values
        with redirect_stdout(io.StringIO()) as output:
            exec(code, self._scope)
        return output.getvalue()

    def evaluate(self, code, **values):
        return [self._lib] if code == "sys.path" else eval(code, self._scope | values)

    def write_file(self, path, data, advance):
        Path(path).write_bytes(data)


@pytest.fixture(params=["drive", "repl"])
def update(request, tmp_path):
    def update(files, backup=False):
        on_drive = request.param == "drive"
        store = DriveStore(tmp_path) if on_drive else ReplStore(LocalLink(f"{tmp_path}/lib"))
        Update(store, files, backup).apply(lambda count: None)
        return tree(tmp_path / "lib/ledwave") - {"installed.txt"}

    return update


def test_folders_and_modules_can_take_each_others_place(update):
    update({"a/b/c.py": b"1", "d.py": b"2", "gone/e.py": b"3"})
    assert update({"a.mpy": b"4", "d/e/f.py": b"5"}) == {"a.mpy", "d", "d/e", "d/e/f.py"}


def test_a_folder_that_an_interrupted_run_emptied_goes_and_the_users_stays(update, tmp_path):
    update({"gone/a.py": b"1"})
    (tmp_path / "lib/ledwave/gone/a.py").unlink()
    (tmp_path / "lib/ledwave/mine").mkdir()
    assert update({"b.py": b"2"}) == {"b.py", "mine"}


def test_a_users_file_may_not_keep_a_folder_that_would_hide_a_module(update, tmp_path):
    update({"a/b.py": b"1"})
    unpack({"a/mine.py": b"2"}, tmp_path / "lib/ledwave")
    with pytest.raises(OSError, match=r"\(a\); nothing was written"):
        update({"a.py": b"3"})
    assert update({"a.py": b"3"}, backup=True) == {"a.py", "a.bak", "a.bak/mine.py"}


def test_a_damaged_record_removes_no_folder_outside(update, tmp_path):
    unpack({"installed.txt": b"1 00000000 ../mine/a.py\n"}, tmp_path / "lib/ledwave")
    (tmp_path / "lib/mine").mkdir()
    update({"a.py": b"1"})
    assert (tmp_path / "lib/mine").is_dir()
