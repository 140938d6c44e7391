"""One record, in the layouts and spellings that people and agencies use."""

import calendar
import datetime
import zipfile

import numpy as np
import pandas as pd
import pytest

from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

MONTHS = pd.period_range("1999-01", "2001-12", freq="M")
MCM = {month: 900.5 + 10 * index for index, month in enumerate(MONTHS)}
NAMES = list(calendar.month_abbr)[1:]
DAYS = pd.date_range("1999-01-01", "2000-12-31")
CFS_DAY_MCM = 2446.5755455488e-6  # 86,400 ft3, from the definition of the foot


def monthly(header="date,flow_mcm", row="{m}-01,{v}"):
    rows = (row.format(m=str(m), d=m.start_time, v=v, n=n) for n, (m, v) in enumerate(MCM.items(), 1))
    return [*header.split("\n"), *rows] if header else list(rows)


def year_by_month(header="Year", order=range(1, 13), separator=",", label="{}"):
    rows = [[header, *(NAMES[month - 1] for month in order)]]
    rows += [[label.format(y), *(str(MCM[pd.Period(f"{y}-{m}")]) for m in order)] for y in (1999, 2000, 2001)]
    return [separator.join(row) for row in rows]


def assert_same(series, expected=MCM):
    assert list(series.monthly.index) == list(expected)
    np.testing.assert_allclose(series.monthly, list(expected.values()), rtol=1e-12)


FORMS = {
    "year and month": monthly(row="{m},{v}"),
    "day first": monthly(row="{d:%d/%m/%Y},{v}"),
    "month first": monthly(row="{d:%m/%d/%Y},{v}"),
    "two-digit years": monthly(row="{d:%d/%m/%y},{v}"),
    "Jan-99": monthly(row="{d:%b-%y},{v}"),
    "1-Jan-99": monthly(row="{d:%d-%b-%y},{v}"),
    "long names": monthly(row='"{d:%A, %B %d, %Y}",{v}'),
    "199901": monthly(row="{d:%Y%m},{v}"),
    "19990101": monthly(row="{d:%Y%m%d},{v}"),
    "01.1999": monthly("Monat;Abfluss (hm³)", "{d:%m.%Y};{v}"),
    "times": monthly(row="{m}-01T00:00:00+05:30,{v}"),
    "columns": monthly("YEAR,Month,Inflow (MCM)", "{d:%Y},{d:%B},{v}"),
    "YYYY MM": monthly("YYYY MM Q(Mm3)", "{d:%Y} {d:%m} {v}"),
    "value first": monthly("flow_mcm,date", "{v},{m}"),
    "counter": monthly("S.No.,Month,Yield (M.Cum)", "{n},{d:%b %Y},{v}"),
    "index of pandas": monthly(",date,flow_mcm", "{n},{m}-01,{v}"),
    "other quantities": monthly("date,rain_mm,stage (m),flow_mcm,remarks", "{m},{n},{n},{v},ok"),
    "titles": monthly("Bedthi at Magod, 1999\nLatitude,14.87\nExported,2024-01-31\n\ndate,flow_mcm"),
    "units row": monthly("Date,Flow\nyyyy-mm-dd,10^6 m3"),
    "unit in a title": monthly("Monthly inflows in million cubic metres\ndate,flow"),
    "unit in a comment": monthly("# Unit: MCM\ndate,flow"),
    "unit beside each value": monthly("date,flow", "{m},{v} MCM"),
    "column of units": monthly("date,value,unit", "{m},{v},hm3"),
    "commented header": monthly("# date flow_mcm", "{m} {v}"),
    "sep line": monthly("sep=;\ndate;flow_mcm", "{m};{v}"),
    "markdown": ["```", *monthly("| date | flow_mcm |\n|---|---|", "| {m} | {v} |"), "```"],
    "spaces": monthly("Date          Flow (Mm3)", "{d:%d %b %Y}   {v}"),
    "words in a spaced header": monthly("Date Monthly flow in MCM", "{m} {v}"),
    "years under any name": ["Unit: MCM", *year_by_month(header="Year/Month"), "75% dependable" + ",5" * 12],
    "footnotes": [*monthly(), "", "Total,38718", "Mean,1075.5", "* provisional", "Source: CWC, 2002"],
    "newest first": [monthly()[0], *monthly()[:0:-1]],
    "header repeated": [*monthly()[:13], monthly()[0], *monthly()[13:]],
    "decimal commas": [line.replace(",", ";").replace(".", ",") for line in monthly()],
    "thousands": monthly(row='{m},"{v:,.1f}"'),
    "exponents": monthly(row="{m},{v:.6E}"),
    "year written once": [
        "year,month,flow_mcm",
        *(f"{m.year if m.month == 1 else ''},{m.month},{v}" for m, v in MCM.items()),
    ],
    "year by month": ["Inflow (MCM)", *year_by_month()],
    "months in any order": ["Inflow (MCM)", *year_by_month(order=[4, 8, 12, 2, 1, 7, 6, 3, 5, 11, 10, 9])],
    "months by number": ["Unit: MCM", "Year,1,2,3,4,5,6,7,8,9,10,11,12", *year_by_month()[1:]],
    "months by initial": ["Unit: MCM", "Year,J,F,M,A,M,J,J,A,S,O,N,D", *year_by_month()[1:]],
    "merged heading": ["Year,Flow (MCM)", *year_by_month(header="")],
    "totals": [
        "# in MCM",
        year_by_month()[0] + ",Jun-Sep,Annual",
        *(row + ",1,2" for row in year_by_month()[1:]),
        "Average" + ",5" * 14,
    ],
    "month by year": [
        "Flow in MCM",
        "Month,1999,2000,2001",
        *(",".join(cells) for cells in list(zip(*(r.split(",") for r in year_by_month()), strict=True))[1:]),
    ],
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_a_clean_one(form, write, notes):
    assert_same(read_flows(write(FORMS[form]), notes))
    assert not notes.serious_warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end, write, notes):
    text = line_end.join(monthly("Río Ñuble\nFecha\tCaudal (hm³)", "{m}\t{v}"))
    assert_same(read_flows(write(text, "débit (1).CSV", encoding), notes))


