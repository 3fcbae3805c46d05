"""One board, step by step: scripts, Ctrl-C and soft resets, with the pins recorded throughout."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from emulator.errors import EmulatorError, ScriptError
from emulator.images import Firmware
from emulator.job import Result, command_for, gpios_of, job_folder, read_result
from ledwave_host.trace import Trace


class Session:
    """A board's raw REPL. Time passes only in a step, whose trace begins where the last ended."""

    def __init__(
        self, firmware: Firmware, node: subprocess.Popen[str], folder: Path, names: list[str]
    ) -> None:
        self.firmware = firmware
        self._node, self._folder, self._names = node, folder, names
        self._now_ns = 0
        self._expect("ready")

    def run(
        self,
        script: str,
        *,
        ctrl_c_ms: float | None = None,
        after_ms: float = 0,
        check: bool = True,
    ) -> Result:
        """Globals last until a soft reset. With `check`, a traceback raises ScriptError.

        Ctrl-C is sent `ctrl_c_ms` after the first line that the script prints, if it still runs.
        """
        result = self._step(script=script, ctrl_c_ms=ctrl_c_ms, after_ms=after_ms)
        if check and result.error:
            raise ScriptError(f"{self.firmware.name}:\n{result.output}{result.error}")
        return result

    def soft_reset(self, *, after_ms: float = 0) -> Result:
        """Ctrl-D, as mpremote sends it. What boot.py prints is in the output."""
        return self._step(soft_reset=True, after_ms=after_ms)

    def wait(self, ms: float) -> Result:
        return self._step(after_ms=ms)

    def _step(self, **step: object) -> Result:
        print(json.dumps(step), file=self._node.stdin, flush=True)
        self._expect("saved")
        result = read_result(self._folder, self._names)
        trace = Trace(result.trace.signals, self._now_ns, result.trace.end_ns)
        self._now_ns = trace.end_ns
        return replace(result, trace=trace)

    def _expect(self, word: str) -> None:
        assert self._node.stdout
        if (answer := self._node.stdout.readline()) != f"{word}\n":
            raise EmulatorError(f"{self.firmware.name}: {answer}{self._node.stdout.read()}")


@contextmanager
def session(
    firmware: Firmware,
    pins: Mapping[str, int],
    *,
    pulled_up: Collection[int] = (),
    erase_ms: float = 0,
    timeout_s: float = 300,
    precompiled: bool = False,
) -> Iterator[Session]:
    """A fresh board with ledwave on it. `timeout_s` is real time, for each step.

    The `pulled_up` GPIOs read 1 while undriven. Erasing flash holds the CPU up for `erase_ms`.
    """
    gpios = gpios_of(firmware, pins)
    settings = {"gpios": gpios, "pulled_up": list(pulled_up), "erase_ms": erase_ms}
    pipe = subprocess.PIPE
    with (
        job_folder(firmware, True, (), None, timeout_s, settings, precompiled) as folder,
        subprocess.Popen(
            command_for(folder), stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, encoding="utf-8"
        ) as node,
    ):
        try:
            yield Session(firmware, node, folder, list(pins))
        finally:
            node.terminate()
