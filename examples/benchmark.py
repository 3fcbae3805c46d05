"""Times the drivers on the board that runs this. It drives GPIO 0 to 13; no LEDs are needed.

`python3 tools/dev.py bench` runs the same cases in an emulator.
"""

import gc
import time

import ledwave

FRAMES = 6


def now_us() -> int:
    if hasattr(time, "ticks_us"):
        return time.ticks_us()
    return time.monotonic_ns() // 1000


def free_heap() -> int:
    gc.collect()
    return gc.mem_free()


def report(case: str, figure: str, value: float) -> None:
    print(f"{case}: {figure} = {value}")


def per_second(action) -> float:
    action()
    action()
    start = now_us()
    for _ in range(FRAMES):
        action()
    return FRAMES * 1e6 / ((now_us() - start) % (1 << 30))


def spwm(width: int, height: int, **settings) -> None:
    case = f"DP3365S {width}x{height}" + "".join([f" {k}={v}" for k, v in settings.items()])
    driver = ledwave.DP3365S
    pins = ledwave.Hub75((0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13)
    before = free_heap()
    with driver(pins, width, height, **settings) as panel:
        panel.fill(0x804020)
        panel.show()
        report(case, "heap bytes", before - free_heap())
        report(case, "pictures a second", per_second(panel.show))


if __name__ == "__main__":
    spwm(64, 64)
    if free_heap() > 150_000:
        spwm(128, 64)
