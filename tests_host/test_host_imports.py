"""The modules of tools/ form no import cycle, and keep out of each other's private parts."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

TOOLS = Path(__file__).parents[1] / "tools"
MODULES = {
    path.relative_to(TOOLS).with_suffix("").parts: ast.parse(path.read_text("utf-8"))
    for path in sorted(TOOLS.rglob("*.py"))
    if "node_modules" not in path.parts
}
HOST = {"/".join(name[1:]): tree for name, tree in MODULES.items() if name[0] == "ledwave_host"}

NAMED_TUPLE = {"_asdict", "_fields", "_make", "_replace"}
# Python's own library offers these under no public name.
OF_PYTHON = {"_ArgumentGroup", "_negative_number_matcher", "_log_traceback"}


def imports(tree):
    """The module behind every import, also in functions and for type checking."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "write imports in full"
            start = node.module.split(".") if isinstance(node, ast.ImportFrom) else []
            for alias in node.names:
                parts = (*start, *alias.name.split("."))
                candidates = parts, (*parts, "__init__"), parts[:-1], (*parts[:-1], "__init__")
                yield from [name for name in candidates if name in MODULES][:1]


def test_no_modules_or_packages_import_each_other_in_a_cycle():
    graph = defaultdict(set)
    for name, tree in MODULES.items():
        for other in set(imports(tree)) - {name}:
            # An import counts between the two files or folders at which the paths part.
            depth = next(n for n in range(1, len(name) + 1) if name[:n] != other[:n])
            graph[".".join(name[:depth])].add(".".join(other[:depth]))
    TopologicalSorter(graph).prepare()  # raises a CycleError that lists the cycle


def is_own(node):
    return ast.unparse(node) in ("self", "cls", "super()")


def foreign_private_names(tree):
    """Those that the module imports, or uses on another object without defining them."""
    imported, used, defined = set(), set(), set()
    for node in ast.walk(tree):
        match node:
            case ast.ImportFrom(names=aliases):
                imported |= {alias.name for alias in aliases}
            case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                defined.add(name)
            case ast.Attribute(value=owner, attr=name, ctx=ast.Store()) if is_own(owner):
                defined.add(name)
            case ast.Attribute(value=owner, attr=name) if not is_own(owner):
                used.add(name)
            case ast.Call(
                func=ast.Name(id="getattr" | "hasattr" | "setattr"),
                args=[_, ast.Constant(value=name) | ast.BinOp(left=ast.Constant(value=name)), *_],
            ):
                used.add(name)
    names = (imported | used - defined) - NAMED_TUPLE - OF_PYTHON
    return {name for name in names if name.startswith("_") and not name.endswith("__")}


def test_no_module_uses_a_private_name_of_another():
    found = {name: " ".join(sorted(foreign_private_names(tree))) for name, tree in HOST.items()}
    assert {name: private for name, private in found.items() if private} == {}


def test_only_virtual_chips_inherit_from_virtual_chips():
    for name, tree in HOST.items():
        classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
        bases = [ast.unparse(base) for node in classes for base in node.bases]
        assert name.startswith("virtual/") or not any("Virtual" in base for base in bases), name
