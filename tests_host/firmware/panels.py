"""Runs a script that has `pins`, and `load` to show a file."""

import numpy as np

import emulator
from tests_host.support import USUAL_GPIOS, hub75_arguments

HEADER = """
import gc, time, ledwave
pins = ledwave.Hub75(**{})
def load(panel, name):
    with open("/lib/" + name, "rb") as file:
        file.readinto(panel.buffer)
    panel.show()
"""


def run(firmware, script, files, gpios=USUAL_GPIOS):
    files = {name: bytes(np.ascontiguousarray(data)) for name, data in files.items()}
    script = HEADER.format(hub75_arguments(gpios)) + script
    return emulator.run(firmware, script, pins=gpios, files=files, timeout_s=600)
