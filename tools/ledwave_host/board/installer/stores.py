"""The folder lib/ledwave of a board, reached through its drive or through its REPL.

Names are relative to that folder, with forward slashes.
"""

import errno
import os
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Protocol

from ledwave_host.board import windows
from ledwave_host.board.device import DeviceError, Link

# A file is written under this name and then renamed, so no module is ever half there.
DRAFT = "install.tmp"
_RIVALS = ("ledwave", "ledwave.py", "ledwave.mpy")

Advance = Callable[[int], object]


def folders_of(name: str) -> list[str]:
    """The folders that hold it, outermost first."""
    return [name[:at] for at, letter in enumerate(name) if letter == "/"]


class Stamp(NamedTuple):
    """Tells one content from another. CircuitPython 9 has CRC-32, but no SHA-256."""

    size: int
    crc: int

    @classmethod
    def of(cls, data: bytes) -> "Stamp":
        return cls(len(data), zlib.crc32(data))


class Store(Protocol):
    folder: str

    def rivals(self) -> list[str]:
        """Other files and folders that `import ledwave` could mean."""

    def stamps(self) -> dict[str, Stamp]: ...

    def space(self) -> tuple[int, int]:
        """The free bytes, and the size of a block."""

    def read(self, name: str) -> bytes: ...

    def write(self, name: str, data: bytes, advance: Advance) -> None: ...

    def rename(self, name: str, new_name: str) -> None: ...

    def remove(self, name: str) -> None: ...

    def prune(self, folders: list[str]) -> None:
        """Remove each in turn, if it is an empty folder."""


