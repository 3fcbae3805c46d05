"""A folder that looks like a CIRCUITPY drive, and a serial port as pyserial lists it."""

from types import SimpleNamespace


def make_drive(folder, version="10.2.0", uid="E6603C", processor="rp2040"):
    folder.mkdir()
    (folder / "boot_out.txt").write_text(
        f"Adafruit CircuitPython {version} on 2026-04-01; Some Board with {processor}\r\n"
        f"Board ID:some_board\r\nUID:{uid}\r\n"
    )
    return folder


def port(name, vid=0x2E8A, pid=5, serial_number=None, location=None):
    usb = {"manufacturer": None, "interface": None, "serial_number": serial_number}
    return SimpleNamespace(device=name, vid=vid, pid=pid, location=location, **usb)


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def unpack(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
