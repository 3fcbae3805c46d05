"""Copying to a drive as the README says. Its mpremote command is in firmware/test_install.py."""

import shlex
import subprocess

import pytest

from tests_host.install.by_hand import make_checkout, readme_command
from tests_host.install.drives import make_drive
from tests_host.runtimes.programs import ROOT, find, output_of

LAMPS = """
from ledwave import DM412
from ledwave.boards.pico import CLOCK, DATA
with DM412(CLOCK, DATA, 2) as lamps:
    lamps.show()
    print(len(lamps))
"""


@pytest.mark.parametrize("has_lib", [False, True])
def test_the_readmes_cp_commands_copy_a_library_that_runs(has_lib, tmp_path):
    find("cp")
    drive = make_drive(tmp_path / "CIRCUITPY")
    if has_lib:
        (drive / "lib").mkdir()
    command = readme_command("cp")
    assert "/Volumes/CIRCUITPY" in command
    command = command.replace("/Volumes/CIRCUITPY", shlex.quote(str(drive)))
    subprocess.run(command, shell=True, cwd=make_checkout(tmp_path / "checkout"), check=True)

    path = f"{drive / 'lib'}:{ROOT / 'tests_host/runtimes/fakes'}"
    assert output_of(find("micropython"), "-c", LAMPS, MICROPYPATH=path).split() == ["2"]
