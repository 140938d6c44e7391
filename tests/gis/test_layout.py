"""The powerhouse and the way to it, on terrain whose best layout is known, and on two real schemes."""

import runpy
from pathlib import Path

import numpy as np
import pyogrio
import pytest

from headpond.dss import InputError, Store, load_study, run, sweep

BED_M = 500
STUDY = """
inflow.file = "inflow.csv"
synthetic.records = 0
design = { heights_m = [10], ratios = [1], flow_multiples = [1] }
economics = { currency = "USD", tariff_per_kwh = 0.08, draws = 100 }
"""


def v_valley(side):
    return lambda up, across: BED_M + 0.05 * up + side * np.abs(across)


def two_valleys(up, across):
    """A second river runs 2 km to the east, 300 m lower, beyond a ridge."""
    return BED_M + 0.02 * up + np.minimum(0.6 * np.abs(across), 0.6 * np.abs(across - 2000) - 300)


def waterfall(up, across):
    """A nearly level river that falls 200 m between 1,000 and 1,400 m below the dam."""
    return BED_M + 0.002 * up - 200 * np.clip((-up - 1000) / 400, 0, 1) + 0.6 * np.abs(across)


@pytest.fixture
def study_at(tmp_path):
    months = np.datetime64("2001-01") + np.arange(36)
    (tmp_path / "inflow.csv").write_text("month,flow_m3s\n" + "".join(f"{month},20\n" for month in months))
    (tmp_path / "study.toml").write_text(STUDY)

    def study(dem, dam, powerhouse, keys=None):
        site = {"site.dem": dem, "site.dam": dam} | ({"site.powerhouse": powerhouse} if powerhouse else {})
        return load_study(tmp_path / "study.toml", site | (keys or {}))

    return study


@pytest.fixture
def study_on(land, study_at):
    def study(shape, powerhouse, keys=None):
        place = powerhouse if powerhouse in ("auto", None) else land.lon_lat(*powerhouse)
        return study_at(land.dem(shape, cell=(30, 30), reach_m=4500), land.dam, place, keys)

    return study


def lengths_m(result):
    return result.layout.conduits.set_index("kind").length_m.to_dict()


def test_a_tunnel_crosses_the_ridge_to_another_river(study_on):
    result = run(study_on(two_valleys, (0, 2000), {"waterway.underground": False}))
    assert result.best.gross_head_m == pytest.approx(310, abs=8)
    # The hillside is level with the intake 500 m short of the river.
    assert lengths_m(result) == pytest.approx({"tunnel": 1500, "penstock": np.hypot(500, 300)}, abs=45)
    assert result.layout.bypassed_km is None
    assert any("on another river" in warning for warning in result.warnings)
    grade_m = result.long_section.grade_level_m
    assert (grade_m > result.long_section.conduit_level_m).all()
    assert grade_m.iloc[0] == result.best.level_m
    assert grade_m.iloc[-1] - result.layout.tailwater_m == pytest.approx(result.best.rated_head_m)


def test_a_cavern_lies_under_the_hill_at_the_foot_of_a_shaft(study_on):
    result = run(study_on(two_valleys, (0, 2000), {"waterway.underground": True}))
    found = lengths_m(result)
    assert found["shaft"] == pytest.approx(300 - 1500 / 200, abs=8)
    assert found["tunnel"] + found["tailrace"] == pytest.approx(2000, abs=45)
    section = result.long_section
    assert (section.conduit_level_m <= section.ground_level_m).all()
    assert section.grade_level_m.iloc[-1] == pytest.approx(result.layout.tailwater_m)


def test_gentle_hillsides_take_a_canal_below_a_weir_and_a_tunnel_below_a_dam(study_on):
    result = run(study_on(v_valley(0.3), (-3000, 0)))
    found = lengths_m(result)
    # The contour leaves the river at 1 in 6, so it is about 500 m from the powerhouse.
    assert found.keys() == {"canal", "penstock"}
    assert found["canal"] == pytest.approx(3000, rel=0.06)
    assert found["penstock"] == pytest.approx(np.hypot(510, 155), rel=0.08)
    assert result.layout.bypassed_km == pytest.approx(3, abs=0.1)
    assert "tunnel" in lengths_m(run(study_on(v_valley(0.3), (-3000, 0), {"design.heights_m": [30]})))


def test_steep_hillsides_take_no_canal(study_on):
    assert "tunnel" in lengths_m(run(study_on(v_valley(0.8), (-3000, 0))))
    with pytest.raises(InputError, match="no way to the powerhouse"):
        run(study_on(v_valley(0.8), (-3000, 0), {"waterway.headrace": "canal"}))


def test_auto_goes_to_the_foot_of_the_waterfall_and_no_further(study_on):
    result = run(study_on(waterfall, "auto"))
    assert 0 in set(result.designs.waterway_km)
    assert result.designs.waterway_km.max() > 4
    assert result.designs.rule_energy_gwh.max() > result.best.rule_energy_gwh
    assert result.layout.bypassed_km == pytest.approx(1.4, abs=0.1)
    assert result.best.gross_head_m == pytest.approx(213, abs=3)


