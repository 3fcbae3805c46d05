"""Tells from a logic capture what a controller sent, and checks it with the virtual chips.

All but `profile` works from the signals alone, and uses nothing from the drivers.
"""

from __future__ import annotations

from ledwave_host.chips import BCM, CHAIN, CHIPS, SPWM, STRIP
from ledwave_host.decoder.bcm.decode import decode_bcm
from ledwave_host.decoder.chain import decode_dm412
from ledwave_host.decoder.family import Foreign, guess_family, has_grey_clock, with_connector_names
from ledwave_host.decoder.foreign import decode_foreign
from ledwave_host.decoder.noise import clean_part
from ledwave_host.decoder.panel import Known
from ledwave_host.decoder.result import Decoding, Progress
from ledwave_host.decoder.spwm.decode import decode_spwm
from ledwave_host.decoder.strip import decode_strips
from ledwave_host.trace import Trace

__all__ = ["Decoding", "Known", "decode"]

_DECODERS = {SPWM: decode_spwm, BCM: decode_bcm, STRIP: decode_strips, CHAIN: decode_dm412}

_MOST_CONTROL_EDGES = 4_000_000  # these are measured whole, in many arrays


def decode(
    trace: Trace,
    sample_ns: float = 0,
    chip: str | None = None,
    known: Known | None = None,
    progress: Progress = lambda share: None,
) -> Decoding:
    """`sample_ns` is 0 for exact times. Without a `chip`, the signals decide.

    In a sampled trace, a change that falls on a clock edge may be moved by 1 ns.
    """
    if not any(len(wire.edges) for wire in trace.values()):
        raise ValueError(
            f"nothing changes on {', '.join(trace)}; check the probes, the ground and the threshold"
        )
    result, known = Decoding(chip or ""), known or Known()
    trace = clean_part(result, trace, sample_ns)
    family = CHIPS[chip].family if chip else guess_family(trace, sample_ns)
    if chip and family is SPWM and has_grey_clock(trace):
        raise ValueError(
            f"OE carries a grey clock, which the {chip.upper()} does not take; "
            "leave out --chip and --like"
        )
    for name in ("LAT",) if family is Foreign.GREY_CLOCK else ("LAT", "OE", "STI"):
        if name in trace and len(trace[name].edges) > _MOST_CONTROL_EDGES:
            raise ValueError(
                f"{name} has {len(trace[name].edges):,} edges, and may have "
                f"{_MOST_CONTROL_EDGES:,}; check that it is not the clock, or export a shorter part"
            )
    trace = with_connector_names(trace, family)
    if isinstance(family, Foreign):
        result.chip = "unknown"
        decode_foreign(result, trace, sample_ns, known, family)
        return result
    if not chip and family is not SPWM:  # S-PWM chips are told apart later, by their commands
        result.chip = next(name for name, one in CHIPS.items() if one.family is family)
        result.identity = f"{result.chip.upper()} or one of its kin (guessed; --chip names it)"
    _DECODERS[family](result, trace, sample_ns, known, progress)
    return result
