"""Prices by time of day, from the study file, on a steady synthetic river of 10 m3/s under 100 m at 90%."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog

from headpond.dss import InputError, appraise, build_model, compare, load_study, run, sweep

RIVER_MW = 9.81 * 10 * 100 * 0.9 / 1000
DAYS = 365
"""In each year of the record."""
ANNUITY = (1 - 1.1**-20) / 0.1
STUDY = """
[site]
curve = "curve.csv"
[inflow]
file = "inflow.csv"
unit = "m3/s"
[synthetic]
records = 0
[plant]
head_m = 100
efficiency = 0.9
[design]
heights_m = [10]
ratios = [1]
wet_months = [1, 2, 3, 4]
objective = "npv"
[costs]
table = "costs.csv"
equipment_per_kw = 500
om_share = 0
[economics]
currency = "EUR"
draws = 100
life_years = 20
construction = { years = 0, first_filling = false }
"""
PEAK = {"tariff_per_kwh": 0.05, "peak_tariff_per_kwh": 0.12, "peak_hours": 6}


@pytest.fixture
def steady(tmp_path):
    """A study of plants so many times the river's power, with a pond of so many hours of the river's flow."""

    def study(economics, times=(2,), pond_hours=48, daily=False, **keys):
        area_km2 = 10 * pond_hours * 0.0036 / 10
        (tmp_path / "curve.csv").write_text(f"level_m,area_km2\n100,{area_km2}\n120,{area_km2}\n")
        dates = pd.period_range("2021-01-01", "2023-12-31", freq="D" if daily else "M")
        (tmp_path / "inflow.csv").write_text("date,flow\n" + "".join(f"{date},10\n" for date in dates))
        (tmp_path / "costs.csv").write_text("height_m,civil\n5,10000000\n20,10000000\n")
        (tmp_path / "study.toml").write_text(STUDY)
        keys = {key.replace("__", "."): value for key, value in keys.items()}
        keys |= {f"economics.{key}": value for key, value in economics.items()}
        if times:
            keys["design.installed_mw"] = [each * RIVER_MW for each in times]
        return load_study(tmp_path / "study.toml", keys)

    return study


def revenue(peak_times, off_peak=0.05, peak=0.12, peak_hours=6, days=DAYS):
    """The river's energy at the off-peak price, and the premium on so many times its power in the peak."""
    return 1000 * RIVER_MW * days * (24 * off_peak + (peak - off_peak) * peak_times * peak_hours)


def price_file(folder, per_mwh, hours=8760):
    times = pd.date_range("2021-01-01", periods=hours, freq="h")
    path = folder / "prices.csv"
    path.write_text("time,price (EUR/MWh)\n" + "".join(f"{t:%Y-%m-%d %H:%M},{per_mwh(t)}\n" for t in times))
    return str(path)


@pytest.mark.parametrize("daily", [False, True])
@pytest.mark.parametrize("objective", ["npv", "net_energy"])
def test_revenue_and_npv_match_their_closed_forms(steady, objective, daily):
    designs = run(steady(PEAK, (1, 2, 4, 6), daily=daily, design__objective=objective)).designs
    # Four times the river's flow for six hours is all of its water.
    expected = np.array([revenue(times) for times in (1, 2, 4, 4)])
    assert designs["revenue"].to_numpy() == pytest.approx(expected, rel=1e-6)
    assert designs["npv"].to_numpy() == pytest.approx(
        expected * ANNUITY - designs["cost"].to_numpy(), rel=1e-6
    )


def test_the_search_stops_at_the_plant_that_the_peak_can_fill(steady):
    sizes = {"design__flow_multiples": [1, 2, 3, 4, 5, 6]}
    assert run(steady(PEAK, None, **sizes)).best["installed_mw"] == pytest.approx(4 * RIVER_MW)
    assert run(steady({"tariff_per_kwh": 0.0675}, None, **sizes)).best["installed_mw"] == pytest.approx(
        RIVER_MW
    )


@pytest.mark.parametrize(
    ("keys", "peak_times"),
    [
        ({"pond_hours": 3}, 1.5),
        ({"reservoir__minimum_release_m3s": 6}, 2.2),
        ({"reservoir__lowest_level_m": 110}, 1),
    ],
)
def test_the_pond_and_the_minimum_release_limit_the_peak(steady, keys, peak_times):
    assert run(steady(PEAK, (4,), **keys)).best["revenue"] == pytest.approx(revenue(peak_times), rel=1e-6)


