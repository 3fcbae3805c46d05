"""A driver on the mock, and the virtual panel that watches its pins."""

import ledwave
import ledwave_host
from tests_host.support import hub75_arguments


class MockRig:
    def __init__(self, width=16, height=4, chip="DP3365S", **settings):
        self.mock = ledwave_host.MockBackend()
        pins = ledwave.Hub75(**hub75_arguments())
        self.panel = getattr(ledwave, chip)(pins, width, height, backend=self.mock, **settings)
        wiring = {name: settings[name] for name in ("rows", "color_order") if name in settings}
        self.virtual = getattr(ledwave_host, "Virtual" + chip)(width, height, **wiring)

    def look(self):
        """The virtual panel, brought up to date. It must have seen no fault."""
        self.virtual.feed(self.mock.take()).check()
        return self.virtual

    def show(self, pixels=None):
        """The levels that the LEDs give after show()."""
        if pixels is not None:
            self.panel.blit(bytes(pixels))
        self.panel.show()
        return self.look().levels

    def is_silent(self):
        """Whether no pin has moved since the last look."""
        return not any(len(signal.edges) for signal in self.mock.take().values())
