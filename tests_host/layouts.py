"""Known panels: the size, the layout's keywords, and pixels with their (lane, line, position)."""

UNUSED_104 = (48, 49, 50, 51, 60, 61, 62, 63)
P8 = "A4 B8 A8 B8 A8 B4 B4 A8 B8 A8 B8 A4"  # a 40x20 panel that fits no multiplexing

# What rpi-rgb-led-matrix (commit cf60d08) computes: the name, and for some panel sizes the CRC-32
# of the pixel numbers at [lane, line, position], as little-endian 16-bit words with -1 for none.
MULTIPLEXINGS = {
    1: ("Stripe", {(32, 16): 0xEAA4E9E9, (64, 32): 0x1AE6AD12}),
    2: ("Checkered", {(32, 16): 0xA7CA6437, (64, 32): 0x9E03E6E5}),
    3: ("Spiral", {(32, 16): 0xDA58245D, (64, 32): 0x9803494F}),
    4: ("ZStripe", {(32, 16): 0x6A91FAEF, (64, 32): 0xEF3A6602}),
    5: ("ZnMirrorZStripe", {(32, 16): 0x9E666ECC, (64, 32): 0x1B32B4B9}),
    6: ("coreman", {(32, 32): 0xF36F7969, (64, 32): 0xC87319A5}),
    7: ("Kaler2Scan", {(32, 16): 0xFFB6490F, (32, 32): 0x14B9C934}),
    8: ("ZStripeUneven", {(32, 16): 0xFBFF93AF, (64, 32): 0xC40219A2}),
    9: ("P10-128x4-Z", {(32, 16): 0x81CD0478}),
    10: ("QiangLiQ8", {(40, 20): 0xB2EA09EB, (80, 20): 0x0DC511DC}),
    11: ("InversedZStripe", {(32, 16): 0xA162D800, (64, 32): 0x4846C1DA}),
    12: ("P10Outdoor1R1G1-1", {(32, 16): 0x11AB06B2, (64, 32): 0x8961D184}),
    13: ("P10Outdoor1R1G1-2", {(32, 16): 0xDA58245D, (64, 32): 0x2E1D765C}),
    14: ("P10Outdoor1R1G1-3", {(32, 16): 0x300CB140, (64, 32): 0x637EBE7A}),
    15: ("P10CoremanMapper", {(32, 16): 0x07C8A31D, (32, 32): 0x3D4FB54A}),
    16: ("P8Outdoor1R1G1", {(40, 20): 0x2095C65B}),
    17: ("FlippedStripe", {(32, 16): 0x7BCA80A9, (64, 32): 0x4C965252}),
    18: ("P10Outdoor32x16HalfScan", {(32, 16): 0x47006155, (64, 16): 0x528ED0EB}),
    19: ("P10Outdoor32x16QuarterScanMapper", {(32, 16): 0x480ED4DB, (64, 16): 0xC72AE53F}),
    20: ("P3Outdoor64x64MultiplexMapper", {(64, 64): 0x69EEF0B7, (32, 16): 0x9DA20B16}),
    21: ("DoubleZ", {(32, 16): 0xFBFF93AF, (64, 32): 0x6812118A}),
    22: ("P4Outdoor80x40Mapper", {(80, 40): 0xB9E29CE4}),
}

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
    "mirrored": (32, 8, {"mirror": "x"}, {(0, 0): (0, 0, 31), (30, 5): (1, 1, 1)}),
    "flipped": (32, 8, {"mirror": "y"}, {(0, 0): (1, 3, 0), (30, 5): (0, 2, 30)}),
    "mirrored, then turned": (8, 32, {"mirror": "x", "rotation": 90}, {
        (0, 0): (1, 3, 31), (7, 0): (0, 0, 31), (6, 29): (0, 1, 2)}),
    "one lane": (16, 3, {"halves": "single"}, {(0, 0): (0, 0, 0), (5, 2): (0, 2, 5)}),
    "no multiplexing": (16, 4, {"multiplexing": 0}, {(5, 2): (1, 0, 5)}),
    "P8": (40, 20, {"pattern": P8}, {
        (3, 0): (0, 0, 3), (0, 5): (0, 0, 4), (4, 0): (0, 0, 12), (16, 5): (0, 0, 36),
        (20, 5): (0, 0, 40), (20, 11): (1, 1, 44), (39, 14): (1, 4, 79)}),
    "a pattern in parts": (8, 12, {"pattern": "c/2 | B2 A2", "unused": range(8, 16)}, {
        (0, 4): (0, 0, 7), (0, 2): (0, 0, 16), (2, 7): (1, 1, 22)}),
    "a pattern in bands, upside down": (16, 16, {"pattern": "~ a8 B8 :2"}, {
        (15, 15): (0, 0, 7), (15, 13): (0, 0, 8), (15, 11): (0, 2, 7), (0, 0): (1, 3, 31)}),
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
    (16, 4, {"mapping": lambda x, y: (y // 2, y % 2, x), "pattern": "A B"}, "mapping.*pattern"),
    (32, 16, {"mirror": "z"}, "mirror='z'.*x"),
    (32, 16, {"multiplexing": 23}, "multiplexing=23.*22"),
    (32, 16, {"multiplexing": -1}, "multiplexing=-1.*22"),
    (32, 16, {"multiplexing": 1.5}, "multiplexing=1.5.*22"),
    (32, 16, {"multiplexing": "Strip"}, "multiplexing='Strip'.*22"),
    (32, 16, {"multiplexing": 10}, "multiplexing=10.*5 apart|32x16.*multiple of 20"),
    (32, 16, {"multiplexing": 1, "scan": 8}, "scan=8"),
    (32, 16, {"multiplexing": 1, "fold": "lower-first"}, "fold.*multiplexing|multiplexing.*fold"),
    (32, 16, {"multiplexing": 1, "pattern": "A B"}, "pattern.*multiplexing|multiplexing.*pattern"),
    (32, 16, {"pattern": "A B :3"}, "pattern.*3 apart|32x16.*multiple of 12"),
    (32, 16, {"pattern": "A B C"}, "pattern.*3 rows|32x16.*multiple of 6"),
    *(
        (32, 16, {"pattern": pattern}, "pattern")
        for pattern in (
            *(8, "", "~", ":4", "A8 E8", "A0 B0", "A-8 B8", "A/0 B/0", "A8B8", "A B |", "A :4 B"),
            *("A B :0", "A5 B5", "A/3 B/3", "A8 B4", "A C", "B", "A B | A"),
        )
    ),
]
