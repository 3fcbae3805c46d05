import os
from types import SimpleNamespace

import pytest
import serial

from ledwave_host.board import device
from ledwave_host.board.device import Board, DeviceError
from tests_host.install.drives import make_drive, port


@pytest.fixture
def silent_port():
    if not hasattr(os, "openpty"):
        pytest.skip("this system has no pseudo-terminals")
    ends = os.openpty()
    yield os.ttyname(ends[1])
    for end in ends:
        os.close(end)


def test_other_serial_devices_are_named_but_not_taken_for_a_board(plugged):
    plugged.ports += [port("modem", vid=0x10C4), port("probe", pid=0x000C), port("uart", vid=None)]
    with pytest.raises(DeviceError, match=r"no board found.*ports: modem, probe\)"):
        device.find()
    plugged.ports.append(port("pico"))
    assert device.find() == Board("pico")


def test_a_drive_and_its_ports_are_one_board(plugged, tmp_path):
    drive = make_drive(tmp_path / "RENAMED", uid="AB12")
    plugged.mounts += [drive, tmp_path]
    plugged.ports += [port(name, 0x239A, serial_number="ab12") for name in ("acm1", "acm0")]
    assert device.find() == device.find("acm0") == device.find(str(drive)) == Board("acm0", drive)

    plugged.ports.append(port("acm2"))
    with pytest.raises(DeviceError, match="found 2 boards .*RENAMED, acm2.*--device"):
        device.find()


def test_a_board_in_its_bootloader_is_told_to_get_firmware(plugged, tmp_path):
    (tmp_path / "INFO_UF2.TXT").touch()
    plugged.mounts.append(tmp_path)
    with pytest.raises(DeviceError, match="in its bootloader"):
        device.find()


def test_a_missing_port_is_told_from_a_busy_one(tmp_path, silent_port):
    with pytest.raises(DeviceError, match="there is no port"), device.connect(str(tmp_path / "x")):
        pass
    with serial.Serial(silent_port, exclusive=True):
        with pytest.raises(DeviceError, match="is busy"), device.connect(silent_port):
            pass


def test_a_silent_port_gives_up_and_is_released(silent_port, monkeypatch, capsys):
    monkeypatch.setattr(device, "_GREETING_S", 0.05)
    monkeypatch.setattr(device, "_TIMEOUT_S", 0.2)
    with pytest.raises(DeviceError, match="no Python prompt"), device.connect(silent_port):
        pass
    serial.Serial(silent_port, exclusive=True).close()
    assert capsys.readouterr().out == ""


def test_values_reach_the_board_as_data_and_without_control_characters():
    sent, names = [], {}
    transport = SimpleNamespace(exec_raw=lambda code, timeout: sent.append(code) or (b"", b""))
    text, data = 'it\'s "5 µs"\n\x03\x04\\', bytes(range(256))
    device.Link(transport, "port").run("pass", text=text, data=data)
    exec(sent[0], names)
    assert (names["text"], names["data"]) == (text, data)
    assert sent[0].isascii() and sent[0].replace("\n", "").isprintable()
    with pytest.raises(ValueError, match="cannot be sent"):
        device.Link(transport, "port").run("pass", value=float("nan"))


@pytest.mark.parametrize(
    "line, words",
    [
        ("OSError: 28", "is full"),
        ("OSError: [Errno 30] Read-only filesystem", "read-only"),
        ("KeyError: 28", "the board reported KeyError: 28"),
    ],
)
def test_a_traceback_becomes_one_plain_line(line, words):
    message = str(device.BoardError(f"Traceback (most recent call last):\n  File\n{line}\n"))
    assert words in message and "\n" not in message
