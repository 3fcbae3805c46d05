"""sigrok's protocol decoders, as an independent reader of our VCD files."""

import tempfile
from pathlib import Path

from tests_host.runtimes.programs import find, output_of


def decode(trace, decoder, annotation, *, step_ns=1, **options):
    """The text of each annotation. `options` are the decoder's channels and settings."""
    protocol = ":".join([decoder, *(f"{name}={value}" for name, value in options.items())])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.vcd")
        trace.save_vcd(path)
        source = ["-I", f"vcd:downsample={step_ns}", "-i", path]
        text = output_of(
            find("sigrok-cli"), *source, "-P", protocol, "-A", f"{decoder}={annotation}"
        )
    return [line.partition(": ")[2] for line in text.splitlines()]
