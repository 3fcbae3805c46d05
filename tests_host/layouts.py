"""Known panels: the size, the layout's keywords, and pixels with their (lane, line, position)."""

UNUSED_104 = (48, 49, 50, 51, 60, 61, 62, 63)

# fmt: off
EXAMPLES = {
    "two lanes": (128, 64, {}, {
        (0, 0): (0, 0, 0), (17, 5): (0, 5, 17), (0, 32): (1, 0, 0), (127, 63): (1, 31, 127)}),
    "side by side": (128, 64, {"scan": 64}, {
        (0, 0): (0, 0, 0), (64, 0): (1, 0, 0), (127, 63): (1, 63, 63)}),
    "side by side, left on lane 1": (128, 64, {"scan": 64, "halves": "right-left"}, {
        (0, 0): (1, 0, 0), (64, 0): (0, 0, 0), (127, 63): (0, 63, 63)}),
    "lower first": (64, 32, {"fold": "lower-first", "block": 64}, {
        (0, 0): (0, 0, 64), (0, 8): (0, 0, 0), (63, 7): (0, 7, 127), (5, 25): (1, 1, 5)}),
    "upper first": (32, 16, {"fold": "upper-first", "block": 8}, {
        (0, 0): (0, 0, 0), (0, 4): (0, 0, 8), (8, 0): (0, 0, 16), (31, 15): (1, 3, 63)}),
    "upper first, mirrored": (32, 16, {"fold": "upper-first-mirrored", "block": 8}, {
        (0, 0): (0, 0, 7), (7, 0): (0, 0, 0), (0, 4): (0, 0, 8), (8, 9): (1, 1, 23)}),
    "lower first, mirrored": (32, 16, {"fold": "lower-first-mirrored", "block": 8}, {
        (0, 0): (0, 0, 15), (7, 0): (0, 0, 8), (0, 4): (0, 0, 0), (8, 9): (1, 1, 31)}),
    "alternating": (80, 40, {"scan": 10, "fold": "alternating", "block": 16}, {
        (0, 0): (0, 0, 16), (0, 10): (0, 0, 0), (16, 0): (0, 0, 32), (16, 30): (1, 0, 48)}),
    "172 wide": (172, 86, {"unused": (20, 52, 100, 148)}, {
        (19, 0): (0, 0, 19), (20, 0): (0, 0, 21), (51, 0): (0, 0, 53), (171, 0): (0, 0, 175)}),
    "104 wide": (104, 52, {"unused": UNUSED_104}, {
        (47, 0): (0, 0, 47), (48, 0): (0, 0, 52), (56, 0): (0, 0, 64), (103, 0): (0, 0, 111)}),
    "104 wide, folded": (104, 52, {"scan": 13, "fold": "lower-first", "unused": UNUSED_104}, {
        (48, 13): (0, 0, 52), (48, 0): (0, 0, 164), (103, 38): (1, 12, 223)}),
    "interleaved": (128, 64, {"halves": "interleaved"}, {
        (0, 0): (0, 0, 0), (0, 1): (1, 0, 0), (5, 63): (1, 31, 5)}),
    "chained": (256, 64, {"tiles": (2, 1)}, {
        (0, 0): (0, 0, 0), (127, 0): (0, 0, 127), (128, 0): (0, 0, 128), (255, 63): (1, 31, 255)}),
    "serpentine": (128, 64, {"tiles": (2, 2), "serpentine": True}, {
        (0, 0): (0, 0, 128), (127, 0): (0, 0, 255), (0, 32): (1, 15, 127), (127, 63): (0, 0, 0)}),
    "upright, from the bottom left": (32, 8, {"tiles": (2, 2), "start": "bottom-left"}, {
        (0, 4): (0, 0, 48), (16, 4): (0, 0, 32), (0, 0): (0, 0, 16), (31, 3): (1, 1, 15)}),
    "serpentine, from the top left": (
        32, 8, {"tiles": (2, 2), "serpentine": True, "start": "top-left"}, {
        (0, 0): (1, 1, 63), (31, 3): (0, 0, 32), (16, 4): (0, 0, 16), (0, 4): (0, 0, 0)}),
    "turned by 90": (64, 128, {"rotation": 90}, {
        (0, 0): (0, 0, 127), (63, 0): (1, 31, 127), (0, 127): (0, 0, 0)}),
    "turned by 180": (128, 64, {"rotation": 180}, {(0, 0): (1, 31, 127), (127, 60): (0, 3, 0)}),
    "turned by 270": (64, 128, {"rotation": 270}, {(0, 0): (1, 31, 0), (63, 5): (0, 0, 5)}),
}
# fmt: on

# Each is (width, height, the layout's keywords, what the error must name).
IMPOSSIBLE = [
    (32, 16, {"fold": "zigzag"}, "fold='zigzag'.*lower-first"),
    (32, 16, {"halves": "diagonal"}, "halves='diagonal'.*interleaved"),
    (32, 16, {"start": "middle"}, "start='middle'.*top-right"),
    (32, 16, {"rotation": 45}, "rotation=45.*90"),
    (32, 16, {"scan": 0}, "scan=0"),
    (32, 16, {"scan": 5}, "scan=5"),
    (32, 16, {"scan": 4}, "scan=4.*fold"),
    (32, 16, {"block": 8}, "block=8.*fold"),
    (32, 16, {"fold": "lower-first", "block": 5}, "block=5"),
    (32, 6, {"fold": "lower-first"}, "pairs rows|32x6.*multiple of 4"),
    (32, 16, {"tiles": (3, 1)}, "tiles"),
    (32, 16, {"tiles": (0, 1)}, "tiles"),
    (32, 16, {"tiles": 2}, "tiles=2"),
    (30, 16, {"unused": (3, 3)}, "unused"),
    (30, 16, {"unused": (3, -1)}, "unused"),
    (30, 16, {"unused": (3, 32)}, "unused.*32"),
    (16, 2, {"mapping": lambda x, y: (0, 0, x)}, r"mapping.*\(0, 1\)"),
    (16, 2, {"mapping": lambda x, y: (2 * y, 0, x)}, "mapping.*lane"),
    (16, 2, {"mapping": lambda x, y: (0, y, x), "scan": 1}, "mapping.*line"),
    (16, 2, {"mapping": lambda x, y: (y, 0, x - 1)}, "mapping.*-1"),
    (16, 2, {"mapping": lambda x, y: x}, "mapping.*lane, line, position"),
    (16, 2, {"mapping": [(0, 0, 0)]}, "mapping.*32"),
    (16, 4, {"mapping": lambda x, y: (y // 2, y % 2, x), "fold": "lower-first"}, "mapping.*fold"),
]
