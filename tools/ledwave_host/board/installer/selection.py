"""Which of the library's files a firmware, some chips and a board need.

A chip needs all that its module imports, also inside functions. Two kinds of module are imported
by a computed name: a wire format's routes, and what the functions in `ports/__init__.py` pick.
A file that no chip claims is always selected, so a new one cannot be left out by mistake.
"""

import ast
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

import ledwave

_ONLY_ON = {
    "micropython": ("ports/micropython*.py", "ports/viper*.py", "ports/thumb*.py"),
    "circuitpython": ("ports/circuitpython*.py", "ports/bulk*.py"),
}
_ONLY_ON_RP2 = ("ports/*_rp2.py", "backends/*_pio.py")
_ALWAYS = ("__init__.py", "ports/micropython.py", "ports/circuitpython.py", "chips/hub75.py")
# The endings of the port modules that each function picks from.
_PICKED_BY = {
    "packer_class": ("", "_planes"),
    "sampler_class": ("_sampler",),
    "nrz_kernels": ("_nrz",),
}
_PICKED_FAMILIES = ("plain", "viper", "bulk")
# Public modules that a chip's module does not import, but that its users do.
_COMPANIONS = {
    "chips/panel.py": ("profile.py", "pixels/layout.py"),
    "chips/fl1934.py": ("neopixel.py",),
}


@cache
def sources() -> dict[str, Path]:
    """Every file of the package, by its path below `ledwave/` on a board."""
    package = Path(ledwave.__file__).parent
    boards = package / "boards"
    if not boards.is_dir():  # a checkout
        boards = package.parents[1] / "boards"
    found = {f"boards/{path.name}": path for path in boards.glob("*.py")}
    for path in [*package.rglob("*.py"), *package.glob("profiles/*.json")]:
        found[path.relative_to(package).as_posix()] = path
    return {name: path for name, path in sorted(found.items()) if not path.name.startswith(".")}


def chip_names() -> list[str]:
    """The driver classes."""
    homes = ledwave._HOMES.items()
    return [name for name, home in homes if home.startswith("chips.") and name != "Hub75"]


def board_names() -> list[str]:
    return [Path(name).stem for name in sources() if fnmatch(name, "boards/[!_]*")]


def chip_named(text: str) -> str:
    return _named("chip", text, chip_names())


def board_named(text: str) -> str:
    return _named("board", text, board_names())


def select(
    python: str, chips: Sequence[str] = (), board: str | None = None, *, rp2: bool = True
) -> dict[str, bytes]:
    """The files' contents. With no chips or no board named, all of them are included."""
    foreign = [one for other, patterns in _ONLY_ON.items() if other != python for one in patterns]
    barred = [*foreign, *(() if rp2 else _ONLY_ON_RP2)]
    homes = [_home(chip) for chip in chips or chip_names()]
    claimed = _needs([*_ALWAYS, *map(_home, chip_names())], ())
    unclaimed = [name for name in sources() if name.endswith(".py") and name not in claimed]
    if board:
        unclaimed = [name for name in unclaimed if not name.startswith("boards/")]
        unclaimed.append(f"boards/{board}.py")
    names = _needs([*_ALWAYS, *homes, *unclaimed], barred)
    for name, path in sources().items():
        if (
            name.endswith(".json")
            and _home(chip_named(json.loads(path.read_bytes())["chip"])) in homes
        ):
            names.add(name)
    return {name: sources()[name].read_bytes() for name in sorted(names)}


def _named(kind: str, text: str, names: list[str]) -> str:
    def plain(name: str) -> str:
        return re.sub(r"[-_\s]", "", name.lower())

    for name in names:
        if plain(name) == plain(text):
            return name
    raise ValueError(f"there is no {kind} {text!r}; choose from {', '.join(names).lower()}")


def _home(public_name: str) -> str:
    return ledwave._HOMES[public_name].replace(".", "/") + ".py"


def _needs(roots: Iterable[str], barred: Sequence[str]) -> set[str]:
    found: set[str] = set()
    waiting = list(roots)
    while waiting:
        name = waiting.pop()
        if name not in found and not any(fnmatch(name, pattern) for pattern in barred):
            found.add(name)
            waiting += _loaded_by(name)
    return found


@cache
def _loaded_by(name: str) -> frozenset[str]:
    folder = name.rpartition("/")[0]
    found = {f"{folder}/__init__.py", *_COMPANIONS.get(name, ())}
    if folder == "backends":
        found.update(other for other in sources() if other.startswith(name[:-3] + "_"))
    for dotted in _imports(ast.parse(sources()[name].read_bytes())):
        top, *parts = dotted.split(".")
        if top != "ledwave" or not parts:
            continue
        if parts[0] in ledwave._HOMES:
            found.add(_home(parts[0]))
        for end in range(1, len(parts) + 1):
            path = "/".join(parts[:end])
            found.update([f"{path}.py", f"{path}/__init__.py"])
        if not name.endswith("__init__.py"):  # which only passes these functions on
            endings = _PICKED_BY.get(parts[-1], ())
            found.update(f"ports/{one}{end}.py" for one in _PICKED_FAMILIES for end in endings)
    return frozenset(found & sources().keys())


def _imports(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child)
