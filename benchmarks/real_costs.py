"""The default bill of quantities against real projects that have a waterway. Nothing is fitted to them.

python benchmarks/real_costs.py FOLDER

The folder holds project_costs.csv and waterways.csv. What they lack is assumed alike for all: a weir 10 m
high and 60 m long, or a crest twice the height; one headrace tunnel; a shaft as long as the head to a cavern,
or else a penstock 1.5 times as long; and a seasonal river whose mean is two thirds of the design flow.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from headpond.dss import load_study, run

SEASONS = np.array([0.3, 0.3, 0.3, 0.3, 0.5, 1.2, 2.4, 2.6, 2.0, 1.1, 0.6, 0.4])
STUDY = """
site.curve = "curve.csv"
inflow.file = "inflow.csv"
synthetic.records = 0
design.ratios = [1]
economics = { currency = "USD", price_year = 2025, tariff_per_kwh = 0.07, draws = 100 }
"""


def modelled(project: pd.Series, folder: Path) -> dict[str, float]:
    given = project.dropna()
    height_m = given.get("dam_height_m", 10.0)
    flow_m3s = given.get("flow_m3s", project.mw * 1000 / (9.81 * 0.88 * project.head_m))
    months = np.datetime64("2001-01") + np.arange(60)
    flows = "".join(
        f"{month},{share * flow_m3s / 1.5}\n"
        for month, share in zip(months, np.tile(SEASONS, 5), strict=True)
    )
    (folder / "inflow.csv").write_text(f"month,flow_m3s\n{flows}")
    (folder / "curve.csv").write_text(f"level_m,area_km2\n1000,0\n{1000 + height_m},0.2\n")
    (folder / "study.toml").write_text(STUDY)
    is_sunk = given.get("underground") == 1
    keys = {
        "site.crest_length_m": given.get("dam_length_m", max(60.0, 2 * height_m)),
        "design.heights_m": [height_m],
        "design.installed_mw": [project.mw],
        "plant.tailwater_m": 1000 + height_m - project.head_m,
        "waterway.tunnel_length_m": 1000 * project.tunnel_km,
        "waterway.shaft_length_m": project.head_m * is_sunk,
        "waterway.penstock_length_m": 1.5 * project.head_m * (not is_sunk),
    }
    result = run(load_study(folder / "study.toml", keys))
    tunnel = result.layout.conduits.set_index("kind").reindex(["tunnel"]).iloc[0]
    return {
        "model_musd": result.best.cost / 1e6,
        "diameter_m": tunnel.diameter_m,
        "velocity_m_s": tunnel.velocity_m_s,
    }


def compare(folder: Path) -> pd.DataFrame:
    projects = pd.read_csv(folder / "project_costs.csv", index_col="name").dropna(subset="tunnel_km")
    with TemporaryDirectory() as scratch:
        table = projects.apply(lambda project: pd.Series(modelled(project, Path(scratch))), axis=1)
    built = pd.read_csv(folder / "waterways.csv", index_col="name")
    return table.assign(
        reported_musd=projects.cost_musd_2025,
        ratio=table.model_musd / projects.cost_musd_2025,
        built_m_s=built.flow_m3s / (np.pi * built.tunnel_diameter_m**2 / 4),
    )


if __name__ == "__main__":
    found = compare(Path(sys.argv[1]))
    print(found.round(2).to_string())
    print(
        f"Median {found.ratio.median():.2f}; {found.ratio.between(0.5, 2).sum()} of {len(found)} within a "
        "factor of two"
    )
