"""Import this first: Blinka then takes these pins for those of its board-less platform."""

import os
import sys

from pin_log import writes

outputs = set()


class Pin:
    IN, OUT = 0, 1

    def __init__(self, id):
        self.id = id

    def init(self, mode, pull=None):
        (outputs.add if mode == Pin.OUT else outputs.discard)(self.id)

    def deinit(self):
        outputs.discard(self.id)

    def value(self, level):
        assert self.id in outputs, "not an output"
        writes.append(2 * self.id + level)


globals().update({f"D{number}": Pin(number) for number in range(30)})
os.environ["BLINKA_OS_AGNOSTIC"] = "1"
sys.modules["adafruit_blinka.microcontroller.generic_agnostic_board.pin"] = sys.modules[__name__]