def test_each_month_has_its_own_two_prices(steady):
    off_peak, peak = np.linspace(0.03, 0.06, 12), np.linspace(0.2, 0.1, 12)
    days = pd.period_range("2021-01", periods=12, freq="M").days_in_month.to_numpy()
    prices = {"tariff_per_kwh": off_peak.tolist(), "peak_tariff_per_kwh": peak.tolist(), "line_loss": 0.1}
    best = run(steady(PEAK | prices)).best
    expected = 0.9 * revenue(2, off_peak, peak, days=days).sum()
    assert best["revenue"] == pytest.approx(expected, rel=1e-5)
    assert best["npv"] == pytest.approx(expected * ANNUITY - best["cost"], rel=1e-5)


def test_firm_capacity_is_paid_as_far_as_the_water_holds_it(steady):
    economics = {"tariff_per_kwh": 0.05, "peak_hours": 6, "capacity_payment_per_kw_year": 80}
    designs = run(steady(economics, (2, 6))).designs
    expected = revenue(0) + 80_000 * RIVER_MW * np.array([2, 4])
    assert designs["revenue"].to_numpy() == pytest.approx(expected, rel=1e-6)
    assert designs["npv"].to_numpy() == pytest.approx(
        expected * ANNUITY - designs["cost"].to_numpy(), rel=1e-6
    )


def test_an_uncertain_peak_price_moves_only_the_peak_energy(steady):
    appraisal = appraise(steady(PEAK | {"peak_tariff_per_kwh": {"uniform": [0.09, 0.15]}, "draws": 4000}))
    peak_kwh = 1000 * 2 * RIVER_MW * 6 * DAYS
    assert appraisal.npv.sd == pytest.approx(0.06 / 12**0.5 * peak_kwh * ANNUITY, rel=0.03)


def test_the_paying_tariff_raises_every_price_in_proportion(steady):
    economics = PEAK | {"capacity_payment_per_kw_year": 30}
    factor = run(steady(economics, costs__factor=20)).paying_tariff / 0.0675
    raised = {key: value * (1 if key == "peak_hours" else factor) for key, value in economics.items()}
    assert run(steady(raised, costs__factor=20)).best["bc_ratio"] == pytest.approx(1)


def test_a_pond_that_silts_up_loses_its_peak_though_not_its_energy(steady):
    silt = {"sediment__yield_mcm": 0.002, "sediment__trap_efficiency": 1, "reservoir__dead_storage_mcm": 0}
    best = run(steady(PEAK, (4,), pond_hours=6, **silt)).best
    years = np.arange(1, 21)
    pond_hours = 6 - 0.002 * (years - 0.5) / 0.036
    assert best["npv"] + best["cost"] == pytest.approx(revenue(1 + pond_hours / 6) @ 1.1**-years, rel=1e-4)


@pytest.mark.filterwarnings("ignore:The record is short")
def test_compare_and_build_model_know_the_peak(steady):
    rules = compare(steady(PEAK), 10).rules.set_index("name")
    assert rules.loc[["standard", "fitted", "sdp"], "revenue"].tolist() == pytest.approx(
        [revenue(2)] * 3, rel=1e-5
    )
    assert rules.loc["run_of_river", "revenue"] == pytest.approx(revenue(1))
    assert len(build_model(steady(PEAK), 10).block_turbine) == 36 * 2


@pytest.mark.parametrize("objective", ["npv", "net_energy"])
def test_scenarios_that_share_their_water_keep_their_own_peaks(steady, objective):
    varied = {"economics.peak_hours": [3, 6], "economics.peak_tariff_per_kwh": [0.05, 0.2]}
    rows = sweep(steady(PEAK, design__objective=objective), varied, jobs=1).scenarios
    hours, prices = (rows[key].to_numpy(dtype=float) for key in varied)
    assert rows["revenue"].to_numpy() == pytest.approx(revenue(2, 0.05, prices, hours), rel=1e-6)


def test_a_price_file_earns_what_the_same_tariff_does_and_can_be_scaled(steady, tmp_path):
    path = price_file(tmp_path, lambda time: 120 if 16 <= time.hour < 22 else 50)
    assert run(steady({"price_file": path})).best["revenue"] == pytest.approx(revenue(2), rel=1e-6)
    scaled = run(steady({"price_file": path, "tariff_per_kwh": 6.75, "currency": "INR"})).best
    assert scaled["npv"] == pytest.approx(100 * revenue(2) * ANNUITY - scaled["cost"], rel=1e-6)
    with pytest.raises(InputError, match="has a column in EUR, and the rest of the study is in INR"):
        run(steady({"price_file": path, "currency": "INR"}))


