"""Brings a store to the wanted files, and replaces or removes only files that are ledwave's own.

A file is ledwave's own if the record on the board lists its content, or if it is this version's
file. The record gains the new files before any is written, so an interrupted
run leaves nothing that the next one takes for the user's.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import count

from ledwave_host.board.device import DeviceError
from ledwave_host.board.installer.selection import sources
from ledwave_host.board.installer.stores import DRAFT, Advance, Stamp, Store, folders_of

_RECORD = "installed.txt"
_RECORD_LINE = re.compile(r"^(\d{1,10}) ([0-9a-f]{8}) (\S+)\r?$", re.MULTILINE)
_INSIDE = re.compile(r"(\w+/)+[\w.-]+")  # a damaged record must not lead out of the folder
_BLOCKS_PER_FOLDER = 4  # as littlefs counts them in the free space that it reports
_LINK_BYTES = 8  # on average, with which littlefs chains each block of a file after the first


class Update:
    """Making one changes nothing, and raises DeviceError if it cannot be applied."""

    def __init__(self, store: Store, wanted: Mapping[str, bytes], backup: bool = False) -> None:
        if rivals := store.rivals():
            raise DeviceError(
                f"{rivals[0]} on the board would clash with {store.folder}; rename or delete it"
            )
        self._store, self._wanted = store, wanted
        self._present = present = store.stamps()
        recorded = self._read_record()
        own = self._own_files(recorded)
        self.to_write = {
            name: data for name, data in wanted.items() if present.get(name) != Stamp.of(data)
        }
        self.to_remove = sorted(own.keys() - wanted.keys())
        # The firmware takes a .py ahead of the .mpy beside it.
        places = {*wanted, *(name[:-3] + "py" for name in wanted if name.endswith(".mpy"))}
        # It takes a folder ahead of both.
        modules = {name.removesuffix(".py") for name in places if name.endswith(".py")}
        users = present.keys() - own.keys()
        in_the_way = sorted(places & users | modules & _folders(users))
        # An interrupted run may have emptied a folder that only the record still names.
        old = _folders([*own, *(name for name, _ in recorded if _INSIDE.fullmatch(name))])
        self._old_folders = sorted((old | modules) - _folders(wanted), reverse=True)
        # A copy that was cut off looks like a file whose end the user deleted, so it is kept too.
        listed = {name for name, _ in recorded}
        changed = [name for name in in_the_way if name in listed or not self._is_cut_off(name)]
        if changed and not backup:
            names = ", ".join(changed[:5]) + (", ..." if len(changed) > 5 else "")
            raise DeviceError(
                f"{store.folder} has files that you changed or that another version left "
                f"({names}); nothing was written. Move them away, or pass --backup to keep each "
                "as a .bak file"
            )
        self.backups = {name: self._backup_name(name) for name in in_the_way}
        stamps = [(name, Stamp.of(data)) for name, data in wanted.items()]
        self._interim_record = _record([*own.items(), *stamps])
        self._final_record = _record(stamps)
        free, self._block = store.space()
        sizes = [*map(len, wanted.values()), len(self._final_record)]
        self.flash_bytes = self._room(sizes, len(_folders(wanted)) + 1)
        self._check_space(free)

    def apply(self, advance: Advance) -> None:
        """`advance` is told of the bytes of `to_write` as they go."""
        store = self._store
        if DRAFT in self._present:
            store.remove(DRAFT)
        for name in self.to_remove:
            store.remove(name)
        store.prune(self._old_folders)
        if self.to_write:
            self._write_record(self._interim_record)
        for name, new_name in self.backups.items():
            store.rename(name, new_name)
        for name, data in self.to_write.items():
            store.write(name, data, advance)
        self._write_record(self._final_record)
        found = store.stamps() if self.to_write else self._present
        for name, data in self._wanted.items():
            if found.get(name) != Stamp.of(data):
                raise DeviceError(
                    f"{name} in {store.folder} reads back wrong; reset the board, and run this "
                    "again with --backup"
                )

    def _read_record(self) -> set[tuple[str, Stamp]]:
        text = self._store.read(_RECORD) if _RECORD in self._present else b""
        lines = _RECORD_LINE.findall(text.decode(errors="replace"))
        return {(name, Stamp(int(size), int(crc, 16))) for size, crc, name in lines}

    def _own_files(self, recorded: set[tuple[str, Stamp]]) -> dict[str, Stamp]:
        return {
            name: stamp
            for name, stamp in self._present.items()
            if (name, stamp) in recorded or stamp in map(Stamp.of, self._versions(name))
        }

    def _is_cut_off(self, name: str) -> bool:
        stamp = self._present.get(name)
        return any(stamp and stamp == Stamp.of(one[: stamp.size]) for one in self._versions(name))

    def _versions(self, name: str) -> list[bytes]:
        versions = [self._wanted[name]] if name in self._wanted else []
        return versions + ([sources()[name].read_bytes()] if name in sources() else [])

    def _backup_name(self, name: str) -> str:
        names = (f"{name}.bak{number or ''}" for number in count())
        taken = {
            one.lower() for one in {*self._present, *_folders(self._present)}
        }  # FAT ignores case
        return next(one for one in names if one.lower() not in taken)

    def _write_record(self, record: bytes) -> None:
        if self._present.get(_RECORD) != Stamp.of(record):
            self._store.write(_RECORD, record, lambda count: None)
            self._present[_RECORD] = Stamp.of(record)

    def _room(self, sizes: Iterable[int], folders: int = 0) -> int:
        """The flash that files and folders take. Each takes whole blocks."""
        block = self._block
        blocks = sum(-(-max(size - _LINK_BYTES, 1) // (block - _LINK_BYTES)) for size in sizes)
        return block * (blocks + folders * _BLOCKS_PER_FOLDER)

    def _check_space(self, free: int) -> None:
        if not self.to_write:
            return
        writes = {**self.to_write, _RECORD: self._interim_record}
        going = {DRAFT, *self.to_remove, *writes} & self._present.keys() - self.backups.keys()
        sizes = [len(data) for data in writes.values()]
        new_folders = len(_folders(writes) - _folders(self._present)) + (not self._present)
        needed = self._room([*sizes, max(sizes)], new_folders)  # with a draft beside its original
        needed -= self._room(self._present[name].size for name in going)
        if needed > free:
            raise DeviceError(
                f"the board is too full: this needs {needed / 1000:.0f} kB and "
                f"{free / 1000:.0f} kB are free; delete files, or install less with --chips "
                "and --board"
            )


def _folders(names: Iterable[str]) -> set[str]:
    return {folder for name in names for folder in folders_of(name)}


def _record(stamps: Iterable[tuple[str, Stamp]]) -> bytes:
    lines = [f"{stamp.size} {stamp.crc:08x} {name}\n" for name, stamp in sorted(set(stamps))]
    return "".join(lines).encode()
