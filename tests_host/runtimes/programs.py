"""Finds an optional program, or skips the test."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LIB = ROOT / "lib"


def find(program):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return shutil.which(program, path=path) or pytest.skip(f"{program} is not installed")


def output_of(*command, **variables):
    """What a command prints. It must succeed."""
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def board_sources():
    """Every file that goes onto a board."""
    folders = ("lib", "boards", "examples")
    return sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py"))
