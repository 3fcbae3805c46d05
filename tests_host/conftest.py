"""With CI=true a skip is a failure, so that a missing tool cannot quietly switch tests off.

Tests marked `firmware` are exempt, because CI has no firmware images.
"""

import os

import pytest


def _forbid_skip(report, node):
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and os.environ.get("CI") == "true" and not node.get_closest_marker("firmware"):
        _file, _line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"With CI=true only firmware tests may skip. {reason}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return _forbid_skip((yield), item)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return _forbid_skip((yield), collector)
