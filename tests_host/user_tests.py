"""Runs tests as a user would, with only the pytest plug-in that pyproject.toml declares."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def run_pytest(folder):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (plugin,) = project["entry-points"]["pytest11"].values()
    variables = os.environ | {
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTHONPATH": os.pathsep.join(str(ROOT / name) for name in ("lib", "tools")),
    }
    command = [sys.executable, "-m", "pytest", "-p", plugin, "--strict-markers", "--color=no"]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True).stdout
