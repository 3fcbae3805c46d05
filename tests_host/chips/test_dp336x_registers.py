"""The DP336x drivers' current settings, register sets and raw overrides, read off the wire."""

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.mock_rig import MockRig
from tests_host.support import levels_of, noise

streamed_or_once = pytest.mark.parametrize("send_once", [False, True], ids=["streamed", "once"])

_D_TAIL = "04=1A 05=04/04/00 06=39 07=00/0C/0C 08=7F 09=68/6B/61 0A=BE/BF/BE 0B=28/2B/31 0C=58 "
_D_TAIL += "0D=08/12/18 0E=08/0B/01 0F=20"
_A_TO_C = "04=3F 05=04 06=42 07=00 08=BF 09=60 0A=BE 0B=8B 0D=12 11=00"
_F_TO_H = "03=3F 08=BF 09=60 0A=BE 0B=28/2B/31 0D=08/12/18 11=00"
# As reported on sibling chips: scan lines, then address=value or address=red/green/blue.
SETS = {
    "dp3264-library": (4, f"02=03 03=3F 0C=88 {_A_TO_C}"),
    "dp3364s-common": (4, f"02=03 03=3F 0C=08 {_A_TO_C}"),
    "dp3364s-128x64": (32, f"02=1F 03=7F 0C=88 {_A_TO_C}"),
    "dp3364s-factory": (64, f"02=3F 03=3F {_D_TAIL} 15=00/04/04"),
    "dp3364s-13bit": (32, f"02=1F 03=00 {_D_TAIL} 10=00"),
    "dp3264s-factory": (64, f"02=3F 04=1F 05=05/04/04 06=42 07=00 0C=8C {_F_TO_H}"),
    "dp3265-43-scan": (43, f"02=2A 04=1F 05=04 06=42 07=08/09/09 0C=98 {_F_TO_H}"),
    "dp3269-8-scan": (8, f"02=07 04=3F 05=04/03/03 06=18 07=08/09/09 0C=98 {_F_TO_H}"),
}


def by_colour(text):
    pairs = [item.split("=") for item in text.split()]
    return [
        {int(address, 16): int((values.split("/") * 3)[colour], 16) for address, values in pairs}
        for colour in range(3)
    ]


def with_resistor(rext_ohms, **settings):
    rig = MockRig(rext_ohms=rext_ohms, groups=2, **settings)
    rig.virtual = VirtualDP3365S(16, 4, rext_ohms=rext_ohms)
    return rig


def after_a_round(rig):
    """The panel once every register has had its turn, at one a frame."""
    for _ in range(16):
        rig.panel.show()
    return rig.look()


@pytest.mark.parametrize("name", SETS)
def test_a_named_set_goes_out_word_for_word_and_sets_the_full_scale(name):
    lines, text = SETS[name]
    expected = by_colour(text)
    rows = {"rows": "token"} if lines > 32 else {}
    rig = MockRig(16, 2 * lines, "DP3369S", register_set=name, **rows)
    most = 128 if name.startswith("dp3364s") else 512  # ticks a line; DP3364S datasheet, 10.8.2
    full_scale = min(4 * (expected[0][0x04] + 1), most) * (expected[0][0x03] + 1) - 1
    picture = noise(16, 2 * lines)  # has every value, so one that wrapped would show
    np.testing.assert_array_equal(rig.show(picture), levels_of(picture, full_scale))
    for lane in "12":
        assert [rig.virtual.registers_of(colour + lane) for colour in "RGB"] == expected


def test_a_named_set_takes_the_panels_own_scan_and_named_settings():
    seen = MockRig(16, 6, register_set="dp3364s-factory", groups=2, gain=0.5, mode=1).look()
    changed = {0x02: 2, 0x03: 1, 0x08: 0x3F, 0x0C: 0x18}
    assert seen.registers_of("G1") == by_colour(SETS["dp3364s-factory"][1])[1] | changed


def test_the_empty_set_has_none_of_the_siblings_trims():
    rig = MockRig(register_set="empty", groups=2, line_length=64)
    np.testing.assert_array_equal(rig.show(noise(16, 4)), levels_of(noise(16, 4), 127))
    assert not {0x07, 0x09, 0x0A, 0x0D, 0x11} & set(rig.virtual.registers)


