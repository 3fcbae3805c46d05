"""The DM412's open-LED test. A latch writes each channel's flag to bit 0 of its word: 0 is open."""

from ledwave.values import const, number, whole

if False:
    from collections.abc import Sequence

    from ledwave.backend import Backend
    from ledwave.limiter import Limiter

_SETTLE_US = const(10_000)  # two PWM cycles of the slowest oscillator
_MARKER = b"\x1b\x4e\xd2\x87\x39\xa6"  # one chip's worth, unlike any shift of itself


def most_at_once(
    count: int, at_once: "int | None", limiter: "Limiter | None", each: float, limit: float
) -> int:
    """How many of `count` LEDs to light together. `each` and `limit` are in mA."""
    if at_once is not None:
        count = min(count, whole("at_once", at_once, 1, 3 * 65535))
    if limiter:
        why = "cannot light one LED fully, as open_leds() must"
        number("max_milliamps", limit, round(limit - limiter.spare + each, 3), 1e9, why)
        count = min(count, max(int(limiter.spare / each), 1))
    return count


class OpenTest:
    """Words are counted in the order of the wire: the farthest chip's R is word 0."""

    def __init__(self, chain: "Backend", inverted: bool) -> None:
        self._chain = chain
        self._on = 0 if inverted else 0xFF
        self._off = bytes([self._on ^ 0xFF])
        self._size = len(chain.frame)

    def run(self, at_once: int) -> "list[int]":
        """The words whose LEDs are open."""
        self._check_length()
        picture, count = bytes(self._chain.frame), self._size // 2
        try:
            found = []
            for first in range(0, count, at_once):
                found += self._open_among(range(first, min(first + at_once, count)))
            # A flag that came back as it was sent is also what a lost latch gives. So send the
            # farthest such one the other way round: the answer must stay the same.
            for word in range(count):
                if (word in found) != bool(self._on):
                    if bool(self._open_among([word], 1)) != (word in found):
                        raise RuntimeError("the latch set no flags; check STI along the chain")
                    break
            return found
        finally:
            self._chain.send(picture)

    def _check_length(self) -> None:
        pixels = self._size // 6
        seen: set[int] = set()
        longest = 2 * pixels + 32
        chips = self._count_chips(longest, seen)
        if chips == pixels:
            return
        # Counted twice, since a test that failed may have left its marker in the chain.
        if chips and self._count_chips(longest, seen) == chips:
            raise RuntimeError(f"the chain has {chips} chips, not {pixels}; pass pixels={chips}")
        what = "stays low" if seen == {0} else "stays high" if seen == {0xFF} else "is garbled"
        raise RuntimeError(
            f"the return wire {what}; check it from the last DAO to the readback pin, "
            + f"and that the chain is unbroken and has at most {longest} chips"
        )

    def _count_chips(self, longest: int, seen: "set[int]") -> int:
        """How many chips a marker passes through, or 0 if it is lost. Nothing is latched."""
        filler, back = self._off * 6, bytearray(6)
        for chips in range(longest + 1):
            self._chain.exchange(filler if chips else _MARKER, back)
            if chips and back == _MARKER:
                return chips
            seen.update(back)
        return 0

    def _open_among(self, words: "Sequence[int]", flip: int = 0) -> "list[int]":
        dark = self._off * self._size
        frame, back = bytearray(dark), bytearray(self._size)
        for word in words:
            frame[2 * word] = frame[2 * word + 1] = self._on
        self._chain.send(frame)
        self._chain.wait(_SETTLE_US)
        frame[2 * words[0] + 1] ^= flip  # only now: a flag needs an output that was fully on
        self._chain.send(frame)  # this latch finds the LEDs on
        self._chain.exchange(dark, back)
        for at in range(self._size):
            if (frame[at] ^ back[at]) >> (at & 1):
                raise RuntimeError(
                    "the return wire is garbled; check it, strap SDO high, or lower clock_hz"
                )
        return [word for word in words if not back[2 * word + 1] & 1]
