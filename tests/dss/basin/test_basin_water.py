"""The flow at each place. 1,000 mm a year on 1 km2 is 1e6 m3 in 31,557,600 s."""

import numpy as np
import pytest

from headpond.dss import InputError

M3S_PER_M_KM2 = 1e6 / 31_557_600


def cut_dem(valley):
    """The river enters at the northern edge, 18 km up, in a valley 8 km wide."""
    return valley.raster("cut.tif", lambda east, north: valley.ground_m(1.25 * east, north), north_m=18_000)


def test_a_depth_of_runoff_on_a_whole_catchment(valley):
    basin = valley.read()
    node = basin.at(12_000)
    area_km2 = 10 * (29_000 - basin.north[node]) / 1000
    # Water crosses the sides at a slant, so a little from above passes below the node.
    assert basin.catchment_km2[node] == pytest.approx(area_km2, rel=0.16)
    assert basin.places.flow_m3s == pytest.approx(3 * basin.catchment_km2 * M3S_PER_M_KM2, rel=1e-4)
    assert not basin.is_incomplete[node]


@pytest.mark.parametrize(("key", "share"), [("runoff", 1.0), ("rainfall", 0.6)])
def test_a_raster_on_another_grid(valley, key, share):
    depths = valley.raster("mm.tif", lambda _, north: np.where(north > 14_500, 2000, 0), cell_m=1000)
    basin = valley.read({f"sites.{key}": depths} | ({"sites.runoff_coefficient": share} if share < 1 else {}))
    high, flow_m3s = basin.at(18_000), basin.places.flow_m3s
    assert flow_m3s[high] == pytest.approx(2 * share * basin.catchment_km2[high] * M3S_PER_M_KM2, rel=1e-4)
    assert flow_m3s[basin.at(2000)] == pytest.approx(2 * share * 145 * M3S_PER_M_KM2, rel=0.03)


@pytest.mark.parametrize(
    ("depths", "words"),
    [
        (lambda _, north: np.where(north > 25_000, 900, np.nan), "blank over most"),
        (lambda _, north: np.where(north > 25_000, -9999, 900), "Set that value as its nodata"),
        (lambda *_: 0, "zero all over"),
    ],
)
def test_a_bad_raster_is_refused(valley, depths, words):
    with pytest.raises(InputError, match=words):
        valley.read({"sites.runoff": valley.raster("mm.tif", depths, cell_m=1000)})


def test_a_raster_with_gaps_or_in_metres_draws_a_warning(valley):
    depths = valley.raster("m.tif", lambda _, north: np.where(north > 25_000, np.nan, 1.2), cell_m=1000)
    basin = valley.read({"sites.runoff": depths})
    assert basin.says("is blank over")
    assert basin.says("Check that it is in mm")


def gauges_at(valley, *places):
    """Each on a node, 150 m off the river."""
    basin = valley.read()
    nodes = [basin.at(north_m) for north_m, _ in places]
    points = [valley.point(basin.north[node], 150) for node in nodes]
    return nodes, [{"point": point, **keys} for point, (_, keys) in zip(points, places, strict=True)]


def test_the_river_has_each_gauges_flow_at_that_gauge(valley):
    nodes, gauges = gauges_at(valley, (4000, {"mean_m3s": 12}), (18_000, {"mean_m3s": 9}))
    basin = valley.read({"sites.gauges": gauges})
    flow_m3s, above = basin.places.flow_m3s, basin.at(23_000)
    assert flow_m3s[nodes] == pytest.approx([12, 9], rel=1e-4)
    assert flow_m3s[above] == pytest.approx(
        9 * basin.catchment_km2[above] / basin.catchment_km2[nodes[1]], rel=1e-3
    )


def test_a_gauges_record_gives_its_mean(valley, tmp_path):
    months = np.datetime64("2001-01") + np.arange(120)
    (tmp_path / "gauge.csv").write_text("month,flow_m3s\n" + "".join(f"{month},7\n" for month in months))
    nodes, gauges = gauges_at(valley, (4000, {"file": str(tmp_path / "gauge.csv")}))
    assert valley.read({"sites.gauges": gauges}).places.flow_m3s[nodes] == pytest.approx([7], rel=2e-3)


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ([(4000, {"mean_m3s": 5}), (18_000, {"mean_m3s": 9})], "Gauge 1 has no more flow"),
        ([(4000, {"mean_m3s": 5}), (4000, {"mean_m3s": 9})], "at one place"),
        ([(4000, {"mean_m3s": 5, "catchment_km2": 2000})], "said to drain 2,000 km2"),
    ],
)
def test_gauges_that_cannot_be_right_are_refused(valley, places, words):
    with pytest.raises(InputError, match=words):
        valley.read({"sites.gauges": gauges_at(valley, *places)[1]})


