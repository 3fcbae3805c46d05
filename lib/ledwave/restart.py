"""Starts a backend anew, after the CPU's clock has changed or DMA has been halted."""

from ledwave.stages import SetUp

if False:
    from typing import Any

    from ledwave.backend import Backend

SET_UP_ONLY = True


def restart(old: "Backend") -> "Backend":
    """The new one is dark, and has the old one's encoder. A ValueError leaves the old one open."""
    with SetUp():
        find_protocol, name, bus, figures = old.recipe
        kind: Any = find_protocol()

        class Recalled(kind):  # type: ignore[misc]
            def __init__(self) -> None:
                for key, value in zip(kind.FIGURES.split(), figures):
                    setattr(self, key, value)
                self.replaces = old

            def encoder(self, *_: object) -> None:
                pass

        protocol, encoder = Recalled(), old.encoder
        calls = protocol.recall(old)
        new: Backend = protocol.connect(bus or name)
        new.encoder, new.guard, old.successor = encoder, old.guard, new
        for method, value in calls:
            getattr(new, method)(value)
        return new