def test_a_stored_run_is_repeated_without_its_price_file(steady, tmp_path, cli, cli_json):
    steady({})
    price_file(tmp_path, lambda time: 120 if 16 <= time.hour < 22 else 50)
    (tmp_path / "study.toml").write_text(f'{STUDY}price_file = "prices.csv"\n')
    first = cli_json("run", "study.toml")
    (tmp_path / "prices.csv").unlink()
    assert cli_json("runs", "repeat", 1)["best"] == first["best"]


@pytest.mark.parametrize(
    ("economics", "words"),
    [
        ({"tariff_per_kwh": 0.05, "peak_tariff_per_kwh": 0.1}, "give peak_hours"),
        ({"peak_tariff_per_kwh": 0.1, "peak_hours": 4}, "needs a price for the other hours"),
        ({"tariff_per_kwh": 0.05, "peak_hours": 4}, "nothing is paid for the peak_hours"),
        ({"tariff_per_kwh": 0.05, "capacity_payment_per_kw_year": 50}, "give peak_hours"),
        (PEAK | {"peak_tariff_per_kwh": 0.02}, "not a premium"),
        (PEAK | {"peak_hours": 1460}, "24"),
        (PEAK | {"surplus_tariff_per_kwh": 0.02}, "remove surplus_tariff_per_kwh"),
        (PEAK | {"price_file": "prices.csv"}, "keep one"),
    ],
)
def test_keys_that_disagree_are_refused(steady, economics, words):
    with pytest.raises(InputError, match=words):
        run(steady(economics))


def test_half_a_year_of_prices_is_refused(steady, tmp_path):
    with pytest.raises(InputError, match="has no price for July"):
        run(steady({"price_file": price_file(tmp_path, lambda time: 50, hours=181 * 24)}))


def test_a_plant_that_is_not_simulated_has_no_peak(tmp_path):
    keys = "".join(f"{key} = {value}\n" for key, value in PEAK.items())
    text = (
        f"[costs]\nconstruction = 1e7\n[economics]\n{keys}plant = {{ installed_mw = 10, energy_gwh = 50 }}\n"
    )
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match="needs a simulated plant"):
        appraise(tmp_path / "study.toml")


def hourly_optimum(per_mwh, times, pond_hours):
    """Every hour of the year with perfect foresight, free to spill. Flows are in units of the river's."""
    count = len(per_mwh)
    one = sparse.eye_array(count)
    stored = one - sparse.eye_array(count, k=-1) - sparse.eye_array(count, k=count - 1)
    best = linprog(
        np.concatenate([-per_mwh, np.zeros(2 * count)]),
        A_eq=sparse.hstack([one, one, stored]),
        b_eq=np.ones(count),
        bounds=[(0, times)] * count + [(0, None)] * count + [(0, pond_hours)] * count,
    )
    return -best.fun * RIVER_MW


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("pond_hours", "most_error"), [(4, 0.03), (8, 0.03), (16, 0.1), (48, 0.1), (336, 0.15), (1440, 0.2)]
)
def test_load_blocks_of_german_prices_against_an_hourly_programme(steady, shared, pond_hours, most_error):
    """The pond is in hours of the river's flow, for a plant of twice its power."""
    path = shared / "prices" / "de_lu_price_2021.csv"
    exact = hourly_optimum(pd.read_csv(path)["price_eur_mwh"].to_numpy(), 2, pond_hours)
    result = run(steady({"price_file": str(path)}, pond_hours=pond_hours))
    print(f"{pond_hours} h: {result.best['revenue'] / exact - 1:+.2%}")
    assert (1 - most_error) * exact <= result.best["revenue"] <= exact
    assert any("taken to be so every year" in warning for warning in result.warnings)


def test_a_peak_at_the_off_peak_price_changes_no_figure_of_the_appraisal(small_study):
    """With first filling, sediment and the doubt about the mean flow."""
    keys = {"design.heights_m": [30], "costs.table": "costs.csv", "sediment.yield_mcm": 2}
    keys |= {"economics.tariff_per_kwh": np.linspace(0.04, 0.08, 12).tolist()}
    peak = {"economics.peak_tariff_per_kwh": keys["economics.tariff_per_kwh"], "economics.peak_hours": 5}
    flat, timed = (run(load_study(small_study, keys | more)).appraisal.npv for more in ({}, peak))
    assert (timed.mean, timed.p5, timed.p95) == pytest.approx((flat.mean, flat.p5, flat.p95), rel=1e-9)
