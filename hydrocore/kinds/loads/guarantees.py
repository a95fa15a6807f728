"""The guarantee on a load."""

from dataclasses import replace

import numpy as np

from hydrocore.analysis.uncertainty import systematic_part
from hydrocore.campaign import Campaign
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.loads import GUARANTEE, LoadGuarantee, is_torque
from hydrocore.kinds.loads.greatest import RUNAWAY, in_condition
from hydrocore.physics.machines import OPERATIONS
from hydrocore.registry import HILL_TESTS
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import rows

_PLACE = ["head_m", "discharge_m3_s", "opening", "blade_angle_deg"]


def judge_load(guarantee: LoadGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    load, tables = guarantee.load, so_far.tables
    kind = replace(GUARANTEE, unit="kN m") if is_torque(load) else GUARANTEE
    description = f"Greatest {load.replace('_', ' ')}{' at runaway' * guarantee.at_runaway}"
    unknown = Judged(kind, description, guarantee.force_kn or guarantee.torque_kn_m or np.nan)

    greatest = rows(tables, "greatest_loads", load=load).set_index("condition")
    tested = set(rows(tables, "model_points", test=list(HILL_TESTS))["mode"]) | set(greatest.index)
    wanted = [RUNAWAY] if guarantee.at_runaway else [each for each in OPERATIONS if each in tested]
    gaps = []
    for condition in wanted or OPERATIONS[:1]:
        how = "at runaway" if condition == RUNAWAY else f"as a {condition}"
        if condition not in greatest.index:
            gaps.append(f"Measure it {how}.")
        elif isinstance(untested := greatest["untested"][condition], str):
            gaps.append(f"{how.capitalize()}, the test does not show {untested}.")
    sizes = greatest["prototype_value"].abs().dropna() / 1000
    if not (known := [each for each in wanted if each in sizes]):
        return replace(unknown, note=" ".join(gaps) or "No point lies within the plant's limits.")

    condition = max(known, key=lambda each: sizes[each])
    achieved, loads = float(f"{sizes[condition]:.7g}"), rows(tables, "loads", load=load)
    top = greatest[greatest.index == condition].iloc[0]
    keys = [key for each in known for key in in_condition(loads, each)["point_key"]]
    of_scale = systematic_part(campaign).of_product(head=1, density=1)
    tested_part = f"The greatest tested is {achieved:.4g} {kind.unit}."
    judged = replace(
        unknown,
        achieved=achieved,
        uncertainty=achieved * float(np.hypot(campaign.uncertainty.load_percent / 100, of_scale)),
        figures={
            **{name: top[name] for name in _PLACE},
            "operation": "turbine" if condition == RUNAWAY else condition,
        },
        note=f"Greatest at {top['head_m']:.4g} m, near {top['point_key']}.",
        gap=" ".join([tested_part, *gaps]) if gaps else None,
        points=keys,
        signals=[(key, load) for key in keys],
    )
    if campaign.prototype.max_head_m is None:
        message = "It is read up to the rated head alone. Give prototype.max_head_m."
        judged = judged.warned(Finding("load_at_rated_head", message))
    is_worse = sizes.get(RUNAWAY, 0.0) > max(achieved, judged.guaranteed)
    if is_worse and judged.verdict != "missed":
        message = (
            f"At runaway it reaches {sizes[RUNAWAY]:.4g} {kind.unit}. If the contract includes "
            "that, add a guarantee with at_runaway = true."
        )
        return judged.warned(Finding("load_at_runaway", message))
    return judged
