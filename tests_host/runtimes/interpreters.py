"""Runs a script against lib/ in another interpreter, on pins that record what is written.

A script gets each keyword as a global, and answers with `report(anything that JSON can hold)`.
"""

import json
import os
import sys
import tempfile
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import numpy as np
import pytest

from ledwave_host import Signal, Trace
from tests_host.runtimes.programs import LIB, find, output_of

_PATH = os.pathsep.join([str(LIB), str(Path(__file__).parent / "fakes")])
_WRITE_NS = 1000
_SCRIPT = """\
import json
import pin_log
report = lambda value: print("report:", json.dumps(value))
{values}
{script}
for _at in range(0, len(pin_log.writes), 1000):  # one long string would break up the heap
    print("writes:", json.dumps(pin_log.writes[_at : _at + 1000]))
"""


class Run(NamedTuple):
    reports: list
    writes: list  # 2 x GPIO + level
    printed: list  # all other lines

    def trace(self, gpios):
        """The pins in `gpios`, by name. Only the order is real: each write takes a microsecond."""
        numbers, levels = np.divmod(np.array(self.writes, int), 2)
        times = _WRITE_NS * np.arange(1, len(numbers) + 1)
        signals = {
            name: Signal.from_levels(times[numbers == gpio], levels[numbers == gpio])
            for name, gpio in gpios.items()
        }
        return Trace(signals, 0, _WRITE_NS * (len(numbers) + 1))


def micropython(script, /, **values):
    """The Unix port, with a `machine.Pin`."""
    return _run([find("micropython"), "-X", "heapsize=16M"], script, values, MICROPYPATH=_PATH)


def cpython(script, /, **values):
    """A new process of this Python."""
    return _run([sys.executable], script, values, PYTHONPATH=_PATH)


def blinka(script, /, **values):
    """Blinka's own `digitalio` and `microcontroller`, with pins D0 to D29 under them."""
    pytest.importorskip("adafruit_blinka")
    return cpython("import blinka_pins\n" + dedent(script), **values)


def _run(command, script, values, **variables):
    assignments = "\n".join(f"{name} = {value!r}" for name, value in values.items())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "script.py")
        path.write_text(_SCRIPT.format(values=assignments, script=dedent(script)), "utf-8")
        lines = [
            line.partition(": ") for line in output_of(*command, path, **variables).split("\n")
        ]
    reports = [json.loads(text) for kind, _, text in lines if kind == "report"]
    writes = [one for kind, _, text in lines if kind == "writes" for one in json.loads(text)]
    printed = ["".join(line) for line in lines if line[0] not in ("report", "writes", "")]
    return Run(reports, writes, printed)