class DriveStore:
    def __init__(self, drive: Path) -> None:
        self._drive = drive
        self._root = drive / "lib" / "ledwave"
        self.folder = str(self._root)

    def rivals(self) -> list[str]:
        paths = [home / name for home in (self._drive, self._root.parent) for name in _RIVALS]
        return [
            str(one) for one in paths if one.exists() and not (one == self._root and one.is_dir())
        ]

    def stamps(self) -> dict[str, Stamp]:
        files = [one for one in self._root.rglob("*") if one.is_file() and not _is_litter(one)]
        return {one.relative_to(self._root).as_posix(): Stamp.of(one.read_bytes()) for one in files}

    def space(self) -> tuple[int, int]:
        drive = self._drive
        block = windows.cluster_bytes(drive) if windows.kernel32() else os.statvfs(drive).f_frsize
        return shutil.disk_usage(drive).free, block

    def read(self, name: str) -> bytes:
        return (self._root / name).read_bytes()

    def write(self, name: str, data: bytes, advance: Advance) -> None:
        path, draft = self._root / name, self._root / DRAFT
        with self._plain_errors():
            # Level by level: if the drive has gone, its mount point must not be made anew.
            for folder in reversed(path.relative_to(self._drive).parents[:-1]):
                (self._drive / folder).mkdir(exist_ok=True)
            with open(draft, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
            for one in draft, path, *path.parents[: name.count("/") + 1]:
                _twin(one).unlink(missing_ok=True)
        advance(len(data))

    def rename(self, name: str, new_name: str) -> None:
        with self._plain_errors():
            (self._root / name).rename(self._root / new_name)

    def remove(self, name: str) -> None:
        with self._plain_errors():
            (self._root / name).unlink()
            _twin(self._root / name).unlink(missing_ok=True)

    def prune(self, folders: list[str]) -> None:
        with self._plain_errors():
            for path in map(self._root.joinpath, folders):
                if path.is_dir() and all(map(_is_litter, path.iterdir())):
                    for litter in [*path.iterdir(), _twin(path)]:
                        litter.unlink(missing_ok=True)
                    path.rmdir()

    def flush(self) -> bool:
        """Get all changes out of this computer's cache. False if that cannot be made sure of."""
        if windows.kernel32():
            return windows.flush_volume(self._drive)
        os.sync()
        return True

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
                problem = (
                    "is read-only; reset the board, and check that its boot.py does not call "
                    "storage.remount()"
                )
            elif error.errno == errno.ENOSPC:
                problem = "is full; delete files and empty its trash, or pass --chips"
            elif not (self._drive / "boot_out.txt").exists():
                problem = "has gone; plug the board in and run this again"
            else:
                raise
            raise DeviceError(f"the drive {self._drive} {problem}") from None


def _twin(path: Path) -> Path:
    """Where macOS keeps a file's attributes on FAT. At 4 kB each, these would fill a drive."""
    return path.with_name("._" + path.name)


def _is_litter(path: Path) -> bool:
    return path.is_file() and (path.name.startswith("._") or path.name == ".DS_Store")


_HELPERS = """\
import os,sys
try:
 from binascii import crc32
except ImportError:
 def crc32(data,crc):
  crc^=0xffffffff
  for byte in data:
   crc^=byte
   for _ in range(8):crc=crc>>1^(crc&1)*0xedb88320
  return crc^0xffffffff
def mode(path):
 try:return os.stat(path)[0]&0xc000
 except OSError:return 0
def stamps(folder):
 for name in os.listdir(folder) if mode(folder)==0x4000 else ():
  path=folder+'/'+name
  if mode(path)==0x4000:
   stamps(path)
   continue
  size=crc=0
  with open(path,'rb') as file:
   while data:=file.read(512):
    size+=len(data)
    crc=crc32(data,crc)
  print(size,crc,path)
"""


class ReplStore:
    """Good until the link is reset."""

    def __init__(self, link: Link) -> None:
        self._link = link
        link.run(_HELPERS)
        paths = link.evaluate("sys.path")
        libs = [path for path in paths if path.endswith("/lib") and not path.startswith("/rom")]
        if not libs:
            raise DeviceError(f"the board's sys.path is {paths}; add '/lib' to it in boot.py")
        self._lib = libs[0]
        self._homes = paths[: paths.index(self._lib) + 1]
        self._made: set[str] = set()
        self.folder = f"{self._lib}/ledwave"

    def rivals(self) -> list[str]:
        paths = [f"{home}/{name}" if home else name for home in self._homes for name in _RIVALS]
        modes = self._link.evaluate("[mode(path) for path in paths]", paths=paths)
        found = zip(paths, modes, strict=True)
        return [path for path, mode in found if mode and (path, mode) != (self.folder, 0x4000)]

    def stamps(self) -> dict[str, Stamp]:
        lines = self._link.run("stamps(folder)", folder=self.folder).split("\n")
        rows = [line.split(" ", 2) for line in lines]
        return {
            row[2].removeprefix(f"{self.folder}/"): Stamp(int(row[0]), int(row[1]))
            for row in rows
            if len(row) == 3 and row[2].startswith(self.folder)
        }

    def space(self) -> tuple[int, int]:
        volume = self._lib.rpartition("/")[0] or "/"
        _, block, _, _, free = self._link.evaluate("os.statvfs(volume)[:5]", volume=volume)
        return free * block, block

    def read(self, name: str) -> bytes:
        self._link.run("with open(path,'rb') as file:data=file.read()", path=self._path(name))
        return bytes(self._link.evaluate("data"))

    def write(self, name: str, data: bytes, advance: Advance) -> None:
        for folder in (self._lib, self.folder, *map(self._path, folders_of(name))):
            if folder not in self._made:
                self._link.run("mode(path) or os.mkdir(path)", path=folder)
                self._made.add(folder)
        self._link.write_file(self._path(DRAFT), data, advance)
        self.rename(DRAFT, name)

    def rename(self, name: str, new_name: str) -> None:
        self._link.run("os.rename(old,new)", old=self._path(name), new=self._path(new_name))

    def remove(self, name: str) -> None:
        self._link.run("os.remove(path)", path=self._path(name))

    def prune(self, folders: list[str]) -> None:
        self._link.run(
            "for path in paths:mode(path)!=0x4000 or os.listdir(path) or os.rmdir(path)",
            paths=list(map(self._path, folders)),
        )

    def _path(self, name: str) -> str:
        return f"{self.folder}/{name}"
