"""The four economics papers, through the examples and the study file."""

import importlib.util
import tomllib
from pathlib import Path

import numpy as np
import pytest

from headpond.dss.inputs.economics.assumptions import read_economics
from headpond.dss.inputs.economics.investment import build_investment
from headpond.dss.jobs.appraise import appraise
from headpond.dss.notes import Notes
from headpond.dss.study.load import load_study, study_from_keys
from headpond.models.economics.montecarlo import simulate
from headpond.models.uncertainty.sampling import draw


def investment_of(path, **keys):
    study = load_study(path, keys)
    economics = read_economics(study.economics, study.costs, Notes())
    return build_investment(economics, None, Notes()), economics.sampling


@pytest.fixture(scope="module")
def kotmale(examples):
    return appraise(examples / "upper-kotmale")


def test_upper_kotmale_meets_the_printed_results(kotmale):
    assert (kotmale.currency, kotmale.money_unit, kotmale.draws) == ("LKR", "billion", 200_000)
    # The README claims these two to the digits printed.
    assert kotmale.npv.mean == pytest.approx(18, abs=0.5)
    assert kotmale.probability_of_loss == pytest.approx(0.35, abs=0.005)
    assert kotmale.npv.p5 == pytest.approx(-39, abs=1.5)
    assert kotmale.npv.p95 == pytest.approx(91, abs=2)
    assert kotmale.irr == pytest.approx(0.1028, abs=0.002)
    assert kotmale.npv_by_rate.set_index("rate")["mean"][0.06] == pytest.approx(12.9, abs=0.4)
    assert len(kotmale.sensitivity) == 30
    assert kotmale.sensitivity_r2 == pytest.approx(0.92, abs=0.005)
    printed = {
        "economics.growth.value_per_kwh": 0.61,
        "economics.tourism.lost_share": -0.40,
        "economics.growth.shortage_share": 0.38,
        "economics.growth.shortage_decay": -0.27,
        "economics.tourism.visitors_per_year": -0.27,
    }
    assert dict(kotmale.sensitivity.head(5).to_numpy()) == pytest.approx(printed, abs=0.015)


def test_upper_kotmale_at_ten_thousand_draws(examples):
    result = appraise(
        examples / "upper-kotmale", overrides={"economics.draws": 10_000, "economics.closure": None}
    )
    assert result.npv.mean == pytest.approx(18, abs=2)
    assert result.npv.p5 == pytest.approx(-39, abs=3.5)
    assert result.npv.p95 == pytest.approx(91, abs=5)
    assert result.probability_of_loss == pytest.approx(0.35, abs=0.02)
    assert result.sensitivity["coefficient"][:5].tolist() == pytest.approx(
        [0.61, -0.4, 0.38, -0.27, -0.27], abs=0.025
    )
    last = result.fan.iloc[-1]
    assert (last.year, last["mean"], last.p5, last.p95) == pytest.approx(
        (70, result.npv.mean, result.npv.p5, result.npv.p95)
    )


def test_upper_kotmales_tables_tell_one_story(kotmale):
    streams = kotmale.streams
    assert len(streams) == 9
    assert (streams["mean"] * np.where(streams["kind"] == "benefit", 1, -1)).sum() == pytest.approx(
        kotmale.npv.mean
    )
    bins = kotmale.histogram
    assert bins["share"][bins["npv_to"] <= 0].sum() == pytest.approx(kotmale.probability_of_loss)
    assert bins["share"].sum() == pytest.approx(1)
    by_year = kotmale.streams_by_year.query("stream == 'tourism' and year == 40").iloc[0]
    assert by_year["mean"] == pytest.approx(0.55 * 380_000 / 3 * 269_000 / 6 / 1e9, rel=0.01)
    assert by_year.p5 < by_year.p50 < by_year.p95
    assert kotmale.expected_shortfall < kotmale.npv.p5
    assert kotmale.npv.sampling_error == pytest.approx(kotmale.npv.sd / 200_000**0.5)


def at_modes(keys):
    if not isinstance(keys, dict):
        return keys
    if three := keys.get("pert", keys.get("triangular")):
        return three[1]
    return {key: at_modes(value) for key, value in keys.items()}


