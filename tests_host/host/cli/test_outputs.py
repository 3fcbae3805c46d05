"""No command loses a file, or lets a file's text steer the terminal."""

import os
import sys
from pathlib import Path

import pytest
from PIL import Image

from ledwave_host.board import device
from ledwave_host.cli import main, probe
from tests_host.host.decoder.recording import panel, record
from tests_host.install.drives import contents, make_drive

resource = pytest.importorskip("resource", reason="needs POSIX limits and file names")

SMALL = {"version": 1, "chip": "dp3365s", "width": 16, "height": 4}
PROGRAM = "from ledwave import FL1934\nFL1934(0, 4).show()\n"
OUTPUTS = [
    *(f"show --size 16x4 --{kind}" for kind in ("png", "gif", "vcd")),
    *(f"simulate code.py --{kind}" for kind in ("png", "gif", "vcd")),
    *(f"decode in.vcd --{kind}" for kind in ("png", "profile")),
    "probe --virtual --force --output",
]
TRICK = "[red]é\x1b]0;title\x07\x9b2J\x08[/blue]"
SPELT_OUT = r"[red]é\x1b]0;title\x07\x9b2J\x08[/blue]"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # A full disk would cut it short.
    monkeypatch.setattr(probe, "walk", lambda *_: SMALL)
    monkeypatch.setattr(device, "comports", list)
    monkeypatch.setattr(os, "sync", int)
    monkeypatch.setattr(os, "fsync", int)
    Path("code.py").write_text(PROGRAM)


def status_of(*arguments):
    try:
        return main(arguments)
    except SystemExit as stop:
        return stop.code


def with_a_full_disk(*arguments):
    """The system refuses a file's 21st byte."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
    try:
        return status_of(*arguments)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("command", OUTPUTS)
def test_a_failed_write_leaves_the_old_file(command, capsys):
    record(panel(groups=4))[0].save_vcd("in.vcd")
    Path("out").write_text("old")
    before = contents(Path())
    assert with_a_full_disk(*command.split(), "out") == 2
    assert "out: File too large" in capsys.readouterr().err
    assert contents(Path()) == before


def test_a_failed_install_leaves_the_old_library(capsys):
    drive = make_drive(Path("drive"))
    command = "install --device drive --source --chips fl1934".split()
    assert status_of(*command) == 0
    before = contents(drive)
    assert with_a_full_disk(*command, "dm412") == 2
    assert "File too large" in capsys.readouterr().err
    assert contents(drive).items() >= before.items()


@pytest.mark.parametrize("command", [one for one in OUTPUTS if "decode" not in one])
@pytest.mark.parametrize(
    "name, words",
    [("none/out", "folder is missing"), ("new/", "is a folder"), ("locked", "locked is read-only")],
)
def test_an_output_that_cannot_be_written_is_refused_first(
    command, name, words, monkeypatch, capsys
):
    Path("locked").write_text("old")
    access = os.access  # Modes mean nothing to root.
    monkeypatch.setattr(os, "access", lambda path, mode: path != "locked" and access(path, mode))
    assert status_of(*command.split(), name) == 2
    said = capsys.readouterr()
    assert words in said.err and not said.out
    assert Path("locked").read_text() == "old"


def test_an_input_is_known_under_another_name(capsys):
    os.link("code.py", "CODE.PY")  # as on a disk that ignores case
    assert status_of("simulate", "code.py", "--png", "CODE.PY") == 2
    assert "would overwrite the script" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["show", "--size", "16x4", "{}.png"], 0),
        (["show", "--size", "16x4", "--gif", "{}.gif"], 0),
        (["show", "{}.jpg"], 2),
        (["show", "a.png", "{}.png"], 2),
        (["plan", "--profile", "{}.json"], 2),
        (["simulate", "raises.py"], 2),
        (["probe", "--virtual", "-o", "{}.json"], 0),
        (["install", "--device", "drive", "--source", "--chips", "fl1934"], 0),
    ],
)
def test_text_from_files_and_their_names_is_printed_as_text(arguments, status, capsys):
    Path(TRICK).parent.mkdir()
    Image.new("RGB", (1, 1)).save(f"{TRICK}.png")
    Path("raises.py").write_text(f"raise OSError({TRICK!a})")
    banner = f"CircuitPython 10.0.0 on 2026-01-01; {TRICK}"
    (make_drive(Path("drive")) / "boot_out.txt").write_text(banner, "utf-8")
    assert status_of(*(word.format(TRICK) for word in arguments)) == status
    said = "".join(capsys.readouterr())
    assert SPELT_OUT in said and said.replace("\n", "").isprintable()
