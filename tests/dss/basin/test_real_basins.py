"""Searches of real terrain, against the plants that were built there and against full runs."""

import runpy
from pathlib import Path

import pandas as pd
import pytest

from headpond.dss import sites

pytestmark = pytest.mark.realdata

NEPAL = "nepal_n27e086_srtm3_wgs84.tif"


@pytest.fixture(scope="module")
def score(shared):
    script = runpy.run_path(Path(__file__).parents[3] / "benchmarks/sites_vs_licences.py")
    plants = pd.read_csv(shared / "schemes" / "nepal_n27e086_plants.csv")
    assert (plants.mw >= 20).sum() == 12
    return lambda search: script["score"](shared / "dem" / NEPAL, plants, 0.09, search)


def test_whole_catchments_give_nepals_large_plants_better_than_chance(score):
    row = score("complete")
    assert row["found"] >= 8
    assert row["river_share"] <= 0.15
    assert row["p_as_large"] < 0.05


def test_the_default_search_gives_them_too_but_adds_reservoirs(score):
    """Those drown a further tenth of the river, so only the bypassed length is within 15%."""
    row = score("default")
    assert row["found"] >= 8
    assert row["bypassed_share"] <= 0.15


@pytest.mark.parametrize(
    ("dem", "runoff_mm", "tariff"),
    [
        (NEPAL, 1200, 0.08),
        ("srilanka_highlands_srtm3_wgs84.tif", 1200, 0.1),
        ("bigtujunga_30m_utm11.tif", 600, 0.25),
    ],
)
def test_the_ten_best_agree_with_their_full_runs(shared, dem, runoff_mm, tariff):
    result = sites(shared / "dem" / dem, {"sites.runs": 10}, runoff_mm=runoff_mm, tariff=tariff, jobs=1)
    best = result.sites.head(10)
    assert len(best) == 10
    # As the README claims.
    assert best.run_energy_gwh.to_numpy() == pytest.approx(best.energy_gwh.to_numpy(), rel=0.06)
    assert best.run_cost.to_numpy() == pytest.approx(best.cost.to_numpy(), rel=0.2)
    assert not any("differs from the screening" in warning for warning in result.warnings)


def test_with_its_inflow_the_best_site_is_at_upper_tamakoshi(shared):
    """As built, its intake is near 86.213, 27.922."""
    inflows = [{"point": [86.2, 27.999], "mean_m3s": 61.5, "catchment_km2": 1595}]
    keys = {"sites.inflows": inflows, "sites.surveys": 0}
    first = sites(shared / "dem" / NEPAL, keys, runoff_mm=1200, tariff=0.08).sites.iloc[0]
    assert [first.lon, first.lat] == pytest.approx([86.213, 27.922], abs=0.03)
