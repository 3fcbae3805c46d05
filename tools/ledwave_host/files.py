"""Writing output files so that a failure never damages the file that was there."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def check_names(inputs: Mapping[str, str | None], outputs: Mapping[str, str | None]) -> None:
    """Refuse a command's files before its work, which may be long. Messages use the keys."""
    roles: dict[object, str] = {}
    for role, path in {**inputs, **outputs}.items():
        if path is None:
            continue
        if path == "":
            raise ValueError(f"{role} has an empty name; give a file name")
        if os.path.isdir(path) or not os.path.basename(path):
            raise ValueError(f"{role} {path} is a folder; give a file name")
        if os.path.exists(path) and not os.path.isfile(path):
            continue  # A pipe or a device holds nothing to lose.
        first = roles.setdefault(_identity(path), role)
        if role in outputs:
            if first != role:
                raise ValueError(f"{role} {path} would overwrite {first}; choose another name")
            if not os.access(os.path.dirname(os.path.realpath(path)) + os.sep, os.W_OK):
                raise ValueError(
                    f"{role} {path}: its folder is missing or read-only; choose another"
                )
            if os.path.exists(path) and not os.access(path, os.W_OK):
                raise ValueError(f"{role} {path} is read-only; choose another name")


def _identity(path: str) -> object:
    """Names cannot tell: on macOS, Cat.png and cat.png are one file."""
    if os.path.exists(path) and (status := os.stat(path)).st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


@contextmanager
def replace_atomically(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` only if the block succeeds."""
    if os.path.exists(path) and not os.path.isfile(path):
        # A pipe or a device such as /dev/null must be written to, not replaced.
        with open(path, "wb") as file:
            yield file
        return

    target = Path(os.path.realpath(path))  # Through a symbolic link, as open() would.
    draft = target.with_name(f".ledwave-{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, str(draft)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from error
        raise
    finally:
        if draft.exists():
            draft.unlink()
