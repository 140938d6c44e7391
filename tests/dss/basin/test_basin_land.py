"""The user's maps.

Above the gorge the valley is a V, so a pool h deep covers h^2 / (0.008 x 0.1) m2. Water crosses the sides at
45 degrees, so (h / 0.1)^2 of that drains below the dam, and is not counted.
"""

import re

import numpy as np
import pytest
import shapely

from headpond.dss import InputError, load_study, run

HIGH = 1
"""The column of the 60 m dam, whose pool is 7.5 km long and covers 4.14 km2."""


def test_pools_on_a_fine_dem_and_a_coarse_one(valley):
    fine = valley.raster("fine.tif", valley.ground_m, cell_m=5, half_m=1500, north_m=19_000)
    for basin in (valley.read(), valley.read({"sites.least_catchment_km2": 5}, fine)):
        node = basin.at(10_000)
        assert basin.places.area_km2[node, HIGH] == pytest.approx(4.14, rel=0.06)
        assert basin.places.storage_mcm[node, HIGH] == pytest.approx(82.8, rel=0.07)


def test_no_pool_enters_a_protected_area_beside_the_river(valley):
    # Its lowest corner stands at 500 + 0.008 x 12,000 + 0.1 x 300 = 626 m.
    basin = valley.read(
        {"sites.protected": valley.features("park.gpkg", shapely.box(290, 11_990, 900, 13_000))}
    )
    takes_dam = basin.places.takes_dam
    assert takes_dam[basin.at(10_000)].tolist() == [True, False]
    assert takes_dam[basin.at(7500), HIGH]
    assert takes_dam[basin.at(14_000), HIGH]


@pytest.mark.parametrize(
    ("role", "shape"),
    [
        ("protected", shapely.box(-500, 19_500, 500, 20_500)),
        ("keep_free", shapely.LineString([(250, 19_500), (250, 20_500)])),
        ("existing", shapely.LineString([(0, 20_500), (0, 19_500)])),
    ],
)
def test_no_scheme_uses_a_closed_waterfall(valley, role, shape):
    result, chosen = valley.search({f"sites.{role}": valley.features("closed.geojson", shape)})
    assert len(chosen)
    pool_ends_m = chosen.dam_m + chosen.height_m / 0.008
    assert ((pool_ends_m < 19_700) | (chosen.powerhouse_m >= 20_400)).all()
    assert (result.basin.connectivity < 100) == (role == "existing")


def test_an_existing_plant_as_a_point_cuts_the_river(valley):
    basin = valley.read({"sites.existing": valley.features("plant.gpkg", shapely.Point(200, 15_000))})
    [node] = basin.existing
    assert 15_000 <= basin.north[node] <= 15_600
    assert basin.places.takes_dam[basin.at(10_000)].tolist() == [True, False]


def test_a_map_of_somewhere_else_draws_a_serious_warning(valley):
    far = valley.features("far.gpkg", shapely.box(200_000, 0, 201_000, 1000), population=[5])
    for role in ("protected", "keep_free", "existing", "people", "roads", "grid"):
        assert any(
            "far.gpkg" in text for text in valley.read({f"sites.{role}": far}).notes.serious_warnings
        ), role


@pytest.mark.parametrize("form", ["points", "polygon", "raster"])
def test_people_under_a_pool(valley, form):
    """Two villages, of which one is drowned; or 100 people to a km2."""
    if form == "points":
        villages = shapely.Point(100, 11_000), shapely.Point(2000, 11_000)
        path, expected = valley.features("people.gpkg", *villages, population=[414, 7000]), 414
    elif form == "polygon":
        path, expected = (
            valley.features("people.gpkg", shapely.box(-5000, 0, 5000, 20_000), pop=[20_000]),
            414,
        )
    else:
        path, expected = valley.raster("people.tif", lambda *_: 25, cell_m=500), 414
    keys = {"sites.people": path, "costs.resettlement_per_person": 1000, "costs.land_per_ha": 0}
    basin = valley.read(keys | {"design.max_people": 400})
    node = basin.at(10_000)
    assert basin.places.people[node, HIGH] == pytest.approx(expected, rel=0.07)
    assert basin.places.land_cost[node, HIGH] == pytest.approx(1000 * expected, rel=0.07)
    assert not basin.places.takes_dam[node, HIGH]