@pytest.mark.parametrize(
    ("gain", "code"), [(0.125, 0x0F), (0.5, 0x3F), (1, 0x7F), (1.5, 0xBF), (2, 0xFF)]
)
def test_gains_use_the_codes_on_which_siblings_agree(gain, code):
    assert MockRig(groups=2, gain=gain).look().registers[0x08] == code


def test_any_gain_is_met_within_a_step():
    for gain in np.linspace(0.125, 2, 23).tolist():
        assert MockRig(16, 2, groups=1, gain=gain).look().gain == pytest.approx(
            [gain] * 3, abs=1 / 32
        )


def test_gain_and_overrides_follow_the_leds_colours_not_the_pins():
    rig = MockRig(groups=2, color_order="GBR", gain=(0.5, 1, 2), registers={0x0D: (1, 2, 3)})
    seen = rig.look()
    assert seen.gain == (0.5, 1, 2)
    assert [seen.registers_of(signal)[0x0D] for signal in ("R1", "G1", "B2")] == [2, 3, 1]


@pytest.mark.parametrize(
    "mode", [{}, {"mode": 4, "repeats": 2}, {"send_once": True}, {"ddr": True}], ids=str
)
def test_gain_knee_and_open_led_removal_change_under_a_steady_picture(mode):
    rig = MockRig(groups=2, **mode)
    levels = rig.show(noise(16, 4))
    seen, before = rig.virtual, rig.virtual.registers
    assert (seen.gain, seen.knee, seen.remove_open_leds) == ((1, 1, 1), 4, False)
    seen.frames.clear()
    rig.panel.gain, rig.panel.knee, rig.panel.remove_open_leds = (0.5, 1, 1.5), 2, True
    after_a_round(rig)
    assert (seen.gain, seen.knee, seen.remove_open_leds) == ((0.5, 1, 1.5), 2, True)
    assert (tuple(rig.panel.gain), rig.panel.knee) == ((0.5, 1, 1.5), 2)
    assert seen.registers_of("G1") == before | {0x0B: 0x4B, 0x0C: before[0x0C] | 2}
    assert all(np.array_equal(frame.levels, levels) for frame in seen.frames)


@pytest.mark.parametrize(
    ("settings", "limit"),
    [
        ({"gain": 1.5}, 25),
        ({"gain": (1, 1, 1.5)}, 25),
        ({"register_set": "dp3364s-common"}, 25),
        ({"registers": {0x08: 0xBF}}, 25),
        ({"gain": 1.25, "knee": 1}, 21),
        ({"gain": 1.125, "knee": 0}, 18),
    ],
    ids=str,
)
def test_6_3_a_current_over_the_limit_is_refused(settings, limit):
    with pytest.raises(ValueError, match=f"{limit} mA"):
        with_resistor(1000, **settings)


def test_a_refused_change_leaves_the_panel_as_it_was():
    rig = with_resistor(1000, gain=1.25)  # 22.5 mA
    before = rig.look().registers
    with pytest.raises(ValueError, match="25 mA"):
        rig.panel.gain = 1.5
    with pytest.raises(ValueError, match="21 mA"):
        rig.panel.knee = 1
    with pytest.raises(ValueError, match="25 mA"):
        rig.panel.set_register(0x08, 0xFF)
    assert after_a_round(rig).registers == before
    assert rig.panel.knee == 4


@streamed_or_once
@pytest.mark.parametrize("wait", range(13))
def test_the_chips_never_hold_a_high_gain_with_a_low_knee(send_once, wait):
    rig = with_resistor(1000, knee=0, send_once=send_once)
    for _ in range(wait):
        rig.panel.show()
    rig.panel.knee = 2
    rig.panel.gain = 1.25
    assert after_a_round(rig).gain == (1.25,) * 3
    rig.panel.gain = 1
    rig.panel.knee = 0
    assert after_a_round(rig).knee == 0


@pytest.mark.parametrize("mode", [{}, {"mode": 4, "repeats": 2}, {"send_once": True}], ids=str)
def test_max_milliamps_holds_at_any_gain(mode):
    rig = with_resistor(2000, max_milliamps=200, gain=(1, 0.5, 1.5), **mode)
    rig.panel.fill(0xFFFFFF)
    chips = 6 * 5.93  # 6.3: each chip's own supply current
    assert 190 < after_a_round(rig).milliamps + chips <= 200
    rig.panel.gain = 2
    assert 190 < after_a_round(rig).milliamps + chips <= 200