@pytest.mark.parametrize("row", ["{m},{v}", "{d:%Y} {d:%m} {v}", "{d:%Y%m%d}\t{v}"])
def test_a_file_with_no_header_keeps_its_first_row(row, write, notes):
    assert_same(read_flows(write(monthly("", row)), notes, unit="mcm"))


def test_the_reading_says_how_the_file_was_read(write, notes):
    read_flows(write(monthly("Date;Flow (MCM)", "{d:%d.%m.%y};{v}")), notes)
    (reading,) = notes.readings
    assert (reading.column, reading.unit, reading.period) == ("Flow (MCM)", "Mm3", "1999-01 to 2001-12")
    assert "semicolons" in reading.form
    assert "day first" in reading.form
    assert reading.repairs == ("Took the two-digit years to run from 1999 to 2001.",)
    assert notes.warnings == ["table.csv: took the two-digit years to run from 1999 to 2001."]


@pytest.mark.parametrize(
    ("labels", "start", "first"),
    [
        (["1990-91", "1991-92"], 6, "1990-06"),
        (["1999/2000", "2000/2001"], 10, "1999-10"),
        (["2001-02", "2002-03"], 6, "2001-06"),
        (["99-00", "00-01"], 6, "1999-06"),
        (["1991", "1992"], 10, "1990-10"),
        (["1990", "1991"], 6, "1990-06"),
    ],
)
@pytest.mark.parametrize("across", [True, False])
def test_water_years(labels, start, first, across, write, notes):
    names = NAMES[start - 1 :] + NAMES[: start - 1]
    if across:
        lines = [f"Water year,{','.join(names)}"]
        lines += [",".join([y, *(str(12 * i + n) for n in range(12))]) for i, y in enumerate(labels)]
    else:
        lines = ["Water year,Month,Flow"]
        lines += [f"{y},{name},{12 * i + n}" for i, y in enumerate(labels) for n, name in enumerate(names)]
    expected = dict(zip(pd.period_range(first, periods=24, freq="M"), range(24), strict=True))
    assert_same(read_flows(write(lines), notes, unit="mcm"), expected)
    assert any(first in warning for warning in notes.warnings) == (len(labels[0]) == 4)


