"""Measures the heap that a driver takes on the board that runs this. It drives GPIO 0 to 13.

Call one function after each reset, before anything imports ledwave. This is not in benchmark.py
because that script's own code and names would take heap from the drivers.
"""

import gc
import sys
import time

PICO_W_HEAP = 190_000


def now_ms() -> int:
    return time.ticks_ms() if hasattr(time, "ticks_ms") else time.monotonic_ns() // 1_000_000


def free_heap() -> int:
    gc.collect()
    return gc.mem_free()


def report(figure: str, value: float) -> None:
    print(f"{figure}; ours; {value}")


def build(chip: str, *arguments: int, **settings: object):
    import ledwave

    if chip in ("DP3365S", "DP3369S", "SM16238S"):
        pins = ledwave.Hub75((0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13)
        return getattr(ledwave, chip)(pins, *arguments, **settings)
    return getattr(ledwave, chip)(*arguments, **settings)


def footprint(chip: str, *arguments: int, **settings: object) -> None:
    """From before the import to after the first show(). Resident code outlives the driver."""

    def run() -> None:  # a function of its own, so that no stale reference keeps the driver
        start = now_ms()
        with build(chip, *arguments, **settings) as driver:
            driver.show()
            elapsed = now_ms() - start
            running = free_heap()
        report("seconds to the first show()", elapsed / 1000)
        report("kB of heap in all", (before - running) / 1000)
        report("kB of heap left", running / 1000)

    before = free_heap()
    run()
    report("kB of resident code", (before - free_heap()) / 1000)


def online_sign() -> None:
    """A sign that fetches over HTTPS, in a Pico W's heap. It needs a firmware with `ssl`."""
    kept = [bytearray(free_heap() - PICO_W_HEAP)]  # ballast
    import asyncio
    import io
    import ssl

    async def run() -> None:
        with build("DP3365S", 128, 64, format="RGB565") as panel:
            panel.show()
            kept.append(bytearray(8000))  # fonts
            report("kB of heap left before TLS", free_heap() / 1000)
            # This allocates the TLS buffers. A handshake would need more.
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            kept.append(context.wrap_socket(io.BytesIO(), do_handshake_on_connect=False))
            panel.show()
            report("kB of heap left", free_heap() / 1000)

    asyncio.run(run())


class CountingGC:
    """Stands in for the `gc` module, so that garbage which ledwave collects is counted too."""

    freed = 0

    def __getattr__(self, name: str) -> object:
        return getattr(gc, name)

    def collect(self) -> None:
        before = gc.mem_alloc()
        gc.collect()
        self.freed += before - gc.mem_alloc()


def gain_garbage() -> None:
    """The panel is small so that the garbage fits while automatic collection is off."""
    counter = sys.modules["gc"] = CountingGC()
    with build("DP3365S", 64, 32) as panel:
        panel.show()
        for which, gain in (("first", 0.5), ("second", 0.75)):
            gc.collect()
            counter.freed = 0
            gc.disable()
            try:
                panel.gain = gain
            finally:
                gc.enable()
            counter.collect()
            report(f"kB of garbage, {which} change", counter.freed / 1000)


if __name__ == "__main__":
    footprint("DP3365S", 64, 64)
