"""Imports run only the way that the table in docs/architecture.md allows."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = {"pixels": [], "chips": ["pixels", "backends"], "backends": ["ports"], "ports": []}
ON_BOTH_FIRMWARES = {"array", "gc", "math", "struct", "sys", "time"}
FOR_PC = {"ledwave_host", "emulator", "tests_host"}


def imports(node):
    """The dotted names that are imported at run time, so not under `if False:`."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def imported_by(*patterns):
    """Pairs of a file and the parts of a name that it imports."""
    paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    found = [
        (path.relative_to(ROOT).as_posix(), name.split("."))
        for path in paths
        for name in imports(ast.parse(path.read_text("utf-8")))
    ]
    assert found
    return found


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it_and_only_ports_know_a_firmware(layer):
    for path, (top, *rest) in imported_by(f"lib/ledwave/{layer}/*.py"):
        if top == "ledwave":
            assert rest[0] in [layer, *LAYERS[layer]], path
        else:
            assert top in ON_BOTH_FIRMWARES or layer == "ports" and top not in {"", *FOR_PC}, path


def test_the_modules_above_the_layers_reach_no_backend_and_no_firmware():
    for path, (top, *rest) in imported_by("lib/ledwave/*.py"):
        assert top in {"ledwave", "json", "os", *ON_BOTH_FIRMWARES}, path
        assert rest[:1] not in (["backends"], ["ports"]), path


def test_boards_and_examples_use_only_the_public_names():
    for path, (top, *rest) in imported_by("boards/*.py", "examples/*.py"):
        assert top not in FOR_PC, path
        assert not (top == "ledwave" and set(rest[:1]) & set(LAYERS)), path


def test_virtual_chips_share_nothing_with_the_drivers_or_the_mock():
    for path, (top, *rest) in imported_by("tools/ledwave_host/virtual/**/*.py"):
        assert top != "ledwave", path
        if top == "ledwave_host":
            assert rest[0] in ("virtual", "trace", "files"), path


def test_the_installed_tools_need_neither_the_emulator_nor_the_tests():
    for path, (top, *_) in imported_by("tools/ledwave_host/**/*.py"):
        assert top not in ("emulator", "tests_host"), path


def test_only_the_command_line_imports_the_command_line():
    for path, parts in imported_by("tools/ledwave_host/**/*.py"):
        if parts[:2] == ["ledwave_host", "cli"]:
            assert "/cli/" in path or path.endswith("__main__.py"), path


def test_dev_needs_only_the_standard_library():
    for _, (top, *_) in imported_by("tools/dev.py"):
        assert top in sys.stdlib_module_names
