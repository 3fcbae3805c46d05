"""The README's commands for copying the library by hand, and a checkout to run them in."""

import re
import shutil

from tests_host.runtimes.programs import ROOT


def readme_command(program):
    section = (ROOT / "README.md").read_text("utf-8").split("## Copying by hand\n")[1]
    (command,) = re.findall(rf"^{program} .*", section.split("\n## ")[0], re.MULTILINE)
    return command


def make_checkout(folder):
    for name in ("lib", "boards"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder
