"""The output pins that the Unix port of MicroPython lacks."""

from pin_log import writes

_pins = {}


class Pin:
    OUT = 1

    def __new__(cls, id):
        """As on a board, there is one object for each GPIO."""
        if isinstance(id, Pin):
            return id
        if not isinstance(id, int) or not 0 <= id < 30:
            raise ValueError("invalid pin")
        if id not in _pins:
            pin = _pins[id] = object.__new__(cls)
            pin._id, pin._mode = id, None
        return _pins[id]

    def init(self, mode, *, value):
        self._mode = mode
        self.value(value)

    def value(self, level):
        assert self._mode == Pin.OUT, "not an output"
        writes.append(2 * self._id + bool(level))
