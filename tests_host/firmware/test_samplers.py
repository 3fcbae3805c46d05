import emulator
from tests_host.runtimes.sampler_cases import SCRIPT


def test_the_fast_sampler_gives_the_plain_one_s_levels(firmware):
    script = "report = lambda words: print(*words)\n" + SCRIPT
    lines = [line.split() for line in emulator.run(firmware, script).output.splitlines()]

    assert len(lines) == 5
    for module, format, worst in lines:
        assert "plain" not in module
        # CircuitPython scales 16-bit values in single precision.
        assert float(worst) <= (format == "RGB48" and firmware.python == "circuitpython"), format
