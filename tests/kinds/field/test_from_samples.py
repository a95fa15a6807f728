"""Points on site from samples, with their random uncertainty."""

import numpy as np
import pandas as pd
import pytest

from hydrocore import compute
from tests.campaigns import write_campaign

COUNT = 400
UNITS = {
    "inlet_pressure": "bar",
    "outlet_pressure": "bar",
    "inlet_temperature": "degC",
    "outlet_temperature": "degC",
    "index_pressure": "Pa",
    "power": "MW",
}


def test_the_random_part_is_that_of_the_temperature_difference_or_of_the_index_pressure(tmp_path):
    """The river warms by 40 mK in each point, which is no scatter. This test has no model."""
    noise = np.random.RandomState(1).normal(size=(3, 2 * COUNT))
    river = 10 + 1e-4 * np.arange(2 * COUNT)
    log = pd.DataFrame(
        {
            "point": np.repeat(["heat", "index"], COUNT),
            "inlet_pressure": 51.0,
            "outlet_pressure": 1.0,
            "inlet_temperature": river,
            "outlet_temperature": river + 0.087416 + 0.01 * noise[0],
            "index_pressure": 1e4 * (1 + 0.04 * noise[1]),
            "power": 100 * (1 + 0.01 * noise[2]),
        }
    )
    log.loc[COUNT:, ["inlet_temperature", "outlet_temperature"]] = np.nan
    columns = {name: {"column": name, "unit": unit} for name, unit in UNITS.items()}
    entry = {"path": "site.txt", "test": "field", "layout": "samples", "sample_rate_hz": 1.0}
    entry["columns"] = columns | {"point": "point"}
    field = {"absolute_pressures": True, "uncertainty_percent": 0.5}
    folder = write_campaign(tmp_path, logs=[entry], field=field)
    log.to_csv(folder / "site.txt", index=False)

    table = compute(folder).tables["field_points"]

    assert table["method"].tolist() == ["thermodynamic", "index"]
    assert table["efficiency"].tolist() == pytest.approx([0.9, 0.9], abs=0.004)
    deviations = np.array([4185.7 * 0.01 / 4995.5, 0.9 * np.hypot(0.04 / 2, 0.01)])
    random = 1.96 * deviations / COUNT**0.5
    assert table["random_uncertainty"].tolist() == pytest.approx(random, rel=0.1)
    assert table["uncertainty"].tolist() == pytest.approx(np.hypot(0.0045, random), rel=0.03)
