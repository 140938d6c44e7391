"""Agencies' exports and other spellings of one synthetic record, which all give the same months."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

samples = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("samples.py"))))
FLOWS, RAIN = samples.AGENCY_FLOWS | samples.FLOWS, samples.AGENCY_RAIN | samples.RAIN


def assert_the_river(series):
    assert str(series.monthly.index[0]) == "2001-01"
    np.testing.assert_allclose(series.monthly, samples.MCM * 2, rtol=1e-7)
    assert series.monthly.sum() / 2 == pytest.approx(768.27, abs=0.005)


@pytest.mark.parametrize("form", FLOWS)
def test_flows_need_no_options(form, write, notes):
    assert_the_river(read_flows(write(FLOWS[form]), notes))
    assert not notes.serious_warnings
    assert (form in notes.readings[0].form) or form not in samples.AGENCY_FLOWS
    assert any("no unit is stated" in warning for warning in notes.warnings) == (form == "NVE")


@pytest.mark.parametrize("form", RAIN)
def test_rainfall_needs_no_options(form, write, notes):
    np.testing.assert_allclose(read_rainfall(write(RAIN[form]), notes).monthly, samples.MM * 2, rtol=1e-6)
    assert not notes.serious_warnings
    assert not any("no unit is stated" in warning for warning in notes.warnings)


@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("ANA", {"station": "10000001"}),
        ("ANA", {"column": "Media", "unit": "m3/s"}),
        ("NRFA", {"station": "99001", "unit": "m3/s"}),
        ("BoM", {"column": "Value"}),
        ("Hub'Eau", {"station": "X1", "column": "resultat_obs_elab", "unit": "l/s"}),
        ("GSIM", {"column": "MEAN"}),
        ("DHM", {"station": "999"}),
        ("NVE", {"unit": "m3/s"}),
    ],
)
def test_options_still_apply(form, options, write, notes):
    assert_the_river(read_flows(write(FLOWS[form], encoding="cp1252"), notes, **options))
    assert not notes.serious_warnings
    assert not any("no unit is stated" in warning for warning in notes.warnings)


@pytest.mark.parametrize("series", ["PRECTOTCORR", "PRECTOTCORR_SUM"])
def test_each_of_nasas_series_has_its_own_unit(series, write, notes):
    rain = read_rainfall(write(RAIN["POWER by month"]), notes, station=series)
    np.testing.assert_allclose(rain.monthly, samples.MM * 2)
    assert f'read "{series}", and left out 4 rows' in notes.warnings[0]


@pytest.mark.parametrize("change", [str.upper, lambda line: line.replace(";", "\t")])
def test_an_export_that_a_spreadsheet_has_saved_again(change, write, notes):
    assert_the_river(read_flows(write(map(change, FLOWS["ANA"])), notes))


def test_rows_that_are_left_out_are_reported(write, notes):
    read_flows(write(FLOWS["ANA"]), notes)
    assert read_flows(write(FLOWS["Hub'Eau"]), notes).daily is not None
    assert "3 raw rows" in notes.warnings[0]
    assert '754 rows of "QmM", "QIXnJ"' in notes.warnings[1]


def test_a_starred_row_at_the_start_is_not_dropped_in_silence(write, notes):
    header, first, *rest = FLOWS["HEC-DSS"]
    assert len(read_flows(write([header, f"*{first}", *rest, "* estimated"]), notes).monthly) == 23
    assert "left out 1 row of totals or notes (row 2)" in notes.warnings[0]


def test_whole_litres_that_a_spreadsheet_has_grouped(write, notes):
    def grouped(row):
        return write(samples.lines(samples.HUBEAU + ";longitude", row, factor=1000.0))

    assert_the_river(read_flows(grouped("X;X1;{d:%F};{v:,.0f};;QmnJ;2.35"), notes))
    read_flows(grouped("X;X1;{d:%F};{v:,.0f};;QmnJ;"), notes)
    assert 'took "4,000" to mean 4,' in notes.warnings[-1]


def test_a_monthly_mean_of_few_days_is_a_gap(write, notes):
    lines = [
        line.replace("2002-07-31,\t90,\t1.5,\t0", "2002-07-31,\t20,\t1.5,\t28") for line in FLOWS["GSIM"]
    ]
    assert_the_river(read_flows(write(lines), notes))
    assert "over 6 days were not gauged" in notes.warnings[0]


def test_caravan_is_in_mm_a_day(write, notes):
    lines = samples.lines("date,total_precipitation_sum,streamflow", "{d:%F},9,{v}", factor=0.0864)
    assert_the_river(read_flows(write(lines), notes, catchment_km2=1000))


def test_31_stations_are_not_the_days_of_a_month(write, notes):
    header = "date," + ",".join(f"Q{n} (m3/s)" for n in range(1, 32))
    lines = samples.lines(header, "{d:%F},{v}" + ",1" * 30, samples.MONTHS)
    assert_the_river(read_flows(write(lines), notes, column="Q1"))


REFUSED = {
    "Wasserstand.*no mean flows": (samples.ehyd("Wasserstand,I,Mit,T", "cm"), {}),
    "Abfluss,I,Max.*no mean flows": (samples.ehyd("Abfluss,I,Max,M", "m³/s"), {}),
    "Storage Volume.*no mean flows": (
        samples.lines("#Parameter Type Name,Storage Volume\n#Unit Symbol,Ml\n#Timestamp, Value", "{d:%F},1"),
        {},
    ),
    "Cota01.*no mean flows": (samples.ana("Cota"), {}),
    "Chuva01.*inflow.rainfall": (RAIN["ANA"], {"catchment_km2": 10}),
    "Annual Maximum Flow.*no mean": (
        samples.lines(samples.NRFA.format("Annual Maximum Flow", "m3/s"), "{d:%F},1"),
        {},
    ),
    "every column of a month by day table is read": (FLOWS["ANA"], {"column": "Vazao01"}),
    "another station starts here": (samples.dhm("Station number: {0}\nYear: {0}"), {}),
    "year of this table is not plain": (samples.dhm("Synthetic"), {}),
    "row 5 has m3/s and row 46 has cfs": (
        [*FLOWS["DHM"][:42], *(line.replace("m3/s", "cfs") for line in FLOWS["DHM"][42:])],
        {},
    ),
    "row 732: 7 is given for a day that does not exist": ([*FLOWS["day of the year"], "2002,366,7"], {}),
    "only a NetCDF file is read by point": (FLOWS["NRFA"], {"point": (1, 2)}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_another_quantity_or_a_doubtful_export_is_refused(message, write, notes):
    lines, options = REFUSED[message]
    with pytest.raises(InputError, match=message):
        read_flows(write(lines), notes, **options)
