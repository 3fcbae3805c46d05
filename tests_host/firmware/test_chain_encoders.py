import emulator
from tests_host.runtimes.chain_cases import SCRIPT


def test_the_fast_chain_encoder_gives_the_reference_levels(firmware):
    script = "report = lambda words: print(*words)\n" + SCRIPT
    lines = [line.split() for line in emulator.run(firmware, script).output.splitlines()]

    assert len(lines) == 5
    for module, format, worst in lines:
        assert module == f"ledwave.ports.{firmware.python}.chain_encoder"
        # CircuitPython scales 16-bit values in single precision.
        assert float(worst) <= (format == "RGB48" and firmware.python == "circuitpython"), format
