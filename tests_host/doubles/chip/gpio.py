"""Function select, overrides, pads and SIO (2.19), and a log of every level."""

from array import array

import numpy as np
from rp2040py.peripherals.peripheral import atomic_update

from ledwave_host.trace import Signal
from tests_host.doubles.fault import Fault

COUNT = 30
SPI, PWM, SIO, PIO0, PIO1, NULL = 1, 4, 5, 6, 7, 31
PULL_DOWN, PULL_UP, INPUT_ENABLE, OUTPUT_DISABLE = 0x04, 0x08, 0x40, 0x80
_PAD_AT_RESET = 0x56
_OUTOVER, _OEOVER, _INOVER = 8, 12, 16
_SIO_IN, _SIO_OUT, _SIO_OE = 0x04, 0x10, 0x20
_SIO_ALIASES = (0, 2, 3, 1)  # SIO orders them plain, set, clear, xor


def _mask(registers, test):
    return sum(1 << gpio for gpio, value in enumerate(registers) if test(value))


class Gpio:
    def __init__(self, chip):
        self._chip = chip
        self.controls = [NULL] * COUNT
        self.pads = [_PAD_AT_RESET] * COUNT
        self.touched = set()
        self.driving = 0
        self._sio = {_SIO_OUT: 0, _SIO_OE: 0}
        self._spi_outputs = self._spi_levels = self._pwm_levels = 0
        self._outside = {}
        self._cycles, self._levels = array("q", [-3]), array("I", [0])
        self._route()

    def set_control(self, gpio, value):
        self.controls[gpio] = value
        self.touched.add(gpio)
        self._route()

    def set_pad(self, gpio, value):
        self.pads[gpio] = value & 0xFF
        self.touched.add(gpio)
        self._route()

    def set_function(self, gpio, function):
        """As the SDK's gpio_set_function, which also clears the overrides."""
        self.pads[gpio] = self.pads[gpio] & ~OUTPUT_DISABLE | INPUT_ENABLE
        self.set_control(gpio, function)

    def set_pulls(self, gpio, up, down):
        others = self.pads[gpio] & ~(PULL_UP | PULL_DOWN)
        self.set_pad(gpio, others | PULL_UP * bool(up) | PULL_DOWN * bool(down))

    def put(self, gpio, level):
        self.write_sio(_SIO_OUT + (4 if level else 8), 1 << gpio)

    def set_output(self, gpio, output):
        self.write_sio(_SIO_OE + (4 if output else 8), 1 << gpio)

    def put_spi(self, gpio, level):
        """What an SPI block offers a pin. It shows while the pin has that function."""
        self._spi_outputs |= 1 << gpio
        self._spi_levels = self._spi_levels & ~(1 << gpio) | level << gpio
        self.update()

    def put_pwm(self, gpio, level):
        """What a PWM slice offers a pin. It shows while the pin has that function."""
        self._pwm_levels = self._pwm_levels & ~(1 << gpio) | level << gpio
        self.update()

    def is_output(self, gpio):
        return bool(self._sio[_SIO_OE] >> gpio & 1)

    def function(self, gpio):
        return self.controls[gpio] & 31

    def drive(self, gpio, level):
        self._outside[gpio] = level
        self._route()

    def read_sio(self, offset):
        if offset == _SIO_IN:
            return self.inputs(self._chip.now)
        if offset not in self._sio:
            raise Fault(f"SIO register {offset:#x} is not modelled")
        return self._sio[offset]

    def write_sio(self, offset, value):
        register, alias = offset & ~0xF, _SIO_ALIASES[offset >> 2 & 3]
        old = self.read_sio(register)
        self._sio[register] = new = atomic_update(old, alias, value) if alias else value
        self.touched.update(gpio for gpio in range(COUNT) if (old ^ new) >> gpio & 1)
        self.update()

    def inputs(self, cycle):
        """What the peripherals were offered in `cycle`."""
        index = -1
        while self._cycles[index] > cycle:
            index -= 1
        keep, flip = self._in_override
        return self._levels[index] & self._input_enabled & keep ^ flip

    def update(self):
        """Work out what sets each pin. One that nothing drives or pulls keeps its charge."""
        pio0, pio1 = self._chip.pio
        on_sio, on_spi, on_pio0, on_pio1, out_keep, out_flip, oe_keep, oe_flip = self._routing
        enabled = self._sio[_SIO_OE] & on_sio | self._spi_outputs & on_spi | self._on_pwm
        enabled |= pio0.pin_directions & on_pio0 | pio1.pin_directions & on_pio1
        self.driving = enabled = enabled & oe_keep ^ oe_flip
        idle = self._held_high | self._levels[-1] & self._floating
        offered = self._sio[_SIO_OUT] & on_sio | self._spi_levels & on_spi
        offered |= self._pwm_levels & self._on_pwm
        steady = (offered & out_keep ^ out_flip) & enabled | idle & ~enabled
        self._sources = (
            pio0,
            on_pio0 & out_keep & enabled,
            pio1,
            on_pio1 & out_keep & enabled,
            steady,
        )
        self.log_levels()

    def log_levels(self):
        """Enough, and far quicker than `update`, when only PIO's output values have changed."""
        pio0, from_pio0, pio1, from_pio1, steady = self._sources
        levels = (pio0.pin_values & from_pio0 | pio1.pin_values & from_pio1) ^ steady
        if levels != self._levels[-1]:
            now = self._chip.now
            if now == self._cycles[-1]:
                self._levels[-1] = levels
            else:
                self._cycles.append(now)
                self._levels.append(levels)

    def signal(self, gpio):
        times = self._chip.nanoseconds(np.array(self._cycles))
        return Signal.from_levels(times, np.array(self._levels) >> gpio & 1)

    def _override(self, shift):
        """Masks such that `x & keep ^ flip` passes, inverts, clears or sets each bit."""
        keep = _mask(self.controls, lambda control: not control >> shift & 2)
        return keep, _mask(self.controls, lambda control: control >> shift & 1)

    def _route(self):
        functions = [control & 31 for control in self.controls]
        able = _mask(self.pads, lambda pad: not pad & OUTPUT_DISABLE)
        self._routing = (
            *(_mask(functions, function.__eq__) for function in (SIO, SPI, PIO0, PIO1)),
            *self._override(_OUTOVER),
            *(mask & able for mask in self._override(_OEOVER)),
        )
        self._on_pwm = _mask(functions, PWM.__eq__)
        self._in_override = self._override(_INOVER)
        self._input_enabled = _mask(self.pads, lambda pad: pad & INPUT_ENABLE)
        pulls = {PULL_UP: 1, PULL_DOWN: 0}
        idle = [pulls.get(pad & (PULL_UP | PULL_DOWN)) for pad in self.pads]
        for gpio, level in self._outside.items():
            if level is not None:
                idle[gpio] = level
        self._held_high = _mask(idle, bool)
        self._floating = _mask(idle, lambda level: level is None)
        self.update()
