import pytest

import emulator
from tests_host.firmware.faults import WRITE_FLASH

BLINK = """
import sys, time
if sys.implementation.name == "micropython":
    import machine
    write = machine.Pin(2, machine.Pin.OUT).value
else:
    import digitalio, microcontroller
    pin = digitalio.DigitalInOut(microcontroller.pin.GPIO2)
    pin.switch_to_output()
    def write(level):
        pin.value = level
print(sys.implementation.name, open("/lib/note.txt").read())
time.sleep(0.002)
write(1)
print("@high")
time.sleep(0.01)
write(0)
raise KeyError("the end")
"""


def test_a_run_returns_output_traceback_pins_and_marks(firmware):
    pins, files = {"LED": 2, "SPARE": 3}, {"note.txt": "5 µs".encode()}
    result = emulator.run(firmware, BLINK, pins=pins, files=files, check=False)

    assert result.output == f"{firmware.python} 5 µs\n@high\n"
    assert "KeyError: the end" in result.error
    rise, fall = result.trace["LED"].edges
    assert 9e6 < fall - rise < 12e6
    assert 0 < result.marks["high"] - rise < 300e3
    assert result.floating == {"SPARE"}


@pytest.mark.only("rp2040")
def test_a_session_sends_ctrl_c_erases_flash_slowly_and_resets(firmware):
    pins = {"LED": 2, "PULLED": 3}
    with emulator.session(firmware, pins, pulled_up=[3], erase_ms=200, precompiled=True) as board:
        board.run(BLINK[: BLINK.index("print")])
        endless = "write(1)\nprint()\ntry:\n    while True: pass\nfinally:\n    write(0)"
        stopped = board.run(endless, ctrl_c_ms=7, check=False)
        written = board.run(f"write(1)\n{WRITE_FLASH[firmware.python]}\nwrite(0)")
        board.soft_reset()
        assert "NameError" in board.run("write", check=False).error

    assert "KeyboardInterrupt" in stopped.error
    rise, fall = stopped.trace["LED"].edges
    assert 7e6 < fall - rise < 10e6
    assert written.trace.start_ns == stopped.trace.end_ns
    rise, fall = written.trace["LED"].edges
    assert fall - rise > 200e6
    assert written.trace["PULLED"].final == 1
