"""Writes package.json for mip, and a zip for CircuitPython and circup into dist/."""

import json
import tomllib
import zipfile
from pathlib import Path

from ledwave_host.board.installer.selection import select, sources

ROOT = Path(__file__).resolve().parent.parent
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]


def package_json() -> str:
    pairs = [
        json.dumps([f"ledwave/{name}", sources()[name].resolve().relative_to(ROOT).as_posix()])
        for name in select("micropython")
    ]
    urls = ",\n    ".join(pairs)
    return f'{{\n  "version": "{VERSION}",\n  "urls": [\n    {urls}\n  ]\n}}\n'


def write_zip(folder: Path) -> Path:
    """Named and laid out as circup expects of a release."""
    top = f"ledwave-py-{VERSION}"
    files = {f"lib/ledwave/{name}": data for name, data in select("circuitpython").items()}
    # circup looks for this name in any module, to tell whether there is an update.
    files["lib/ledwave/version.py"] = f'__version__ = "{VERSION}"\n'.encode()
    for path in sorted(ROOT.glob("examples/*.*")):
        files[f"examples/ledwave/{path.name}"] = path.read_bytes()
    folder.mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / f"{top}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(f"{top}/{name}", data)
    return folder / f"{top}.zip"


if __name__ == "__main__":
    (ROOT / "package.json").write_text(package_json(), "utf-8", newline="\n")
    print(f"Wrote {ROOT / 'package.json'} and {write_zip(ROOT / 'dist')}")