def test_a_year_by_month_table_in_spaces_places_blanks_by_alignment(write, notes):
    lines = ["".join(f"{cell:>8}" for cell in row.split(",")) for row in year_by_month()]
    lines[2] = lines[2].replace("1030.5", "      ")
    series = read_flows(write(lines), notes, unit="mcm").monthly
    assert series["2000-03"] == MCM[pd.Period("2000-03")]
    assert "filled 1 missing month" in notes.warnings[0]


def test_a_row_that_misses_its_total_is_reported(write, notes):
    lines = [f"Year,{','.join(NAMES)},Total", *(f"{year}" + ",5" * 12 + ",60" for year in range(1990, 1995))]
    read_flows(write(changed(lines, 3, "1991" + ",5" * 11 + ",55")), notes, unit="mcm")
    assert 'do not add up to "Total" in row 3' in notes.warnings[0]


def daily_layouts():
    cfs = {day: 100 + day.day_of_year for day in DAYS}

    def cell(year, month, day):
        exists = day <= calendar.monthrange(year, month)[1]
        return str(cfs[pd.Timestamp(year, month, day)]) if exists else ""

    years, months, days = (1999, 2000), range(1, 13), range(1, 32)
    return {
        "serials": ["Date,Q (cusecs)", *(f"{36161 + n},{v}" for n, v in enumerate(cfs.values()))],
        "month first": ["Date,cfs", *(f"{d.month}/{d.day}/{d:%y} 0:00,{v}" for d, v in cfs.items())],
        "columns": ["Day,Month,Year,Flow_cfs", *(f"{d:%d,%m,%Y},{v}" for d, v in cfs.items())],
        "CAMELS": [f"01234567 {d:%Y %m %d} {v:8.2f} A:e" for d, v in cfs.items()],
        "RDB": [
            "# US Geological Survey",
            "agency_cd\tsite_no\tdatetime\t1_00065_00003\t1_00065_00003_cd\t2_00060_00003\t2_00060_00003_cd",
            "5s\t15s\t20d\t14n\t10s\t14n\t10s",
            *(f"USGS\t01234567\t{d:%F}\t{v / 50}\tA\t{v}\tA" for d, v in cfs.items()),
        ],
        "yearbook": [
            "Discharge in cusecs",
            f"Year,Day,{','.join(NAMES)}",
            *(f"{y},{d},{','.join(cell(y, m, d) for m in months)}" for y in years for d in days),
        ],
        "days across": [
            "Discharge in cusecs",
            f"Year,Month,{','.join(map(str, days))}",
            *(f"{y},{m},{','.join(cell(y, m, d) for d in days)}" for y in years for m in months),
        ],
    }


@pytest.mark.parametrize("layout", daily_layouts())
def test_daily_layouts(layout, write, notes):
    series = read_flows(write(daily_layouts()[layout]), notes)
    assert list(series.daily.index) == list(DAYS)
    np.testing.assert_allclose(series.daily, (100 + DAYS.day_of_year) * CFS_DAY_MCM)
    assert series.monthly["2000-02"] == pytest.approx(sum(range(132, 161)) * CFS_DAY_MCM)


