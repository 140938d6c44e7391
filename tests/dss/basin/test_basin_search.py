"""Whole searches of the made-up valley."""

import numpy as np
import pytest
import rasterio
import shapely

from headpond.dss import InputError
from headpond.dss.basin import search
from headpond.dss.inputs.basin import read
from headpond.dss.jobs.sites import sites
from headpond.models.basin import screening


def assert_runs_agree(rows):
    assert rows.run_energy_gwh.to_numpy() == pytest.approx(rows.energy_gwh.to_numpy(), rel=0.15)
    assert rows.run_cost.to_numpy() == pytest.approx(rows.cost.to_numpy(), rel=0.25)


def test_it_finds_the_gorge_and_the_waterfall(valley):
    _, chosen = valley.search({"sites.runs": 2, "sites.longest_waterway_km": 2})
    assert len(chosen) == 2
    gorge, fall = (row for _, row in chosen.sort_values("dam_m").iterrows())
    assert abs(gorge.dam_m - 8000) <= 500
    assert gorge.height_m == 60
    assert fall.powerhouse_m <= 20_000 < 20_200 <= fall.dam_m
    assert fall.gross_head_m == pytest.approx(
        fall.height_m + 200 + 0.008 * (fall.dam_m - fall.powerhouse_m), abs=1
    )
    # rho g Q H, less friction and the machines' losses.
    assert 0.8 < fall.installed_mw / (9.81e-3 * fall.design_flow_m3s * fall.gross_head_m) < 0.92
    assert_runs_agree(chosen)


def test_a_false_step_in_a_gorge_gives_no_head(valley):
    def blocked_m(east, north):
        """The radar sees the gorge's walls, 70 m above its bed."""
        ground_m = valley.ground_m(east, north, waterfall_m=0)
        return np.where(np.abs(north - 8000) <= 100, np.maximum(ground_m, 634), ground_m)

    keys = {"sites.heights_m": [10], "economics.tariff_per_kwh": 1.0, "sites.longest_waterway_km": 3}
    result, chosen = valley.search(keys, valley.raster("blocked.tif", blocked_m))
    assert len(chosen)
    true_head_m = chosen.height_m + 0.008 * (chosen.dam_m - chosen.powerhouse_m)
    assert (chosen.gross_head_m <= true_head_m + 1).all()
    assert result.sites.gross_head_m.max() <= 10 + 0.008 * 3000


def test_no_waterway_has_over_a_tenth_of_its_head_in_doubt(valley, monkeypatch):
    def stepped_m(east, north):
        """A hollow 8 m deep, from 12 to 13 km, which may or may not be real."""
        ground_m = valley.ground_m(east, north, waterfall_m=0)
        return np.where(np.abs(north - 11_900) <= 100, np.maximum(ground_m, 604), ground_m)

    def spy(places, *others):
        seen.extend([places, *screening.screen(places, *others)])
        return seen[1:]

    seen = []
    monkeypatch.setattr(search, "screen", spy)
    valley.search({"economics.tariff_per_kwh": 2.0}, valley.raster("stepped.tif", stepped_m))
    places, schemes, _ = seen
    diverted = schemes[schemes.dam != schemes.powerhouse]
    step_share = (places.rivers.level_m - places.bed_m)[diverted.dam] / diverted.gross_head_m
    assert 0.05 < step_share.max() <= 0.1


def test_limits_on_the_set(valley):
    villagers = {"sites.people": valley.raster("people.tif", lambda *_: 25, cell_m=500)}
    free = valley.search(villagers)[0].chosen
    for key, figure in (("budget", "cost"), ("max_area_km2", "area_km2"), ("max_people", "people")):
        most = 0.7 * getattr(free, figure)
        held = valley.search(villagers | {f"sites.{key}": most})[0].chosen
        assert 0 < getattr(held, figure) <= most
        assert 0 < held.npv < free.npv


def test_a_target_takes_schemes_that_do_not_pay_and_an_impossible_one_is_refused(valley):
    cheap = {"economics.tariff_per_kwh": 0.07}
    free = valley.search(cheap)[0].chosen
    result, chosen = valley.search(cheap | {"sites.energy_target_gwh": free.energy_gwh + 40})
    assert result.chosen.energy_gwh >= free.energy_gwh + 40
    assert result.chosen.npv < free.npv
    assert (chosen.bc_ratio < 1).any()
    with pytest.raises(InputError, match="Lower the target"):
        valley.search({"sites.energy_target_gwh": 5000})


