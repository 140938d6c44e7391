"""Readings within the day, and times that move a date. Records are synthetic."""

import numpy as np
import pandas as pd
import pytest

from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

HOURS = pd.date_range("2001-01-01", "2001-02-04 23:00", freq="h")
# Each day has 10 + 0, 10 + 1, ... 10 + 23, plus the day of the month.
MEANS = 21.5 + np.arange(1, 32)
FORMS = {
    "one cell": ("date,flow_m3s", "{t:%F %H:%M},{q}"),
    "ISO": ("time,flow_m3s", "{t:%FT%T}+05:45,{q}"),
    "AM and PM": ("date,flow_m3s", "{t:%m/%d/%Y %I:%M %p},{q}"),
    "two cells": ("Date;Time;Flow (m3/s)", "{t:%d.%m.%Y};{t:%H:%M};{q}"),
    "hours by number": ("YEAR,MO,DY,HR,Q (m3/s)", "{t.year},{t.month},{t.day},{t.hour},{q}"),
    "01:00 to 24:00": ("date,flow_m3s", "{t:%d%b%Y} {end:02}00,{q}"),
    "spaces": ("date flow_m3s", "{t:%Y%m%d%H%M} {q}"),
    "serials": ("date,flow_m3s", "{serial:.8f},{q}"),
}


def hourly(header, row, times=HOURS):
    def line(t):
        serial = (t - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
        return row.format(t=t, q=10 + t.hour + t.day, end=t.hour + 1, serial=serial)

    return [header, *map(line, times)]


@pytest.mark.parametrize("form", FORMS)
def test_readings_within_the_day_become_daily_means(form, write, notes):
    series = read_flows(write(hourly(*FORMS[form])), notes)
    np.testing.assert_allclose(series.daily, MEANS * 0.0864)
    assert "averaged 840 readings" in notes.warnings[0]


def test_a_workbook_of_hours(workbook, notes):
    rows = [[t.date(), t.time(), 10 + t.hour + t.day] for t in HOURS]
    series = read_flows(workbook(Data=[["Date", "Time", "m3/s"], *rows]), notes)
    np.testing.assert_allclose(series.daily, MEANS * 0.0864)


def test_a_flood_that_was_read_more_often_weighs_no_more(write, notes):
    """An hour at 100 m3/s, read each minute, in a day at 4 that is read each hour."""
    flood = pd.date_range("2001-01-10 12:00", periods=60, freq="min")
    times = HOURS.union(flood).union([pd.Timestamp("2001-01-10 11:59")])
    lines = ["date,m3/s", *(f"{t},{100 if t in flood else 4}" for t in times)]
    assert read_flows(write(lines), notes).daily["2001-01-10"] == pytest.approx((100 + 23 * 4) / 24 * 0.0864)


def test_a_day_of_few_readings_is_reported(write, notes):
    times = HOURS[(HOURS.day != 9) | (HOURS.hour == 3)]
    read_flows(write(hourly(*FORMS["one cell"], times)), notes)
    assert "1 day rest on under half of the usual 24 readings (2001-01-09)" in notes.warnings[1]


def test_amounts_are_added_and_a_day_that_lacks_one_is_a_gap(write, notes):
    series = read_rainfall(write(hourly("date,rain_mm", "{t},{q}", HOURS.delete(30))), notes)
    np.testing.assert_allclose(series.daily.drop("2001-01-02"), np.delete(24 * MEANS, 1))
    assert "filled 1 missing day" in notes.warnings[1]
    with pytest.raises(InputError, match="amounts at uneven times"):
        read_rainfall(write(hourly("date,rain_mm", "{t},1", HOURS[np.arange(840) % 7 < 2])), notes)


def test_two_stations_are_not_averaged_together(write, notes):
    lines = hourly("gauge,date,m3/s", "A,{t},{q}") + hourly("", "B,{t},1")
    np.testing.assert_allclose(read_flows(write(lines), notes, station="A").daily, MEANS * 0.0864)
    with pytest.raises(InputError, match="840 readings at the time of another"):
        read_flows(write([line.partition(",")[2] for line in lines]), notes)


def test_a_mean_does_not_hide_a_negative_code(write, notes):
    lines = hourly(*FORMS["one cell"])
    lines[100] = "2001-01-05 03:00,-777"
    with pytest.raises(InputError, match=r"1 negative reading \(row 101\)"):
        read_flows(write(lines), notes)
    np.testing.assert_allclose(read_flows(write(lines), notes, negatives="missing").daily, MEANS * 0.0864)


def months(stamp, zone):
    starts = pd.date_range("2001-01", periods=12, freq="MS", tz=zone).tz_convert("UTC")
    return ["time,mcm", *(f"{start:{stamp}},{n}" for n, start in enumerate(starts, 1))]


@pytest.mark.parametrize("zone", ["Europe/London", "Asia/Kathmandu", "Australia/Sydney", "America/Lima"])
@pytest.mark.parametrize("stamp", ["%FT%TZ", "%F %T+00:00"])
def test_local_midnight_in_utc_keeps_its_month(zone, stamp, write, notes):
    series = read_flows(write(months(stamp, zone)), notes).monthly
    assert series.to_dict() == {pd.Period(f"2001-{month}"): month for month in range(1, 13)}
    assert any("as local midnight" in warning for warning in notes.warnings) == (zone != "America/Lima")


@pytest.mark.parametrize(("stamp", "zone"), [("%F %T", "Europe/Paris"), ("%FT%TZ", "Pacific/Auckland")])
def test_a_time_that_only_may_be_midnight_is_a_serious_warning(stamp, zone, write, notes):
    read_flows(write(months(stamp, zone)), notes)
    assert "every month is one early" in notes.serious_warnings[0]


def test_the_last_second_of_a_month_is_in_that_month(write, notes):
    lines = [
        "time,mcm",
        *(f"{end:%F}T23:59:59Z,1" for end in pd.date_range("2001-01", periods=12, freq="ME")),
    ]
    assert str(read_flows(write(lines), notes).monthly.index[0]) == "2001-01"
    assert not notes.warnings


def test_days_of_any_century(write, notes):
    days = np.arange("1620-01-01", "1620-03-01", dtype="datetime64[D]")
    assert read_flows(write(["date,mcm", *(f"{day},1" for day in days)]), notes).monthly.tolist() == [31, 29]
