import numpy as np
import pytest

from headpond.dss.readers.curves import read_curve, read_land_use
from headpond.dss.readers.tables import read_table, read_text_table
from headpond.dss.readers.text import read_text
from headpond.models.errors import InputError

CURVE = [[100, 0, 0], [110, 1.5, 5], [120, 4, 31.5]]
CURVES = {
    "clean": "level_m,area_km2,volume_mcm\n100,0,0\n110,1.5,5\n120,4,31.5",
    "downward": "Capacity (MCM),R.L. (m),Water spread (ha)\n31.5,120,400\n5,110,150\n-,100,-",
    "units row": "Area-capacity table\n\nElevation;Area;Storage\nm a.s.l.;km²;10⁶ m³\n"
    "100;0;0\n110;1,5;5\n120;4;31,5",
    "working columns": "No,Level (m),Area (sq.km),Mean area (sq.km),"
    "Incremental volume (Mm3),Cumulative volume (Mm3),Remarks\n"
    "1,100,0,,,0,bed\n2,110,1.5,0.75,5,5,\n3,120,4,2.75,26.5,31.5,FRL\nNote: surveyed in 1998",
    "spaces": "Level (m)  Area (m2)  Volume (1000 m3)\n"
    "100  0  0\n110  1,500,000  5,000\n120  4,000,000  31,500",
    "units in cells": "level,area,volume\n100 m,0 ha,0 MCM\n110 m,150 ha,5 MCM\n120 m,400 ha,31.5 MCM",
}


@pytest.mark.parametrize("form", CURVES)
def test_curves(form, write, notes):
    curve = read_curve(write(CURVES[form]), notes)
    assert list(curve) == ["level_m", "area_km2", "volume_mcm"]
    np.testing.assert_allclose(curve, CURVE)


def test_feet_acres_and_acre_feet(write, notes):
    path = write("elevation,area,capacity\n0,0,0\n1000,640,1000000")
    with pytest.raises(InputError, match=r'"elevation".*site\.level_unit'):
        read_curve(path, notes)
    curve = read_curve(path, notes, level_unit="ft", area_unit="acres", volume_unit="acre-ft")
    np.testing.assert_allclose(curve.iloc[1], [304.8, 2.589988, 1233.482], rtol=1e-6)


def test_a_curve_may_have_no_volumes(write, notes):
    assert read_curve(write("level_m,area_km2\n-5,0\n5,1"), notes)["volume_mcm"].isna().all()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("100,0\n110,3\n120,2", r'row 4: "area_km2" falls from 3 \(row 3\) to 2'),
        ("100,0\n110,3\n110,4", "row 4: level 110 is also in row 3"),
        ("100,\n110,3\n120,4", 'row 2: "area_km2" has no value'),
        ("100,0\n110,-999\n120,4", "row 3: .* cannot be negative"),
        ("100,0\nFRL,3\n120,4", "row 3: .* no valid level"),
        ("100,0\n110,3\nFRL 120,4", "row 4: .* no valid level"),
        ("100,0\n110,3 ha\n120,4", "row 3: .*not a plain number"),
    ],
)
def test_a_faulty_curve_is_refused_by_row(rows, message, write, notes):
    with pytest.raises(InputError, match=message):
        read_curve(write(f"level_m,area_km2\n{rows}"), notes)


def test_live_and_gross_storage_need_a_choice(write, notes):
    path = write("level_m,area_km2,Live storage (MCM),Gross storage (MCM)\n1,1,0,4\n2,2,1,5")
    with pytest.raises(InputError, match=r"site\.volume_column"):
        read_curve(path, notes)
    assert read_curve(path, notes, volume_column="gross")["volume_mcm"].tolist() == [4, 5]


def test_land_use_keeps_names_converts_areas_and_leaves_out_totals(write, notes):
    path = write("Height (ft),Dense Forest (ha),paddy_km2,People,Total (ha)\n100,250,1,40,350\n0,0,0,0,0")
    assert read_land_use(path, notes).to_dict("list") == {
        "height_m": [0, pytest.approx(30.48)],
        "Dense Forest": [0, 2.5],
        "paddy": [0, 1],
        "people": [0, 40],
    }


