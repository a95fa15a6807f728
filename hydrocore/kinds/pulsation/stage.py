"""From each sensor's figures in Pa and Hz to shares of the head, and on to the prototype."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills
from hydrocore.analysis.point_details import PointDetails
from hydrocore.campaign import Campaign
from hydrocore.kinds.pulsation import CAVEAT
from hydrocore.kinds.pulsation.tables import PULSATION, PulsationFacts
from hydrocore.physics.operating_point import hydraulic_power
from hydrocore.physics.pulsation import machine_line, of_mains, pressure_scale, rotation_hz
from hydrocore.results import Finding, Results, json_numbers
from hydrocore.schema.frames import conform

_SIGNAL = ["point_key", "sensor"]
_OF_A_LINE = ["frequency_ratio", "frequency_hz", "amplitude", "line", "prototype_frequency_hz"]
_FAINTEST = 1e-5  # of ρE, peak to peak; the quietest machine is a hundred times louder
_USUAL_ROPE = 0.3


def convert_pulsation(campaign: Campaign, so_far: Results) -> Results:
    """The tables `pulsation`, `pulsation_lines` and `pulsation_spectra`, for accepted points."""
    details = so_far.find(PointDetails)
    if not details or "signals" not in details:
        return Results()
    points = _points(so_far)
    signals = _with_faults(details["signals"].merge(points, on="point_key"))
    if signals.empty:
        return Results()
    sound = signals.loc[signals["fault"].isna(), [*_SIGNAL, "point", "scale_pa", "rotation_hz"]]
    spectra = details["spectra"].merge(sound, on=_SIGNAL)
    spectra["frequency_ratio"] = spectra["frequency_hz"] / spectra["rotation_hz"]
    spectra["amplitude"] = spectra["amplitude_pa"] / spectra["scale_pa"]
    lines = _named_lines(spectra[spectra["is_line"]], points, campaign)
    table = _table(signals, lines, campaign.machine.runner_blades)
    share = next(log.peak_to_peak_share for log in campaign.logs if log.pulsation)
    facts: PulsationFacts = {
        "peak_to_peak_share": share,
        "status": "unchecked",
        "greatest": json_numbers(table.groupby("sensor", sort=False)["peak_to_peak"].max()),
    }
    tables = {"pulsation": table, "pulsation_lines": lines, "pulsation_spectra": spectra}
    return Results(
        {name: conform(name, frame) for name, frame in tables.items()},
        tuple(_assumptions(campaign, share, table)),
        PULSATION.facts(facts),
    )


def _points(so_far: Results) -> pd.DataFrame:
    """What the signals need of each point. Head, discharge and power are the prototype's."""
    model, prototype = so_far.tables["model_points"], so_far.tables["prototype_points"]
    water = ["density_kg_m3", "gravity_m_s2"]
    power = prototype["power_w"].copy()
    unknown = power.isna() & (prototype["mode"] == "turbine")
    if unknown.any() and (hills := so_far.find(Hills)):
        own = prototype[unknown]
        hydraulic = hydraulic_power(*(own[name] for name in (*water, "discharge_m3_s", "head_m")))
        power[unknown] = hydraulic * hills.prototype.efficiency(own["n11"], own["q11"])
    return model[["point_key", "point", "test", "operation", "sigma"]].assign(
        head_m=prototype["head_m"],
        discharge_m3_s=prototype["discharge_m3_s"],
        power_w=power,
        scale_pa=pressure_scale(*(model[name] for name in (*water, "head_m"))),
        prototype_scale_pa=pressure_scale(*(prototype[name] for name in (*water, "head_m"))),
        rotation_hz=rotation_hz(model["speed_rpm"]),
        prototype_rotation_hz=rotation_hz(prototype["speed_rpm"]),
    )


def _with_faults(signals: pd.DataFrame) -> pd.DataFrame:
    """A sensor that is shut off still has noise of its own, which only the head shows as faint."""
    is_faint = signals["peak_to_peak_pa"] < _FAINTEST * signals["scale_pa"]
    signals.loc[is_faint, "fault"] = f"it swings by less than {100 * _FAINTEST:g} % of the head"
    signals.loc[is_faint, ["peak_to_peak_pa", "rms_pa", "clipped_share"]] = np.nan
    return signals


