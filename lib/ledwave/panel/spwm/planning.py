"""Works out an S-PWM protocol's registers and timing, from its chip's record and the keywords."""

from ledwave.panel.spwm.chips import CHIPS, put_first, registers_for
from ledwave.panel.spwm.setup import CODE_BYTES
from ledwave.panel.spwm.timing import Timing
from ledwave.setup import check_clock, spare_sram
from ledwave.stages import free_heap
from ledwave.values import choice, const, number

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.panel.spwm.setup import Protocol

SET_UP_ONLY = ONE_STAGE_ONLY = True

_IDD_MA = const(6)


def plan(
    protocol: "Protocol",
    words: "Sequence[Any]",
    figures: "Sequence[Any]",
    rext_ohms: "Any",
    backend: "Any",
    encoding_s: float,
) -> None:
    (name, raw, settings, order), kind = words, Timing
    if protocol.chip in CHIPS:
        if str(name).startswith("dp3364s-") and protocol.chip in ("DP3365S", "DP3369S"):
            protocol.chip = "DP3364S"  # as in profiles from before that chip had a name
        elif protocol.chip == "DP3364S":
            choice("knee", settings[1], (None,), "would change the DP3364S's current")
        chip = CHIPS[protocol.chip]
    else:
        from ledwave.panel.spwm import keyed

        chip, kind = keyed.CHIPS[protocol.chip], keyed.KeyedTiming
        protocol.opening = []
        unknown = tuple(settings) + (rext_ohms, protocol.picture.max_milliamps)
        keyed.refuse(protocol.chip, unknown + (protocol.once or None, protocol.edges > 1 or None))
    protocol.clock_hz = check_clock(protocol.clock_hz, 100_000, chip.most_hz)
    registers = registers_for(chip, name, raw, settings)
    is_proven = name != "default" or chip.ticks < chip.longest
    timing = kind(registers, raw or {}, is_proven, figures, protocol.once)
    # With room for only one buffer, a panel stays lit only if encoding fits between uploads.
    if protocol.reserved and encoding_s:
        if free_heap() - CODE_BYTES <= 3 * protocol.size or not spare_sram(backend, protocol.size):
            timing.pause = int(encoding_s * protocol.clock_hz)
    timing.plan(protocol.rows, protocol.positions, chip, protocol.clock_hz, protocol.edges)
    protocol.groups, protocol.repeats, protocol.endless = (
        timing.groups,
        timing.repeats,
        timing.mode == 2,
    )
    protocol.line_clocks, protocol.change, protocol.step = (
        timing.line_clocks,
        timing.change,
        timing.step,
    )
    protocol.frame_clocks, protocol.lit_pulses = timing.frame_clocks, timing.lit_pulses
    protocol.cycle_ticks = protocol.groups * protocol.lines * protocol.line_clocks * protocol.edges
    protocol.lit_share = timing.lit_pulses * timing.lit_clocks / timing.frame_clocks
    protocol.full_scale = timing.full_scale
    protocol.commands, protocol.gate, protocol.wide = timing.commands, chip.gate, chip.wide

    put_first(registers, order)
    protocol.registers, protocol.color_order = registers.rows, protocol.picture.color_order
    protocol.rext_ohms = rext_ohms
    if rext_ohms is not None or protocol.picture.max_milliamps is not None:
        number("rext_ohms", rext_ohms, 90, 72_000, "must be the chips' resistor")
        idle = _IDD_MA * len(protocol.colors) * protocol.positions / 16
        share = protocol.lit_share / protocol.lines / protocol.full_scale
        from ledwave.picture import limit

        limit(protocol.picture, idle, registers.milliamps(rext_ohms), share)
