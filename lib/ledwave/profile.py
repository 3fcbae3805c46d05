"""Profiles: all that describes a panel, as a JSON file whose keys are the driver's keywords."""

import os

import ledwave
from ledwave.profile_format import checked
from ledwave.strict_json import parse

if False:
    from collections.abc import Callable
    from typing import Any

    from ledwave.panel import Hub75

MAX_BYTES = 1 << 20  # room for the mapping of a 256x128 panel

_SHIPPED = __file__[: __file__.rfind("profile.")] + "profiles"


def from_profile(profile: "Any", pins: "Hub75", **overrides: "Any") -> "Any":
    """The driver for `profile`: a file's path, a dict, or the name of a shipped profile.

    `overrides` are the driver's keywords, and take the place of the profile's.
    """
    return build(load(profile), label(profile), pins, overrides)


def shipped() -> "list[str]":
    try:
        return sorted([name[:-5] for name in os.listdir(_SHIPPED) if _is_profile(name)])
    except OSError:  # left off a small board
        return []


def label(profile: "Any") -> str:
    """What errors call it."""
    return "profile" if isinstance(profile, dict) else str(profile)


def load(profile: "Any", recode: "Callable[[bytes], bytes] | None" = None) -> "dict[str, Any]":
    """The keys and values in their plain form. `recode` turns a file's bytes into UTF-8."""
    try:
        if isinstance(profile, dict):
            return checked(profile)
        data = _read(path_of(profile))
        data = recode(data) if recode else data
        if b"\0" in data[:4]:
            raise ValueError("the file is UTF-16, or not text; save the profile as UTF-8")
        return checked(parse(data))
    except ValueError as error:
        problem = str(error)
    except MemoryError:
        problem = "it does not fit in memory; shorten it, or pass a mapping as a function"
    raise ValueError(f"{label(profile)}: {problem}")


def keywords_of(values: "dict[str, Any]") -> "dict[str, Any]":
    """Those of a profile's values that are the driver's keywords."""
    others = "version name source notes tried chip width height".split()
    return {key: value for key, value in values.items() if key not in others}


def build(values: "dict[str, Any]", name: str, pins: "Hub75", overrides: "dict[str, Any]") -> "Any":
    """The driver for what load() gave."""
    keywords = dict(keywords_of(values), width=values["width"], height=values["height"])
    driver = getattr(ledwave, values["chip"].upper())
    try:
        if "layout" in keywords and "layout" not in overrides:
            keywords["layout"] = ledwave.Layout(**keywords["layout"])
        keywords.update(overrides)
        return driver(pins, keywords.pop("width"), keywords.pop("height"), **keywords)
    except ValueError as error:
        problem = str(error)
    # The file is not to blame for a value that the caller gave.
    raise ValueError(problem if problem.split("=")[0] in overrides else f"{name}: {problem}")


def path_of(profile: "Any") -> str:
    if hasattr(profile, "__fspath__"):
        return str(profile.__fspath__())
    if not isinstance(profile, str):
        raise ValueError("that is not a profile; pass a path, a dict or a shipped profile's name")
    name = profile.strip().lower()
    return f"{_SHIPPED}/{name}.json" if name in shipped() else profile


def _is_profile(file: str) -> bool:
    return file.endswith(".json") and not file.startswith(".")  # macOS leaves "._" files on drives


def _read(path: str) -> bytes:
    data = b""
    try:
        with open(path, "rb") as file:
            # In growing pieces, since a board allocates all that read() is asked for.
            while piece := file.read(len(data) + 512):
                data += piece
                if len(data) > MAX_BYTES:
                    raise ValueError(f"the file has over {MAX_BYTES} bytes; pass a profile")
    except OSError as error:
        why = getattr(error, "strerror", None) or error
        names = ", ".join(shipped()) or f"none, since {_SHIPPED} is missing"
        raise ValueError(f"cannot be read ({why}); pass a file, or a shipped profile: {names}")
    return data