def _named_lines(lines: pd.DataFrame, points: pd.DataFrame, campaign: Campaign) -> pd.DataFrame:
    machine = campaign.machine
    lines = lines.merge(points[["point_key", "operation", "prototype_rotation_hz"]], on="point_key")
    lines["signal"] = lines.groupby(_SIGNAL, sort=False).ngroup()
    lines = lines.sort_values(["signal", "amplitude"], ascending=[True, False], kind="stable")
    by_signal = lines.groupby("signal")
    is_hum = [found for _, own in by_signal["frequency_hz"] for found in of_mains(own)]
    has_rope = (lines["operation"] == "turbine") & (machine.type != "pelton")
    causes = (
        machine_line(ratio, machine.runner_blades, machine.guide_vanes, rope)
        for ratio, rope in zip(lines["frequency_ratio"], has_rope, strict=True)
    )
    names = [
        " or ".join(filter(None, (cause, "mains" * hum))) or "other"
        for cause, hum in zip(causes, is_hum, strict=True)
    ]
    lines = lines.assign(rank=by_signal.cumcount() + 1, line=names, is_hum=np.array(is_hum, bool))
    converted = lines["frequency_ratio"] * lines["prototype_rotation_hz"]
    return lines.assign(prototype_frequency_hz=converted.mask(lines["line"] == "mains"))


def _table(signals: pd.DataFrame, lines: pd.DataFrame, blades: int | None) -> pd.DataFrame:
    hum = lines.assign(hum=lines["amplitude"] ** 2 / 2 * lines["is_hum"])
    hum["hum"] = hum.groupby("signal")["hum"].transform("sum") ** 0.5
    strongest = hum.loc[hum["rank"] == 1, [*_SIGNAL, *_OF_A_LINE, "hum"]]
    table = signals.merge(strongest, on=_SIGNAL, how="left")
    peak_to_peak, rms = (
        table[f"{name}_pa"] / table["scale_pa"] for name in ("peak_to_peak", "rms")
    )
    # A window may be too short to show any line. Hum says nothing of what it has to hold.
    own = table["frequency_hz"].mask(table["line"] == "mains")
    periods = table["duration_s"] * own.fillna(_USUAL_ROPE * table["rotation_hz"])
    return table.assign(
        peak_to_peak=peak_to_peak,
        rms=rms,
        prototype_peak_to_peak_pa=peak_to_peak * table["prototype_scale_pa"],
        periods=periods.where(table["fault"].isna()),
        rate_ratio=table["rate_hz"] / ((blades or 1) * table["rotation_hz"]),
        mains_share=(table["hum"].fillna(0.0) / rms).clip(upper=1),
        flags="",
    )


def _assumptions(campaign: Campaign, share: float, table: pd.DataFrame) -> Iterator[Finding]:
    notes = {
        "unchecked_pulsation_band": f"Peak to peak is the band that holds {100 * share:g} % of the "
        "samples. This is unchecked against the text of IEC 60193; peak_to_peak_share under "
        "[[logs]] changes it.",
        "pulsation_similarity": "Pulsation is converted at equal Strouhal and Euler numbers. "
        f"{CAVEAT} {sigma_of_test(table['sigma'])}",
    }
    if campaign.machine.runner_blades is None:
        notes["blades_not_given"] = (
            "Without machine.runner_blades, blade passing is not named, and the sampling rate is "
            "held against the runner's frequency alone."
        )
    return (Finding(code, note, "assumption") for code, note in notes.items())


def sigma_of_test(sigma: "pd.Series[float]") -> str:
    if not sigma.count():
        return "The σ of the test was not logged."
    ends = dict.fromkeys(f"{end:.3g}" for end in (sigma.min(), sigma.max()))
    return f"The test was at σ {' to '.join(ends)}."
