import numpy as np
import pytest

from ledwave_host import Signal, Trace
from ledwave_host.decoder import Known, arrays, decode
from tests_host.captures import resample
from tests_host.host.decoder.recording import (
    keep,
    levels,
    panel,
    record,
    rules,
    sampled,
    shifted,
)
from tests_host.virtual.broken import BROKEN, LEGAL, REXT_OHMS
from tests_host.virtual.waveform import SDR, VSYNC, Controller, idle, join, to_ddr_trace, to_trace

C = Controller(48, 10, groups=16, period=64)
PICTURES = [C.picture(seed) for seed in range(10)]
WAVE = C.play(PICTURES)
FACTORY = to_trace(WAVE)
FRAME_NS = 80 * (16 * 5 * 64 + len(VSYNC))
START_NS = 80 * len(C.start(PICTURES[0]))
WIRING = Known(panel(width=32, height=6, rext_ohms=REXT_OHMS))


def test_the_figures_are_those_that_the_controller_was_given():
    result = sampled(FACTORY)
    assert result.faults == [] and result.doubts == []
    assert result.chip == "dp3365s"
    for label, text in {
        "Sampling": "50 MHz, 4 samples a clock",
        "Clock": "12.5 MHz, never pausing",
        "Chain": "3 chips a signal, 48 outputs",
        "Scan": "1/5",
        "Row driver": "binary",
        "Groups": "16",
        "Line period": "64 clocks, 5.12 us",
        "ROW widths": "4 clocks x 790, 12 clocks x 10",
        "Commands": "1 SDR, 17 VSYNC, 16 PRE_ACT, 16 WR_CFG, 800 DATA_LATCH",
        "Grey levels": "512 (9 bits)",
    }.items():
        assert result.facts[label] == text
    assert result.facts["PWM mode"].startswith("1, frame sync")
    assert np.array_equal(result.picture.levels, PICTURES[-1])


def test_each_meaning_says_whether_it_is_the_datasheet_s_or_inferred():
    trace, _ = record(panel(groups=2, gain=(0.5, 1, 1.5), remove_open_leds=True))
    found = {register.name: register for register in decode(trace).registers}
    assert found["0x02"].meanings == ["lines: 4 [datasheet 11.8.1]"]
    assert found["0x08"].values == ("3F", "7F", "BF")
    assert found["0x08"].meanings == ["current gain in %: 50/100/150 [inferred from siblings]"]
    assert found["0x0C"].meanings[0] == "hide open LEDs: 1 [datasheet 11.9]"
    assert found["0x0C"].meanings[1].endswith("[inferred from siblings]")


@pytest.mark.parametrize("sample_ns", [20, 19.99, 17.3, 10, 2])
@pytest.mark.parametrize("ddr", [False, True])
def test_no_phase_of_the_sampling_makes_a_fault_or_changes_a_bit(sample_ns, ddr):
    trace, picture = record(panel(groups=4, ddr=ddr, rows="token-b-low"))
    for phase in range(0, 20, 3):
        result = sampled(shifted(trace, phase), sample_ns, seed=phase)
        assert result.faults == [] and result.doubts == []
        assert np.array_equal(result.picture.levels, levels(picture, 1023))


def test_a_clock_at_the_limit_is_no_fault_and_one_5_percent_above_it_is():
    assert rules(sampled(to_trace(LEGAL, 40))) == set()
    assert rules(sampled(to_trace(LEGAL, 38))) == {"clock-too-fast"}


def test_a_clock_that_changes_its_rate_by_less_than_a_sample_is_uneven():
    periods = np.where(np.arange(len(LEGAL)) < 1000, 80, 86)
    assert rules(sampled(to_trace(LEGAL, periods), 20)) == {"clock-uneven"}


@pytest.mark.parametrize("lead", [4, 76])
def test_data_that_changes_near_the_clock_edge_is_read_and_judged_by_a_fast_analyser(lead):
    trace = to_trace(join(idle(1), WAVE), lead=lead)
    slow = decode(resample(trace, 19.7), 19.7)
    assert np.array_equal(slow.picture.levels, PICTURES[-1]) and slow.faults == []
    assert "same sample" in slow.doubts[0] and "set-up" in slow.unchecked[0]
    assert rules(sampled(trace, 1)) == {"setup-hold"}


