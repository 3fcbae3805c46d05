"""Hooks into the driver classes themselves, so it is no matter how a program reaches them."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import TYPE_CHECKING, Any

import ledwave
from ledwave_host import profiles
from ledwave_host.simulator.display import Display
from ledwave_host.simulator.hardware import KINDS, Kind
from ledwave_host.simulator.patches import set_attribute

if TYPE_CHECKING:
    from ledwave_host.simulator.session import Simulator

Method = Callable[..., Any]


def attach(undo: ExitStack, simulator: Simulator, profile: profiles.Profile | None) -> None:
    for name in KINDS:
        driver = getattr(ledwave, name)
        set_attribute(undo, driver, "__init__", _building(simulator, name, profile))
        for method in ("show", "pause", "resume"):
            if hasattr(driver, method):
                set_attribute(undo, driver, method, _showing(simulator, getattr(driver, method)))
        if hasattr(driver, "refresh"):
            set_attribute(undo, driver, "refresh", _refreshing(simulator, driver.refresh))
        set_attribute(undo, driver, "deinit", _closing(simulator, driver.deinit))


def _building(simulator: Simulator, name: str, profile: profiles.Profile | None) -> Method:
    kind, original = KINDS[name], getattr(ledwave, name).__init__
    positional = list(inspect.signature(original).parameters)[1:]

    @wraps(original)
    def __init__(driver: Any, *arguments: Any, **keywords: Any) -> None:
        if not _names_a_board_backend(kind, keywords.get("backend")):
            original(driver, *arguments, **keywords)  # It has its own mock, or says what is wrong.
            return
        display = Display(name, simulator._pins_moved)
        original(driver, *arguments, **keywords | {"backend": display})
        given = dict(zip(positional, arguments, strict=False)) | keywords
        if kind.is_panel and profile is not None:
            chips = [profiles.virtual_panel(profile)]
        else:
            chips = kind.build(driver, given)
        order = "RGB" if kind.is_panel else getattr(driver, "color_order", "RGB")
        driver._simulated = display
        simulator._add(display, lambda: display._connect(driver, chips, order))

    return __init__


def _names_a_board_backend(kind: Kind, backend: object) -> bool:
    is_bus = hasattr(backend, "write_readinto") and not isinstance(backend, type)
    return backend is None or ("spi" if is_bus else backend) in kind.backends


def _showing(simulator: Simulator, original: Method) -> Method:
    @wraps(original)
    def show(driver: Any) -> None:
        if hasattr(driver, "_simulated"):
            simulator._show(driver._simulated, lambda: original(driver))
        else:
            original(driver)

    return show


def _refreshing(simulator: Simulator, original: Method) -> Method:
    @wraps(original)
    def refresh(driver: Any) -> None:
        if hasattr(driver, "_simulated"):
            # The mock scans by itself, as PIO does, so all that is left is the time of a scan.
            driver._backend.check_open()
            simulator._clock.sleep(1e9 / driver.frame_hz)
        else:
            original(driver)

    return refresh


def _closing(simulator: Simulator, original: Method) -> Method:
    @wraps(original)
    def deinit(driver: Any) -> None:
        if hasattr(driver, "_simulated"):
            simulator._close(driver._simulated, lambda: original(driver))
        else:
            original(driver)

    return deinit
