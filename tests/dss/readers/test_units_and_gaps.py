import numpy as np
import pandas as pd
import pytest

from headpond.dss.inputs.inflow import check_runoff_depth
from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

MONTHS = pd.period_range("2000-01", periods=48, freq="M")
DAYS = pd.date_range("2000-01-01", "2002-12-31")
FEBRUARY_S = 29 * 86_400
# NIST Special Publication 811 gives the cubic foot; the acre-foot is 43,560 of them.
CUBIC_FOOT_M3 = 0.02831685


def record(header, values, dates=MONTHS):
    return [
        f'date,"{header}"',
        *(f"{str(date)[:10]},{value}" for date, value in zip(dates, values, strict=False)),
    ]


@pytest.mark.parametrize(
    ("m3", "spellings"),
    [
        (
            FEBRUARY_S,
            ["m3/s", "m³/s", "m^3/s", "m3s-1", "m3 s⁻¹", "cumecs", "cms", "cubic metres per second"],
        ),
        (FEBRUARY_S / 1000, ["l/s", "L/s", "lps", "litres/sec"]),
        (FEBRUARY_S * CUBIC_FOOT_M3, ["cfs", "Cusecs", "ft3/s", "ft^3/s", "cubic feet per second"]),
        (FEBRUARY_S * CUBIC_FOOT_M3 * 1000, ["kcfs", "1000 cfs", "cfs x 1000", "'000 cusecs"]),
        (
            1e6,
            ["Mm3", "MCM", "hm³", "10⁶ m³", "10^6 m3", "1e6 m3", "million m3", "M.Cu.m", "GL", "MCM/month"],
        ),
        (29e6, ["MCM/day"]),
        (29e3, ["ML/d", "1000 m3/day"]),
        (43_560 * CUBIC_FOOT_M3, ["acre-ft", "acre-feet", "AF", "ac-ft", "acre_ft"]),
        (43_560e3 * CUBIC_FOOT_M3, ["kaf", "thousand acre-feet", "1,000 ac-ft"]),
        (1e9 * CUBIC_FOOT_M3, ["TMC", "tmcft", "thousand million cubic feet"]),
        (1e6 * CUBIC_FOOT_M3, ["Mcft"]),
        (1e4, ["ha-m"]),
        (250e3, ["mm"]),
        (29 * 250e3, ["mm/day"]),
    ],
)
def test_a_unit_means_the_same_in_a_header_and_as_an_option(m3, spellings, write, notes):
    for unit in spellings:
        for header, option in ((f"Flow ({unit})", None), ("flow", unit)):
            series = read_flows(write(record(header, [1] * 3)), notes, unit=option, catchment_km2=250)
            assert series.monthly["2000-02"] == pytest.approx(m3 / 1e6, rel=1e-6), unit


@pytest.mark.parametrize(
    "header",
    [
        "flow",
        "Q (l/s/km2)",
        "flow (106 m3)",
        "flow (k m3)",
        "flow (mgd)",
        "cfs or mcm",
        "Q_100_m3s",
        "Flow in",
    ],
)
def test_a_unit_is_never_guessed(header, write, notes):
    with pytest.raises(InputError, match=r"--unit, or inflow\.unit in the study"):
        read_flows(write(record(header, [1] * 3)), notes)


@pytest.mark.parametrize(
    "title",
    ["Reservoir of 500 MCM", "Converted from flows in cfs", "Live capacity (MCM): 500", "Rainfall in mm"],
)
def test_a_title_that_only_mentions_a_unit_does_not_give_it(title, write, notes):
    with pytest.raises(InputError, match="--unit"):
        read_flows(write([title, *record("flow", [1] * 3)]), notes, catchment_km2=100)


def test_a_unit_that_contradicts_the_header_is_a_serious_warning(write, notes):
    assert read_flows(write(record("flow_cfs", [5] * 3)), notes, unit="mcm").monthly.iloc[0] == 5
    assert "gives its unit as cfs" in notes.serious_warnings[0]


def test_depths_need_the_catchment(write, notes):
    with pytest.raises(InputError, match=r"inflow\.catchment_km2"):
        read_flows(write(record("runoff_mm", [5] * 3)), notes)


def test_messages_name_the_section_that_was_read(write, notes):
    with pytest.raises(InputError, match=r"with inflow\.regression\.unit in the study"):
        read_flows(write(record("flow", [5] * 3)), notes, section="inflow.regression")


@pytest.mark.parametrize(
    ("header", "mm"), [("rain", 2), ("Rain (in)", 50.8), ("rain_cm", 20), ("P (mm/day)", 62)]
)
def test_rainfall_is_in_mm(header, mm, write, notes):
    assert read_rainfall(write(record(header, [2] * 3)), notes).monthly.iloc[0] == pytest.approx(mm)


@pytest.mark.parametrize(("mcm", "believable"), [(0.4, False), (0.6, True), (590, True), (610, False)])
def test_runoff_depth(mcm, believable, notes):
    check_runoff_depth(mcm, 100, notes)
    assert bool(notes.serious_warnings) != believable


