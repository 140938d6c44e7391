"""What drowns, and the GeoPackage. At 40 m the pool is a triangle 400 m wide at the dam and 800 m long."""

import geopandas
import numpy as np
import pytest
import shapely

from headpond.gis.geopackage import write_pool
from headpond.models.errors import InputError


def cover(land, tmp_path, far=40):
    """Trees for the first 400 m upstream, which is three quarters of the pool, and `far` beyond."""
    codes, transform = land.lay_out(
        lambda up, across: np.where(up < 400, 10, far), crs="EPSG:3857", cell=(4, 5)
    )
    return str(land.write(tmp_path / "cover.tif", codes.astype("uint8"), transform, "EPSG:3857", nodata=0))


def test_raster_classes_add_up_to_the_pool(land, tmp_path):
    levels = land.survey(land.dem(), (15, 40), landcover=cover(land, tmp_path), legend="worldcover").levels
    assert levels.landcover_km2[1] == pytest.approx({"Tree cover": 0.12, "Cropland": 0.04}, rel=0.02)
    assert [sum(row.values()) for row in levels.landcover_km2] == pytest.approx(
        list(levels.area_km2), rel=1e-9
    )


@pytest.mark.parametrize(
    ("far", "name", "warning"), [(0, "Unmapped", "blank under 2"), (77, "Class 77", "codes 77")]
)
def test_gaps_in_the_map_or_legend_are_kept_and_named(land, tmp_path, far, name, warning):
    result = land.survey(land.dem(), landcover=cover(land, tmp_path, far), legend="worldcover")
    assert result.levels.landcover_km2[0][name] == pytest.approx(0.04, rel=0.02)
    assert any(warning in text for text in result.warnings)
    assert result.notes.assumptions[f"site.classes.{name}.biomass_t_per_ha"].value > 0


def test_own_legend_merges_codes_and_the_study_overrules_it(land, tmp_path):
    (tmp_path / "legend.csv").write_text("code,class,biomass_t_per_ha\n10,Bush,4\n40,Bush,4\n")
    site = {"landcover": cover(land, tmp_path), "legend": str(tmp_path / "legend.csv")}
    result = land.survey(land.dem(), **site)
    assert result.levels.landcover_km2[0] == pytest.approx({"Bush": 0.16}, rel=0.02)
    assert result.notes.assumptions["site.classes.Bush.biomass_t_per_ha"].value == 4
    with pytest.raises(InputError, match='Did you mean "Bush"'):
        land.survey(land.dem(), classes={"bsh": {"value_per_ha": 1}}, **site)


def test_polygons_as_land_cover(land):
    halves = [shapely.box(-900, -900, 0, 900), shapely.box(0, -900, 900, 900)]
    path = land.vectors("use.gpkg", halves, 5070, kind=["forest", "paddy"], owner=["a", "b"])
    with pytest.raises(InputError, match=r"landcover_field.*kind, owner"):
        land.survey(land.dem(), landcover=path)
    row = land.survey(land.dem(), landcover=path, landcover_field="kind").levels.landcover_km2[0]
    assert row == pytest.approx({"forest": 0.08, "paddy": 0.08}, rel=0.02)


def test_land_cover_of_somewhere_else_is_refused(land):
    path = land.vectors("far.gpkg", [shapely.box(9000, 9000, 9900, 9900)], kind=["forest"])
    with pytest.raises(InputError, match="does not cover the pool"):
        land.survey(land.dem(), landcover=path)


def test_villages_roads_parks_and_population(land, tmp_path):
    villages = shapely.points([(0, 100), (50, 500), (0, -100), (400, 100)])
    density, transform = land.lay_out(lambda up, across: 0 * up + 5, cell=(100, 100))
    layers = {
        "villages": {"file": land.vectors("v.shp", villages, pop=[100, 20, 7, 3]), "people_field": "pop"},
        "roads": {"file": land.vectors("r.gpkg", [shapely.LineString([(-5000, 400), (5000, 400)])], 3857)},
        "ward": {
            "file": land.vectors("p.geojson", [shapely.box(0, -5000, 5000, 5000)], n=[50_000]),
            "people_field": "n",
        },
        "grid": {"file": str(land.write(tmp_path / "people.tif", density, transform, "EPSG:32613"))},
    }
    levels = land.survey(land.dem(), (15, 40), layers=layers).levels
    expected = {
        "villages_count": 2,
        "villages_people": 120,
        "roads_km": 0.2,
        "ward_km2": 0.08,
        "ward_people": 80,
        "grid_people": 80,
    }
    assert levels.flooded[1] == pytest.approx(expected, rel=0.03)
    assert (levels.flooded[0]["villages_count"], levels.flooded[0]["roads_km"]) == (1, 0)
    assert levels.people[1] == pytest.approx(280, rel=0.03)


@pytest.mark.parametrize(
    "layout", [{}, {"crs": "EPSG:4326", "cell": (1e-4, 1e-4), "south_up": True}], ids=str
)
def test_geopackage_lies_where_the_pool_does(land, tmp_path, layout):
    result = land.survey(land.dem(**layout), (20, 40))
    path = tmp_path / "pool.gpkg"
    write_pool(result.layers, {20: 3, 40: 3}, path)
    assert set(geopandas.list_layers(path).name) == {"shorelines", "axis", "saddles", "catchment"}
    shores, axes, catchment = (
        geopandas.read_file(path, layer=n).to_crs(land.local) for n in ("shorelines", "axis", "catchment")
    )
    assert list(shores.height_m) == [40, 20]
    assert shores.is_valid.all()
    assert shores.geometry[0].hausdorff_distance(shapely.Polygon([(-200, 0), (200, 0), (0, 800)])) < 20
    assert shores.area[0] == pytest.approx(160_000, rel=0.02)
    assert axes.geometry[0].hausdorff_distance(shapely.LineString([(-215, 0), (215, 0)])) < 10
    assert catchment.area[0] / 1e6 == pytest.approx(result.site.catchment_km2, rel=0.001)
    assert catchment.geometry[0].contains(shapely.Point(0, 500))
