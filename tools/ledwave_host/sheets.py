"""The electrical figures of the datasheets, in volts, amps, hertz, °C and °C/W."""

from typing import NamedTuple

Span = tuple[float, float]


class Sheet(NamedTuple):
    name: str
    outputs: int
    rext_volts: float | None  # an output sinks gain x this / Rext
    amps: Span  # of one output
    vdd: Span
    vdd_absolute: float
    logic_high: float  # the share of VDD that a high input needs
    logic_above: float  # how far above VDD an input may go
    volts_advised: Span  # on an output that is on
    volts_aim: float  # what a series resistor is to leave there
    volts_off: float | None  # the most on an output that is off
    clock_hz: float | None
    ambient: Span
    junction: float
    packages: dict[str, float | None]  # with Rth; the first is the hottest
    own_amps: float  # IDD with the outputs on
    own_amps_for: str = ""  # the conditions of that figure, where the plan should state them


DP3365S = Sheet(
    name="DP3365S",
    outputs=16,
    rext_volts=18,  # 9.3
    amps=(0.5e-3, 25e-3),  # 6.1. Section 13 says 36 mA, against every other place.
    vdd=(2.6, 5.5),
    vdd_absolute=6,
    logic_high=0.7,
    logic_above=0.4,
    volts_advised=(0.3, 1.0),  # 13
    volts_aim=0.6,  # 2: where the whole range of currents is available
    volts_off=11,
    clock_hz=25e6,
    ambient=(-40, 85),
    junction=150,
    packages={"QSOP24": 62, "QFN24": 41.8},  # 12
    own_amps=5.93e-3,  # 6.3
    own_amps_for="white at 6 mA",
)
DP3369S = DP3365S._replace(name="DP3369S", own_amps=4.63e-3, own_amps_for="white at 6 mA and 2.8 V")

# 6.3 of both: each knee level's most current, and its output voltage at three currents.
KNEE_MOST_AMPS = (18e-3, 21e-3, 25e-3, 25e-3, 25e-3)
KNEE_AT_AMPS = (4.5e-3, 9e-3, 18e-3)
KNEE_VOLTS = (
    (0.200, 0.230, 0.270),
    (0.230, 0.250, 0.300),
    (0.250, 0.280, 0.330),
    (0.280, 0.302, 0.342),
    (0.360, 0.382, 0.420),
)
DP_GAINS = (0.125, 2.0)  # 9.3

# Rev 1.0 gives the same figures in 6.1, 6.2, 8.2, 11 and 12, but none for IDD.
DP3364S = DP3365S._replace(name="DP3364S", own_amps_for="")
DP3364S_GAINS = (0.2, 2.0)  # 8.2
DP3364S_LOW_KNEE_AMPS = 18e-3  # 6.2: the most at level 0, of two levels
DP3364S_HIGH_KNEE_VOLTS = (0.360, 0.390, 0.460)  # 6.2: level 1, at KNEE_AT_AMPS

SM16238S = Sheet(
    name="SM16238S",
    outputs=16,
    rext_volts=17.16,
    amps=(1e-3, 32e-3),
    vdd=(3.3, 5.0),
    vdd_absolute=7,
    logic_high=0.6,
    logic_above=0.4,
    volts_advised=(0.24, 1.0),  # It says "about 0.6 V", and tests at 1 V.
    volts_aim=0.6,
    volts_off=None,
    clock_hz=30e6,
    ambient=(-40, 150),  # only the junction's range is given
    junction=150,
    packages={"QSOP24": None},
    own_amps=5.9e-3,
)
SM_FULL_CURRENT_VDD = 4.2
SM_LOW_VDD_AMPS = 24e-3  # at 3.3 V
SM_KNEE_VOLTS, SM_KNEE_AT_AMPS = 0.24, 20e-3
SM_OWN_AT_SIEMENS = (0, 1 / 3000, 1 / 920)  # 1 / Rext
SM_OWN_AMPS = {3.3: (3.1e-3, 3.9e-3, 5.5e-3), 4.2: (3.5e-3, 4.1e-3, 5.9e-3)}

DM412 = Sheet(
    name="DM412",
    outputs=3,
    rext_volts=0.6,
    amps=(5e-3, 200e-3),
    vdd=(3.3, 5.5),
    vdd_absolute=7,
    logic_high=0.8,
    logic_above=0.3,
    volts_advised=(1.0, 10),
    volts_aim=1.5,  # not in the sheet: its least, with room for the LEDs' spread
    volts_off=17,
    clock_hz=20e6,
    ambient=(-40, 85),
    junction=140,
    packages={"SSOP16": 140.2, "SOP16": 133.7, "TSSOP16": 55},
    own_amps=1.8e-3,
)
DM_GROUND_AMPS = 610e-3
DM_TSSOP_FROM_AMPS = 100e-3
DM_SDO_LOW_HZ = 10e6
DM_OSCILLATOR_HZ = (14e6, 17.5e6, 21e6)
DM_LEVELS = 65536
DM_ENGLISH_LEAST_VDD = 4.0  # editions A.003 and A.004

FL1934 = Sheet(
    name="FL1934",
    outputs=3,
    rext_volts=None,
    amps=(14e-3, 14e-3),
    vdd=(4.5, 6.5),
    vdd_absolute=7,
    logic_high=0.7,  # given only as 3.5 V at 5 V
    logic_above=0.4,
    volts_advised=(1.2, 3.0),  # 13.5
    volts_aim=1.5,
    volts_off=24,
    clock_hz=None,
    ambient=(-40, 85),
    junction=150,  # not in the sheet: its storage limit
    packages={"FSOP8": None},
    own_amps=1.2e-3,
)
FL_KNEE_VOLTS = 0.8  # 13.5
FL_CLAMP_VOLTS, FL_CLAMP_AMPS = 5.5, 10e-3  # 13.2
FL_WATTS, FL_WATTS_AT = 0.25, 25
FL_PWM_HZ = 666
FL_PIXEL_S = 30e-6  # 13.4
