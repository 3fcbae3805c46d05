import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledwave_host.planner.options import OPTIONS
from ledwave_host.planner.series import SERIES, nearest

READ = {option.name: option.read for option in OPTIONS}


@pytest.mark.parametrize(
    ("option", "echo", "texts"),
    [
        (
            "rext",
            "1.8 kΩ",
            "1k8|1K8|1.8k|1,8k|1800|1 800|1800R|1.8 kΩ|1k8\u2126|1.8 kOhm|1.8e3|１ｋ８",
        ),
        ("rext", "470 Ω", "470R|470r|470 ohms|0k47|0,470k"),
        ("rext", "4.7 Ω", "4R7|4,7|4.7|4Ω7|4,70"),
        ("rext", "1.716 kΩ", "1.716k|1k716"),
        ("rext", "0.47 Ω", "R47|.47"),
        (
            "current",
            "20 mA",
            "20mA|20 mA|0.02A|0,020 A|20|20ma|20MA|20m|20000uA|20000µA|20000\u03bcA",
        ),
        ("vf", "2 V / 3.1 V / 3.3 V", "2/3.1/3V3|2 3,1 3.3|2V, 3.1V, 3.3V|2 V / 3,1 V / 3300 mV"),
        ("vdd", "3.3 V", "3V3|3v3|3.3|3,3 V|3300mV|3.300V|+3.3V"),
        ("clock", "12.5 MHz", "12.5MHz|12,5 mhz|12M5|12.5|12500000|12_500_000|12,500,000|12500kHz"),
        ("ambient", "25 °C", "25|25C|25 °C|25℃|25°|77F|77 °F"),
        ("ambient", "-10 °C", "-10|−10 °C|14F"),
        ("gain", "50 %", "50%|50 %|0.5|0,5|50"),
        ("budget", "5 A", "5A|5000|5000mA"),
        ("rth", "62 °C/W", "62|62 °C/W|62K/W"),
        ("gain_code", "23 (0x17)", "23|0x17|0X17|10111|0b1_0111|00010111"),
        ("pixels", "1000", "1000|1,000|1 000"),
        ("package", "QFN24", "qfn24|QFN-24|QFN 24"),
    ],
)
def test_values_are_read_as_people_type_them(option, echo, texts):
    assert {text: READ[option](text)[1] for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), echo
    )


@pytest.mark.parametrize(
    ("option", "text", "says"),
    [
        ("rext", "1,800", "write 1800 or 1.8$"),
        ("rext", "1.800", "write 1800 or 1.8$"),
        ("current", "1,500mA", "write 1500 or 1.5$"),
        ("current", "0.02", "needs its unit"),
        ("budget", "5", "needs its unit"),
        ("clock", "800", "needs its unit"),
        ("gain", "3", "needs its unit"),
        ("current", "5V", "not a current"),
        ("rext", "1k8k", "not a resistance"),
        ("rext", "0", "reads as 0 Ω; use 0.1 Ω to 1 MΩ"),
        ("rext", "-1k", "reads as -1 kΩ"),
        ("rext", "9" * 400, "reads as inf"),
        ("supply", "nan", "not a voltage"),
        ("supply", "", "not a voltage"),
        ("vf", "2/3", "red/green/blue"),
        ("vf", "2,3,3", "red/green/blue"),
        ("knee", "5", "0 to 4"),
        ("gain_code", "0x100", "not a code"),
    ],
)
def test_a_value_that_is_unclear_is_refused(option, text, says):
    with pytest.raises(ValueError, match=says):
        READ[option](text)


@given(st.sampled_from(sorted(READ)), st.text("0159.,-/ _ekmrvaxb%µΩ²٣", max_size=8))
def test_any_text_is_read_or_refused_by_name(option, text):
    try:
        assert READ[option](text)[1]
    except ValueError as error:
        assert str(error).startswith("'")


def test_the_e96_series_is_the_standards():
    assert SERIES["E96"][:6] == [1, 1.02, 1.05, 1.07, 1.1, 1.13]
    assert SERIES["E96"][-3:] == [9.31, 9.53, 9.76]
    assert {2.49, 3.01, 4.75, 4.99, 6.04, 6.81, 7.15} <= set(SERIES["E96"])


@pytest.mark.parametrize(
    ("ohms", "e24", "e96"), [(2.8, 2.7, 2.8), (980, 1000, 976), (8250, 8200, 8250), (45, 47, 45.3)]
)
def test_the_nearest_value_may_lie_in_the_next_decade(ohms, e24, e96):
    assert (nearest(ohms, "E24"), nearest(ohms, "E96")) == (e24, e96)
