"""Brazil's storage plants with no dam above them, each run alone: python benchmarks/brazil_alone.py FOLDER.

Each step adds one input to those before it, to show why a bare run makes more than was observed.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from brazil import FEWEST_WEEKS, FIRST, LAST, against_observed, plant_keys, table

from headpond.dss import run
from headpond.dss.study.load import study_from_keys

USUAL_STORAGE = 0.65
"""Of the live storage. Brazil's planning models take a plant's mean head there."""


def steps_of(plant):
    """The keys that each step still leaves out, or gives a plain value."""
    last_first = {
        "with the bypassed flow": {},
        "with withdrawals": {"reservoir.environmental_flow_m3s": 0},
        "with outages": {"reservoir.withdrawal_m3s": 0},
        "bare": {"design.installed_mw": [plant.installed_mw]},
    }
    overrides, steps = {}, {}
    for step, keys in last_first.items():
        overrides = steps[step] = overrides | keys
    return dict(reversed(steps.items()))


def errors_of(folder, plant, out):
    keys = plant_keys(folder, plant, out) | {"synthetic": {"records": 0}}
    keys["design"] |= {"ratios": [1], "reliability": 1.0}
    errors = {}
    for step, overrides in steps_of(plant).items():
        months = run(study_from_keys(keys, out / "study.toml", overrides)).operation.assign(
            plant=str(plant.id)
        )
        errors[step] = against_observed(folder, months).error.iloc[0]
    curve = table(folder, "curves").query(f"id == {plant.id}")
    usual_mcm = plant.volume_min_hm3 + USUAL_STORAGE * (plant.volume_max_hm3 - plant.volume_min_hm3)
    usual_head_m = np.interp(usual_mcm, curve.volume_hm3, curve.level_m) - plant.tailwater_mean_m
    months = months[months.month.between(FIRST, LAST)]
    our_head_m = np.average(months.level_m, weights=months.turbine_mcm) - plant.tailwater_mean_m
    errors["at the planners' usual head"] = (1 + errors[step]) * usual_head_m / our_head_m - 1
    return errors | {"spilt": months.spill_mcm.sum() / months.inflow_mcm.sum()}


if __name__ == "__main__":
    folder = sys.argv[1]
    plants = table(folder, "plants")
    plants = plants[~plants.id.isin(plants.downstream_id)].query(
        f"regulation == 'M' and observed_weeks >= {FEWEST_WEEKS}"
    )
    with TemporaryDirectory() as out:
        errors = pd.DataFrame(
            {plant.name: errors_of(folder, plant, Path(out)) for plant in plants.itertuples()}
        ).T
    print(errors.round(2).to_string())
    steps = errors.drop(columns="spilt")
    summary = {
        "median": steps.median(),
        "median size": steps.abs().median(),
        "within 20%": (steps.abs() <= 0.2).mean(),
    }
    print(pd.DataFrame(summary).round(3))
    print(
        "Rank correlation of the last error with spill: "
        f"{steps.iloc[:, -1].corr(errors.spilt, 'spearman'):.2f}"
    )
