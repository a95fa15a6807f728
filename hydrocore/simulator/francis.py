"""A Francis turbine, stepped up by component, with raw samples of performance and of pulsation."""

from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, campaign_of, model_of
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Hill, Runaway, Turbine
from hydrocore.simulator.pulsation import Pulsation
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

CAMPAIGN = campaign_of("francis")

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
_PULSATION = (
    Field("point", "No"),
    Field("cone_signal", "Cone (mV)", 0),
    Field("vaneless", "Vaneless (kPa)", 1, scale=1e-3),
    Field("speed", "Speed (rpm)", 1),
    Field("discharge", "Flow (l/s)", 1, scale=1e3),
    Field("head", "Head (m)", 3),
)
_CALIBRATION = (Field("reading", "reading (mV)", 1), Field("reference", "reference (kPa)", 1))
PULSATION = Pulsation(blades=13, rope_ratio=0.31, rope_q11=0.53, rope=0.021, blade_passing=0.008)
_CONE_KPA_PER_MV = 0.05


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

    loads = rig.measure(plans.hill(TURBINE, [69.3], (12, 14, 16, 18, 21, 24, 27)))
    waves = PULSATION.record(loads, rig, samples=2304, rate_hz=600)
    waves["cone_signal"] = waves["cone"] / 1e3 / _CONE_KPA_PER_MV
    before, after = (
        rig.calibrate(range(0, 50, 5), gain=_CONE_KPA_PER_MV * drift) for drift in (1, 1.002)
    )

    tabs = Dialect(separator="\t")
    return {
        "hill.txt": tabs.write("Hill chart", hill, (*_READINGS, _EFFICIENCY)),
        "sigma.txt": tabs.write("Cavitation series", cavitation, (*_READINGS, *_SERIES)),
        "runaway.txt": tabs.write("Runaway", runaway, _READINGS),
        "rated_head_samples.csv": Dialect().write("Raw samples at 2 Hz", samples, _SAMPLES),
        "pulsation.csv": Dialect().write("Pressure pulsation at 600 Hz", waves, _PULSATION),
        "cone_before.csv": Dialect().write("Cone sensor, before the test", before, _CALIBRATION),
        "cone_after.csv": Dialect().write("Cone sensor, after the test", after, _CALIBRATION),
    }


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE)
