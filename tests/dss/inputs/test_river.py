import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import stats

from headpond.dss.inputs.inflow import River, catchment_warnings, read_river
from headpond.dss.inputs.record import synthetic_records, water_years
from headpond.dss.notes import Notes
from headpond.dss.study.climate import ClimateSection
from headpond.dss.study.inflow import InflowSection
from headpond.dss.study.synthetic import SyntheticSection
from headpond.models.errors import InputError
from headpond.models.hydrology.record import days_in

MONSOON = np.array([1, 1, 1, 2, 5, 40, 60, 45, 30, 8, 3, 2.0])
RAIN_MM = np.tile(10 * MONSOON, 10) * np.random.default_rng(1).uniform(0.7, 1.3, 120)


@pytest.fixture
def write(tmp_path):
    def monthly(name, column, values, start="2001-01"):
        dates = pd.date_range(start, periods=len(values), freq="MS")
        pd.DataFrame({"date": dates, column: values}).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return monthly


@pytest.fixture
def rain(write):
    return write("rain.csv", "rain_mm", RAIN_MM)


@pytest.fixture
def gauge(write):
    return write("gauge.csv", "inflow_mcm", np.tile(MONSOON, 3))


def river_of(monthly, daily=None):
    months = np.datetime64("2001-01") + np.arange(len(monthly))
    return River(months, np.asarray(monthly, dtype=float), daily, "river.csv", "gauge")


def cut(river, wet=None, reliability=0.9, **climate):
    notes = Notes()
    return water_years(river, ClimateSection(**climate), wet, reliability, notes), notes


def test_rational_method(rain):
    """1 mm on 500 km2 is 0.5 Mm3."""
    river = read_river(InflowSection(rainfall=rain, runoff_coefficient=0.4), Notes(), 500, True)
    assert river.inflow_mcm == pytest.approx(RAIN_MM * 0.2)
    assert pickle.loads(pickle.dumps(river)).catchment_km2 == 500


@pytest.mark.parametrize(("site", "why"), [((), "no DEM"), ((500, False), "edge of the DEM")])
def test_an_unknown_or_cut_catchment_is_never_used(rain, gauge, site, why):
    for keys in ({"rainfall": rain, "runoff_coefficient": 0.4}, {"file": gauge, "gauge_catchment_km2": 400}):
        with pytest.raises(InputError, match=f"{why}.*Set catchment_km2"):
            read_river(InflowSection(**keys), Notes(), *site)
    assert read_river(InflowSection(file=gauge), Notes(), *site).catchment_km2 is None


def test_the_studys_catchment_wins_and_a_mismatch_is_told(gauge):
    notes = Notes()
    assert read_river(InflowSection(file=gauge, catchment_km2=300), notes, 500, True).catchment_km2 == 300
    assert "the DEM drains 500.0 km2" in notes.warnings[0]


def test_the_warnings_about_the_catchment_are_told_apart(gauge):
    section = InflowSection(file=gauge, catchment_km2=100, gauge_catchment_km2=400, synthetic=True)
    notes = Notes()
    read_river(section, notes, 500, True)
    mismatch, transfer = catchment_warnings(section, 500, True)
    assert "the DEM drains 500.0 km2" in mismatch
    assert "0.25 times the gauge's" in transfer
    assert {mismatch, transfer} < set(notes.warnings)
    assert catchment_warnings(InflowSection(file=gauge), 500, True) == []


def test_transfer_scale_and_period(gauge):
    keys = {"gauge_catchment_km2": 400, "catchment_km2": 100, "transfer_exponent": 0.5, "scale": 3}
    notes = Notes()
    river = read_river(InflowSection(file=gauge, first="2001-06", last="2001-08", **keys), notes)
    assert river.inflow_mcm == pytest.approx([60, 90, 67.5])
    assert any("0.25 times the gauge's" in warning for warning in notes.warnings)
    with pytest.raises(InputError, match="runs from 2001-01 to 2003-12"):
        read_river(InflowSection(file=gauge, first="2010-01"), Notes())


