"""Which S-PWM chip a capture was meant for, as far as its commands tell."""

from __future__ import annotations

import numpy as np

from ledwave_host.chips import CHIPS, SPWM
from ledwave_host.decoder.result import Decoding
from ledwave_host.decoder.spwm import registers as fields
from ledwave_host.decoder.spwm.survey import SpwmSurvey
from ledwave_host.virtual.spwm import models
from ledwave_host.virtual.spwm.commands import PRE_ACT, VSYNC, WR_CFG

_FAMILIES = "Depuw's family", "the family with key words round each register write"
_SUNMOON_KEY = 0xF003


def model_of(chip: str) -> models.Model:
    model: models.Model = getattr(models, CHIPS[chip].name)
    return model


def identify(result: Decoding, found: SpwmSurvey) -> list[str]:
    """Name the chip, unless the user has. Returns all that it may be, the one taken first."""
    codes = found.commands.codes
    if result.chip:
        if found.has_keys not in (None, found.keyed):
            result.notes.append(
                f"The commands are those of {_FAMILIES[not found.keyed]}, not the "
                f"{result.chip.upper()}'s; leave out --chip and --like."
            )
        return [result.chip]

    kin = [name for name, c in CHIPS.items() if c.family is SPWM and c.is_keyed == found.keyed]
    if found.keyed:
        is_brief = ((codes[:-1] == VSYNC) & (codes[1:] == PRE_ACT)).any()  # no LE 11
        if is_brief or any((words == _SUNMOON_KEY).any() for words in found.sent.words.values()):
            kin = ["sm16380sh"]
    elif fields.LONG_LINE.address in found.registers:
        kin = ["dp3365s"]
    else:
        kin.sort(key=lambda name: name != "dp3369s")
    result.chip, name, family = kin[0], kin[0].upper(), _FAMILIES[found.keyed]
    if not np.isin(codes, [PRE_ACT, WR_CFG]).any():
        result.identity = f"unknown: needs a register write; taken as {name} (--chip names it)"
    elif len(kin) == 1:
        result.identity = f"{name} (guessed; --chip names it), of {family}"
    else:
        result.identity = f"{family}; taken as {name}"
        result.notes.append(
            f"The commands do not tell the {name} from the {', '.join(kin[1:]).upper()}, whose "
            "full scale may differ. Read the name on the chips, and pass it as --chip."
        )
    return kin
