import numpy as np

import emulator
from ledwave_host import VirtualSM16238S, Wiring
from tests_host.support import USUAL_GPIOS, hub75_arguments

SAVED = """\ufeff{"Version": 1, "name": "Küche", "chip": "SM16238S", "width": "0x10", "height": 4,\r
  "layout": {"rotation": 180}, "color_order": "bgr", "depth": 2, "clock_hz": 12.5e6}\r
"""
FILES = {
    "saved.json": SAVED.encode(),
    "comma.json": SAVED.replace("6}", "6,}").encode(),
    "twice.json": SAVED.replace("name", "chip").encode(),
    "latin.json": SAVED[1:].encode("cp1252"),
}
SCRIPT = f"""
import sys, time
from ledwave import Hub75, from_profile

pins = Hub75(**{hub75_arguments()})
for name in ("comma", "twice", "latin"):
    try:
        from_profile("/lib/" + name + ".json", pins)
    except ValueError as error:
        print(error)
with from_profile("/lib/saved.json", pins) as panel:
    panel[1, 0] = 0xFF0000
    panel.show()
    time.sleep(0.002)
from ledwave.profile import load
print(load("dp3364s-160x80-40s")["color_order"], "ledwave.panel.spwm" in sys.modules)
"""


def test_a_board_reads_saved_and_shipped_profiles_and_names_mistakes(firmware):
    result = emulator.run(firmware, SCRIPT, pins=USUAL_GPIOS, files=FILES)

    comma, twice, latin, shipped = result.output.splitlines()
    assert comma.startswith("/lib/comma.json: line 2: a comma")
    assert twice.startswith("/lib/twice.json: line 1: the key 'chip' is given twice")
    assert latin.startswith("/lib/latin.json: line 1: the text is not UTF-8")
    assert shipped == "BGR False"
    virtual = VirtualSM16238S(16, 4, wiring=Wiring(rotation=180), color_order="BGR")
    virtual.feed(result.trace).check()
    assert np.argwhere(virtual.total_lit_ns).tolist() == [[0, 1, 0]]
