"""CircuitPython's `memorymap` (ports/raspberrypi/common-hal/memorymap), for registers only."""

from tests_host.doubles.fault import Fault
from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current

# Start and length. The firmware takes the first that begins at or above the start it is given.
_RANGES = (
    (0x4000_0000, 0x70000),
    (0x5000_0000, 0x4000),
    (0x5010_0000, 0x1000),
    (0x5011_0000, 0x4000),
    (0x5020_0000, 0x4000),
    (0x5030_0000, 0x4000),
    (0xD000_0000, 0x1000),
    (0xE000_0000, 0x4000),
)
_USB_RAM = 0x5010_0000


class AddressRange:
    def __init__(self, *, start, length):
        _firmware.call()
        base, size = next((each for each in _RANGES if start <= each[0]), (0, 0))
        if length < 1 or start + length > base + size:
            raise ValueError("Address range not allowed")
        if base == _USB_RAM:
            raise Fault(f"the firmware takes {start:#x} for RAM; start at the DMA block's base")
        self._start, self._length = start, length

    def __len__(self):
        return self._length

    def __getitem__(self, span):
        return bytearray(_firmware.read(self._register(span)).to_bytes(4, "little"))

    def __setitem__(self, span, data):
        address, data = self._register(span), memoryview(data)
        if data.itemsize != 1:
            raise ValueError("Array values should be single bytes.")
        if len(data) != 4:
            raise ValueError("Slice and value different lengths.")
        _firmware.write(address, int.from_bytes(data, "little"))

    def _register(self, span):
        addresses = range(self._start, self._start + self._length)[span]
        if not isinstance(span, slice) or addresses.start % 4 or len(addresses) % 4:
            raise RuntimeError("Unable to access unaligned IO register")
        if len(addresses) != 4:
            raise Fault(f"{span} of {self._length} bytes is not one register")
        return addresses.start