@pytest.mark.parametrize(
    "mark", ["", "NA", "nan", "-", "-999", "-9999.0", "-99.9", "9999", "Ice", "#N/A", "***"]
)
def test_a_missing_month_gets_the_mean_of_its_calendar_month(mark, write, notes):
    values = list(range(48))
    values[14] = mark
    series = read_flows(write(record("mcm", values)), notes).monthly
    assert series["2001-03"] == pytest.approx((2 + 26 + 38) / 3)
    assert series["2000-01"] == 0
    assert any("filled 1 missing month" in warning and "2001-03" in warning for warning in notes.warnings)


def test_marks_that_are_values(write, notes):
    series = read_flows(write(record("mcm", ["dry", "12.5e", "7*", "9999", "8000"])), notes)
    assert series.monthly.tolist() == [0, 12.5, 7, 9999, 8000]


def test_a_flag_column_can_mark_a_value_missing(write, notes):
    lines = ["date,mcm,flag", *(f"{m},{'0,M' if str(m) == '2001-03' else '4,A'}" for m in MONTHS)]
    assert read_flows(write(lines), notes).monthly["2001-03"] == pytest.approx(4)


def daily(write, absent, header="mcm"):
    kept = [(n, day) for n, day in enumerate(DAYS) if not absent(day)]
    return write(record(header, [n for n, _ in kept], [day for _, day in kept]))


def test_a_few_missing_days_are_interpolated(write, notes):
    series = read_flows(daily(write, lambda day: 100 <= day.day_of_year < 105), notes)
    np.testing.assert_allclose(series.daily, range(len(DAYS)))
    assert "filled 15 missing days by linear interpolation" in notes.warnings[0]


def test_rain_is_not_interpolated(write, notes):
    lines = record("rain", ["" if n == 9 else 30 if n in (8, 10) else 0 for n in range(31)], DAYS)
    assert read_rainfall(write(lines), notes).daily.iloc[9] == pytest.approx(2)


def test_a_partial_month_is_never_summed_as_whole(write, notes):
    gap = pd.date_range("2001-03-20", "2001-05-05")
    path = daily(
        write, lambda day: day in gap or not pd.Timestamp("2000-01-03") < day < pd.Timestamp("2002-12-30")
    )
    series = read_flows(path, notes)
    assert notes.readings[0].period == "2000-02 to 2002-11"
    assert series.monthly.index[series.monthly.isna()].astype(str).tolist() == [
        "2001-03",
        "2001-04",
        "2001-05",
    ]
    sums = series.daily.groupby(series.daily.index.to_period("M")).sum(min_count=1)
    np.testing.assert_allclose(sums, series.monthly)
    assert "2 partial months at the ends (2000-01, 2002-12)" in notes.warnings[0]
    assert "3 months missing (2001-03 to 2001-05)" in notes.warnings[1]


def test_much_filling_is_a_serious_warning(write, notes):
    read_flows(daily(write, lambda day: day.day in range(5, 12)), notes)
    assert "23% of the record" in notes.serious_warnings[0]


def test_a_repeated_row_counts_once(write, notes):
    lines = record("mcm", [1, 2, 3])
    assert read_flows(write([*lines, lines[2]]), notes).monthly.tolist() == [1, 2, 3]
    assert "1 duplicate row (row 5)" in notes.warnings[0]


@pytest.mark.parametrize(
    ("treatment", "expected"),
    [(None, [0, 0, 8]), ("carry", [0, 0, 8]), ("zero", [0, 1, 10]), ("missing", [10, 1, 10])],
)
@pytest.mark.parametrize("negative", ["-3", "\u22123", "(3)", "3-"])
def test_a_few_negative_flows(treatment, expected, negative, write, notes):
    series = read_flows(
        write(record("mcm", [10] * 13 + [negative, 1] + [10] * 33)), notes, negatives=treatment
    )
    assert series.monthly.iloc[13:16].tolist() == pytest.approx(expected, rel=0.03)
    assert "1 negative flow (row 15)" in notes.warnings[0]


@pytest.mark.parametrize("values", [[-1, 10, 10] * 16, [10] * 20 + [-8888] + [10] * 20])
def test_many_or_large_negative_flows_need_a_choice(values, write, notes):
    with pytest.raises(InputError, match=r"negative flows? \(row .*--negatives, or inflow.negatives"):
        read_flows(write(record("mcm", values)), notes)


def test_negative_rainfall_is_refused(write, notes):
    with pytest.raises(InputError, match="negative in row 3"):
        read_rainfall(write(record("rain", [1, -2, 3])), notes)


def with_gap(cells):
    values = [5] * len(DAYS)
    values[400 : 400 + len(cells)] = cells
    return record("mcm", values, DAYS)


@pytest.mark.parametrize("cells", [[-1] * 20, [-0.1, 5, -0.1], [-8888] * 3])
def test_a_repeated_negative_number_marks_gaps(cells, write, notes):
    np.testing.assert_allclose(read_flows(write(with_gap(cells)), notes).daily, 5)
    assert f"took {cells[0]} as a code for no value" in notes.warnings[0]


def test_a_repeated_negative_number_that_may_be_noise(write, notes):
    with pytest.raises(InputError, match=r"-1 comes 3 times.*other values are negative too"):
        read_flows(write(with_gap([-1, -1, -1, -2, -3])), notes)
    carried = read_flows(write(with_gap([-1] * 20)), notes, negatives="carry")
    assert carried.monthly.sum() == pytest.approx(5 * (len(DAYS) - 20) - 20)