def test_a_river_that_enters_at_the_edge_is_incomplete_and_never_chosen_in_silence(valley):
    result, chosen = valley.search({"economics.tariff_per_kwh": 0.5}, cut_dem(valley))
    assert len(chosen)
    assert chosen.incomplete.all()
    assert any("runs off the DEM" in warning for warning in result.notes.serious_warnings)
    assert chosen[["edge_lon", "edge_lat"]].iloc[0].tolist() == pytest.approx(valley.point(17_900), abs=2e-3)
    assert f"lowest at {chosen.edge_lon.iloc[0]:.3f}" in " ".join(result.notes.serious_warnings)
    skipping = valley.read({"sites.skip_incomplete": True}, cut_dem(valley))
    assert not skipping.places.takes_dam[np.abs(skipping.east) < 50].any()


def test_it_takes_the_users_inflow(valley):
    inflow = {"point": valley.point(17_950, 200), "mean_m3s": 40, "catchment_km2": 500}
    basin = valley.read({"sites.inflows": [inflow]}, cut_dem(valley))
    node, top = basin.at(3000), basin.at(17_500)
    own_km2 = basin.catchment_km2[node] - 500
    assert own_km2 == pytest.approx(120, rel=0.16)
    assert basin.places.flow_m3s[node] == pytest.approx(40 + 3 * own_km2 * M3S_PER_M_KM2, rel=1e-4)
    assert basin.places.flow_m3s[top] == pytest.approx(40, rel=0.02)
    assert not basin.is_incomplete[[node, top]].any()


def test_an_inflow_with_no_area_is_given_one_at_the_basins_runoff(valley):
    basin = valley.read({"sites.inflows": [{"point": valley.point(17_950), "mean_m3s": 40}]}, cut_dem(valley))
    assert basin.notes.assumptions["sites.inflows.1.catchment_km2"].value == round(40 / 3 / M3S_PER_M_KM2)
    assert basin.places.flow_m3s == pytest.approx(3 * basin.catchment_km2 * M3S_PER_M_KM2, rel=1e-4)


def test_one_rivers_inflow_does_not_complete_its_neighbour(valley):
    def twins_m(east, north):
        return 500 + 0.008 * north + 0.1 * np.minimum(np.abs(east + 1500), np.abs(east - 1500))

    dem = valley.raster("twins.tif", twins_m, north_m=18_000, half_m=2500)
    basin = valley.read({"sites.inflows": [{"point": valley.point(17_950, -1500), "mean_m3s": 40}]}, dem)
    assert basin.places.flow_m3s[basin.at(15_000, -1500)] > 40
    assert not basin.is_incomplete[basin.at(17_000, -1500)]
    assert basin.is_incomplete[basin.east > 0].all()
    assert basin.edge_lon_lat[basin.at(15_000, 1500)] == pytest.approx(valley.point(17_900, 1500), abs=2e-3)
    assert np.isnan(basin.edge_lon_lat[basin.at(17_000, -1500)]).all()


def test_a_gauge_below_an_inflow_does_not_count_it_twice(valley):
    inflows = {"sites.inflows": [{"point": valley.point(17_950), "mean_m3s": 40}]}
    gauges = {"sites.gauges": [{"point": valley.point(3000), "mean_m3s": 50}]}
    basin = valley.read(inflows | gauges, cut_dem(valley))
    assert basin.places.flow_m3s[basin.at(3000)] == pytest.approx(50, rel=0.01)
    with pytest.raises(InputError, match="Give its catchment_km2"):
        valley.read(gauges, cut_dem(valley))


@pytest.mark.parametrize(("north_m", "words"), [(40_000, r"is off dem\.tif"), (15_000, "far from any edge")])
def test_a_misplaced_inflow_is_refused(valley, north_m, words):
    with pytest.raises(InputError, match=words):
        valley.read({"sites.inflows": [{"point": valley.point(north_m), "mean_m3s": 40}]})


@pytest.mark.realdata
def test_a_dem_clipped_to_its_divide_is_whole(valley, shared):
    basin = valley.read(dem=str(shared / "dem" / "pravara_western_ghats_30m_utm43.tif"))
    assert basin.catchment_km2.max() > 276
    assert not basin.is_incomplete.any()
    assert basin.says("1 lake"), "Bhandardara"


@pytest.mark.realdata
def test_the_tama_koshi_takes_its_inflow_from_tibet(valley, shared):
    """Upper Tamakoshi's intake drains 1,745 km2, of which about 150 are in the tile, and has 67.2 m3/s."""
    dem = str(shared / "dem" / "nepal_n27e086_srtm3_wgs84.tif")
    inflows = [{"point": [86.2, 27.999], "mean_m3s": 61.5, "catchment_km2": 1595}]
    for keys, flow_m3s in (({}, 5.7), ({"sites.inflows": inflows}, 67.2)):
        basin = valley.read({"sites.runoff_mm": 1200} | keys, dem)
        places = basin.network.lon_lat(np.arange(len(basin.east)))
        near = np.flatnonzero(np.linalg.norm(places - [86.213, 27.922], axis=1) < 0.01)
        node = near[basin.catchment_km2[near].argmax()]
        assert basin.places.flow_m3s[node] == pytest.approx(flow_m3s, abs=1.5)
        assert keys or basin.is_incomplete[node]
