"""tools/dev.py's care of its environment, and the rule on skips. Nothing here is downloaded."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dev


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Point dev.py at an empty project, and list the last argument of every pip call."""
    home = tmp_path / ".venv"
    monkeypatch.setattr(dev, "ROOT", "project")
    monkeypatch.setattr(dev, "VENV", home)
    monkeypatch.setattr(dev, "PYTHON", sys.executable)
    monkeypatch.setattr(dev, "PYPROJECT", tmp_path / "pyproject.toml")
    dev.PYPROJECT.write_text(
        "[dependency-groups]\ntest = ['a']\ntest-optional = ['absent', 'b']\nbroken = ['absent']\n"
    )
    calls = []

    def pip_install(*arguments):
        calls.append(arguments[-1])
        return arguments[-1] != "absent"

    def create(folder, **_options):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()

    monkeypatch.setattr(dev, "pip_install", pip_install)
    monkeypatch.setattr(dev.venv, "create", create)
    return calls


def test_each_group_is_installed_once_and_again_when_pyproject_changes(installed):
    dev.prepare()
    dev.prepare("test")
    dev.prepare("test")
    assert installed == ["project", "a"]
    dev.PYPROJECT.write_text("[dependency-groups]\ntest = ['c']\n")
    dev.prepare("test")
    assert installed == ["project", "a", "project", "c"]


def test_a_missing_optional_package_stops_nothing(installed, capsys):
    dev.prepare("test-optional")
    assert installed == ["project", "absent", "b"]
    assert "without absent" in capsys.readouterr().err


def test_a_failed_install_stops_the_job_and_is_tried_again(installed):
    for _ in range(2):
        with pytest.raises(SystemExit, match="could not install the broken packages"):
            dev.prepare("broken")
    assert installed == ["project", "absent", "absent"]


@pytest.mark.parametrize("damage", ["half made", "moved", "no interpreter"])
def test_a_damaged_environment_is_made_anew(installed, monkeypatch, damage):
    dev.prepare()
    if damage == "half made":
        (dev.VENV / "location.stamp").unlink()
    elif damage == "moved":
        monkeypatch.setattr(dev, "VENV", dev.VENV.rename(dev.VENV.with_name("moved")))
    else:
        monkeypatch.setattr(dev, "PYTHON", dev.VENV / "gone")
    dev.prepare()
    assert installed == ["project", "project"]


def test_the_short_firmware_run_picks_its_tests_and_needs_images(monkeypatch):
    commands = []
    monkeypatch.setattr(dev, "prepare", lambda *groups: None)
    monkeypatch.setattr(dev, "python", lambda *command, cwd: commands.append(command))
    monkeypatch.setenv("LEDWAVE_FIRMWARE", "images")
    dev.main(["test", "-x", "--short-firmware"])
    assert commands[0][-3:] == ("-m", "short and rp2040", "-x")
    monkeypatch.delenv("LEDWAVE_FIRMWARE")
    with pytest.raises(SystemExit, match="needs LEDWAVE_FIRMWARE"):
        dev.main(["test", "--short-firmware"])


def test_an_unknown_job_prints_the_usage(capsys):
    assert dev.main(["dance"]) == 2
    assert "demo [PICTURE]" in capsys.readouterr().err


@pytest.mark.parametrize(
    "ci, source, outcome",
    [
        ("", "def test(): pytest.skip()", "1 skipped"),
        ("true", "def test(): pytest.skip()", "1 failed"),
        ("true", "@pytest.mark.skip\ndef test(): pass", "1 error"),
        ("true", "pytest.importorskip('absent_tool')", "1 error"),
        ("true", "@pytest.mark.firmware\ndef test(): pytest.skip()", "1 skipped"),
    ],
)
def test_in_ci_only_firmware_tests_may_skip(tmp_path, monkeypatch, ci, source, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_it.py").write_text(f"import pytest\n{source}\n")
    command = [sys.executable, "-m", "pytest", "-q"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert outcome in result.stdout.splitlines()[-1]
    assert (result.returncode == 0) == (outcome == "1 skipped")