def test_net_energy_gives_up_money_for_energy(valley):
    by_npv, (result, chosen) = valley.search()[0].chosen, valley.search({"sites.objective": "net_energy"})
    assert result.chosen.net_energy_gwh > by_npv.net_energy_gwh
    assert result.chosen.npv < by_npv.npv
    assert (chosen.bc_ratio >= 1).all()
    assert result.supply_curve.net_energy_gwh.is_monotonic_increasing


@pytest.mark.parametrize("step", ["M", "D"])
def test_a_record_gives_the_seasons_but_not_the_amount(valley, tmp_path, step):
    """Three months bring 3.4 times the mean flow, and nine bring 0.2 of it."""
    dates = np.arange("2001-01", "2011-01", dtype=f"datetime64[{step}]")
    is_wet = np.isin(dates.astype("datetime64[M]").astype(int) % 12, [6, 7, 8])
    flows = np.where(is_wet, 3400, 200) * np.random.default_rng(1).lognormal(0, 0.05, len(dates))
    rows = "".join(f"{date},{flow:.1f}\n" for date, flow in zip(dates, flows, strict=True))
    (tmp_path / "flow.csv").write_text(f"date,flow_m3s\n{rows}")
    keys = {"inflow.file": str(tmp_path / "flow.csv"), "sites.heights_m": [10], "sites.runs": 1}
    result, chosen = valley.search(keys | {"economics.tariff_per_kwh": 0.3})
    weir = chosen.iloc[0]
    assert weir.mean_flow_m3s == pytest.approx(3 * weir.catchment_km2 / 31.5576, rel=1e-3)
    # Full for a quarter of the year, and at a tenth for the rest, once a tenth is left in the river.
    assert weir.energy_gwh / (8.766 * weir.installed_mw) == pytest.approx(0.25 + 0.75 * 0.1, abs=0.04)
    assert not any("No record gives the seasons" in warning for warning in result.warnings)
    assert_runs_agree(chosen.head(1))


def test_the_full_run_agrees_with_every_map_and_price_given(valley):
    keys = {
        "sites.roads": valley.features("road.gpkg", shapely.LineString([(30_000, 0), (30_000, 30_000)])),
        "sites.grid": valley.features("grid.gpkg", shapely.Point(0, -40_000)),
        "sites.people": valley.raster("people.tif", lambda *_: 250, cell_m=500),
        "costs.resettlement_per_person": 10_000,
        "costs.land_per_ha": 50_000,
        "costs.factor": 0.7,
        "reservoir.evaporation_mm": 1500,
        "reservoir.environmental_flow_share": 0.2,
        "economics.tariff_per_kwh": 0.4,
        "sites.runs": 2,
    }
    _, chosen = valley.search(keys)
    assert len(chosen) >= 2
    assert_runs_agree(chosen.head(2))


def test_too_large_a_dem_is_refused_before_it_is_read(tmp_path, monkeypatch):
    transform, path = rasterio.Affine(30, 0, 300_000, 0, -30, 3_300_000), tmp_path / "huge.tif"
    with rasterio.open(
        path, "w", "GTiff", 9000, 9000, 1, "EPSG:32645", transform, "int16", tiled=True, sparse_ok=True
    ):
        pass
    monkeypatch.setattr(read.Dem, "read", lambda *_: pytest.fail("the heights were read"))
    with pytest.raises(InputError, match=r"81 million cells.*Split it into sub-basins"):
        sites(path, runoff_mm=1000, tariff=0.1)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sites.least_catchment_km2": 5000}, "Lower it, or use a larger DEM"),
        ({"sites.least_mw": 5000}, "No scheme fits"),
        ({"sites.max_people": 10}, "need people"),
        ({"sites.runoff_mm": 500, "sites.runoff": "mm.tif"}, "not runoff_mm and runoff"),
        ({"design.heights_m": [50]}, r"Use sites\.heights_m"),
        ({"plant.head_m": 100}, "cannot hold for every site"),
        ({"costs.items.tunnel.quantity": 900}, "cannot hold for every site"),
        ({"sites.protected": "none.gpkg"}, "does not exist"),
    ],
)
def test_refusals(valley, keys, words):
    with pytest.raises(InputError, match=words):
        valley.search(keys)
