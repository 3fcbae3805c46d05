"""Runs `ledwave` in a process whose memory and processor time the system limits."""

import os
import subprocess
import sys

import pytest

from tests_host.runtimes.programs import ROOT

_MEMORY_BYTES = 1 << 30
_CPU_SECONDS = 15
_START = """
import resource, sys
from ledwave_host.cli import main
for name, limit in zip(("AS", "CPU"), map(int, sys.argv[1:3])):
    resource.setrlimit(getattr(resource, "RLIMIT_" + name), (limit, limit))
sys.exit(main(sys.argv[3:]))
"""


def refusal(command):
    """The message of a command that must end with status 2 within the limits."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a limit on memory")
    paths = os.pathsep.join(str(ROOT / name) for name in ("lib", "tools"))
    limits = map(str, (_MEMORY_BYTES, _CPU_SECONDS))
    done = subprocess.run(
        [sys.executable, "-B", "-c", _START, *limits, *command.split()],
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr, done.stderr
    return done.stderr