def test_land_cover_sets_the_price_of_land_and_the_biomass_lost(valley):
    cover = valley.raster("cover.tif", lambda east, _: np.where(east > 0, 10, 60), cell_m=20, dtype="uint8")
    halves = valley.features(
        "cover.gpkg",
        shapely.box(10, -99, 7000, 31_000),
        shapely.box(-7000, -99, 10, 31_000),
        use=["wood", "rock"],
    )
    wood, rock = {"biomass_t_per_ha": 10, "value_per_ha": 3000}, {"biomass_t_per_ha": 0, "value_per_ha": 1000}
    biomass = {"biomass.energy_kwh_per_t": 4000, "biomass.conversion_efficiency": 0.25}
    for keys in (
        {"sites.landcover": cover, "sites.classes": {"Class 10": wood, "Class 60": rock}},
        {
            "sites.landcover": halves,
            "sites.landcover_field": "use",
            "sites.classes": {"wood": wood, "rock": rock},
        },
    ):
        basin = valley.read(keys | biomass)
        places, node = basin.places, basin.at(10_000)
        # The river's own cells, 75 ha, lie in the rock.
        wood_ha = (100 * places.area_km2[node, HIGH] - 75) / 2
        assert places.land_cost[node, HIGH] == pytest.approx(3000 * wood_ha + 1000 * (wood_ha + 75), rel=0.01)
        assert places.biomass_loss_gwh[node, HIGH] == pytest.approx(wood_ha * 10 * 1000 / 1e6, rel=0.01)


def test_distances_to_a_road_and_to_a_substation(valley):
    road = valley.features("road.gpkg", shapely.LineString([(3000, 0), (3000, 30_000)]))
    basin = valley.read(
        {"sites.roads": road, "sites.grid": valley.features("grid.gpkg", shapely.Point(0, -10_000))}
    )
    node = basin.at(10_000)
    assert basin.places.road_km[node] == pytest.approx(1.3 * 3, rel=0.01)
    assert basin.places.line_km[node] == pytest.approx(1.3 * (10 + basin.north[node] / 1000), rel=0.01)


def test_a_lake_in_the_dem_is_left_alone_unless_the_user_says(valley):
    def dammed_m(east, north):
        ground_m = valley.ground_m(east, north)
        return np.where(north >= 8000, np.maximum(ground_m, 620), ground_m)

    dem = valley.raster("lake.tif", dammed_m)
    left, used = valley.read(dem=dem), valley.read({"sites.use_lakes": True}, dem)
    on_lake = (np.abs(left.east) < 700) & (left.north > 8100) & (left.north < 14_900)
    assert left.says("1 lake")
    assert not left.places.takes_dam[on_lake].any()
    assert not left.places.takes_dam[left.at(6000), HIGH] or left.places.level_m(left.at(6000), HIGH) < 620
    assert used.places.takes_dam[on_lake].any()
    assert used.says("may raise or drown an existing dam")


def test_a_negative_count_of_people_is_refused(valley):
    with pytest.raises(InputError, match="as its nodata"):
        valley.read({"sites.people": valley.raster("people.tif", lambda *_: -99, cell_m=1000)})


def test_a_site_just_below_a_lake_stops_the_reader(valley):
    def dammed_m(east, north):
        """A reservoir 2 km above the waterfall."""
        ground_m = valley.ground_m(east, north)
        return np.where((north >= 22_000) & (north < 28_000), np.maximum(ground_m, 910), ground_m)

    dem = valley.raster("lake.tif", dammed_m)
    result, chosen = valley.search(dem=dem)
    assert chosen.below_lake.tolist() == (chosen.dam_m > 17_000).tolist()
    assert set(chosen.below_lake) == {True, False}
    assert any("A lake lies just above site" in warning for warning in result.notes.serious_warnings)
    assert not valley.read({"sites.use_lakes": True}, dem).is_below_lake.any()


def test_the_reader_is_told_which_maps_were_not_given(valley):
    keys = {
        "sites.grid": valley.features("grid.gpkg", shapely.Point(0, -10_000)),
        "sites.people": valley.raster("people.tif", lambda *_: 1, cell_m=500),
        "costs.items.roads.cost": 2e6,
        "costs.items.line.cost": 3e6,
    }
    told = " ".join(valley.search()[0].warnings)
    assert "no protected areas, existing plants or homes" in told
    assert "same road and line" in told
    assert "synthetic" not in told
    result, chosen = valley.search(keys)
    assert "no protected areas or existing plants," in " ".join(result.warnings)
    assert "same road, which" in " ".join(result.warnings)
    assert chosen.road_and_line_cost.to_numpy() == pytest.approx(1.25 * 5e6), "with the owner's costs"


def test_a_reservoir_on_free_land_is_named_with_the_price_that_undoes_it(valley, tmp_path):
    keys = {"sites.longest_waterway_km": 0}
    result, _ = valley.search(keys)
    [warning] = (warning for warning in result.warnings if "Site 1 floods" in warning)
    per_ha = float(re.search(r"([\d,]+) USD a hectare", warning)[1].replace(",", ""))
    for name, text in result.files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    for factor, verdict in ((0.6, "build"), (1.4, "do_not_build")):
        study = load_study(tmp_path / "site_01.toml", {"costs.land_per_ha": factor * per_ha})
        assert run(study).verdict == verdict
    priced, _ = valley.search(keys | {"costs.land_per_ha": 1000})
    assert not any("at no cost" in warning for warning in priced.warnings)