def regress(rain, gauge, lag_months=0, **keys):
    notes = Notes()
    section = InflowSection(rainfall=rain, regression={"file": gauge, "lag_months": lag_months}, **keys)
    return read_river(section, notes), notes


def test_regression_matches_scipy_and_reports_what_it_sets_to_zero(rain, write):
    runoff_mm = np.maximum(0.6 * RAIN_MM[24:42] - 25 + np.random.default_rng(2).normal(0, 5, 18), 0)
    gauge = write("short.csv", "flow_mcm", runoff_mm * 0.2, "2003-01")
    river, notes = regress(rain, gauge, catchment_km2=250, gauge_catchment_km2=200)
    line, fit = stats.linregress(RAIN_MM[24:42], runoff_mm), river.regression
    assert (*fit.slopes, fit.intercept_mm, fit.r_squared) == pytest.approx(
        (line.slope, line.intercept, line.rvalue**2)
    )
    assert fit.months == 18
    assert river.inflow_mcm == pytest.approx(np.maximum(line.intercept + line.slope * RAIN_MM, 0) * 0.25)
    assert any("set to zero" in warning for warning in notes.warnings)


def test_a_lag_finds_a_slow_river(rain, write):
    gauge = write("slow.csv", "flow_mcm", 4 + 0.1 * RAIN_MM[2:26] + 0.5 * RAIN_MM[:24], "2001-03")
    assert "Rainfall explains only" in regress(rain, gauge, catchment_km2=1000)[1].serious_warnings[0]
    river, _ = regress(rain, gauge, 2, catchment_km2=1000)
    assert river.regression.slopes == pytest.approx((0.1, 0, 0.5), abs=1e-9)
    assert np.isnan(river.inflow_mcm[:2]).all()


def test_regression_needs_a_year_in_common(rain, write):
    with pytest.raises(InputError, match=r"late\.csv: only 6 of its months"):
        regress(rain, write("late.csv", "flow_mcm", np.arange(18.0), "2010-07"), catchment_km2=100)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"file": "a", "rainfall": "b"},
        {"rainfall": "b"},
        {"file": "a", "runoff_coefficient": 0.5},
        {"file": "a", "transfer_exponent": 0.8},
        {"file": "a", "first": 1901},
        {"file": "a", "first": "1990-01", "last": "1980-01"},
    ],
)
def test_an_unclear_source_is_refused(keys):
    with pytest.raises(ValidationError):
        InflowSection(**keys)


@pytest.mark.parametrize(
    ("year", "given", "wet"),
    [
        (MONSOON, None, (6, 7, 8, 9)),
        (np.roll(MONSOON, 5), None, (11, 12, 1, 2)),
        ([1, 1, 20, 20, 1, 1, 1, 1, 1, 50, 50, 1], None, (10, 11)),
        (np.ones(12), None, (1, 2, 3, 4, 5, 6)),
        (MONSOON, [1, 2, 12], (12, 1, 2)),
        (MONSOON, [10, 11, 3, 4], (10, 11, 3, 4)),
    ],
)
def test_water_years_start_with_the_wet_season(year, given, wet):
    record, _ = cut(river_of(np.tile(year, 3)), given)
    assert record.wet_months == wet
    assert record.calendar_month[0] + 1 == wet[0]
    assert record.years == (3 if wet[0] == 1 else 2)


def test_a_year_with_a_gap_is_dropped_with_its_days_and_named():
    days = days_in(river_of(np.ones(60)).months)
    monthly = np.tile(MONSOON, 5) * np.repeat([1, 2, 3, 4, 5], 12)
    monthly[25] = np.nan
    record, notes = cut(river_of(monthly, np.repeat(monthly / days, days)))
    assert record.start_years.tolist() == [2001, 2003, 2004]
    assert "1 of its 4 water years, starting 2002-06" in notes.warnings[0]
    assert np.add.reduceat(record.daily_mcm, np.cumsum(record.days) - record.days) == pytest.approx(
        record.inflow_mcm
    )


