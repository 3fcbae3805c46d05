from tests_host.runtimes.chain_cases import SCRIPT
from tests_host.runtimes.interpreters import micropython


def test_the_viper_chain_encoder_gives_the_reference_levels():
    run = micropython(SCRIPT)

    assert [(module, worst) for module, _, worst in run.reports] == 5 * [
        ("ledwave.ports.micropython.chain_encoder", 0)
    ]
