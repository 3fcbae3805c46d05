from tests_host.runtimes.interpreters import micropython
from tests_host.runtimes.sampler_cases import SCRIPT


def test_the_viper_sampler_gives_the_plain_one_s_levels():
    run = micropython(SCRIPT)

    assert [(module, worst) for module, _, worst in run.reports] == 5 * [
        ("ledwave.ports.viper_sampler", 0)
    ]
