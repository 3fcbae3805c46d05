"""Times the drivers on the board that runs this. It drives GPIO 0 to 13; no LEDs are needed.

`python3 tools/dev.py bench` runs the same cases in an emulator.
"""

import gc
import time

import ledwave

FRAMES = 6
PINS = ledwave.Hub75((0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13)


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
    if settings.get("send_once"):
        ledwave.DP3365S(PINS, 16, 2, **settings).deinit()  # so that its code is not counted
    driver = ledwave.DP3365S
    before = free_heap()
    with driver(PINS, width, height, **settings) as panel:
        panel.fill(0x804020)
        panel.show()
        report(case, "heap bytes", before - free_heap())
        report(case, "pictures a second", per_second(panel.show))


def sm16238s(width: int, height: int, **settings) -> None:
    case = f"SM16238S {width}x{height}" + "".join([f" {k}={v}" for k, v in settings.items()])
    with ledwave.SM16238S(PINS, width, height, **settings) as panel:
        for x in range(0, width * height, 3):
            panel[x] = 0xFFFFFF
        panel.show()
        if panel.backend == "bitbang":
            report(case, "scans a second", per_second(panel.refresh))
            return
        time.sleep(0.02)
        report(case, "inside show us", microseconds(panel.show))
        report(case, "scans a second", panel.frame_hz)
        report(case, "lit percent", 100 * panel.lit_share)


def layouts(chip: str) -> None:
    """Small folds, which have the most runs, against the plain layout."""
    for name, layout in (
        ("plain", {}),
        ("folded by 4", {"fold": "upper-first-mirrored", "block": 4}),
        ("folded by 8, 2 tiles", {"fold": "lower-first", "block": 8, "tiles": (2, 1)}),
    ):
        with getattr(ledwave, chip)(PINS, 64, 32, layout=ledwave.Layout(**layout)) as panel:
            panel.show()
            time.sleep(2 / panel.frame_hz)
            report(f"{chip} 64x32 {name}", "inside show us", microseconds(panel.show))
        del panel


def microseconds(action) -> int:
    gc.collect()
    start = now_us()
    action()
    return (now_us() - start) % (1 << 30)


def time_strip(case: str, strip, show) -> None:
    def set_each() -> None:
        for index in range(len(strip)):
            strip[index] = (128, 64, 32)

    report(case, "fill us", microseconds(lambda: strip.fill((128, 64, 32))))
    report(case, "set every pixel us", microseconds(set_each))
    show()
    time.sleep(0.032)  # so that the wire is idle
    report(case, "inside show us", microseconds(show))
    report(case, "pictures a second", per_second(show))


def fl1934(strips: int, n: int) -> None:
    case = f"FL1934 {strips}x{n}"
    before = free_heap()
    with ledwave.FL1934(range(strips), n, brightness=0.5, gamma=2.2) as strip:
        strip.show()
        report(case, "heap bytes with code", before - free_heap())
        time_strip(case, strip, strip.show)


def peer_neopixel(n: int) -> None:
    """MicroPython's built-in driver, which has no brightness or gamma."""
    import machine
    import neopixel

    strip = neopixel.NeoPixel(machine.Pin(0), n)
    time_strip(f"neopixel 1x{n}", strip, strip.write)


def peer_neopixel_write(n: int) -> None:
    """The two built-in parts of CircuitPython's `neopixel` package."""
    import digitalio
    import microcontroller
    from adafruit_pixelbuf import PixelBuf
    from neopixel_write import neopixel_write

    class Strip(PixelBuf):
        def _transmit(self, frame) -> None:
            neopixel_write(pin, frame)

    with digitalio.DigitalInOut(microcontroller.pin.GPIO0) as pin:
        pin.switch_to_output()
        strip = Strip(n, byteorder="GRB", brightness=0.5)
        time_strip(f"neopixel 1x{n}", strip, strip.show)


if __name__ == "__main__":
    fl1934(1, 1000)
    fl1934(8, 500)
    (peer_neopixel if hasattr(time, "ticks_us") else peer_neopixel_write)(1000)
    spwm(64, 64)
    if free_heap() > 150_000:
        spwm(128, 64)
