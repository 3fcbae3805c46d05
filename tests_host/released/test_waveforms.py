"""The pins do what they did in release 0.1.0."""

import pytest

from tests_host.released.waveforms import RUNS, recorded

RECORDED = recorded()


@pytest.mark.parametrize("case", {**RECORDED, **RUNS})
def test_the_waveform_is_as_recorded(case):
    now, then = RUNS[case](), RECORDED[case]
    changed = [signal for signal in now | then if now.get(signal) != then.get(signal)]
    assert not changed, f"{case}: {', '.join(changed)} changed"
