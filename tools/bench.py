"""Runs examples/benchmark.py on real firmware in the emulator, and prints one table."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.table import Table

import emulator

_SCRIPT = Path(__file__).resolve().parents[1] / "examples" / "benchmark.py"


class Case(NamedTuple):
    call: str
    boards: str  # a part of the firmware's name, such as "micropython" or "rp2350"; "|" for "or"


_CASES = [
    Case("fl1934(1, 1000)", "python"),
    Case("peer_neopixel(1000)", "micropython"),
    Case("peer_neopixel_write(1000)", "circuitpython"),
    Case("fl1934(8, 500)", "python"),
    Case("spwm(128, 64)", "micropython|rp2350"),
    Case("spwm(64, 64)", "circuitpython"),
    Case("spwm(128, 64, send_once=True)", "rp2040"),
    Case("layouts('DP3365S')", "rp2040"),
    Case("layouts('SM16238S')", "rp2040"),
    Case("sm16238s(64, 64, clock_hz=25_000_000)", "python"),
    Case("sm16238s(32, 16, depth=1, backend='bitbang')", "rp2040"),
]


def measure(firmware: emulator.Firmware, call: str) -> list[list[str]]:
    files = {"benchmark.py": _SCRIPT.read_bytes()}
    script = f"from benchmark import *\n{call}"
    output = emulator.run(firmware, script, files=files, timeout_s=1800).output
    rows = []
    for line in output.splitlines():
        case, _, result = line.partition(": ")
        figure, _, value = result.partition(" = ")
        digits = 1 if "." in value else 0
        rows.append([case, firmware.name, figure, f"{float(value):,.{digits}f}"])
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="words that a case or its firmware must contain")
    words = parser.parse_args().only
    try:
        jobs = [
            (firmware, case.call)
            for case in _CASES
            for firmware in emulator.newest()
            if any(part in firmware.name for part in case.boards.split("|"))
            and all(word in f"{case.call} {firmware.name}" for word in words)
        ]
        emulator.prepare()
    except emulator.Unavailable as reason:
        print(f"bench: {reason}", file=sys.stderr)
        return 2

    table = Table("Case", "Firmware", "Figure", "Value")
    table.title = "Emulated: flash and bus stalls are left out"
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for rows in pool.map(lambda job: measure(*job), jobs):
            for row in rows:
                table.add_row(*row)
    Console(width=None if sys.stdout.isatty() else 140).print(table)
    return 0


if __name__ == "__main__":
    sys.exit(main())
