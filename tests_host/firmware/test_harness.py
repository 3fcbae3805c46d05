import emulator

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