def test_auto_gives_the_dams_foot_the_figures_that_it_has_alone(study_on):
    """It bypasses no reach, so it leaves no flow in one."""
    foot = run(study_on(waterfall, "auto")).designs.query("waterway_km == 0").iloc[0]
    alone = run(study_on(waterfall, None)).best
    assert (foot.rule_energy_gwh, foot.npv) == pytest.approx((alone.rule_energy_gwh, alone.npv))


def test_where_nothing_pays_auto_still_leads_with_the_waterfall(study_on):
    result = run(study_on(waterfall, "auto", {"economics.tariff_per_kwh": 0.005}))
    assert result.verdict == "do_not_build"
    assert result.layout.bypassed_km == pytest.approx(1.4, abs=0.1)
    assert "km of waterway" in result.verdict_reasons[1]


def test_the_users_rates_choose_the_layout(study_on):
    assert not run(study_on(two_valleys, (0, 2000))).layout.underground
    assert run(study_on(two_valleys, (0, 2000), {"costs.items.penstock.rate": 60_000})).layout.underground


def test_a_powerhouse_on_a_lake_is_warned_of(study_on):
    result = run(study_on(lambda up, across: np.maximum(v_valley(0.3)(up, across), 390), (-4000, 0)))
    assert any("on a lake" in warning for warning in result.warnings)


def test_auto_keeps_a_level_rivers_powerhouse_at_the_dam(study_on):
    result = run(study_on(lambda up, across: BED_M + 0.0005 * up + 0.3 * np.abs(across), "auto"))
    assert list(result.designs.waterway_km) == [0]
    assert any("hardly falls" in warning for warning in result.warnings)


def test_the_studys_own_tailwater_comes_before_the_terrains(study_on):
    assert run(study_on(two_valleys, (0, 2000), {"plant.tailwater_m": 210})).layout.tailwater_m == 210


@pytest.mark.parametrize(
    ("powerhouse", "keys", "words"),
    [
        ((2000, 0), {}, "above the dam's bed"),
        ((-9000, 0), {}, "is off dem.tif"),
        ("auto", {"plant.tailwater_m": 300}, "compares places"),
        ("auto", {"costs.other": 1e6}, "costs.other is the same"),
    ],
)
def test_a_powerhouse_that_cannot_be_is_refused(study_on, powerhouse, keys, words):
    with pytest.raises(InputError, match=words):
        run(study_on(v_valley(0.3), powerhouse, keys))


def test_the_layout_is_saved_drawn_and_repeated(study_on, tmp_path):
    result = run(study_on(two_valleys, (0, 2000)))
    result.save(tmp_path / "out")
    lines = pyogrio.read_dataframe(tmp_path / "out/pool.gpkg", layer="waterway")
    assert lines.length.sum() == pytest.approx(2000, abs=45)
    [point] = pyogrio.read_dataframe(tmp_path / "out/pool.gpkg", layer="powerhouse").to_crs(4326).geometry
    assert (point.x, point.y) == pytest.approx(
        (result.best.powerhouse_lon, result.best.powerhouse_lat), abs=1e-5
    )
    assert "Hydraulic grade line" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    repeated = Store(tmp_path / "out/runs.sqlite").repeat(1)
    assert repeated.long_section.equals(result.long_section)
    assert repeated.bill.equals(result.bill)


def test_a_sweep_sizes_the_waterway_for_each_tariff(study_on, tmp_path):
    study = study_on(waterfall, "auto")
    result = sweep(study, {"economics.tariff_per_kwh": [0.08, 0.3]}, jobs=1, store=tmp_path / "runs.sqlite")
    cheap, dear = result.scenarios.headrace_diameter_m
    assert cheap == pytest.approx(run(study).best.headrace_diameter_m)
    assert dear > 1.1 * cheap


@pytest.mark.realdata
def test_upper_kotmale(shared, study_at):
    """The flow is assumed. It sets the diameters, and neither of these figures."""
    dem = shared / "dem/srilanka_highlands_srtm3_wgs84.tif"
    best = run(study_at(dem, (80.6581, 6.9467), (80.65798, 7.04328), {"design.heights_m": [35.5]})).best
    assert best.gross_head_m == pytest.approx(491, rel=0.08)
    assert best.waterway_km == pytest.approx(12.9, rel=0.25)


@pytest.mark.realdata
def test_solu_khola_falls_to_the_dudh_koshi(shared, study_at):
    """The intake is where the Solu enters the licence's box. The powerhouse's place in it is assumed."""
    result = run(
        study_at(shared / "dem/nepal_n27e086_srtm3_wgs84.tif", (86.62667, 27.41417), (86.68167, 27.37667))
    )
    assert result.site.catchment_km2 == pytest.approx(454, rel=0.01)
    assert result.layout.bypassed_km is None
    assert result.best.gross_head_m == pytest.approx(613, rel=0.08)
    assert result.long_section.lon.between(86.62639, 86.6875).all()
    assert result.long_section.lat.between(27.36472, 27.42083).all()


@pytest.mark.realdata
def test_fourteen_real_projects_cost_about_what_the_bill_says(shared):
    compare = runpy.run_path(Path(__file__).parents[2] / "benchmarks/real_costs.py")["compare"]
    ratio = compare(shared / "schemes").ratio
    assert len(ratio) == 14
    assert 0.7 <= ratio.median() <= 1.4
    assert ratio.between(0.5, 2).sum() >= 12  # as the README claims
