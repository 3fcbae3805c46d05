"""Records a board's pins in slices as large as its heap allows, and joins them.

Each slice comes from another pass of the same waveform. It begins at a counted rising edge of one
pin, the anchor, so the seams are exact even where the pauses between those edges vary.
"""

import binascii
import inspect
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ledwave_host.board.check import recorder_on_board
from ledwave_host.board.device import DeviceError, Link
from ledwave_host.board.player import PATIENCE_S

Samples = NDArray[np.uint32]

MOST_BYTES = 32768
_LATENCY = 3  # cycles from an anchor's edge to the first sample
_TRIES = 4


class Failure(Exception):
    """The pins did something that ends the check. The message names the cause."""


class Recorder:
    """Set `stride`, the cycles a sample, and `shows`, the calls of show() that make a pass.

    With no shows, the driver must repeat its waveform by itself.
    """

    def __init__(self, link: Link, pins: Mapping[str, int], cpu_hz: int) -> None:
        first = min(pins.values())
        self.cpu_hz = cpu_hz
        self.masks = {name: 1 << gpio - first for name, gpio in pins.items()}
        self.slices = self.shows = 0
        self._link, self._pins = link, pins
        self._width = 1 << (max(pins.values()) - first).bit_length()
        # A word in every cycle would be all that DMA can move, with none left for the driver.
        self.stride = self.finest = 2 if self._width == 32 else 1
        self.capacity = 8 * self._open(first) // self._width

    def follow(self, anchor: str, period: int, pass_s: float, quiet_s: float = 0) -> None:
        """A pass has `period` edges of the anchor. With shows, it ends in `quiet_s` with none."""
        self.anchor = anchor
        self._pass_s, self._patience_s, self._quiet_s = pass_s, 0.2 + 8 * pass_s, quiet_s
        arguments = self._pins[anchor], 1 if quiet_s else period
        self._link.run("recorder.follow(*arguments)", arguments=arguments)

    def slice(self, edge: int, count: int, skip: int = 0) -> Samples:
        """`count` samples, up to `capacity`, that begin `skip` samples after an anchor's edge."""
        words = -(-count * self._width // 32)
        for _ in range(_TRIES):
            if (data := self._fetch(edge, skip * self.stride, words)) is not None:
                self.slices += 1
                shifts = np.arange(0, 32, self._width, dtype=np.uint32)
                samples: Samples = np.frombuffer(data, "<u4")[:, None] >> shifts
                return samples.ravel()[:count] & np.uint32(sum(self.masks.values()))
        raise DeviceError(
            f"the recorder lost samples {_TRIES} times running, which says nothing about the "
            "driver; reset the board, so that nothing else uses DMA, and run this again"
        )

    def record(self, edge: int, edges: int, tail: int = 0, uneven: bool = False) -> Samples:
        """From one edge of the anchor to a later one, and `tail` samples more.

        If `uneven`, a long pause may differ between passes. Its length is then lost, but not the
        quarter of a slice before its end. `waits` gets the longest time from each edge to the next
        in any pass, since a seam hides a pause that comes in one pass only.
        """
        last, size, lag = edge + edges, self.capacity, _LATENCY // self.stride
        # First, since this fails at once if the last edge never comes.
        ending = [self.slice(last, min(size, tail - at), at) for at in range(0, tail or 1, size)]
        step = size // 2 if uneven else size - lag - 1
        parts: list[Samples] = []
        skip = misses = 0
        self.waits = np.zeros(edges, np.int64)
        most_s = self._patience_s if uneven else 2 * self._pass_s
        while edge < last:
            samples = self.slice(edge, size, skip)
            high = samples[: size - lag] & self.masks[self.anchor] != 0
            found = np.flatnonzero(high[1:] & ~high[:-1])[: last - edge] + 1
            waits = np.diff(found, prepend=-skip - lag, append=size - lag)[: last - edge]
            known = self.waits[edge - last :][: len(waits)]
            np.maximum(known, waits, out=known)
            if not len(found):
                parts.append(samples[:step])
                skip += step
            elif uneven and skip and found[0] < size // 4:  # the pause may have ended unseen
                parts.pop()
                skip, misses = skip - step, misses + 1
            else:
                parts.append(samples[: found[-1] + lag])
                edge, skip, misses = edge + len(found), 0, 0
            if skip * self.stride > most_s * self.cpu_hz or misses > 4 * _TRIES:
                raise Failure(f"{self._named()} differs from pass to pass, as when it is starved")
        return np.concatenate(parts + ending)

    def _named(self) -> str:
        return f"{self.anchor} (GPIO {self._pins[self.anchor]})"

    def _open(self, first: int) -> int:
        """Returns the bytes of a slice."""
        self._link.run(inspect.getsource(recorder_on_board), timeout_s=PATIENCE_S)
        arguments = first, self._width, self.finest, MOST_BYTES
        self._link.run("recorder=Recorder(*arguments)", timeout_s=PATIENCE_S, arguments=arguments)
        return int(self._link.evaluate("len(recorder.buffer)"))

    def _fetch(self, edge: int, delay: int, words: int) -> bytes | None:
        """None if the recorder could not keep up."""
        settle = f"recorder.settle({round(1e6 * self._quiet_s)})\n" * bool(self.shows)
        numbers = f"{edge},{delay},{self.stride},{max(words, 1)}"
        answer = self._link.run(
            f"{settle}recorder.record({numbers},[leds.show]*{self.shows},patience)",
            timeout_s=PATIENCE_S + self._patience_s,
            patience=min(round(1e6 * self._patience_s), 1 << 28),
        ).strip()
        if answer == "silent":
            raise Failure(
                f"{self._named()} did not give the driver's pulses within {self._patience_s:.1f} s"
            )
        if answer == "overrun":
            return None
        try:
            data = binascii.a2b_base64(answer)
        except ValueError:
            data = b""
        if len(data) != 4 * max(words, 1):
            raise DeviceError(f"the board answered {answer[:80]!r}; reset it and run this again")
        return data