@pytest.mark.parametrize("months", [7, 14])
def test_less_than_a_water_year_is_refused(months):
    with pytest.raises(InputError, match=r"river\.csv.*no whole"):
        cut(river_of(np.tile(MONSOON, 2)[:months]))


@pytest.mark.parametrize(
    ("years", "reliability", "warned", "serious"),
    [
        (20, 0.9, False, False),
        (19, 0.9, True, False),
        (9, 0.9, True, True),
        (40, 0.99, True, True),
        (30, 1, False, False),
    ],
)
def test_a_short_record_is_told(years, reliability, warned, serious):
    _, notes = cut(river_of(np.tile(MONSOON, years)), [1], reliability)
    assert (bool(notes.warnings), bool(notes.serious_warnings)) == (warned, serious)


def test_a_trend_is_told():
    """From 1.2 to 0.8 of the mean in 40 years."""
    _, notes = cut(river_of(np.outer(np.linspace(1.2, 0.8, 41), MONSOON).ravel()), [1])
    assert "falling trend of 10.0% of its mean a decade" in notes.warnings[0]


def test_climate_factors_multiply():
    factors = {"mean_factor": 0.9, "wet_factor": 1.2, "dry_factor": 0.5, "monthly_factors": [2] + [1] * 11}
    record, notes = cut(river_of(np.tile(MONSOON, 3)), **factors)
    assert record.inflow_mcm[[0, 4, 7]] == pytest.approx([40 * 0.9 * 1.2, 8 * 0.9 * 0.5, 1 * 0.9 * 0.5 * 2])
    assert notes.assumptions["climate.wet_factor"].value == 1.2


@given(factor=st.floats(0, 1.8), seed=st.integers(0, 99))
def test_variability_changes_the_sd_alone_and_days_follow(factor, seed):
    rng, days = np.random.default_rng(seed), days_in(river_of(np.ones(360)).months)
    daily = rng.random(days.sum()) * np.repeat(rng.gamma(2, 1, 360) * (rng.random(360) > 0.1), days)
    starts = np.cumsum(days) - days
    before = np.add.reduceat(daily, starts)
    record, _ = cut(river_of(before, daily), [1], variability_factor=factor)
    after, before = record.inflow_mcm.reshape(-1, 12), before.reshape(-1, 12)
    assert record.daily_mcm.min() >= 0
    assert after.mean(axis=0) == pytest.approx(before.mean(axis=0))
    assert after.std(axis=0) == pytest.approx(factor * before.std(axis=0), abs=1e-6)
    assert np.add.reduceat(record.daily_mcm, starts) == pytest.approx(record.inflow_mcm)


def test_variability_out_of_reach_is_told():
    flows = np.tile(MONSOON, 20)
    flows[2::24] = 0
    _, notes = cut(river_of(flows), [1], variability_factor=1.5)
    assert "flows of March cannot be made 1.5 times" in notes.warnings[0]


def test_synthetic_records_need_ten_years():
    (short, notes), (long, _) = (cut(river_of(RAIN_MM[:months]), [1]) for months in (108, 120))
    assert synthetic_records(SyntheticSection(), short, notes) is None
    assert "no confidence range" in notes.warnings[-1]
    assert synthetic_records(SyntheticSection(records=0), long, notes) is None
    assert synthetic_records(SyntheticSection(records=4), long, notes).shape == (4, 120)


@pytest.mark.realdata
def test_magod_inflows_from_the_real_rainfall(shared):
    section = InflowSection(
        rainfall=shared / "rainfall/imd_coastal_karnataka_1901_2017.csv",
        runoff_coefficient=0.16,
        catchment_km2=2080,
        first="1901-06",
        last="1991-05",
    )
    record, _ = cut(read_river(section, Notes()))
    assert (record.years, record.wet_months) == (90, (6, 7, 8, 9))
    # The coefficient was inferred from the paper's mean flow, so that mean would be no test.
    rain_mm = pd.read_csv(section.rainfall).loc[:, "JAN":"DEC"].to_numpy().ravel()[5 : 5 + 90 * 12]
    assert record.inflow_mcm == pytest.approx(rain_mm * 2080 * 0.16 / 1000)