def test_upper_kotmale_with_every_input_at_its_mode(examples):
    path = examples / "upper-kotmale" / "study.toml"
    # The figures below were worked out for a year of 8,760 hours.
    same_energy = {"economics.plant.load_factor": 0.404871 * 8760 / 8766}
    study = study_from_keys(at_modes(tomllib.loads(path.read_text())), path, same_energy)
    result = appraise(study)
    assert dict(result.streams[["stream", "mean"]].to_numpy()) == pytest.approx(
        {
            "power": 50.20796,
            "growth": 37.51164,
            "clean_power": 8.03391,
            "construction": 20.78768,
            "om": 3.39554,
            "resettlement": 0.38824,
            "inundation": 0.03422,
            "tourism": 43.11115,
            "accidents": 0.01905,
        },
        abs=1e-4,
    )
    assert result.npv.mean == pytest.approx(28.01763, abs=1e-4)
    integrated = appraise(study, overrides={"economics.construction.profile": "triangle"})
    assert integrated.npv.mean == pytest.approx(28.09878, abs=1e-4)


def test_each_draw_of_upper_kotmale_equals_a_separate_implementation(examples):
    spec = importlib.util.spec_from_file_location(
        "peer", Path(__file__).parents[3] / "benchmarks/numpy_peer.py"
    )
    peer = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(peer)
    investment, sampling = investment_of(examples / "upper-kotmale", **{"economics.draws": 2000})
    values = draw(investment.case.inputs, sampling, 0, 2000)
    columns = {}
    for symbol, three in (peer.PERT | peer.TRIANGULAR).items():
        # No two inputs share their three numbers, in any unit, so the numbers tell them apart.
        [columns[symbol]] = (
            values[one.name][:, None] * unit
            for one in investment.case.inputs
            for unit in (1, 1e3, 1e-3, 1e-6)
            if np.allclose(np.array(list(vars(one.distribution).values())) * unit, three)
        )
    assert simulate(investment.case, sampling).npv == pytest.approx(peer.peer_npv(columns), abs=1e-8)


@pytest.mark.parametrize(
    ("keys", "shift"),
    [
        ({"economics.construction.first_power": 0.8}, 22.3 - 17.9),
        ({"economics.construction.first_power": 0.5}, 29.6 - 17.9),
        ({"economics.plant.load_factor": 0.45}, 28.5 - 17.9),
        ({"economics.construction.profile": "triangle"}, 18.2 - 17.9),
        ({"economics.accidents.as_printed": False}, -0.3),
    ],
)
def test_upper_kotmales_variants_move_the_mean_as_recomputed_elsewhere(examples, keys, shift):
    def mean(**changes):
        investment, sampling = investment_of(
            examples / "upper-kotmale", **{"economics.draws": 20_000, **changes}
        )
        return simulate(investment.case, sampling).npv.mean()

    assert mean(**keys) - mean() == pytest.approx(shift, abs=0.15)


def test_yin_and_liu(examples):
    """The example is in millions of yuan and GWh; the paper counts both in units a hundred times larger."""
    result = appraise(examples / "yin-liu")
    fit = result.hydrology
    assert (fit.skew, fit.mean_gwh / 100, fit.cv) == pytest.approx((0.954044, 10.772497, 0.339184), abs=1e-5)
    assert (fit.shape, fit.rate_per_gwh * 100, fit.location_gwh / 100) == pytest.approx(
        (4.394635, 0.573733, 3.112782), abs=1e-5
    )
    rows = fit.sequences.set_index("years")
    assert rows["analytic_mean"].tolist() == pytest.approx([946.594] * 3, abs=0.01)
    assert rows["analytic_sd"][["independent", "held"]].tolist() == pytest.approx(
        [181.350, 812.885], abs=0.01
    )
    assert 1 - rows["analytic_probability_of_loss"]["held"] == pytest.approx(0.90814, abs=1e-4)
    assert rows["sd"].tolist() == pytest.approx(rows["analytic_sd"].tolist(), rel=0.015)
    assert rows["mean"].tolist() == pytest.approx(rows["analytic_mean"].tolist(), rel=0.012)
    assert rows["probability_of_loss"][["independent", "held"]].tolist() == pytest.approx(
        [0, 0.0919], abs=0.004
    )
    assert result.npv.sd == rows["sd"]["independent"]


