"""What a board's drive needs on Windows. Elsewhere `kernel32()` is None."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_SEM_FAILCRITICALERRORS = 1


def kernel32() -> Any:
    return getattr(getattr(ctypes, "windll", None), "kernel32", None)


@contextmanager
def no_disk_dialogs() -> Iterator[None]:
    """Without this, looking at an empty card reader opens a "no disk" dialog."""
    if not (system := kernel32()):
        yield
        return
    before = system.SetErrorMode(_SEM_FAILCRITICALERRORS)
    try:
        yield
    finally:
        system.SetErrorMode(before)


def cluster_bytes(drive: Path) -> int:
    sectors, size, free, total = (ctypes.c_ulong() for _ in range(4))
    kernel32().GetDiskFreeSpaceW(str(drive), *map(ctypes.pointer, (sectors, size, free, total)))
    return sectors.value * size.value or 512


def flush_volume(drive: Path) -> bool:
    """Write out all that is cached for a drive, renames too. False if Windows does not allow it."""
    try:
        volume = os.open("\\\\.\\" + str(drive).rstrip("\\/"), os.O_RDWR)
        try:
            os.fsync(volume)
        finally:
            os.close(volume)
    except OSError:
        return False
    return True