THIRDS = [(m, third) for m in MONTHS for third in range(3)]
TEN_DAILY = {
    "first days": ["date,m3/s", *(f"{m}-{10 * t + 1:02},{t + 1}" for m, t in THIRDS)],
    "last days": [
        "date,m3/s",
        *(f"{(10, 20, m.days_in_month)[t]}/{m.month}/{m.year},{t + 1}" for m, t in THIRDS),
    ],
    "columns": [
        "Year,Month,Ten daily,Cumecs",
        *(f"{m.year},{m.month},{'I' * (t + 1)},{t + 1}" for m, t in THIRDS),
    ],
    "dekads": ["year,dekad,q_m3s", *(f"{m.year},{3 * m.month + t - 2},{t + 1}" for m, t in THIRDS)],
    "across": [
        "Flows in cumecs",
        "Year," + ",".join(f"{name}-{third}" for name in NAMES for third in ("I", "II", "III")),
        *(f"{year}" + ",1,2,3" * 12 for year in (1999, 2000, 2001)),
    ],
    "under merged months": [
        "Flows in cumecs",
        "Year," + ",,,".join(NAMES),
        ",I,II,III" * 12,
        *(f"{year}" + ",1,2,3" * 12 for year in (1999, 2000, 2001)),
    ],
}


@pytest.mark.parametrize("layout", TEN_DAILY)
def test_the_last_ten_daily_period_runs_to_the_end_of_the_month(layout, write, notes):
    series = read_flows(write(TEN_DAILY[layout]), notes)
    assert_same(series, {m: (10 + 20 + 3 * (m.days_in_month - 20)) * 0.0864 for m in MONTHS})
    assert series.daily is None


def test_grdc_monthly_file_prefers_the_original_value(write, notes):
    lines = [
        "# GRDC-No.:   1234567",
        "# Catchment area (km²): 900.0",
        "# Content: MEAN MONTHLY DISCHARGE (MQ)",
    ]
    lines += ["YYYY-MM-DD;hh:mm; Original; Calculated; Flag"]
    lines += [f"{m}-00;--:--;      2.000;      3.000; 100" for m in MONTHS[:-2]]
    lines += [
        "2001-11-00;--:--;   -999.000;      3.000; 100",
        "2001-12-00;--:--;   -999.000;      3.000;  20",
    ]
    series = read_flows(write(lines, encoding="cp1252"), notes, station="1234567").monthly
    assert series["2000-02"] == pytest.approx(2 * 29 * 0.0864)
    assert series.iloc[-1] == pytest.approx(3 * 30 * 0.0864)


def test_grdc_daily_file(write, notes):
    lines = ["# missing values are indicated by -999.000", "YYYY-MM-DD;hh:mm; Value"]
    lines += [f"{d:%F};--:--;{-999 if d.day_of_year == 40 else 1.5:11.3f}" for d in DAYS]
    assert read_flows(write(lines), notes).monthly.sum() == pytest.approx(1.5 * 731 * 0.0864)


def test_usgs_sites_may_order_their_columns_differently(write, notes):
    lines = []
    for site, names, values in (
        ("0111", "1_00060_00003\t2_00065_00003", "7\t1"),
        ("0222", "3_00065_00003\t4_00060_00003", "1\t9"),
    ):
        lines += [f"agency_cd\tsite_no\tdatetime\t{names}", "5s\t15s\t20d\t14n\t14n"]
        lines += [f"USGS\t{site}\t{day:%F}\t{values}" for day in DAYS[:31]]
    with pytest.raises(InputError, match=r"0111, 0222.*--station"):
        read_flows(write(lines), notes)
    assert read_flows(write(lines), notes, station="222").monthly.sum() == pytest.approx(9 * 31 * CFS_DAY_MCM)


STATIONS = {
    "named column": ["Station,date,flow", *monthly("", "Upper,{m},1"), *monthly("", "Río Bajo,{m},{v}")],
    "unnamed column": ["date,punto,flow", *monthly("", "{m},Upper,1"), *monthly("", "{m},Río Bajo,{v}")],
    "side by side": monthly("date,Upper,Río Bajo", "{m},{n},{v}"),
    "written once": [
        "Site," + year_by_month()[0],
        "Upper,1999" + ",1" * 12,
        ",2000" + ",1" * 12,
        *(f"{'Río Bajo' if n == 0 else ''},{row}" for n, row in enumerate(year_by_month()[1:])),
    ],
}


