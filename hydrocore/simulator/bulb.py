"""A low-head bulb turbine, with the diameters of Kubota and Tsukamoto's example."""

import numpy as np
import pandas as pd

from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, model_of
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Blades, CavitationCurve, Hill, Runaway, Turbine
from hydrocore.simulator.rig import Rig, misread

TURBINE = Turbine(
    Hill(
        n11=172.0,
        q11=1.75,
        peak=0.924,
        speed_curvature=0.42,
        discharge_curvature=0.085,
        skew=0.35,
        ridge=0.1,
    ),
    best_opening=48.0,
    opening_exponent=0.7,
    speed_exponent=0.3,
    runaway=Runaway(n11=375.0, opening_exponent=0.3, per_blade_deg=-0.008),
    best_sigma_1=0.72,
    blades=Blades(
        best_deg=18.0,
        cam_slope_deg=20.0,
        cam_speed_exponent=0.55,
        discharge_per_deg=0.03,
        off_cam_loss=0.005,
    ),
)

_COLUMNS = """\
blade_angle = "Blades [deg]"
opening = "Guide vanes [deg]"
speed = "n [rpm]"
discharge = "Q [m3/s]"
head = "H [m]"
torque = "T [Nm]"
water_temperature = "Tw [degC]"\
"""

CAMPAIGN = f"""\
# A simulated model test. Nothing here was measured.
name = "bulb"
description = "Low-head bulb turbine with a 7.3 m runner on a horizontal shaft"
simulated = true

[machine]
type = "bulb"

[model]
diameter_m = 0.365
gravity_m_s2 = 9.806

[model.roughness_um]
runner = 0.4
stationary = 0.8

[prototype]
diameter_m = 7.3
speed_rpm = 62.5
water_temperature_c = 15.0
latitude_deg = 40.0
altitude_m = 190.0
min_head_m = 4.5
rated_head_m = 6.0
max_head_m = 7.5
runner_level_m = 183.5  # its centre
min_tailwater_level_m = 188.0
tailwater_level_m = 189.0
max_tailwater_level_m = 191.0
outlet_area_m2 = 165.0

[prototype.roughness_um]
runner = 3.2
stationary = 12.5

[step_up]
method = "iec60193"

[cavitation]
model_air_content = 0.004
required_margin = 0.4
cp_min_table = "cp_min.csv"

[uncertainty]
sigma = 0.02

[guarantees]
weighted_efficiency = 0.929

[[guarantees.efficiency]]
head_m = 6.0
power_mw = 9.0
efficiency = 0.928
weight = 1.0

[[guarantees.efficiency]]
head_m = 6.0
power_mw = 13.0
efficiency = 0.939
weight = 3.0

[[guarantees.efficiency]]
head_m = 6.0
power_mw = 19.0
efficiency = 0.924
weight = 3.0

[[guarantees.efficiency]]
head_m = 7.5
power_mw = 20.0
efficiency = 0.94
weight = 2.0

[[guarantees.efficiency]]
head_m = 4.5
power_mw = 10.0
efficiency = 0.915
weight = 1.0

[[guarantees.output]]
head_m = 6.0
power_mw = 20.0
max_discharge_m3_s = 380.0

[[guarantees.runaway]]
speed_rpm = 195.0

[[guarantees.cavitation]]
margin = 0.4

[[logs]]
path = "performance.csv"

[logs.columns]
point = "Point"
time = "Time"
{_COLUMNS}

[[logs]]
path = "cavitation.csv"
test = "cavitation"

[logs.columns]
point = "Point"
series = "Series"
{_COLUMNS}
sigma = "Sigma"

[[logs]]
path = "runaway.csv"
test = "runaway"

[logs.columns]
point = "Point"
{_COLUMNS}

[[logs]]
path = "runaway_sigma.csv"
test = "runaway"

[logs.columns]
point = "Point"
{_COLUMNS}
sigma = "Sigma"
"""

# n11 and Q11 of the cavitation series, near the greatest discharge at each head.
SERIES = {
    "7.5 m full load": (166.6, 2.15),
    "6 m part load": (186.3, 2.1),
    "6 m full load": (186.3, 2.85),
    "4.5 m full load": (215.1, 3.2),
}
_BLADE_ANGLES = (5, 10, 15, 20, 25, 30)
RUNAWAY_CAVITATION = CavitationCurve(sigma_1=2.4, width=0.45)

# At full load, the tip cavitates first and then the hub.
_CP_MIN = pd.DataFrame(
    {
        "series": "6 m full load",
        "radius_ratio": [0.35, 0.5, 0.65, 0.8, 0.9, 1.0],
        "cp_min": [-1.95, -1.62, -1.52, -1.68, -1.9, -2.2],
    }
)

_POINT = Field("point", "Point")
_SIGMA = Field("sigma", "Sigma", 4)
_READINGS = (
    Field("blade_angle", "Blades [deg]", 1),
    Field("opening", "Guide vanes [deg]", 1),
    Field("speed", "n [rpm]", 2),
    Field("discharge", "Q [m3/s]", 5),
    Field("head", "H [m]", 4),
    Field("torque", "T [Nm]", 3),
    Field("water_temperature", "Tw [degC]", 1),
)


def _logs() -> dict[str, bytes]:
    rig = Rig(model_of(CAMPAIGN), head=6.0, seed=1)
    speeds = (145, 160, 175, 190, 205, 225)
    performance = rig.measure(plans.propeller_curves(TURBINE, speeds, _BLADE_ANGLES))
    cavitation = rig.measure(plans.cavitation(TURBINE, SERIES))
    # Runaway is measured at a low head, to spare the rig.
    runaway_plan = plans.runaway(TURBINE, (30, 40, 50, 60, 70, 80), _BLADE_ANGLES)
    runaway = rig.measure(runaway_plan.assign(head=2.0))
    sigma_plan = plans.cavitating_runaway(TURBINE, 65, 20, RUNAWAY_CAVITATION)
    runaway_sigma = rig.measure(sigma_plan.assign(head=2.0))

    performance.loc[57, "torque"] = np.nan  # the torque meter did not answer
    misread(performance, 188, discharge=0.85)  # air in the flow meter

    dialect = Dialect()
    return {
        "performance.csv": dialect.write(
            "Propeller curves", performance, (_POINT, Field("time", "Time"), *_READINGS)
        ),
        "cavitation.csv": dialect.write(
            "Cavitation series, on cam. Sigma is referred to the top of the runner.",
            cavitation,
            (_POINT, Field("series", "Series"), *_READINGS, _SIGMA),
        ),
        "runaway.csv": dialect.write("Runaway", runaway, (_POINT, *_READINGS)),
        "runaway_sigma.csv": dialect.write(
            "Runaway under cavitation", runaway_sigma, (_POINT, *_READINGS, _SIGMA)
        ),
        "cp_min.csv": dialect.write(
            "Least pressure coefficient on the blade",
            _CP_MIN,
            [
                Field("series", "series"),
                *(Field(name, name, 2) for name in ("radius_ratio", "cp_min")),
            ],
        ),
    }


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE)
