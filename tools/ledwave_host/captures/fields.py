"""Many short fields of a text block at once. A field runs from `starts[i]` up to `ends[i]`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ledwave_host.captures.text import LineError, quoted

Indices = NDArray[np.intp]

_T = TypeVar("_T")
_WIDEST = 48
_DIGITS = np.full(256, 255, np.uint8)
_DIGITS[list(b"0123456789abcdef")] = _DIGITS[list(b"0123456789ABCDEF")] = range(16)


@dataclass(frozen=True)
class Fields:
    data: NDArray[np.uint8]
    starts: Indices
    ends: Indices

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Indices | slice) -> "Fields":
        return Fields(self.data, self.starts[which], self.ends[which])

    def text(self, index: int) -> bytes:
        return self.data[self.starts[index] : self.ends[index]].tobytes()

    def refuse(self, wrong: NDArray[np.bool_], why: str) -> None:
        """Fail at the first field that is `wrong`, with its text at the start of the message."""
        if wrong.any():
            index = int(wrong.argmax())
            line = np.count_nonzero(self.data[: self.starts[index]] == ord("\n"))
            raise LineError(int(line), f"{quoted(self.text(index))} {why}")

    def integers(self, why: str, base: int = 10) -> NDArray[np.int64]:
        widths = self.ends - self.starts
        self.refuse((widths < 1) | (widths > {2: 62, 10: 18, 16: 15}[base]), why)
        values, worst = np.zeros(len(self), np.int64), np.zeros(len(self), np.uint8)
        shortest = widths.min(initial=0 if not len(self) else 64)
        for place in range(widths.max(initial=0), 0, -1):
            digits = _DIGITS.take(self.data.take(self.ends - place, mode="clip"))
            if place > shortest:
                digits *= widths >= place
            np.maximum(worst, digits, out=worst)
            values *= base
            values += digits
        self.refuse(worst >= base, why)
        return values

    def strings(self, why: str) -> NDArray[np.bytes_]:
        widths = self.ends - self.starts
        self.refuse((widths < 1) | (widths > _WIDEST), why)
        widest = int(widths.max(initial=1))
        padded = np.append(self.data, np.zeros(widest, np.uint8))
        table = np.lib.stride_tricks.sliding_window_view(padded, widest)[self.starts]
        if widths.min(initial=widest) < widest:
            table *= np.arange(widest) < widths[:, None]
        return table.view(f"S{widest}").ravel()

    def numbers(self, why: str) -> NDArray[np.float64]:
        strings = self.strings(why)
        try:
            with np.errstate(over="ignore"):
                values = strings.astype(np.float64)
        except ValueError:
            values = np.array([or_else(float, text, np.nan) for text in strings.tolist()])
        self.refuse(~np.isfinite(values), why)
        return values


def or_else(convert: Callable[[bytes], _T], text: bytes, otherwise: _T) -> _T:
    try:
        return convert(text)
    except ValueError:
        return otherwise
