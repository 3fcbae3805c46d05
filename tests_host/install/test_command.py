"""`ledwave install` onto a folder that stands in for a drive."""

import errno
import os
import shutil
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from ledwave_host.board import device
from ledwave_host.board.device import Firmware
from ledwave_host.board.installer import compiler, stores
from ledwave_host.board.installer.selection import select
from ledwave_host.board.installer.update import Update
from ledwave_host.cli import main
from tests_host.install.drives import contents, make_drive, unpack
from tests_host.runtimes.programs import LIB, find, output_of

FEW = ("--chips", "fl1934", "--board", "pico")


@pytest.fixture
def drive(tmp_path):
    return make_drive(tmp_path / "CIRCUITPY")


@pytest.fixture
def install(drive, capsys):
    def install(*options, status=0, device=drive):
        assert main(["install", "--source", "--device", str(device), *options]) == status
        return "".join(capsys.readouterr())

    return install


def test_the_only_board_gets_what_circuitpython_can_load(drive, plugged, capsys):
    plugged.mounts.append(drive)
    assert main(["install", "--source"]) == 0
    files = contents(drive / "lib/ledwave")
    assert files["chain/dm412.py"] == (LIB / "ledwave/chain/dm412.py").read_bytes()
    assert {
        "ports/circuitpython/panel_encoder.py",
        "boards/pico.py",
        "profiles/sm16238s-64x32-16s.json",
    } < set(files)
    assert not any(b"@micropython.viper" in data for data in files.values())
    assert "Not checked by importing" in capsys.readouterr().out


def test_a_second_run_writes_nothing_and_fewer_chips_take_less(install, drive):
    install("--chips", "DM412,sm16238s-chain", "fl1934")
    assert "0 written, 0 removed" in install("--chips", "dm412", "sm16238schain", "fl1934")
    install(*FEW)
    files = contents(drive / "lib/ledwave")
    assert "strip/__init__.py" in files and "chain/dm412.py" not in files
    assert sorted(one for one in files if "boards" in one) == [
        "boards/__init__.py",
        "boards/pico.py",
    ]


def test_a_board_with_another_processor_gets_no_pio_code(install, tmp_path):
    other = make_drive(tmp_path / "M4", processor="samd51j19")
    install(device=other)
    assert not [name for name in contents(other) if "rp2/" in name or "/pio" in name]


def test_the_users_files_stay(install, drive):
    install()
    mine = {"code.py": b"1", "lib/ledwave/boards/mine.py": b"2", "lib/ledwave/chain/dm412.py": b"3"}
    unpack(mine, drive)
    install(*FEW)
    before = contents(drive)
    assert mine.items() < before.items()

    assert "chain/dm412.py" in install(status=2)
    assert contents(drive) == before
    install("--backup")
    (drive / "lib/ledwave/chain/dm412.py").write_bytes(b"4")
    install("--backup")
    chain = contents(drive / "lib/ledwave/chain")
    assert (chain["dm412.py.bak"], chain["dm412.py.bak1"]) == (b"3", b"4")


@pytest.mark.parametrize("name", ["ledwave.py", "ledwave/__init__.py", "lib/ledwave.mpy"])
def test_another_module_of_the_same_name_is_reported(install, drive, name):
    unpack({name: b"mine"}, drive)
    assert "would clash" in install(*FEW, status=2)
    assert set(contents(drive)) == {"boot_out.txt", name}


def test_a_copy_by_hand_that_was_cut_short_is_mended(install, drive):
    whole = (LIB / "ledwave/strip/__init__.py").read_bytes()
    unpack({"strip/__init__.py": whole[:100], "__init__.py": b""}, drive / "lib/ledwave")
    install(*FEW)
    assert (drive / "lib/ledwave/strip/__init__.py").read_bytes() == whole
    assert (drive / "lib/ledwave/strip/__init__.py.bak").read_bytes() == whole[:100]


@pytest.mark.parametrize("options", [FEW, ("--chips", "dm412")])
def test_a_file_whose_last_lines_were_deleted_is_the_users(install, drive, options):
    install(*FEW)
    path = drive / "lib/ledwave/strip/__init__.py"
    edited = b"".join(path.read_bytes().splitlines(keepends=True)[:-4])
    path.write_bytes(edited)
    install(*options, status=2 * (options is FEW))
    assert path.read_bytes() == edited


