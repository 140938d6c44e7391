"""Whole runs on real terrain, rainfall and gauges."""

import pytest

from headpond.dss import load_study, run
from headpond.dss.examples import write_example
from headpond.dss.inputs.hydro import hydro_inputs
from headpond.dss.inputs.read import read_inputs
from headpond.dss.notes import Notes
from headpond.models.designs.cache import DesignCache
from headpond.models.designs.rules import RuleResult
from headpond.models.designs.sizing import Design
from headpond.models.designs.trials import try_on_unseen_years
from headpond.models.operation.rule_fitting import fit_rule_curve
from headpond.models.operation.rules import Rule

pytestmark = pytest.mark.realdata

# From a separate implementation of the same model: height, ratio, P2 in MW, and the standard rule's and
# the optimum's GWh.
MAGOD = [
    (107, 1, 90.05, 788.6, 798.5),
    (97, 1, 89.76, 792.9, 805.6),
    (87, 1, 74.86, 743.7, 797.0),
    (87, 3, 51.82, 802.6, 815.2),
    (87, 6, 33.07, 808.2, 816.7),
    (82, 3, 48.47, 796.7, 816.9),
    (82, 6, 32.06, 809.9, 818.3),
    (77, 3, 42.52, 763.4, 813.6),
    (77, 6, 30.23, 807.7, 819.4),
    (72, 9, 21.13, 808.4, 820.8),
    (70, 12, 15.71, 804.2, 820.5),
    (67, 24, 6.08, 728.8, 787.3),
]


@pytest.fixture(scope="module")
def magod(shared, tmp_path_factory):
    inflow = {
        "rainfall": str(shared / "rainfall/imd_coastal_karnataka_1901_2017.csv"),
        "runoff_coefficient": 0.16,
        "catchment_km2": 2080,
        "first": "1901-06",
        "last": "1991-05",
    }
    study = load_study(write_example("magod-paper", tmp_path_factory.mktemp("magod")), {"inflow": inflow})
    return DesignCache(hydro_inputs(study, read_inputs(study), Notes()))


@pytest.mark.parametrize(("height_m", "ratio", "p2_mw", "standard_gwh", "optimum_gwh"), MAGOD)
def test_magod_on_the_real_rainfall(magod, height_m, ratio, p2_mw, standard_gwh, optimum_gwh):
    sized, optimum = magod.size(Design(height_m, ratio)), magod.optimise(Design(height_m, ratio))
    ours = sized.target_mw.min(), sized.standard.annual_energy_gwh, optimum.operation.annual_energy_gwh
    assert ours == pytest.approx((p2_mw, standard_gwh, optimum_gwh), rel=0.001)  # as the README claims

    assert magod.run_rule(Design(height_m, ratio), "fitted").performance.annual_reliability >= 0.9
    # These shares of the optimum are for a curve fitted to the record alone.
    hydro = magod.hydro
    rule = fit_rule_curve(
        sized.scheme, Rule(sized.target_mw), optimum.operation, hydro.reliability, hydro.goal
    )
    fitted = RuleResult.by_month("fitted", rule.run(sized.scheme))
    assert fitted.performance.annual_reliability >= 0.9
    if height_m >= 77:
        least = 0.98 if height_m >= 82 and ratio in (3, 6) else 0.955
        assert fitted.energy_gwh >= least * optimum.operation.annual_energy_gwh


@pytest.mark.parametrize(("height_m", "ratio"), [row[:2] for row in MAGOD])
def test_at_magod_the_fitted_rule_is_as_reliable_on_unseen_years(magod, height_m, ratio):
    design = Design(height_m, ratio)
    _, reliability = try_on_unseen_years(magod.hydro, magod.size(design), magod.run_rule(design, "fitted"))
    assert reliability >= magod.run_rule(design, "standard").performance.annual_reliability - 0.03


@pytest.mark.parametrize("name", ["forecast", "sdp"])
def test_at_magod_so_are_the_adaptive_rules_where_the_record_misleads_most(magod, name):
    design = Design(77, 3)
    assert try_on_unseen_years(magod.hydro, magod.size(design), magod.run_rule(design, name))[1] >= 0.87


PRAVARA = """
[site]
dem = '{data}/dem/pravara_western_ghats_30m_utm43.tif'
dam = [73.85491, 19.55944]
[inflow]
rainfall = '{data}/rainfall/imd_subdivision_monthly_1901_2017.csv'
station = "Konkan & Goa"
runoff_coefficient = 0.6
first = "1992-06"
"""
TUJUNGA = """
[site]
dem = '{data}/dem/bigtujunga_30m_utm11.tif'
dam = [-118.14646, 34.30846]
[inflow]
file = '{data}/flow/usgs_11094000_tujunga_daily_cfs.csv'
"""


@pytest.mark.parametrize(
    ("text", "volumes_mcm", "mean_mcm"),
    [
        (PRAVARA, {669: 148.2, 689: 305.2, 709: 602.0}, 2.988 * 276 * 0.6),
        (TUJUNGA, {888: 6.6, 928: 27.4}, 10.769),
    ],
    ids=["Pravara", "Big Tujunga"],
)
def test_a_dem_and_a_record_are_enough(shared, tmp_path, text, volumes_mcm, mean_mcm):
    path = tmp_path / "study.toml"
    path.write_text(text.format(data=shared))
    bare = run(path)
    assert 6 <= bare.designs.height_m[bare.designs.height_m <= 160].nunique() <= 10
    assert bare.river.mean_annual_mcm == pytest.approx(mean_mcm, rel=0.05)
    assert bare.best.cost > 0
    assert bare.appraisal is None

    heights_m = [level_m - bare.site.bed_level_m for level_m in volumes_mcm]
    changes = {"economics.tariff_per_kwh": 0.1, "design.heights_m": heights_m, "design.ratios": [3]}
    priced = run(load_study(path, changes))
    storages = priced.designs.groupby("level_m").storage_mcm.first()
    assert storages.tolist() == pytest.approx(list(volumes_mcm.values()), rel=0.1)
    assert priced.appraisal.bc_ratio == priced.best.bc_ratio > 0