# A clock 10 ns late and a 7 ns set-up time are finer than these samples.
@pytest.mark.parametrize("rule", sorted(set(BROKEN) - {"clock-uneven", "setup-hold"}))
def test_a_broken_rule_shows_through_the_sampling(rule):
    trace = BROKEN[rule]
    if rule not in ("clock-too-fast", "clock-stopped"):  # mark it as a start-up
        lead = to_trace(join(SDR, idle(2)))
        trace = Trace.join([lead, shifted(trace, lead.end_ns)])
        trace = Trace({**trace, "CLK": Signal(0, np.arange(40, trace.end_ns, 40))}, 0, trace.end_ns)
    sample_ns = 5 if rule == "command-gap" else None
    assert rule in rules(sampled(trace, sample_ns, chip="dp3365s", known=WIRING))


@pytest.mark.parametrize("rule", ["clock-uneven", "setup-hold", "clock-too-fast"])
def test_exact_times_are_judged_exactly(rule):
    assert rules(decode(BROKEN[rule])) == {rule}


@pytest.mark.parametrize("mode", [1, 2, 3, 4])
def test_a_correct_capture_has_no_fault_wherever_it_starts_and_ends(mode):
    trace, _ = record(panel(groups=4, line_length=64, mode=mode, ddr=mode == 3), frames=5)
    syncs = trace["LAT"].falling[np.array(trace.high_widths("LAT")) > 1]
    random = np.random.default_rng(mode)
    starts = [*random.integers(0, trace.end_ns, 12), *(syncs[-9:-6, None] + [-130, 30]).ravel()]
    for start in starts:
        end = min(start + int(trace.end_ns * random.random() ** 2) + 9000, trace.end_ns)
        result = sampled(trace.between(int(start), int(end)), 20, chip="dp3365s")
        assert result.faults == [], (start, end)


def test_one_register_write_is_enough_to_tell_double_edge_data():
    trace = to_ddr_trace(join(idle(99), VSYNC, C.write(0x08, 0x3F), idle(99)))
    result = sampled(trace)
    assert result.faults == [] and "DDR" in result.facts["Data"]
    assert result.registers[0][:2] == ("0x08", ("3F", "3F", "3F"))


def test_a_clock_on_the_latch_channel_of_a_long_capture_is_refused():
    clock = Signal(0, 40 * np.arange(1, 4_000_002))
    with pytest.raises(ValueError, match="LAT has 4,000,001 edges"):
        decode(Trace({"LAT": clock}, 0, 10**9))


