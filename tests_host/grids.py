"""Known grids: the count, the keywords, and the chip at some (x, y)."""

# fmt: off
EXAMPLES = {
    "32x8 matrix": (256, {"width": 32, "columns": True, "zigzag": True}, {
        (0, 0): 0, (0, 7): 7, (1, 7): 8, (1, 0): 15, (2, 0): 16, (31, 0): 255}),
    "four 16x16 tiles": (1024, {"width": 32, "zigzag": True, "tiles": (2, 2)}, {
        (15, 0): 15, (0, 1): 31, (16, 0): 256, (0, 16): 512, (16, 31): 1023}),
    "columns": (6, {"width": 3, "columns": True}, {(0, 1): 1, (1, 0): 2, (2, 1): 5}),
    "from the top right": (6, {"width": 3, "start": "top-right"}, {(2, 0): 0, (2, 1): 3}),
    "from the bottom left": (6, {"width": 3, "start": "bottom-left", "zigzag": True}, {
        (0, 1): 0, (2, 0): 3, (0, 0): 5}),
    "tiles from the bottom right": (16, {"width": 4, "start": "bottom-right", "tiles": (2, 2)}, {
        (3, 3): 0, (2, 3): 1, (3, 2): 2, (1, 3): 4, (3, 1): 8, (0, 0): 15}),
    "serpentine tiles stay upright": (16, {"width": 4, "tiles": (2, 2), "serpentine": True}, {
        (2, 0): 4, (2, 2): 8, (3, 2): 9, (0, 2): 12, (1, 3): 15}),
    "turned by 90": (6, {"width": 2, "rotation": 90}, {(0, 0): 2, (1, 0): 5, (0, 2): 0}),
    "mirrored": (6, {"width": 3, "mirror": "x"}, {(0, 0): 2, (2, 1): 3}),
    "flipped, then turned": (6, {"width": 2, "mirror": "y", "rotation": 90}, {
        (0, 0): 0, (1, 0): 3, (0, 2): 2}),
    "a function": (5, {"width": 2, "height": 2, "mapping": lambda x, y: 4 - 2 * x - y}, {
        (0, 0): 4, (0, 1): 3, (1, 0): 2, (1, 1): 1}),
    "a list with holes": (4, {"width": 3, "height": 2, "mapping": [None, 3, None, 0, 2, 1]}, {
        (1, 0): 3, (0, 1): 0, (1, 1): 2, (2, 1): 1}),
}
# fmt: on

# For 12 chips: the keywords, and what the error must name.
IMPOSSIBLE = [
    ({"width": 5}, "width=5"),
    ({"width": 0}, "width=0"),
    ({"width": 4, "height": 2}, "height"),
    ({"width": 4, "start": "middle"}, "start='middle'.*top-left"),
    ({"width": 4, "rotation": 45}, "rotation=45.*90"),
    ({"width": 4, "mirror": "z"}, "mirror='z'.*x"),
    ({"width": 4, "tiles": (3, 1)}, "tiles"),
    ({"width": 4, "tiles": (2, 1), "rotation": 90}, "tiles"),
    ({"width": 4, "tiles": (0, 1)}, "tiles"),
    ({"width": 4, "tiles": 2}, "tiles=2"),
    ({"width": 2, "height": 0, "mapping": []}, "height=0"),
    ({"width": 2, "height": 1, "mapping": [0]}, "mapping.*2"),
    ({"width": 2, "height": 1, "mapping": 7}, "mapping"),
    ({"width": 2, "height": 1, "mapping": [0, 12]}, "mapping.*12"),
    ({"width": 2, "height": 1, "mapping": [0, -1]}, "mapping.*-1"),
    ({"width": 2, "height": 1, "mapping": [3, 3]}, "mapping.*3"),
    ({"width": 2, "height": 1, "mapping": lambda x, y: (x, y)}, "mapping"),
    ({"width": 2, "height": 1, "mapping": [0, 1], "zigzag": True}, "mapping"),
    ({"width": 2, "height": 1, "mapping": [0, 1], "rotation": 180}, "mapping"),
]
