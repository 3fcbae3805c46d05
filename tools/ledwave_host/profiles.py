"""Profiles on a PC: read one, check it, write it, and wire a virtual panel from it.

A `profile` is a file's path, a dict, or the name of a shipped profile, as on a board.
"""

import codecs
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ledwave.profile import MAX_BYTES, build, label, load
from ledwave.profile import shipped as shipped
from ledwave_host.chips import CHIPS, Chip
from ledwave_host.chips import MOCK_PINS as MOCK_PINS
from ledwave_host.files import replace_atomically
from ledwave_host.mock import MockBackend
from ledwave_host.virtual import VirtualDevice, Wiring

Profile = str | os.PathLike[str] | dict[str, Any]

# The chip that a start-up sequence is meant for, where the names differ.
_SIBLINGS = {"fm6126a-3": "fm6126a"}
_DP336X = ("dp3365s", "dp3369s")


def read_unchecked(profile: Profile) -> dict[str, Any]:
    """The profile's keys and values, without asking its driver whether it accepts them."""
    return load(profile, _as_utf8)


def read(profile: Profile) -> dict[str, Any]:
    """The profile's keys and values, once its driver has accepted them. Else ValueError."""
    values = read_unchecked(profile)
    build(values, label(profile), MOCK_PINS, {"backend": MockBackend()}).deinit()
    return values


def write(profile: Profile, path: str | os.PathLike[str]) -> None:
    """Save a checked profile as plain UTF-8. A failure leaves the file that was there."""
    # A lone surrogate becomes a \u escape, which is how JSON writes it.
    data = _as_json(read(profile)).encode(errors="backslashreplace")
    if len(data) > MAX_BYTES:
        raise ValueError(
            f"{path} would have {len(data)} bytes, and a profile at most {MAX_BYTES}; "
            "give the mapping of one panel, with tiles"
        )
    with replace_atomically(path) as file:
        file.write(data)


def virtual_panel(profile: Profile, **options: Any) -> VirtualDevice:
    """A virtual panel wired as the profile says. `options` are its keywords."""
    values = read_unchecked(profile)
    chip = fitted_chip(values)
    # Other chips learn their depth from the registers.
    keys = ["rows", "color_order", "align", "data_edge"] + ["depth"] * chip.is_keyed
    settings: dict[str, Any] = {key: values[key] for key in keys if key in values}
    if "init" in values:
        settings["chip"] = chip_started_by(values["init"])
    try:
        if "layout" in values:
            settings["wiring"] = Wiring(**values["layout"])
        return chip.virtual(values["width"], values["height"], **settings | options)
    except ValueError as error:
        raise ValueError(f"{label(profile)}: {error}") from None


def fitted_chip(values: Mapping[str, Any]) -> Chip:
    """The chip on a profile's panel. A DP3364S may be named by its register set alone."""
    is_dp3364s = values.get("register_set", "").startswith("dp3364s-")
    return CHIPS["dp3364s" if is_dp3364s and values["chip"] in _DP336X else values["chip"]]


def agrees(given: str, held: str) -> bool:
    """Whether `--chip` may go with a profile's chip. dp3365s also stands for its siblings."""
    return given == held or given == "dp3365s" and held in ("dp3364s", "dp3264s", "dp3265s")


def chip_started_by(init: object) -> str:
    """The virtual SM16238S's `chip=` for a driver's `init=`."""
    return _SIBLINGS.get(init, init) if isinstance(init, str) else "sm16238s"


def _as_utf8(data: bytes) -> bytes:
    encoding = json.detect_encoding(data)
    if encoding.startswith("utf-8"):
        return data
    try:
        return codecs.decode(data, encoding).encode()
    except UnicodeError:
        raise ValueError("the file is not whole Unicode text; save the profile as UTF-8") from None


def _as_json(values: dict[str, Any]) -> str:
    """A line for each key, with register words in hex as datasheets print them."""
    values = dict(values)
    if "registers" in values:
        values["registers"] = {
            _hex(at, 2): _hex(one, 2) for at, one in sorted(values["registers"].items())
        }
    if "register_order" in values:
        values["register_order"] = _hex(values["register_order"], 2)
    if not isinstance(values.get("init", ""), str):
        values["init"] = [(_hex(word, 4), clocks) for word, clocks in values["init"]]
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in values.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _hex(value: int | Iterable[int], digits: int) -> Any:
    if isinstance(value, int):
        return f"0x{value:0{digits}X}"
    return [_hex(one, digits) for one in value]
