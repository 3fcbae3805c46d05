"""Changing a running panel on real MicroPython, which unloads the set-up code."""

import pytest

from tests_host.runtimes.interpreters import micropython
from tests_host.support import hub75_arguments


@pytest.mark.parametrize("limit", [{}, {"rext_ohms": 1000, "max_milliamps": 999}], ids=str)
def test_setting_gain_again_loads_no_module(limit):
    script = """
        import builtins, sys
        from ledwave import DP3365S, Hub75

        def noted(*arguments):
            before = set(sys.modules)
            module = real(*arguments)
            loaded.extend(set(sys.modules) - before)
            return module

        real, loaded = __import__, []
        builtins.__import__ = noted
        panel = DP3365S(Hub75(**pins), 16, 4, groups=2, **limit)
        report(loaded)
        for gain in 0.5, 1:
            loaded = []
            panel.gain = gain
            report([loaded, panel.gain[0]])
    """
    built, (_, first), (again, second) = micropython(
        script, pins=hub75_arguments(), limit=limit
    ).reports
    assert "ledwave.setup" in built and again == []
    assert (first, second) == pytest.approx((0.5, 1), abs=0.02)
