"""A Kaplan turbine, logged as a German laboratory would: pressures, friction, decimal commas."""

import numpy as np

from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, model_of
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Blades, Hill, Runaway, Turbine
from hydrocore.simulator.rig import Rig, misread

TURBINE = Turbine(
    Hill(
        n11=125.0,
        q11=1.05,
        peak=0.922,
        speed_curvature=0.5,
        discharge_curvature=0.08,
        skew=0.5,
        ridge=0.06,
    ),
    best_opening=32.0,
    opening_exponent=0.7,
    speed_exponent=0.15,
    runaway=Runaway(n11=275.0, opening_exponent=0.28, per_blade_deg=-0.007),
    best_sigma_1=0.27,
    blades=Blades(
        best_deg=16.0,
        cam_slope_deg=20.0,
        cam_speed_exponent=0.45,
        discharge_per_deg=0.029,
        off_cam_loss=0.005,
    ),
)

_COLUMNS = """\
blade_angle = "Laufrad [°]"
opening = "Leitapparat [°]"
speed = "Drehzahl [1/min]"
discharge = "Durchfluss [l/s]"
differential_pressure = "Differenzdruck [kPa]"
torque = "Moment [Nm]"
friction_torque = "Reibmoment [Nm]"
water_temperature = "Wasser [°C]"\
"""

CAMPAIGN = f"""\
# A simulated model test. Nothing here was measured.
name = "kaplan"
description = "Double-regulated Kaplan turbine with a 5.5 m runner"
simulated = true

[machine]
type = "kaplan"

[model]
diameter_m = 0.34
latitude_deg = 48.7
altitude_m = 340.0
inlet_area_m2 = 0.283
outlet_area_m2 = 0.52
inlet_level_m = 0.14
outlet_level_m = -0.68
reference_level_m = 0.0

[prototype]
diameter_m = 5.5
speed_rpm = 115.4
water_temperature_c = 12.0
latitude_deg = 47.5
altitude_m = 310.0
min_head_m = 19.0
rated_head_m = 23.0
max_head_m = 27.0
runner_level_m = 302.0
min_tailwater_level_m = 307.5
max_tailwater_level_m = 310.0
outlet_area_m2 = 136.0
mechanical_loss_kw = 120.0
generator_efficiency = [
    {{ power_mw = 10.0, efficiency = 0.968 }},
    {{ power_mw = 30.0, efficiency = 0.981 }},
    {{ power_mw = 75.0, efficiency = 0.985 }},
]

[step_up]
method = "hutton"
corresponding_points = "III"

[cavitation]
sigma_scale = "fay"
required_margin = 0.08

[uncertainty]
discharge_percent = 0.2
head_percent = 0.1
torque_percent = 0.1
speed_percent = 0.05
density_percent = 0.05
sigma = 0.01

[guarantees]
power_at = "shaft"
weighted_efficiency = 0.931

[[guarantees.efficiency]]
head_m = 23.0
power_mw = 23.0
efficiency = 0.928
weight = 1.0

[[guarantees.efficiency]]
head_m = 23.0
power_mw = 35.0
efficiency = 0.938
weight = 3.0

# The runner falls short of this one, but by less than the uncertainty of the test.
[[guarantees.efficiency]]
head_m = 23.0
power_mw = 48.0
efficiency = 0.93
weight = 2.0

[[guarantees.efficiency]]
head_m = 27.0
power_mw = 50.0
efficiency = 0.936
weight = 2.0

[[guarantees.efficiency]]
head_m = 19.0
discharge_m3_s = 175.0
efficiency = 0.923
weight = 1.0

[[guarantees.output]]
head_m = 23.0
power_mw = 48.5
max_discharge_m3_s = 240.0
power_at = "terminals"

[[guarantees.runaway]]
speed_rpm = 300.0
on_cam = true

[[guarantees.runaway]]
speed_rpm = 345.0

[[guarantees.cavitation]]
margin = 0.05

[[validation.exclude]]
point = 103
reason = "The pressure lines had not been vented"

# One log for each blade angle.
[[logs]]
path = "propeller_*.csv"

[logs.columns]
point = "Messpunkt"
time = "Zeit"
{_COLUMNS}

# Sigma follows from the pressures. The series have no labels, and are told apart by their settings.
[[logs]]
path = "kavitation.csv"
test = "cavitation"

[logs.columns]
point = "Messpunkt"
blade_angle = "Laufrad [°]"
opening = "Leitapparat [°]"
speed = "Drehzahl [1/min]"
discharge = "Durchfluss [l/s]"
differential_pressure = "Differenzdruck [kPa]"
outlet_pressure = "Saugdruck [kPa]"
barometric_pressure = "Luftdruck [mbar]"
torque = "Moment [Nm]"
friction_torque = "Reibmoment [Nm]"
water_temperature = "Wasser [°C]"

[[logs]]
path = "durchgang.csv"
test = "runaway"

[logs.columns]
point = "Messpunkt"
{_COLUMNS}
"""

SERIES = {"27 m": (122.1, 1.35), "23 m": (132.3, 1.65), "19 m": (145.6, 1.75)}
_BLADE_ANGLES = (4, 10, 16, 22, 28)

_READINGS = (
    Field("point", "Messpunkt"),
    Field("time", "Zeit"),
    Field("blade_angle", "Laufrad [°]", 1),
    Field("opening", "Leitapparat [°]", 1),
    Field("speed", "Drehzahl [1/min]", 2),
    Field("discharge", "Durchfluss [l/s]", 2, scale=1e3),
    Field("differential_pressure", "Differenzdruck [kPa]", 3, scale=1e-3),
    Field("shaft_torque", "Moment [Nm]", 2),
    Field("friction_torque", "Reibmoment [Nm]", 2),
    Field("water_temperature", "Wasser [°C]", 1),
)
_SUCTION = (
    Field("outlet_pressure", "Saugdruck [kPa]", 2, scale=1e-3),
    Field("barometric_pressure", "Luftdruck [mbar]", 1, scale=1e-2),
)
_DIALECT = Dialect(";", ",", "\r\n", "cp1252", missing="---", date_format="%Y-%m-%d %H:%M")


def _logs() -> dict[str, bytes]:
    rig = Rig(model_of(CAMPAIGN), head=10.0, seed=2)
    speeds = (105, 115, 125, 135, 145, 155)
    performance = rig.measure(plans.propeller_curves(TURBINE, speeds, _BLADE_ANGLES))
    sigma_plan = plans.cavitation(TURBINE, SERIES)
    # The last series ends with a return to two of its earlier points.
    cavitation = rig.measure(sigma_plan.iloc[[*sigma_plan.index, -7, -19]].reset_index(drop=True))
    runaway_plan = plans.runaway(TURBINE, (16, 24, 32, 40, 48, 56), _BLADE_ANGLES)
    runaway = rig.measure(runaway_plan.assign(head=3.0))

    performance.loc[20, "discharge"] = np.nan
    misread(performance, 102, differential_pressure=1.02)  # the point that the campaign excludes
    misread(cavitation, 22, shaft_torque=0.993)  # one stray point on a plateau

    return {
        **{
            f"propeller_{angle:02}.csv": _DIALECT.write(
                f"Propellerkurven, Laufrad {angle}°",
                performance[performance["blade_angle"] == angle],
                _READINGS,
            )
            for angle in _BLADE_ANGLES
        },
        "kavitation.csv": _DIALECT.write("Kavitation", cavitation, (*_READINGS, *_SUCTION)),
        "durchgang.csv": _DIALECT.write("Durchgang", runaway, _READINGS),
    }


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE)