@pytest.mark.parametrize("layout", STATIONS)
def test_many_stations(layout, write, notes):
    path = write(STATIONS[layout])
    assert_same(read_flows(path, notes, unit="mcm", station="rio bajo"))
    with pytest.raises(InputError, match=r'"Upper", "Río Bajo".*--(station|column)'):
        read_flows(path, notes, unit="mcm")
    with pytest.raises(InputError, match=r'no station "Lower".*"Upper"'):
        read_flows(path, notes, unit="mcm", station="Lower")


@pytest.mark.parametrize("corner", ["date", ""])
def test_gauge_numbers_as_column_names(corner, write, notes):
    path = write(monthly(f"{corner},11094000,11095500", "{m},{n},{v}"))
    assert_same(read_flows(path, notes, unit="mcm", column="11095500"))


def sheet_rows(scale=1):
    return [["date", "flow_mcm"], *([m.start_time.date(), v * scale] for m, v in MCM.items())]


def test_the_only_sheet_with_a_record_is_found(workbook, notes):
    offset = [[], *([None, *row] for row in sheet_rows())]
    assert_same(read_flows(workbook(Notes=[["Made in", 2024]], Data=offset, Empty=[]), notes))
    assert 'sheet "Data"' in notes.readings[0].form


def test_two_sheets_with_records_need_a_choice(workbook, notes):
    path = workbook(Raw=sheet_rows(2), Checked=sheet_rows())
    with pytest.raises(InputError, match=r'"Raw", "Checked" with --sheet, or inflow.sheet in the study'):
        read_flows(path, notes)
    assert_same(read_flows(path, notes, sheet="checked"))


def test_a_workbook_and_a_csv_are_known_by_content(workbook, write, notes):
    assert_same(read_flows(write(workbook(Data=sheet_rows()).read_bytes(), "really-xlsx.csv"), notes))
    assert_same(read_flows(write(monthly(), "really-csv.xls"), notes))


