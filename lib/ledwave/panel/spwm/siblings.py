"""The other S-PWM chips that HUB75 panels are sold with. docs/spwm-chips.md has their sources."""

from ledwave.panel.spwm import SpwmPanel

if False:
    from typing import Any


class DP3364S(SpwmPanel):
    """A HUB75 panel of DP3364S chips. It starts dark; draw, then call show()."""

    _CHIP = "DP3364S"

    def _change(self, name: "str | int", value: "Any") -> None:
        if name == "knee":
            raise ValueError(
                "the DP3364S has a current bit in the knee's place; use set_register()"
            )
        super()._change(name, value)


class DP3264S(SpwmPanel):
    """A HUB75 panel of DP3264S chips. It starts dark; draw, then call show()."""

    _CHIP = "DP3264S"


class DP3265S(SpwmPanel):
    """A HUB75 panel of DP3265S chips. It starts dark; draw, then call show()."""

    _CHIP = "DP3265S"


class _Keyed(SpwmPanel):
    """The meaning of these chips' registers is not published, so they have no named settings."""

    def _read(self, name: "str | int") -> "Any":
        if isinstance(name, str):
            raise ValueError(
                f"the {self._CHIP} has no known register for {name}; use set_register()"
            )
        return super()._read(name)


class FM6373(_Keyed):
    """A HUB75 panel of FM6373 chips. It starts dark; draw, then call show()."""

    _CHIP = "FM6373"


class ICND2055(_Keyed):
    """A HUB75 panel of ICND2055 chips. It starts dark; draw, then call show()."""

    _CHIP = "ICND2055"


class ICND1065L(_Keyed):
    """A HUB75 panel of ICND1065L chips. It starts dark; draw, then call show()."""

    _CHIP = "ICND1065L"


class SM16380SH(_Keyed):
    """A HUB75 panel of SM16380SH chips. It starts dark; draw, then call show()."""

    _CHIP = "SM16380SH"
