"""An active-low enable pin: a plain output when off or fully on, and hardware PWM between."""

from ledwave.values import const

if False:
    from typing import Protocol

    from ledwave.backend import Sleep

    class EnablePin(Protocol):
        def claim(self) -> None:
            """Make it a plain output, high."""

        def write(self, level: int) -> None: ...

        def start_pwm(self, hz: int) -> int:
            """Start high, and return the rate obtained. ImportError means the board has no PWM."""

        def set_high(self, duty: int) -> None:
            """Out of 65535. It may take until the next period."""

        def stop_pwm(self) -> None: ...


_FULL = const(0xFFFF)


class Dimmer:
    """Starts off. No level of the pin lasts less than `shortest_ns`."""

    def __init__(
        self, pin: "EnablePin", name: str, sleep_us: "Sleep", hz: int, shortest_ns: int
    ) -> None:
        self._pin, self._name, self._sleep_us = pin, name, sleep_us
        self._hz, self._shortest_ns = hz, shortest_ns
        self._is_plain = False
        self._pwm_hz = 0  # as obtained, while PWM runs
        self._steady(False)

    def set(self, share: float) -> None:
        """Enable for this share of the time. After a ValueError the pin is as it was."""
        if not 0 < share < 1:
            self._steady(share == 1)
            return
        if not self._pwm_hz:
            self._start_pwm(share)
        # Twice the limit stays above it, or vanishes, however a timer of any rate rounds it.
        least = int(2e-9 * self._shortest_ns * self._pwm_hz * _FULL) + 1
        self._pin.set_high(_FULL - min(max(round(share * _FULL), least), _FULL - least))

    def blank(self, blanked: bool) -> None:
        """Interrupt a steady light. PWM has gaps of its own, and runs on."""
        if self._is_on:
            self._pin.write(blanked)

    def _steady(self, on: bool) -> None:
        pin = self._pin
        if self._pwm_hz:
            pin.set_high(_FULL)
            self._sleep_us(2_000_000 // self._pwm_hz)  # stopping at once could cut a pulse short
            self._pwm_hz = 0
            pin.stop_pwm()
        if not self._is_plain:
            pin.claim()
            self._is_plain = True
        self._is_on = on
        pin.write(not on)

    def _start_pwm(self, share: float) -> None:
        was_on = self._is_on
        self._steady(False)
        self._is_plain = False
        try:
            self._pwm_hz = self._pin.start_pwm(self._hz)
            return
        except ImportError:
            reason = "this board has none;"
        except (OSError, RuntimeError, TypeError, ValueError) as error:
            reason = f"the pin has none free at pwm_hz={self._hz} ({error}); "
            reason += "use another pin or pwm_hz, or"
        self._steady(was_on)
        raise ValueError(f"brightness={share} needs PWM on {self._name}, but {reason} pass 0 or 1")