def test_an_opendocument_spreadsheet(tmp_path, notes):
    def row(*cells):
        return f"<table:table-row>{''.join(f'<table:table-cell {cell}' for cell in cells)}</table:table-row>"

    text = 'office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    date = 'office:value-type="date" office:date-value="{}"></table:table-cell>'
    number = 'office:value-type="float" office:value="{}"></table:table-cell>'
    rows = row(text.format("date"), text.format("mcm"))
    rows += "".join(row(date.format(f"{m}-01"), number.format(v)) for m, v in MCM.items())
    with zipfile.ZipFile(tmp_path / "flows.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr("content.xml", f'<table:table table:name="Data">{rows}</table:table>')
    assert_same(read_flows(tmp_path / "flows.ods", notes))


def test_stored_numbers_ignore_the_decimal_mark_of_typed_ones(workbook, notes):
    rows = sheet_rows()
    rows[1][1], rows[2][1] = "900,5", 1.234
    assert read_flows(workbook(Data=rows), notes).monthly.iloc[:2].tolist() == [900.5, 1.234]


def test_dates_half_converted_by_a_spreadsheet_are_refused(workbook, notes):
    cells = [datetime.date(d.year, d.day, d.month) if d.day <= 12 else f"{d:%d/%m/%Y}" for d in DAYS]
    with pytest.raises(InputError, match="swapped the day and the month"):
        read_flows(workbook(Data=[["date", "cfs"], *([cell, n] for n, cell in enumerate(cells))]), notes)


def test_two_digit_years_run_on_through_more_than_a_century(write, notes):
    months = pd.period_range("1901-01", "2017-12", freq="M")
    series = read_rainfall(write(["month,rain", *(f"{m.strftime('%b-%y')},5" for m in months)]), notes)
    assert list(series.monthly.index) == list(months)


def test_dates_that_fit_either_order_need_the_option(write, notes):
    path = write(["date,flow_mcm", *(f"01/{month:02}/2001,{month}" for month in range(1, 13))])
    with pytest.raises(InputError, match=r'row 3: "01/02/2001".*--date-order, or inflow.date_order'):
        read_flows(path, notes)
    assert read_flows(path, notes, date_order="dmy").monthly["2001-02"] == 2


@pytest.mark.parametrize(
    ("separator", "cells", "meant"),
    [
        (",", ['"1,234"', "900"], [1234, 900]),
        (",", ["1.234", "900"], [1.234, 900]),
        (",", ['"12,34,567"', '"1,234"'], [1234567, 1234]),
        (";", ["1.234", "900,5"], [1234, 900.5]),
        (";", ["1,234", "0,900"], [1.234, 0.9]),
        (";", ["1\u202f234,567", "1,234"], [1234.567, 1.234]),
        (";", ["1'234.5", "\uff11\uff12"], [1234.5, 12]),
        ("\t", ["1,234", "900"], [1234, 900]),
        (";", ["1.234", "900"], None),
        (";", ["1,234", "900"], None),
        ("\t", ["1,234", "2,345"], None),
    ],
)
def test_the_decimal_mark_is_settled_from_the_whole_column(separator, cells, meant, write, notes):
    path = write([f"date{separator}mcm", *(f"{m}{separator}{cells[m.month % 2 - 1]}" for m in MONTHS)])
    if meant:
        assert read_flows(path, notes).monthly.iloc[:2].tolist() == meant
    else:
        with pytest.raises(InputError, match=r"could be .*--decimal, or inflow.decimal"):
            read_flows(path, notes)
        assert read_flows(path, notes, decimal="," if "." in cells[0] else ".").monthly.iloc[0] == 1234


def changed(lines, row, text):
    return [*lines[: row - 1], text, *lines[row:]]


REFUSED = {
    r"row 2: .*not a number": changed(monthly(), 2, "1999-01-01,about 900"),
    r"row 5: .9O0.5": changed(monthly(), 5, "1999-04-01,9O0.5"),
    r"row 5: .*not a plain number": changed(monthly(), 5, "1999-04-01,9k"),
    r'row 5: "inf"': changed(monthly(), 5, "1999-04-01,inf"),
    r"row 5: .*no valid date": changed(monthly(), 5, "1999-04-31,900"),
    r"row 6: .*no valid date": changed(monthly(), 6, ",900"),
    r"row 37: .*no valid date": changed(monthly(), 37, "2001-13-01,900"),
    r"row 5: there are 3 cells": changed(monthly(), 5, "1999-04-01,1,234.5"),
    r"row 5: .*decimal mark": changed(monthly(), 5, '1999-04-01,"900,5"'),
    r"row 5: a quotation mark": changed(monthly(), 5, '1999-04-01,"900.5'),
    r"1999-03 has two values: 920.5 in row 4 and 7 in row 5": changed(monthly(), 5, "1999-03-01,7"),
    r"row 3: cells are missing": changed(year_by_month(separator=" "), 3, "2000" + " 5" * 11),
    r"no column for May": [row.replace("May", "Mya") for row in year_by_month()],
    r"water years, but": ["Year," + ",".join(NAMES), "1990-91" + ",1" * 12, "1991-92" + ",1" * 12],
    r"a second table": [*monthly(), "date,stage_m", "2002-01-01,3"],
    r"7 days apart": ["date,cfs", *(f"{day:%F},1" for day in DAYS[::7])],
    r"no dates were found": ["date,flow_mcm", *(f"{year},{year}.5" for year in range(1950, 1990))],
    r"may have no year": ["date,cfs", *(f"{day:%b %d},1" for day in DAYS[:365])],
    r"no column is named as": monthly("date,rainfall (mm)"),
    r"some values are in": changed(monthly(), 5, "1999-04-01,900 cfs"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(message, write, notes):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_flows(write(REFUSED[message]), notes)