def test_max_milliamps_leaves_a_picture_within_it_alone():
    rig = with_resistor(2000, max_milliamps=200)
    rig.panel[0, 0] = 0xFFFFFF
    assert rig.show().sum() == 3 * 511


@streamed_or_once
def test_raw_overrides_may_differ_by_colour_and_change_later(send_once):
    rig = MockRig(32, 4, groups=2, send_once=send_once, registers={7: 0x9D, 0x15: (0, 4, 5)})
    rig.panel.set_register(0x0D, (8, 0x12, 0x18))
    seen = after_a_round(rig)
    for signal, expected in zip("RGB", by_colour("07=9D 15=00/04/05 0D=08/12/18"), strict=True):
        assert expected.items() <= seen.registers_of(signal + "2", chip=1).items()


def test_raw_overrides_of_the_geometry_steer_the_waveform():
    rig = MockRig(registers={0x03: 2, 0x04: 9, 0x05: 0xFF, 0x06: 0x40, 0x0C: 0x48})
    np.testing.assert_array_equal(rig.show(noise(16, 4)), levels_of(noise(16, 4), 3 * 40 - 1))
    assert rig.virtual.mode == 2


def test_a_raw_mode_code_goes_out_as_it_is_while_mode_picks_the_waveform():
    """A DP3264S has the code 2 for mode 2."""
    rig = MockRig(groups=2, mode=2, registers={0x0C: 0x88})
    for _ in range(3):
        rig.panel.show()
    trace = rig.mock.trace
    assert len(set(np.diff(trace["OE"].rising))) == 1
    assert rig.virtual.feed(trace).registers[0x0C] == 0x88


def test_the_registers_of_register_order_are_written_first():
    seen = MockRig(groups=2, registers={0x15: 1}, register_order=[0x15, 0x03, 0x0C]).look()
    written = [command.register for command in seen.commands if command.name == "WR_CFG"]
    assert written[:6] == [0x15, 0x03, 0x0C, 0x11, 0x02, 0x04]


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"registers": {0x02: 7}}, "0x02"),  # the panel has 2 lines
        ({"registers": {0x03: (1, 1, 3)}}, "0x03"),
        ({"registers": {0x03: 7}, "groups": 2}, "groups"),
        ({"registers": {0x08: 0x3F}, "gain": 1}, "gain"),
        ({"registers": {0x0B: 0x8B}, "knee": 2}, "knee"),
        ({"registers": {0x07: 256}}, "256"),
        ({"registers": {256: 0}}, "256"),
        ({"registers": {0x07: (1, 2)}}, r"\(1, 2\)"),
        ({"register_set": "best"}, "best.*dp3364s-common"),
        ({"register_order": [0x02, 0x16]}, "register_order.*unused"),
        ({"register_order": 2}, "register_order=2"),
        ({"gain": 0.1}, "gain=0.1"),
        ({"gain": 2.1}, "gain=2.1"),
        ({"knee": 5}, "knee=5"),
        ({"max_milliamps": 500}, "rext_ohms"),
    ],
    ids=str,
)
def test_conflicts_and_bad_values_are_refused(settings, named):
    with pytest.raises(ValueError, match=named):
        MockRig(**settings)


@pytest.mark.parametrize(("address", "value"), [(2, 7), (3, 7), (4, 7), (0x0C, 0x48)])
def test_the_geometry_cannot_change_under_a_running_waveform(address, value):
    rig = MockRig(groups=2)
    before = rig.look().registers
    with pytest.raises(ValueError, match=f"(?i){address:#04x}"):
        rig.panel.set_register(address, value)
    assert after_a_round(rig).registers == before


@pytest.mark.parametrize(
    "mode", [{"mode": 2}, {"mode": 3, "repeats": 2}, {"mode": 4}, {"send_once": True}], ids=str
)
def test_a_panel_that_lost_power_recovers_in_every_mode(mode):
    rig = MockRig(groups=2, **mode)
    levels, registers = rig.show(noise(16, 4)), rig.virtual.registers
    rig.virtual.power_cycle()
    seen = after_a_round(rig)
    np.testing.assert_array_equal(seen.levels, levels)
    assert seen.registers == registers
