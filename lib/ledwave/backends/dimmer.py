"""An active-low enable pin: a plain output when off or fully on, and hardware PWM between."""

from ledwave.ports import const

if False:
    from typing import Any

_FULL = const(0xFFFF)


class Dimmer:
    """Starts off. No level of the pin lasts less than `shortest_ns`."""

    def __init__(self, port: "Any", name: str, pin: "Any", hz: int, shortest_ns: int) -> None:
        self._port, self._name, self._pin = port, name, pin
        self._hz, self._shortest_ns = hz, shortest_ns
        self._write: Any = None
        self._pwm: Any = None
        self._steady(False)

    def set(self, share: float) -> None:
        """Enable for this share of the time. After a ValueError the pin is as it was."""
        if not 0 < share < 1:
            self._steady(share == 1)
            return
        if self._pwm is None:
            self._start_pwm(share)
        # Twice the limit stays above it, or vanishes, however a timer of any rate rounds it.
        least = int(2e-9 * self._shortest_ns * self._pwm.hz * _FULL) + 1
        self._pwm.set_high(_FULL - min(max(round(share * _FULL), least), _FULL - least))

    def blank(self, blanked: bool) -> None:
        """Interrupt a steady light. PWM has gaps of its own, and runs on."""
        if self._is_on:
            self._write(blanked)

    def _steady(self, on: bool) -> None:
        pwm = self._pwm
        if pwm is not None:
            pwm.set_high(_FULL)
            self._port.sleep_us(2_000_000 // pwm.hz)  # stopping at once could cut a pulse short
            self._pwm = None
            pwm.release()
        if self._write is None:
            self._write = self._port.writer(self._port.output(self._pin, 1))
        self._is_on = on
        self._write(not on)

    def _start_pwm(self, share: float) -> None:
        module, was_on, reason = self._port.pwm(), self._is_on, "this board has none"
        if module:
            self._steady(False)
            self._write = None
            try:
                self._pwm = module.Pwm(self._pin, self._hz)
                return
            except (OSError, RuntimeError, TypeError, ValueError) as error:
                reason = f"the pin has none free at pwm_hz={self._hz} ({error})"
            self._steady(was_on)
        raise ValueError(
            f"brightness={share} needs PWM on {self._name}, but {reason}; "
            + ("use another pin or pwm_hz, or " if module else "")
            + "pass 0 or 1"
        )
