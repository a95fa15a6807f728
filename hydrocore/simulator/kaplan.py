"""A Kaplan turbine, logged as a German laboratory would: pressures, friction, decimal commas."""

import numpy as np
import pandas as pd

from hydrocore.campaign import parse_campaign
from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, campaign_of, model_of
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Blades, Hill, Runaway, Turbine
from hydrocore.simulator.rig import Rig, misread
from hydrocore.simulator.site import PowerStation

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


CAMPAIGN = campaign_of("kaplan")

SERIES = {"27 m": (122.1, 1.35), "23 m": (132.3, 1.65), "19 m": (145.6, 1.75)}
SITE_LOSS_RATIO = 0.7  # the full-size machine's losses over the model's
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
_ON_SITE = (
    Field("point", "Messpunkt"),
    Field("blade_angle", "Laufrad [°]", 1),
    Field("opening", "Leitapparat [°]", 1),
    Field("inlet_pressure", "Druck Spirale [kPa]", 2, scale=1e-3),
    Field("outlet_pressure", "Druck Saugrohr [kPa]", 2, scale=1e-3),
    Field("power", "Klemmenleistung [MW]", 3, scale=1e-6),
    Field("index_pressure", "Winter-Kennedy [mbar]", 2, scale=1e-2),
    Field("discharge", "Durchfluss [m3/s]", 2),
    Field("water_temperature", "Wasser [°C]", 1),
)
_DIALECT = Dialect(";", ",", "\r\n", "cp1252", missing="---", date_format="%Y-%m-%d %H:%M")


def _on_site() -> pd.DataFrame:
    """At the rated head: on cam with the discharge measured, and then three sweeps without."""
    station = PowerStation(
        parse_campaign(CAMPAIGN, "kaplan", "kaplan"), TURBINE, SITE_LOSS_RATIO, 7
    )
    n11 = station.n11(23.0)
    on_cam = np.linspace(0.7, 1.7, 6)
    angles = np.repeat([10.0, 16.0, 22.0], 5)
    swept = TURBINE.cam_q11(n11, angles) * np.tile([0.94, 0.97, 1.0, 1.03, 1.06], 3)
    readings = station.measure(
        23.0, np.concatenate([on_cam, swept]), [*TURBINE.cam_blade_angle(n11, on_cam), *angles]
    )
    readings.loc[len(on_cam) :, "discharge"] = np.nan
    return readings.assign(point=[f"A{number + 1}" for number in readings.index])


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
        "anlage.csv": _DIALECT.write("Messung in der Anlage", _on_site(), _ON_SITE),
    }


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE)