@pytest.mark.parametrize(("years", "mu", "sigma"), [("independent", 3.174, 0.075), ("held", 3.122, 0.331)])
def test_yin_and_lius_lognormal_fit_of_the_benefits(examples, years, mu, sigma):
    investment, sampling = investment_of(examples / "yin-liu", **{"economics.hydrology.years": years})
    logs = np.log(simulate(investment.case, sampling).present_value("power") / 100)
    assert (logs.mean(), logs.std()) == pytest.approx((mu, sigma), abs=0.01)


def test_chilime(examples):
    result = appraise(examples / "chilime")
    assert (result.pv_benefits, result.pv_costs) == pytest.approx((277.6750657, 241.5641838), abs=1e-6)
    assert result.npv.mean == pytest.approx(36.11088183, abs=1e-6)
    assert result.bc_ratio == pytest.approx(1.14948773, abs=1e-7)
    assert result.irr == pytest.approx(0.09337554, abs=1e-7)
    assert result.irr_roots == pytest.approx((-0.61688056, 0.09337554), abs=1e-7)
    assert result.npv_by_rate.set_index("rate")["mean"][0.09] == pytest.approx(4.553, abs=1e-3)
    assert result.payback_year == 10
    waiting = result.waiting
    assert waiting["build_now"].tolist() == pytest.approx([146.857143] * 3, abs=1e-5)
    assert waiting["wait"].tolist() == pytest.approx([134.769424, 138.912021, 140.764006], abs=1e-5)
    assert (waiting["wait"] - waiting["option_value"]).tolist() == pytest.approx([2] * 3)
    assert waiting["wait_under_best_policy"][0] == pytest.approx(2 + (0.5 * 6 + 10 / 0.07) / 1.07)
    assert set(waiting["decision"]) == {"build now"}


@pytest.mark.parametrize(("margin", "decision"), [(-0.001, "build now"), (0.001, "wait")])
def test_waiting_wins_just_above_the_break_even_amenity(examples, margin, decision):
    amenity = appraise(examples / "chilime").waiting["break_even_amenity"][0] + margin
    keys = {"economics.waiting.amenity_per_year": amenity, "economics.waiting.amenity_now": None}
    assert appraise(examples / "chilime", overrides=keys).waiting["decision"][0] == decision


THERMAL = """
[economics]
money_unit = "million"
life_years = 40
construction = { years = 4, profile = "even" }
thermal = { capital_per_kw = 1000, fuel_per_litre = 0.5 }
"""
DAM = THERMAL + "plant = { installed_mw = 100, energy_gwh = 438 }\n[costs]\nconstruction = 300\n"


def test_avoided_thermal_cost_and_the_eirr_before_and_after(appraised):
    result = appraised(DAM, **{"economics.overrun": {"cost": 0.27, "delay": 0.25}})
    assert result.cash_flows["benefit"][10] == pytest.approx(70.584807, abs=1e-5)
    overrun = result.overrun
    assert (overrun.npv_before, overrun.npv_after) == pytest.approx((233.711775, 139.734488), abs=1e-5)
    assert (overrun.irr_before, overrun.irr_after) == pytest.approx((0.18016824, 0.13951490), abs=1e-7)
    assert overrun.replacement_power_cost == pytest.approx(26.558357, abs=1e-5)
    assert result.npv.mean == overrun.npv_after


def test_a_slip_of_six_months_needs_no_replacement_power(appraised):
    assert appraised(DAM, **{"economics.overrun": {"delay": 0.125}}).overrun.replacement_power_cost == 0


def test_a_tariff_is_never_added_to_avoided_thermal_cost(appraised):
    result = appraised(DAM, **{"economics.tariff_per_kwh": 0.1})
    assert result.npv.mean == pytest.approx(233.711775, abs=1e-5)
    assert any("tariff is not counted" in warning for warning in result.warnings)


def test_a_large_base_load_dam_spares_a_combined_cycle(appraised):
    result = appraised(DAM, **{"economics.plant": {"installed_mw": 300, "load_factor": 0.6}})
    assert result.cash_flows["benefit"][10] == pytest.approx(3 * 11.016807 + 1577.88 * (0.152 * 0.5 + 0.0034))


