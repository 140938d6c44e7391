"""The choices are taken from the readers' real refusals, and each one is an answer."""

from pathlib import Path

import pytest

from headpond.dss import InputError, flows, survey
from headpond.dss.readers.questions import question_in, without_flags
from headpond.dss.study.load import study_from_keys

MONTHS = [f"{year}-{month:02}" for year in (2001, 2002, 2003) for month in range(1, 13)]
CURVE = [(100, 0), (110, 1), (120, 3)]


def record(header, *cells):
    return [
        header,
        *(f"{month},{row.format(n=5 + n % 7)}" for row in cells for n, month in enumerate(MONTHS)),
    ]


def curve(header):
    return [header, *(",".join(map(str, (level, *[area] * header.count(",")))) for level, area in CURVE)]


def read(table, keys):
    study = study_from_keys({table: keys}, Path("study.toml"))
    return flows(study) if table == "inflow" else survey(study)


def offered(table, keys):
    """The key that is asked for and its choices, after showing that the first of them settles it."""
    with pytest.raises(InputError) as refusal:
        read(table, keys)
    question = question_in(without_flags(str(refusal.value)))
    ((key, choices),) = question.choices.items()
    assert question.keys == [key]
    read(table, keys | {key.removeprefix(f"{table}."): choices[0]})
    return key, choices


FLOW_UNITS = ["m3/s", "cfs", "mcm", "1000 m3", "acre-ft", "mm"]


@pytest.mark.parametrize(
    ("lines", "given", "key", "choices"),
    [
        (record("month,Gorge,Ford", "{n},{n}1"), {"unit": "mcm"}, "column", ["Gorge", "Ford"]),
        (
            record('month,"The ""Old"" Weir, left",site.dam', "{n},{n}1"),
            {"unit": "mcm"},
            "column",
            ['The "Old" Weir, left', "site.dam"],
        ),
        (record("month,station,flow (mcm)", "A,{n}", "B,{n}1"), {}, "station", ["A", "B"]),
        (record("month,station,flow (mcm)", "A,{n}", "B,{n}1"), {"station": "Z"}, "station", ["A", "B"]),
        (record("month,A,B", "{n},{n}1"), {"unit": "mcm", "column": "Z"}, "column", ["A", "B"]),
        (record("month,flow", "{n}"), {}, "unit", FLOW_UNITS),
        (record("month,flow", "{n}"), {"unit": "buckets"}, "unit", FLOW_UNITS),
    ],
)
def test_a_record(write, lines, given, key, choices):
    assert offered("inflow", {"file": write(lines, "inflow.csv"), **given}) == (f"inflow.{key}", choices)


def test_a_record_with_more_stations_than_are_listed(write):
    lines = record("month,station,flow (mcm)", *(f"S{number},{{n}}" for number in range(45)))
    assert offered("inflow", {"file": write(lines)}) == ("inflow.station", [f"S{n}" for n in range(40)])


@pytest.mark.parametrize(
    ("header", "key", "choices"),
    [
        ("level (m),area", "area_unit", ["km2", "1000 ha", "acres"]),
        ("level (m),area 1990 (km2),area 2020 (km2)", "area_column", ["area 1990 (km2)", "area 2020 (km2)"]),
    ],
)
def test_a_curve(write, header, key, choices):
    assert offered("site", {"curve": write(curve(header))}) == (f"site.{key}", choices)


@pytest.mark.parametrize("given", [{}, {"sheet": "Nile"}])
@pytest.mark.parametrize(
    ("table", "key", "lines"),
    [("inflow", "file", record("month,flow (mcm)", "{n}")), ("site", "curve", curve("level (m),area (km2)"))],
)
def test_a_workbook(workbook, table, key, lines, given):
    rows = [line.split(",") for line in lines]
    assert offered(table, {key: workbook(Old=rows, New=rows), **given}) == (f"{table}.sheet", ["Old", "New"])


def test_a_refusal_without_choices_names_its_key_and_no_flag(write):
    with pytest.raises(InputError) as refusal:
        read("inflow", {"file": write(record("month,runoff (mm)", "{n}"))})
    message = without_flags(str(refusal.value))
    assert "--" not in message
    assert "inflow.catchment_km2" in question_in(message).keys


def test_a_wrong_name_for_a_curves_areas_is_not_offered_the_levels(write):
    keys = {"curve": write(curve("level (m),A (km2),B (km2)")), "area_column": "Z"}
    assert offered("site", keys) == ("site.area_column", ["A (km2)", "B (km2)"])
