"""Brazil's cascades against their observed output: python benchmarks/brazil.py FOLDER [CASCADE ...].

FOLDER holds the plants, curves, tailwaters, uses and natural flows of ONS's NEWAVE deck, and the weekly
output that WRI collected; docs/validation.md describes them. Nothing is fitted to that output.
"""

import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import tomli_w

from headpond.dss import cascade

CASCADES = ("Grande", "Paranapanema", "Iguacu", "SaoFrancisco")
FIRST, LAST = "2006-01", "2016-12"
FEWEST_WEEKS = 500


@cache
def table(folder, name):
    return pd.read_csv(Path(folder) / f"{name}.csv")


def plant_keys(folder, plant, out):
    """The tables of one plant. Outages take from its capacity, and its head loss raises its tailwater."""
    curve, uses, tailwater = (
        table(folder, name).query(f"id == {plant.id}")
        for name in ("curves", "evaporation_and_use", "tailwater")
    )
    curve = curve.drop_duplicates("level_m", keep="last")
    bed_m = min(plant.tailwater_mean_m, curve.level_m.min() - 1)
    rows = np.vstack([[bed_m, 0, 0], curve[["level_m", "area_km2", "volume_hm3"]]])
    pd.DataFrame(rows, columns=["level_m", "area_km2", "volume_mcm"]).to_csv(
        out / f"{plant.id}.csv", index=False
    )
    flows = table(folder, "natural_flow_m3s")[["month", str(plant.id)]]
    flows.set_axis(["month", "flow"], axis=1).to_csv(out / f"{plant.id}_flow.csv", index=False)

    full_m = plant.level_max_m
    if plant.regulation != "M":
        full_m = np.interp(plant.volume_ref_hm3, curve.volume_hm3, curve.level_m)
    full_m = min(full_m, curve.level_m.max())
    # The rating with the pool below at its lowest. The cascade adds the backwater.
    below_m = tailwater.downstream_level_m.fillna(0)
    rating = tailwater[below_m == below_m.min()]
    levels_m = np.maximum.accumulate(rating.tailwater_m) + plant.head_loss_m
    tail = {"tailwater_m": plant.tailwater_mean_m + plant.head_loss_m}
    if len(rating) > 1:
        tail = {"tailwater_rating": np.column_stack([rating.outflow_m3s, levels_m]).tolist()}
    availability = (1 - plant.forced_outage_pct / 100) * (1 - plant.planned_outage_pct / 100)
    return {
        "site": {"curve": f"{plant.id}.csv"},
        "inflow": {"file": f"{plant.id}_flow.csv", "unit": "m3/s"},
        "reservoir": {
            "lowest_level_m": float(min(plant.level_min_m, full_m) if plant.regulation == "M" else full_m),
            "evaporation_mm": uses.net_evaporation_mm.clip(lower=0).tolist(),
            "rain_mm": (-uses.net_evaporation_mm).clip(lower=0).tolist(),
            "withdrawal_m3s": uses.withdrawal_m3s.clip(lower=0).tolist(),
            "environmental_flow_m3s": uses.bypass_m3s.tolist(),
        },
        "plant": {"efficiency": plant.efficiency, **tail},
        "design": {"heights_m": [float(full_m - bed_m)], "installed_mw": [plant.installed_mw * availability]},
    }


def write_cascade(folder, plants, out, reliability=1.0):
    """A cascade file of some rows of plants.csv, which are named by their ids."""
    keys = {"inflows": "natural", "design": {"ratios": [1], "reliability": reliability}, "plants": {}}
    for plant in plants.itertuples():
        link = {"downstream": str(int(plant.downstream_id))} if plant.downstream_id in set(plants.id) else {}
        keys["plants"][str(plant.id)] = link | plant_keys(folder, plant, out)
    (out / "cascade.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    return out / "cascade.toml"


def plants_of(folder, name):
    plants = table(folder, "plants")
    return plants[plants.cascade == name]


def against_observed(folder, operation):
    """Mean MW in 2006 to 2016, by plant, for those with enough observed weeks."""
    months = operation[operation.month.between(FIRST, LAST)]
    hours = 24 * pd.period_range(FIRST, LAST, freq="M").days_in_month.to_numpy().sum()
    plants = table(folder, "plants").astype({"id": str}).set_index("id")
    both = pd.DataFrame({"model_mw": 1000 * months.groupby("plant").energy_gwh.sum() / hours})
    both = both.join(plants[["name", "observed_mean_mw", "observed_weeks"]]).query(
        f"observed_weeks >= {FEWEST_WEEKS}"
    )
    return both.assign(error=both.model_mw / both.observed_mean_mw - 1)


def check(folder, name):
    with TemporaryDirectory() as out:
        result = cascade(write_cascade(folder, plants_of(folder, name), Path(out)))
    return result, against_observed(folder, result.operation)


if __name__ == "__main__":
    folder, compared = sys.argv[1], []
    for name in sys.argv[2:] or CASCADES:
        result, plants = check(folder, name)
        compared.append(plants)
        gain, period = result.joint_gain, result.critical_period
        print(
            f"{name}: {len(plants)} plants observed, total "
            f"{plants.model_mw.sum() / plants.observed_mean_mw.sum() - 1:+.1%}, median "
            f"{plants.error.abs().median():.1%}, worst {plants.error.abs().max():.1%}; firm "
            f"{result.rule_p2_mw:,.0f} MW by rule, {result.p2_mw:,.0f} at the optimum, "
            f"{gain.alone_p2_mw:,.0f} by owners alone, {gain.natural_p2_mw:,.0f} each by itself; critical "
            f"{period.first} to {period.last}"
        )
    errors = pd.concat(compared).error.abs()
    print(
        f"{len(errors)} plants: median error {errors.median():.1%}, {(errors <= 0.2).mean():.0%} within 20%"
    )
