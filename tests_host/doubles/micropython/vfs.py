"""MicroPython's `vfs`: only that a soft reset closes a littlefs file, which uses its device."""

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_unwritten = []  # the devices of open files with data still to write


class VfsLfs2:
    def __init__(self, device, /, *, readsize=32, progsize=32, lookahead=32, mtime=True):
        self._device = device

    @staticmethod
    def mkfs(device, /, *, readsize=32, progsize=32, lookahead=32):
        assert device.ioctl(4, 0) >= 2 and device.ioctl(5, 0) >= 128  # littlefs's least
        device.writeblocks(0, bytearray(progsize), 0)

    def open(self, name, mode):
        return self

    def write(self, data):
        _unwritten.append(self._device)


def _close_files():
    while _unwritten:
        _unwritten.pop().readblocks(0, bytearray(16), 0)


_firmware.resets.insert(0, _close_files)  # so it is the last
