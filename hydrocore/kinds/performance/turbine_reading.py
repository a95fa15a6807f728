"""A turbine's point at a guaranteed head and load, or why the test has none."""

import numpy as np

from hydrocore.analysis.at_head import AtHead
from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import MEGAWATT
from hydrocore.declarations.section import PowerAt
from hydrocore.kinds.performance import EfficiencyGuarantee
from hydrocore.kinds.performance.reading import BEYOND_GENERATOR, Reading, speed_on_edge
from hydrocore.physics.uncertainty import Uncertainties

NO_HILL = "There is no hill chart. Measure performance points around the guaranteed one."
LIMITS = {
    "power_peak": "the peak of power",
    "max_opening": "the greatest opening",
    "max_discharge": "the greatest discharge",
    "generator_table": "the end of the generator's table",
    "measured_region": "the edge of the measured region",
}


def read_turbine(
    guarantee: EfficiencyGuarantee, place: PowerAt, hills: Hills, cut: AtHead, rig: Uncertainties
) -> Reading:
    power = MEGAWATT * (guarantee.power_mw or np.nan)
    if guarantee.discharge_m3_s is not None:
        q11 = cut.at_discharge(guarantee.discharge_m3_s)
    else:
        cut, q11 = cut.for_power(power, place)
    if not np.isnan(q11):
        return read_at(hills, cut, q11, place)
    covered, (top, limit) = range_of(cut, place), cut.greatest(place)
    if guarantee.discharge_m3_s is not None:
        wanted = float(guarantee.discharge_m3_s / cut.plant.discharge(1.0, cut.head))
        top = float(cut.stretches[-1][-1]) if cut.stretches else np.nan
        is_limited = cut.limit_at(top) == "max_opening"
        excess, band = wanted / top - 1, rig.at_given_head()["discharge"]
    else:
        wanted = q11_for_power(cut, power, place, hills)
        is_limited = limit in ("max_opening", "power_peak")
        excess, band = power / float(cut.power(top, place)) - 1, rig.at_given_head()["power"]
    if is_limited and excess > band:
        note = f"The machine cannot reach this load. {covered}"
        return Reading(
            note=note, points=read_at(hills, cut, top, place).points, is_out_of_reach=True
        )
    if is_limited and excess > 0:
        close = "The load is past that, by less than its uncertainty."
        return Reading(note=f"{covered} {close} {measure_at(cut, top)}")
    return Reading(note=f"{covered} {measure_at(cut, wanted)}")


def read_at(hills: Hills, cut: AtHead, q11: float, place: PowerAt) -> Reading:
    figures = {name: float(value) for name, value in cut.columns(q11, place).items()}
    names = ("n11_ratio", "q11_ratio", "step_up_below", "step_up_above")
    figures |= {name: float(cut.hill.value(name, cut.n11, q11)) for name in names}
    on_model = figures["n11"] / figures["n11_ratio"], q11 / figures["q11_ratio"]
    figures |= {"model_n11": on_model[0], "model_q11": on_model[1]}
    figures["fit_error"] = hills.error_at(*on_model)
    note = BEYOND_GENERATOR if np.isnan(figures["efficiency"]) else None
    if_short = speed_on_edge(figures["speed_rpm"]) if cut.is_speed_on_edge(q11) else None
    return Reading(figures, note, hills.keys_near(*on_model), if_short=if_short)


def q11_for_power(cut: AtHead, power: float, place: PowerAt, hills: Hills) -> float:
    """A guide for a further test: at the efficiency of the nearest covered load."""
    q11 = np.concatenate([[], *cut.stretches])
    powers = cut.power(q11, place)
    if np.isfinite(powers).any():
        nearest = np.nanargmin(np.abs(powers - power))
        return float(q11[nearest] * power / powers[nearest])
    hydraulic = cut.plant.hydraulic_power(cut.plant.discharge(1.0, cut.head), cut.head)
    return float(power / hydraulic / hills.prototype.best.efficiency)


def measure_at(cut: AtHead, q11: float) -> str:
    return f"Measure points around n11 {cut.n11:.3g} and Q11 {q11:.3g}."


def range_of(cut: AtHead, place: PowerAt) -> str:
    """What is covered at this head, for one who asked for something else."""
    if not cut.stretches:
        highest, lowest = cut.plant.head(cut.hill.n11_range)
        return (
            f"Nothing within the machine's limits is measured at {cut.head:g} m. The hill "
            f"chart lies between {lowest:.4g} and {highest:.4g} m."
        )
    spans = []
    for q11 in cut.stretches:
        power, discharge = cut.power(q11, place) / MEGAWATT, cut.plant.discharge(q11, cut.head)
        if np.isfinite(power).any():
            spans.append(
                f"{np.nanmin(power):.4g} to {np.nanmax(power):.4g} MW "
                f"({discharge[0]:.4g} to {discharge[-1]:.4g} m³/s)"
            )
    if not spans:
        return BEYOND_GENERATOR
    limit = LIMITS[cut.greatest(place)[1]]
    return f"At {cut.head:g} m the test covers {' and '.join(spans)}, up to {limit}."
