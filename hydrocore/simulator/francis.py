"""A Francis turbine, stepped up by component, with one log of raw samples."""

from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, model_of
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Hill, Runaway, Turbine
from hydrocore.simulator.rig import Rig, misread

TURBINE = Turbine(
    Hill(
        n11=68.0,
        q11=0.72,
        peak=0.936,
        speed_curvature=1.0,
        discharge_curvature=0.42,
        skew=1.1,
        ridge=0.08,
    ),
    best_opening=22.0,
    opening_exponent=0.88,
    speed_exponent=-0.15,
    runaway=Runaway(n11=118.0, opening_exponent=0.17, discharge_factor=0.8),
    best_sigma_1=0.058,
)

CAMPAIGN = """\
# A simulated model test. Nothing here was measured.
name = "francis"
description = "Francis turbine with a 4.2 m runner, stepped up by component with roughness"
simulated = true

[machine]
type = "francis"

[model]
diameter_m = 0.35
gravity_m_s2 = 9.806
inlet_area_m2 = 0.126
outlet_area_m2 = 0.385
inlet_level_m = 0.0
outlet_level_m = -0.85
reference_level_m = -0.11

[model.roughness_um]
spiral_case = 0.8
stay_vanes = 0.8
guide_vanes = 0.4
runner = 0.4
draft_tube = 0.8
disc_rotating = 0.4
disc_stationary = 0.8

[prototype]
diameter_m = 4.2
speed_rpm = 166.67
water_temperature_c = 12.0
latitude_deg = 46.0
altitude_m = 620.0
min_head_m = 88.0
rated_head_m = 102.0
max_head_m = 116.0
suction_head_m = -1.5

[prototype.roughness_um]
spiral_case = 12.5
stay_vanes = 6.3
guide_vanes = 3.2
runner = 1.6
draft_tube = 25.0
disc_rotating = 3.2
disc_stationary = 6.3

[step_up]
method = "iec62097"

[cavitation]
required_model_margin = 0.06  # at the test head; Tenot's rule converts it

[uncertainty]
sigma = 0.002

[characteristics]
max_opening = 28.0

[guarantees]
weighted_efficiency = 0.931

# This runner misses its guarantee at part load, and the last one lies below the tested loads.
[[guarantees.efficiency]]
head_m = 102.0
power_mw = 120.0
efficiency = 0.944
weight = 4.0

[[guarantees.efficiency]]
head_m = 102.0
power_mw = 140.0
efficiency = 0.933
weight = 2.0

[[guarantees.efficiency]]
head_m = 116.0
power_mw = 150.0
efficiency = 0.942
weight = 2.0

[[guarantees.efficiency]]
head_m = 88.0
power_mw = 95.0
efficiency = 0.935
weight = 1.0

[[guarantees.efficiency]]
head_m = 102.0
power_mw = 80.0
efficiency = 0.92
weight = 1.0

[[guarantees.efficiency]]
head_m = 102.0
power_mw = 40.0
efficiency = 0.8

[[guarantees.output]]
head_m = 102.0
power_mw = 142.0

[[guarantees.runaway]]
speed_rpm = 330.0

[[guarantees.cavitation]]
margin = 0.02

# Tabs, with the units in a row of their own. The rig's own efficiency is checked against ours.
[[logs]]
path = "hill.txt"

[logs.columns]
point = "No"
opening = "GVO"
speed = "Speed"
discharge = "Flow"
inlet_pressure = "p1"
outlet_pressure = "p2"
power = "Power"
efficiency = "Eta"
water_temperature = "Temp"

# Raw samples with no labels: the steady stretches are found and averaged.
[[logs]]
path = "rated_head_samples.csv"
layout = "samples"

[logs.columns]
time = "t (s)"
opening = "GVO (deg)"
speed = "Speed (rpm)"
discharge = "Flow (m3/h)"
head = "Head (m)"
torque = { column = "Torque (V)", unit = "Nm", gain = 200.0, offset = -4.0 }
water_temperature = "Temp (degC)"

[[logs]]
path = "sigma.txt"
test = "cavitation"

[logs.columns]
point = "No"
series = "Run"
opening = "GVO"
speed = "Speed"
discharge = "Flow"
inlet_pressure = "p1"
outlet_pressure = "p2"
barometric_pressure = "Baro"
power = "Power"
water_temperature = "Temp"

[[logs]]
path = "runaway.txt"
test = "runaway"

[logs.columns]
point = "No"
opening = "GVO"
speed = "Speed"
discharge = "Flow"
inlet_pressure = "p1"
outlet_pressure = "p2"
power = "Power"
water_temperature = "Temp"
"""

SERIES = {
    "116 m full load": (65.0, 0.78),
    "102 m full load": (69.3, 0.87),
    "102 m part load": (69.3, 0.52),
}
_OPENINGS = (10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30)

_READINGS = (
    Field("point", "No", unit="-"),
    Field("opening", "GVO", 1, unit="deg"),
    Field("speed", "Speed", 2, unit="rpm"),
    Field("discharge", "Flow", 5, unit="m3/s"),
    Field("inlet_pressure", "p1", 4, scale=1e-5, unit="bar"),
    Field("outlet_pressure", "p2", 4, scale=1e-5, unit="bar"),
    Field("power", "Power", 3, scale=1e-3, unit="kW"),
    Field("water_temperature", "Temp", 1, unit="degC"),
)
_EFFICIENCY = Field("efficiency", "Eta", 2, scale=100, unit="%")
_SERIES = (Field("series", "Run", unit="-"), Field("barometric_pressure", "Baro", 0, unit="Pa"))
_SAMPLES = (
    Field("time", "t (s)", 1),
    Field("opening", "GVO (deg)", 2),
    Field("speed", "Speed (rpm)", 2),
    Field("discharge", "Flow (m3/h)", 1, scale=3600),
    Field("head", "Head (m)", 3),
    Field("torque_signal", "Torque (V)", 4),
    Field("water_temperature", "Temp (degC)", 2),
)


def _logs() -> dict[str, bytes]:
    rig = Rig(model_of(CAMPAIGN), head=30.0, seed=3)
    hill = rig.measure(plans.hill(TURBINE, range(56, 83, 3), _OPENINGS))
    # The last series is broken off while it is still on its plateau.
    cavitation = rig.measure(plans.cavitation(TURBINE, SERIES).iloc[:-10])
    runaway = rig.measure(plans.runaway(TURBINE, _OPENINGS).assign(head=12.0))
    samples = rig.record(plans.hill(TURBINE, [69.3], range(13, 30, 2)), hold_s=60, rate_hz=2)

    misread(hill, 31, power=0.985, efficiency=0.985)  # read before the rig had settled
    misread(hill, 74, discharge=0.1)  # a slip of the decimal point
    misread(samples, 490, torque=1.2)  # a spike
    samples["torque_signal"] = (samples["torque"] + 4.0) / 200.0

    tabs = Dialect(separator="\t")
    return {
        "hill.txt": tabs.write("Hill chart", hill, (*_READINGS, _EFFICIENCY)),
        "sigma.txt": tabs.write("Cavitation series", cavitation, (*_READINGS, *_SERIES)),
        "runaway.txt": tabs.write("Runaway", runaway, _READINGS),
        "rated_head_samples.csv": Dialect().write("Raw samples at 2 Hz", samples, _SAMPLES),
    }


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE)