def test_a_class_is_not_mistaken_for_another_kind_of_column(write, notes):
    names = ["River", "Low level scrub", "Normal forest", "Building site"]
    land = read_land_use(write(f"level_m,{','.join(names)}\n0,0,0,0,0\n5,1,2,3,4"), notes)
    assert list(land) == ["level_m", *names]


def test_land_use_takes_its_unit_from_a_title_but_not_from_a_neighbour(write, notes):
    land = read_land_use(write("Submerged land in hectares\nlevel_m,forest\n0,0\n5,200"), notes)
    assert land["forest"].tolist() == [0, 2]
    with pytest.raises(InputError, match=r'"paddy".*site\.land_use_area_unit'):
        read_land_use(write("level_m,forest_ha,paddy\n0,0,0\n5,200,100"), notes)


def cash_flows(path, notes):
    return read_table(path, notes, role="cash flows", required=["year", "benefit", "cost"], optional=["tax"])


@pytest.mark.parametrize(
    "text",
    [
        "year,benefit,cost\n0,0,1200.5\n1,300,-10",
        'Project A\n\n COST , Benefits ,Year,Remarks\n"$1,200.50",$ -,0,built\n($10),$300,1,\nTotal,300,,',
        "Year;Benefit;Cost\n-;EUR;EUR\n0;0;1.200,5 €\n1;300;10-\nTotal;300;1.190,5\nSource: tender, 2020",
        "# year benefit cost\n0 0 1200.5\n1 300 \u221210",
    ],
)
def test_cash_flows(text, write, notes):
    table = cash_flows(write(text), notes)
    assert table.to_dict("list") == {"year": [0, 1], "benefit": [0, 300], "cost": [1200.5, -10]}
    assert not notes.serious_warnings


def test_financial_years_and_a_row_of_units(write, notes):
    table = cash_flows(write("Year,Total benefits,Annual cost\n,million NPR,NPR lakh\n2020-21,1,2"), notes)
    assert table.iloc[0].tolist() == [2020, 1e6, 2e5]
    assert notes.readings[0].repairs[0].startswith("Multiplied benefit by 1,000,000")


def test_decimal_commas_in_a_text_table(write, notes):
    table = read_text_table(write("name;inflow.scale\nDry, hot;0,8"), notes, role="scenarios")
    assert table.iloc[0].tolist() == ["Dry, hot", "0.8"]


def test_the_index_is_the_row_in_the_file(write, notes):
    assert cash_flows(write("# note\nyear,benefit,cost\n0,0,1\n\n1,,1"), notes).index.tolist() == [3, 5]


@pytest.mark.parametrize(
    ("scale", "spellings"),
    [
        (
            1e6,
            [
                " (million USD)",
                "_musd",
                " (M$)",
                " [$m]",
                " in Mio. EUR",
                " (US$ MM)",
                " (10^6 Rs)",
                "_million",
            ],
        ),
        (1e3, [" (k€)", " ($'000)", " ($000s)", " (thousands)", " x 1000"]),
        (1e5, [" (Rs lakh)"]),
        (1e7, [" (₹ crore)", " (Rs. Cr.)"]),
        (1e9, [" (USD bn)"]),
        (1, [" (USD)", " (2020 USD/year)", "_inr"]),
    ],
)
def test_a_scale_in_a_money_header_is_applied(scale, spellings, write, notes):
    for spelling in spellings:
        path = write(f"height_m,civil{spelling}\n50,2.5")
        table = read_table(path, notes, role="costs", required=["height_m", "civil"])
        assert table.iloc[0].tolist() == [50, 2.5 * scale], spelling
    assert bool(notes.warnings) == (scale != 1)
    assert not notes.serious_warnings


