"""The order in which a line passes through the rows that it lights. See docs/panels.md."""

if False:
    from collections.abc import Iterator
    from typing import Any

SET_UP_ONLY = True

FOLDS = {
    "lower-first": "B# A#",
    "upper-first": "A# B#",
    "upper-first-mirrored": "a# B#",
    "lower-first-mirrored": "B# a#",
    "alternating": "B# A# A# B#",
}

# The wirings that rpi-rgb-led-matrix knows, in the order of its --led-multiplexing numbers.
_MULTIPLEXINGS = """
Direct A
Stripe B A
Checkered B/2 A/2
Spiral a/4 B/4
ZStripe A8 B8 :4
ZnMirrorZStripe A4 B8 A4 :4
coreman A/2 B/2
Kaler2Scan c8 D8 | a8 B8 :2
ZStripeUneven B8 A8 :4
P10-128x4-Z ~ a8 B8 c8 D8 :2
QiangLiQ8 B4 A4 :5
InversedZStripe B8 a8 :4
P10Outdoor1R1G1-1 b8 a8 :4
P10Outdoor1R1G1-2 a8 B8 :4
P10Outdoor1R1G1-3 A8 b8 :4
P10CoremanMapper D8 C8 | B8 A8 :2
P8Outdoor1R1G1 ~ a8 B8 :5
FlippedStripe A B
P10Outdoor32x16HalfScan D8 c8 B8 a8 :2
P10Outdoor32x16QuarterScanMapper D8 C8 B8 A8 :4
P3Outdoor64x64MultiplexMapper B1 A1
DoubleZ B/4 A/4
P4Outdoor80x40Mapper a8 B8 :10
"""


def multiplexed(given: "Any") -> "tuple[str, str | None]":
    """The pattern of a number or name, and the `halves` that goes with it."""
    known = [line.split(" ", 1) for line in _MULTIPLEXINGS.strip().split("\n")]
    for number, (name, pattern) in enumerate(known):
        if type(given) is int and given == number or str(given).lower() == name.lower():
            return pattern, "single" if number == 19 else None
    raise ValueError(
        f"multiplexing={repr(given)} is not possible; pass 0 to {len(known) - 1}, or one of "
        + ", ".join([name for name, _ in known])
    )


class Pattern:
    """A line lights `rows` rows, `band` apart. `name` is what errors call the pattern."""

    def __init__(self, text: "Any", name: str) -> None:
        self.name = name
        words = text.replace("|", " | ").split() if isinstance(text, str) else []
        self.is_turned = words[:1] == ["~"]
        self.band = self._count(words.pop()[1:]) if words and words[-1][0] == ":" else 0
        # In each part, blocks of (row, runs backwards, pixels or 0, or else its share of a row).
        self._parts: list[list[tuple[int, bool, int, int]]] = [[]]
        for word in words[self.is_turned :]:
            if word == "|":
                self._parts.append([])
                continue
            row, size = "ABCD".find(word[0].upper()), word[1:] or "/1"
            count = self._count(size[size[0] == "/" :] if row >= 0 else "")
            sizes = (0, count) if size[0] == "/" else (count, 0)
            self._parts[-1].append((row, word[0] > "Z") + sizes)
        used = sorted([row for part in self._parts for row in {block[0] for block in part}])
        self.rows = len(used)
        if not all(self._parts) or used != list(range(self.rows)):
            raise ValueError(
                f"{name} is not possible; name rows from A on, each in one part, as in 'A8 B8'"
            )

    def places(self, length: int) -> "Iterator[tuple[int, int]]":
        """For each position of a line: its row, and its place in that row of `length`."""
        for part in self._parts:
            done = {block[0]: 0 for block in part}
            turn, left = 0, length * len(done)
            while left:
                row, backwards, count, share = part[turn % len(part)]
                count = count or (0 if length % share else length // share)
                if not count or done[row] + count > length:
                    raise ValueError(
                        f"{self.name} does not fit a row of {length}; "
                        + "pass the size of a panel that is wired so, or another pattern"
                    )
                for n in range(count):
                    yield row, done[row] + (count - 1 - n if backwards else n)
                done[row] += count
                turn, left = turn + 1, left - count

    def period(self, length: int) -> int:
        """The positions after which it repeats."""
        return sum([count or length // share for _, _, count, share in self._parts[0]])

    def _count(self, digits: str) -> int:
        if not (digits and len(digits) < 5 and not digits.strip("0123456789") and int(digits)):
            raise ValueError(
                f"{self.name} is not possible; pass blocks such as 'A8 b8' or 'B/2 A/2'"
            )
        return int(digits)
