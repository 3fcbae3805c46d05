"""The PWM slices (4.5), counting up: a pin is high while the count is below its compare value."""

from functools import partial

from tests_host.doubles.chip import gpio

SLICES, TOP_MAX = 8, 65534


def output_of(chip, number):
    """A GPIO's slice and channel."""
    return chip.pwm[number >> 1 & 7], number & 1


class Slice:
    """While it runs, new values wait for the wrap (4.5.2.3). Stopped, its pins stay put."""

    def __init__(self, chip, number):
        self._chip, self.number = chip, number
        self.enabled = False
        self.top, self._sixteenths, self._compare = 0xFFFF, 16, [0, 0]
        self._wrap = chip.create_alarm(self._begin_period)
        self._falls = [chip.create_alarm(partial(self._put, channel, 0)) for channel in (0, 1)]

    @property
    def hz(self):
        return 16 * self._chip.sys_hz / (self._sixteenths * (self.top + 1))

    def set_period(self, sixteenths, top):
        self._sixteenths, self.top = sixteenths, top

    def set_compare(self, channel, count):
        self._compare[channel] = count

    def enable(self, enabled):
        was, self.enabled = self.enabled, enabled
        if not enabled:
            for alarm in (self._wrap, *self._falls):
                alarm.cancel()
        elif not was:
            self._begin_period()

    def _begin_period(self):
        self._ring_after(self._wrap, self.top + 1)
        for channel, count in enumerate(self._compare):
            self._put(channel, int(count > 0))
            if 0 < count <= self.top:
                self._ring_after(self._falls[channel], count)

    def _ring_after(self, alarm, counts):
        # The alarm acts at the end of its cycle, hence the - 1.
        alarm.set(self._chip.now + counts * self._sixteenths // 16 - 1)

    def _put(self, channel, level):
        for number in range(2 * self.number + channel, gpio.COUNT, 2 * SLICES):
            self._chip.gpio.put_pwm(number, level)
