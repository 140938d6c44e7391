"""A series written in a random form reads back the same, and a damaged file never gives a traceback."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from headpond.dss import limits
from headpond.dss.notes import Notes
from headpond.dss.readers.curves import read_curve, read_land_use
from headpond.dss.readers.records import read_flows
from headpond.dss.readers.tables import read_table, read_text_table
from headpond.models.errors import InputError

each_file_anew = settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%m-%d-%y",
    "%d %b %Y",
    "%b %d, %Y",
    "%Y%m%d",
    "serial",
    "%Y|%m|%d",
]
# m3 in a unit, and whether that is each second.
UNITS = {
    "m3/s": (1, True),
    "l/s": (1e-3, True),
    "cusecs": (0.3048**3, True),
    "MCM": (1e6, False),
    "acre-feet": (1233.48183754752, False),
}
NUMBERS = {
    "1234.5": ("", "."),
    "1,234.5": (",", "."),
    "1234,5": ("", ","),
    "1.234,5": (".", ","),
    "1 234,5": ("\xa0", ","),
}


@each_file_anew
@given(
    first=st.integers(1960, 2010),
    frequency=st.sampled_from(["D", "MS"]),
    date_form=st.sampled_from(DATES),
    unit=st.sampled_from(sorted(UNITS)),
    number_form=st.sampled_from(sorted(NUMBERS)),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    habits=st.sets(
        st.sampled_from(["title", "units row", "newest first", "mirrored", "blank row", "total", "capitals"])
    ),
)
def test_a_series_in_any_form_reads_back(
    write, first, frequency, date_form, unit, number_form, separator, encoding, habits
):
    dates = pd.date_range(f"{first}-01-01", f"{first + 1}-12-31", freq=frequency)
    values = np.random.default_rng(first).integers(0, 500_000, len(dates)) / 100
    group, decimal = NUMBERS[number_form]
    rows = []
    for date, value in zip(dates, values, strict=True):
        when = (
            str((date - pd.Timestamp("1899-12-30")).days) if date_form == "serial" else f"{date:{date_form}}"
        )
        rows.append([*when.split("|"), f"{value:,.2f}".translate({44: group, 46: decimal})])
    keys = ["Year", "Month", "Day"] if "|" in date_form else ["Date"]
    blanks = [""] * len(keys)
    if "newest first" in habits:
        rows.reverse()
    if "blank row" in habits:
        rows.insert(5, [])
    if "total" in habits:
        rows.append(["Total", *blanks[1:], "123456"])
    header = [[*keys, "Flow"], [*blanks, unit]] if "units row" in habits else [[*keys, f"Flow ({unit})"]]
    rows = [row[::-1] if "mirrored" in habits else row for row in header + rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [["Río Claro, gauge 12"], []] * ("title" in habits) + rows
    )
    content = text.getvalue().upper() if "capitals" in habits else text.getvalue()

    series = read_flows(write(content, encoding=encoding), Notes())

    m3, is_rate = UNITS[unit]
    seconds = 86_400 * (1 if frequency == "D" else dates.days_in_month.to_numpy()) if is_rate else 1
    expected = pd.Series(values * m3 * seconds / 1e6).groupby(dates.to_period("M")).sum()
    assert list(series.monthly.index) == list(expected.index)
    np.testing.assert_allclose(series.monthly, expected, rtol=1e-9)


RECORD = "date,flow_mcm\n" + "".join(
    f"{m}-01,{m.month}.5\n" for m in pd.period_range("2000-01", "2001-12", freq="M")
)
SAMPLES = [
    (RECORD, read_flows),
    (
        "in MCM\nYear Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec\n1999"
        + " 1.5" * 12
        + "\n2000"
        + " 2" * 12,
        read_flows,
    ),
    ("site;year;month;cfs\n" + "".join(f"A;2000;{month};1,5\n" for month in range(1, 13)), read_flows),
    ("level_m,area_km2,volume_mcm\n1,0,0\n2,1.5,3\n3,2,5\n", read_curve),
    ("height_m,forest (ha),people\n0,0,0\n2,1.5,3\n", read_land_use),
    (
        "year,cost (M$)\n0,1\n1,2.5\n",
        lambda path, notes: read_table(path, notes, role="costs", required=["year", "cost"]),
    ),
    ('name,a.b\nx,"[1, 2]"\ny,2\n', lambda path, notes: read_text_table(path, notes, role="scenarios")),
]
DEBRIS = [
    b"",
    b"\n",
    b",",
    b";",
    b'"',
    b" ",
    b"\x00",
    b"\xff\xfe",
    b"-",
    b"#",
    b"9" * 30,
    b"1e999",
    b"0",
    b"Jan",
    b"(",
    b".",
]


@settings(each_file_anew, max_examples=300)
@given(
    sample=st.sampled_from(SAMPLES),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 20, 999]), st.sampled_from(DEBRIS)),
        min_size=1,
        max_size=4,
    ),
)
def test_damage_gives_numbers_or_a_message_that_names_the_file(write, sample, edits):
    raw, read = sample[0].encode(), sample[1]
    for place, length, debris in edits:
        start = int(place * len(raw))
        raw = raw[:start] + debris + raw[start + length :]
    message = "table.csv"
    try:
        result = read(write(raw), Notes())
        numbers = result.monthly if read is read_flows else result.select_dtypes("number")
        assert not np.isinf(numbers.to_numpy(float)).any()
    except InputError as error:
        message = str(error)
    assert "table.csv" in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows of data"),
        (b"date,flow_mcm\n", "no rows of data"),
        (bytes(range(256)) * 8, "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (RECORD.encode("utf-16")[:-1], "damaged UTF-16"),
        (b"<!DOCTYPE html><html>Not found</html>", "web page"),
    ],
)
def test_a_damaged_file_gives_status_2(content, cause, write, cli):
    done = cli("flows", write(content))
    assert done.exit_code == 2
    assert cause in " ".join(done.stderr.split())


def test_a_workbook_with_a_damaged_sheet(workbook, write, notes):
    damaged = io.BytesIO()
    with (
        zipfile.ZipFile(workbook(Data=[["date", "cfs"], ["2000-01-01", 1]])) as old,
        zipfile.ZipFile(damaged, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name)[: -90 if "sheet1" in name else None])
    with pytest.raises(InputError, match="damaged"):
        read_flows(write(damaged.getvalue(), "book.xlsx"), notes)


def test_a_missing_file_and_a_folder(tmp_path, notes):
    with pytest.raises(InputError, match="does not exist"):
        read_flows(tmp_path / "absent.csv", notes)
    with pytest.raises(InputError, match="is a folder"):
        read_flows(tmp_path, notes)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_limits(limit, write, workbook, notes, monkeypatch):
    monkeypatch.setattr(limits, limit, 10)
    paths = [workbook(Data=[line.split(",") for line in RECORD.split()]), write(RECORD)]
    for path in paths[: 1 if "UNPACKED" in limit else 2]:
        with pytest.raises(InputError, match="the limit is"):
            read_flows(path, notes)


def test_a_row_wider_than_any_spreadsheet(write, notes):
    with pytest.raises(InputError, match="row 26 has 20,001 cells"):
        read_flows(write(RECORD + "1," * 20_000 + "1"), notes)


def test_a_stray_cell_in_a_far_corner_is_refused_before_loading(workbook, notes):
    rows = [["date", "cfs"], *([] for _ in range(5000)), {"XFD": 1}]
    with pytest.raises(InputError, match="cells, and the limit is"):
        read_flows(workbook(Data=rows), notes)


def test_quoted_decimal_commas_before_compact_dates_are_not_split_at_spaces(write):
    rows = "".join(f'"1 234,5",1960{month:02}01\n' for month in range(1, 13))
    series = read_flows(write(f"Flow\nFlow (MCM),Date\n{rows}"), Notes())
    assert series.monthly.tolist() == [1234.5] * 12
