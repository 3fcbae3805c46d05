"""Reading any buffer as bytes."""

if False:
    from typing import Any


def byte_view(name: str, buffer: "Any") -> memoryview:
    """The bytes of any buffer, in place."""
    try:
        view = memoryview(buffer)
        if hasattr(view, "cast"):
            return view.cast("B")
    except TypeError:
        raise ValueError(f"{name} is a {type(buffer).__name__}; pass a bytearray or other buffer")
    item = len(bytes(view[:1]))
    if item <= 1:
        return view
    # MicroPython's memoryview cannot cast.
    from uctypes import addressof, bytearray_at  # type: ignore[import-not-found, unused-ignore]

    return memoryview(bytearray_at(addressof(buffer), item * len(view)))