@pytest.mark.parametrize(
    "header",
    [
        "year,benefit (juta),cost (juta)",
        "year,benefit,cost (million)",
        "year,benefit (USD),cost (INR)",
        "All amounts in Rs crore\nyear,benefit,cost",
        ",USD million,\nyear,benefit,cost",
    ],
)
def test_a_scale_that_may_not_have_been_applied_is_a_serious_warning(header, write, notes):
    cash_flows(write(f"{header}\n0,1,2"), notes)
    assert notes.serious_warnings


@pytest.mark.parametrize("cell", ["12 million", "12M", "n/a", "#REF!", "5%", "about 12"])
def test_an_amount_that_is_not_plain_is_refused(cell, write, notes):
    with pytest.raises(InputError, match="row 3: cost is"):
        cash_flows(write(f"year,benefit,cost\n0,1,2\n1,1,{cell}"), notes)


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#ERROR!"), ("=C2*2", "#UNCALCULATED!")])
def test_a_failed_formula_is_not_a_blank(cell, shown, workbook, notes):
    with pytest.raises(InputError, match=f'row 3: cost is "{shown}"'):
        cash_flows(
            workbook(EconomicAssumptions=[["year", "benefit", "cost"], [0, 1, 2], [1, 1, cell]]), notes
        )


def test_unused_numbers_are_reported(write, notes):
    cash_flows(write("year,benefit,cost,O&M cost\n0,1,2,3"), notes)
    assert '"O&M cost"' in notes.warnings[0]


def test_text_tables_keep_cells_as_typed(write, notes):
    path = write('Scenarios\n\nname,inflow.scale,design.ratios\nDry #2,0.80,"[1, 3]"\nBase,,\n# end')
    assert read_text_table(path, notes, role="scenarios").to_dict("index") == {
        4: {"name": "Dry #2", "inflow.scale": "0.80", "design.ratios": "[1, 3]"},
        5: {"name": "Base", "inflow.scale": "", "design.ratios": ""},
    }


def test_a_text_table_may_have_one_column(write, notes):
    table = read_text_table(write("inflow.file\nwet year.csv\ndry year.csv"), notes, role="scenarios")
    assert table["inflow.file"].tolist() == ["wet year.csv", "dry year.csv"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Forêt sèche"),
        ("cp1251", "Хвойный лес"),
        ("gbk", "常绿阔叶林"),
        ("cp932", "常緑の広葉樹林"),
    ],
)
def test_names_in_a_windows_code_page_are_read_with_a_warning(encoding, name, write, notes):
    path = write(f"code,class\n1,{name}\n2,Water", encoding=encoding)
    table = read_table(path, notes, role="legend", required=["code", "class"], text=["class"])
    assert table["class"].iloc[0] == name
    assert "not UTF-8" in notes.warnings[0]


def test_a_stray_windows_letter_in_utf8(write):
    assert read_text(write("Río Ñuble, ".encode() + b"caf\xe9\r\n")) == "Río Ñuble, café\n"


def test_a_study_in_a_doubtful_code_page_is_refused_except_where_it_was_written(write, monkeypatch):
    text = 'name = "소양강 댐"\n'
    path = write(text, "study.toml", "cp949")
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
    with pytest.raises(InputError, match=r"line 1: .*UTF-8"):
        read_text(path)
    monkeypatch.setattr("locale.getencoding", lambda: "cp949")
    assert read_text(path) == text


def test_a_code_page_that_is_partly_valid_utf8_is_not_taken_for_it(write, notes):
    path = write("code,class\n1,木薯植园", encoding="gbk")
    read_table(path, notes, role="legend", required=["code", "class"], text=["class"])
    assert "not UTF-8" in notes.warnings[0]


@pytest.mark.parametrize("multiplier", ["10^99 10^99 10^99 10^99", "10^-99"])
def test_a_multiplier_beyond_belief_is_refused(multiplier, write, notes):
    with pytest.raises(InputError, match=r"multiplies cost by .*Correct the header"):
        read_table(write(f"year,cost ({multiplier})\n0,0\n1,2"), notes, role="costs", required=["cost"])
