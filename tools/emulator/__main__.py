"""python -m emulator FIRMWARE.uf2 (SCRIPT | --serve PORT), with tools/ on the path."""

import argparse
import sys
import time
from contextlib import suppress
from pathlib import Path

from emulator import EmulatorError, Firmware, run, serve

_SERVE_S = 3600


def main() -> None:
    parser = argparse.ArgumentParser(prog="emulator", description="Run RP2 firmware, emulated.")
    parser.add_argument("firmware", type=Path, help="a UF2 file")
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("script", nargs="?", type=Path, help="run this and print its output")
    job.add_argument("--serve", type=int, metavar="PORT", help="serial port on loopback, for 1 h")
    args = parser.parse_args()
    try:
        firmware = Firmware.read(args.firmware)
        if args.script:
            print(run(firmware, args.script.read_text(encoding="utf-8")).output, end="")
            return
        with serve(firmware, args.serve, timeout_s=_SERVE_S) as url, suppress(KeyboardInterrupt):
            print(f"mpremote connect {url}", flush=True)
            time.sleep(_SERVE_S)
    except (EmulatorError, OSError, ValueError) as error:
        sys.exit(str(error))


main()
