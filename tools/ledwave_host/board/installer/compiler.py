"""Precompiles modules, with an mpy-cross whose files the firmware accepts."""

import importlib.util
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ledwave_host.board.device import Firmware

# By the number in bits 10 to 13 of sys.implementation._mpy.
_ARCHITECTURES = dict(
    enumerate(
        "x86 x64 armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin rv32imc".split(),
        start=1,
    )
)
_BANNER = re.compile(r"(MicroPython|CircuitPython) v?(\d+)\..*mpy v(\d+)(?:\.(\d+))?")
_TIMEOUT_S = 60


@dataclass(frozen=True)
class Compiler:
    program: Path
    architecture: str | None  # None if the firmware would refuse its machine code

    def compile(self, files: Mapping[str, bytes]) -> dict[str, bytes]:
        """`files` with a .mpy for each .py. What it cannot compile is left to the board."""
        compiled = {}
        options = [f"-march={self.architecture}"] if self.architecture else []
        with tempfile.TemporaryDirectory(prefix="ledwave-") as folder:
            source, output = Path(folder, "in.py"), Path(folder, "out.mpy")
            for name, data in files.items():
                if name.endswith(".py"):
                    source.write_bytes(data)
                    # Tracebacks then name the module, which a board has in its heap anyway.
                    module = f"ledwave/{name[:-3]}".removesuffix("/__init__").replace("/", ".")
                    arguments = [*options, "-s", module, "-o", str(output), str(source)]
                    if _run(self.program, *arguments) is not None:
                        name, data = name[:-2] + "mpy", output.read_bytes()
                compiled[name] = data
        return compiled


def find_compiler(firmware: Firmware) -> Compiler | None:
    if firmware.python == "circuitpython":
        return circuitpython_compiler(firmware.version[0])
    for program, banner in _compilers_of("micropython"):
        if int(banner[3]) == firmware.mpy & 0xFF:
            same_calls = int(banner[4] or 0) == firmware.mpy >> 8 & 3
            architecture = _ARCHITECTURES.get(firmware.mpy >> 10 & 15)
            return Compiler(program, architecture if same_calls else None)
    return None


def circuitpython_compiler(major: int) -> Compiler | None:
    fitting = (one for one, banner in _compilers_of("circuitpython") if int(banner[2]) == major)
    return next((Compiler(program, None) for program in fitting), None)


def _compilers_of(python: str) -> Iterator[tuple[Path, re.Match[str]]]:
    """Each firmware refuses the other's files, although their version numbers agree."""
    for program in _candidates():
        banner = _BANNER.search(_run(program, "--version") or "")
        if banner and banner[1].lower() == python:
            yield program, banner


def _candidates() -> Iterator[Path]:
    """PyPI's binary, then those on the PATH. Adafruit's downloads have longer names."""
    package = importlib.util.find_spec("mpy_cross")
    folders = list(package.submodule_search_locations or ()) if package else []
    for folder in filter(os.path.isabs, [*folders, *os.get_exec_path()]):
        if os.path.isdir(folder):
            yield from sorted(Path(folder).glob("mpy-cross*"))


def _run(program: Path, *arguments: str) -> str | None:
    """What it printed, or None if it failed."""
    try:
        done = subprocess.run(
            [program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIMEOUT_S
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout.decode(errors="replace")
