"""The heap that each driver's code keeps, precompiled. `tools/dev.py bench Heap` prints it."""

import re

import pytest

import bench

# In kB of 1000 bytes: the benchmark's "resident code" plus 2 %.
BUDGETS = {
    "FL1934": 35.9,
    "DM412": 37.5,
    "SM16238SChain": 21.9,
    "DP3365S": 48.8,
    "DP3369S": 48.8,
    "SM16238S": 49.7,
}


@pytest.mark.short
@pytest.mark.only("micropython", "rp2040")
@pytest.mark.parametrize("driver", bench.FOOTPRINTS)
def test_a_drivers_resident_code_is_within_its_budget(driver, firmware):
    result = bench.run(bench.FOOTPRINTS[driver], firmware)
    assert not result.error, result.error
    (resident,) = re.findall(r"kB of resident code; ours; (\S+)", result.output)
    assert float(resident) <= BUDGETS[driver]