def test_faults_show_in_a_capture_that_starts_in_mid_frame():
    lines = C.scan_lines()
    lines[40] = C.line(0, period=15)
    trace = to_trace(join(WAVE[: -len(C.scan())], *lines))
    result = sampled(trace.between(START_NS + FRAME_NS // 3, trace.end_ns))
    assert "line-too-short" in rules(result)
    assert result.facts["Begins"] == "with the panel running"


def test_w12_on_every_pass_is_a_fault_in_mid_frame_too():
    hasty = Controller(48, 10, groups=16, period=64)
    hasty.scan_lines = lambda: [C.line(n % 5, 4 if n % 5 else 12) for n in range(80)]
    trace = to_trace(hasty.play(PICTURES))
    assert "w12-misplaced" in rules(sampled(trace.between(START_NS + 9999, trace.end_ns)))


@pytest.mark.parametrize(
    ("pins", "known"),
    [
        ("CLK", "Clock"),
        ("CLK LAT", "Clock Chain Scan Frame"),
        ("CLK LAT R1", "Clock Chain Scan Frame Groups PWM Picture"),
        ("CLK OE", "Clock Line ROW"),
        ("OE A B C D E", "Scan Groups Line Row-driver"),
        ("CLK LAT OE A B", "Clock Chain Scan Frame Groups PWM Line ROW Row-driver"),
        ("CLK LAT OE R1 G1 B1 R2 G2 B2", "Clock Chain Scan Frame Groups PWM Line ROW Picture"),
    ],
)
def test_a_few_pins_give_what_they_can_and_name_what_the_rest_needs(pins, known):
    whole = sampled(FACTORY).facts
    result = sampled(keep(FACTORY, pins).between(START_NS + 9999, FACTORY.end_ns), 20)
    assert result.faults == [] and result.chip.startswith("dp336")
    for label in ("Clock", "Chain", "Scan", "Groups", "Row driver"):
        is_known = label.replace(" ", "-") in known.split()
        assert result.facts[label] == whole[label] if is_known else "needs" in result.facts[label]
    for label in ("Frame", "PWM mode", "Line period", "ROW widths", "Picture"):
        assert ("needs" not in result.facts[label]) == (label.split()[0] in known.split()), label


def test_without_b_the_kind_of_token_driver_is_left_open():
    trace, _ = record(panel(groups=2, rows="token-b-low"))
    assert "or token-b-low" in sampled(keep(trace, "CLK LAT OE A C")).facts["Row driver"]


def test_one_colour_pin_draws_its_half_of_the_picture():
    seen = sampled(keep(FACTORY, "CLK LAT G2")).picture.levels
    assert np.array_equal(seen[5:, :, 1], PICTURES[-1][5:, :, 1])
    assert seen.sum() == seen[5:, :, 1].sum()


def test_the_two_parts_of_an_upload_around_a_vsync_are_put_in_their_places():
    trace = to_trace(C.play([PICTURES[0]] * 4))
    start = START_NS + FRAME_NS // 2
    result = sampled(trace.between(start, start + FRAME_NS * 3 // 4), known=Known(size=(48, 10)))
    seen = result.picture.levels
    assert "of an upload's 80 latches" in result.facts["Picture"]
    assert np.array_equal(seen[[0, 4, 5, 9]], PICTURES[0][[0, 4, 5, 9]]) and not seen[2].any()


def test_idle_clocks_between_latches_do_not_lengthen_the_chain():
    padded = Controller()
    padded.upload = lambda picture: join(*(join(idle(20), w) for w in padded.latches(picture)))
    result = sampled(to_trace(padded.play([padded.picture()])))
    assert result.faults == [] and np.array_equal(result.picture.levels, padded.picture())


@pytest.mark.parametrize("sample_ns", [27, 41.67, 62.5, 83.33, 125])
def test_too_few_samples_are_doubted_even_where_the_clock_has_a_slow_alias(sample_ns):
    assert "too low to trust" in sampled(FACTORY, sample_ns).doubts[0]


def test_the_result_does_not_depend_on_the_size_of_the_pieces(monkeypatch):
    trace, _ = record(panel(groups=4, ddr=True))
    whole = sampled(trace)
    monkeypatch.setattr(arrays, "_BLOCK", 997)
    cut = sampled(trace)
    assert (cut.facts, cut.faults, cut.commands) == (whole.facts, whole.faults, whole.commands)
    assert np.array_equal(cut.picture.levels, whole.picture.levels)


@pytest.mark.parametrize("chip", [None, "dp3365s", "sm16238s", "dm412", "fl1934"])
def test_noise_on_any_pins_gives_a_report_or_a_clear_refusal(chip):
    random = np.random.default_rng(1)
    names = "CLK LAT OE R1 G2 A B C D E DIN".split()
    reports = 0
    for _ in range(60):
        signals = {
            name: Signal(
                int(random.integers(2)),
                10 * np.unique(random.integers(1, 9000, random.choice([0, 1, 2, 5, 40, 3000]))),
            )
            for name in names
            if random.random() < 0.75
        }
        try:
            reports += bool(decode(Trace(signals, 0, 90_000), random.choice([0, 10]), chip).chip)
        except ValueError as error:
            assert str(error).startswith(("nothing changes", "an FL1934 needs DIN"))
    assert reports > 30