@pytest.mark.parametrize("stop_at", range(4))
def test_any_version_mends_an_interrupted_upgrade(drive, monkeypatch, stop_at):
    def update(files):
        Update(stores.DriveStore(drive), files).apply(lambda count: None)

    def replace(*paths, steps=iter(range(9)), real=os.replace):  # noqa: B008
        if next(steps) == stop_at:
            raise KeyboardInterrupt
        real(*paths)

    update({"a.py": b"old a", "x/b.py": b"old b", "gone.py": b"old"})
    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        update({"a.py": b"new a", "x/b.py": b"new b"})
    update({"a.mpy": b"third a", "x/b.py": b"third b"})
    files = contents(drive / "lib/ledwave")
    del files["installed.txt"]
    assert files == {"a.mpy": b"third a", "x/b.py": b"third b"}


def test_a_changed_source_file_may_not_hide_its_compiled_twin(drive):
    unpack({"a.py": b"mine"}, drive / "lib/ledwave")
    with pytest.raises(OSError, match=r"\(a.py\)"):
        Update(stores.DriveStore(drive), {"a.mpy": b"new"})


def test_a_full_drive_is_found_before_anything_is_written(install, drive, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=20_000))
    assert "20 kB are free" in install(status=2)
    assert list(contents(drive)) == ["boot_out.txt"]


@pytest.mark.parametrize("code, words", [(errno.EROFS, "is read-only"), (errno.ENOSPC, "is full")])
def test_a_drive_that_refuses_a_write_is_explained(install, monkeypatch, code, words):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(stores, "open", refuse, raising=False)
    assert words in install(*FEW, status=2)


def test_old_firmware_is_refused(install, tmp_path, monkeypatch):
    old = make_drive(tmp_path / "OLD", "8.2.10")
    assert "CircuitPython 8.2.10 is too old" in install(device=old, status=2)
    link = SimpleNamespace(firmware=lambda: Firmware("micropython", (1, 22, 2), "Pico"))
    monkeypatch.setattr(device, "connect", lambda port: nullcontext(link))
    assert "MicroPython 1.22.2 is too old" in install(device="fake", status=2)


def test_bad_arguments_are_explained(install, drive, tmp_path):
    assert "no chip 'ws2812'; choose from dm412" in install("--chips", "ws2812", status=2)
    assert "no board 'uno'" in install("--board", "uno", status=2)
    assert "not a CIRCUITPY drive" in install(device=tmp_path, status=2)
    (drive / "boot_out.txt").write_bytes(b"\xff")
    assert "names no CircuitPython version" in install(status=2)


def test_a_compiler_serves_only_its_own_firmware(monkeypatch):
    find("mpy-cross")
    monkeypatch.setenv("PATH", "")
    assert compiler.find_compiler(Firmware("circuitpython", (10, 2, 0), "", 0x306)) is None
    assert compiler.find_compiler(Firmware("micropython", (2, 0, 0), "", 0x1007)) is None
    files = select("micropython", ["FL1934"])
    viper = "ports/micropython/strip_kernels"
    files = {name: files[name] for name in ("__init__.py", f"{viper}.py")}
    pico = compiler.find_compiler(Firmware("micropython", (1, 28, 0), "", 0x1306))
    assert pico.compile(files)[f"{viper}.mpy"][:3] == b"M\x06\x13"  # 6.3 for armv6m
    other_calls = compiler.find_compiler(Firmware("micropython", (1, 28, 0), "", 0x1206))
    assert set(other_calls.compile(files)) == {"__init__.mpy", f"{viper}.py"}


def test_the_board_side_checksum_is_crc_32_even_without_binascii(tmp_path):
    (tmp_path / "check").write_bytes(b"123456789")
    for helpers in (stores._HELPERS, stores._HELPERS.replace("binascii", "absent")):
        output = output_of(find("micropython"), "-c", f"{helpers}stamps({str(tmp_path)!r})")
        assert output.split()[:2] == ["9", str(0xCBF43926)]  # the standard's check value
