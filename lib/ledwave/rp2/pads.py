"""A pad's drive strength and slew rate. RP2040 datasheet, 2.19.6.3."""

if False:
    from ledwave.backend import Pin
    from ledwave.rp2.setup import Firmware

SET_UP_ONLY = ONE_STAGE_ONLY = True


def set_pad(firmware: "Firmware", pin: "Pin", milliamps: int, fast: bool) -> None:
    chip, gpio = firmware.chip, firmware.gpio(pin)
    if gpio >= 0:  # else it is a pin of the Wi-Fi chip
        address = (0x40038004 if chip.RP2350 else 0x4001C004) + 4 * gpio
        chip.write(address, chip.read(address) & ~0x31 | milliamps // 4 << 4 | fast)