def test_a_year_at_full_load_has_8766_hours(appraised):
    def yearly_kwh(**plant):
        keys = {"economics.thermal": None, "economics.tariff_per_kwh": 1, "economics.plant": plant}
        return appraised(DAM, **keys).cash_flows["benefit"][10] * 1e6

    assert yearly_kwh(installed_mw=100, load_factor=1) == pytest.approx(100_000 * 365.25 * 24, rel=1e-12)
    assert yearly_kwh(installed_mw=100, energy_gwh=876) == pytest.approx(876e6, rel=1e-12)


def test_the_absorbable_overrun_takes_the_npv_to_zero(appraised):
    margin = appraised(DAM).absorbable_overrun
    assert appraised(DAM, **{"economics.overrun": {"cost": margin, "delay": 0}}).npv.mean == pytest.approx(
        0, abs=1e-9
    )


def test_the_uplift_for_a_confidence(appraised):
    overrun = appraised(DAM, **{"economics.overrun.confidence": 0.9}).overrun
    assert (overrun.mean_cost_overrun, overrun.uplift, overrun.budget / 300) == pytest.approx(
        (0.27, 0.728, 1.728), abs=1e-3
    )
    assert overrun.spending["expected"].sum() == pytest.approx(381, rel=0.01)
    assert appraised(DAM, **{"economics.overrun.reference": "ansar"}).overrun.uplift == pytest.approx(
        0.99, abs=0.011
    )


def test_nominal_spending_becomes_a_real_cost(appraised, tmp_path):
    rows = "year,spent,foreign_index,local_index,exchange_rate\n"
    rows += "1,30,1,1,10\n2,50,1.03,1.1,10.5\n3,40,1.06,1.25,11.5"
    (tmp_path / "spent.csv").write_text(rows)
    outturn = appraised('[economics.outturn]\nfile = "spent.csv"\nimport_share = 0.6\nestimate = 100').outturn
    assert (outturn.real_cost, outturn.real_overrun, outturn.nominal_overrun) == pytest.approx(
        (115.578632, 0.15578632, 0.2)
    )


def test_a_portfolio_is_judged_before_and_after(appraised, tmp_path):
    (tmp_path / "dams.csv").write_text(
        "name,region,installed_mw,energy_gwh,estimated_cost,actual_cost,planned_years,actual_years\n"
        "Late,East,100,438,300,381,4,5\nRuinous,West,50,219,150,600,4,4\n"
    )
    result = appraised(THERMAL + 'portfolio = "dams.csv"')
    late = result.portfolio.iloc[0]
    assert (late.npv_before, late.npv_after, late.replacement_power_cost) == pytest.approx(
        (233.711775, 139.734488, 26.558357)
    )
    whole = result.portfolio_totals.set_index("group").loc["all"]
    assert (whole.cost_overrun, whole.losses_before, whole.losses_after) == pytest.approx(
        ((27 + 150) / 150, 0, 1)
    )


def test_the_regional_totals_of_awojobi_and_jenkins(appraised, tmp_path):
    def totals(header, rows):
        (tmp_path / "dams.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        return appraised('[economics]\nportfolio = "dams.csv"').portfolio_totals.iloc[-1]

    header = "name,installed_mw,estimated_cost,actual_cost"
    regions = [
        (1388, 25.1, 16.4),
        (13172, 54, 23.2),
        (16500, 7.7, 10.2),
        (3088, 15.4, 22.6),
        (116, 26.2, 14.4),
    ]
    rows = [("region", mw, 100, 100 + cost, 10, 10 + time / 10) for mw, cost, time in regions]
    overruns = totals(header + ",planned_years,actual_years", rows)
    assert (overruns.cost_overrun, overruns.time_overrun) == pytest.approx((0.2696, 0.1658), abs=1e-4)
    values = totals(header + ",pv_benefit", [("world", 34264, 762_865, 1_055_486, 1_561_323)])
    assert (values.npv_after, values.bc_ratio_after, values.bc_ratio_before) == pytest.approx(
        (505_837, 1.479, 2.047), abs=1e-3
    )
