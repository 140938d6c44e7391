"""A site from a level-area table and a land-use table."""

import numpy as np
import pytest
from pydantic import ValidationError

from headpond.dss.inputs.site.read import read_site
from headpond.dss.inputs.site.warnings import height_warnings
from headpond.dss.notes import Notes
from headpond.dss.study.site import SiteSection
from headpond.models.errors import InputError

CURVE = "level_m,area_km2,volume_mcm\n100,0,0\n110,2,8\n120,6,45\n"


@pytest.fixture
def site(tmp_path):
    def read(curve=CURVE, land=None, **keys):
        (tmp_path / "curve.csv").write_text(curve)
        if land:
            (tmp_path / "land.csv").write_text(land)
            keys["land_use"] = tmp_path / "land.csv"
        notes = Notes()
        return read_site(SiteSection(curve=tmp_path / "curve.csv", **keys), notes), notes

    return read


def test_given_volumes_are_interpolated_and_the_unknown_is_none(site):
    valley, notes = site()
    pool = valley.footprint(15, 2)
    assert (pool.level_m, pool.area_km2, pool.storage_mcm) == (115, 4, 26.5)
    assert (pool.land, pool.people, pool.dam, valley.catchment_km2, valley.error_curves) == (None,) * 5
    assert not notes.warnings
    with pytest.raises(InputError, match=r"21 m is outside the 0 to 20 m that curve\.csv"):
        valley.footprint(21, 2)


def test_areas_alone_get_trapezoids(site):
    valley, notes = site("level_m,area_km2\n100,0\n110,2\n120,6\n")
    assert list(valley.curve.volume_mcm) == [0, 10, 50]
    assert "site.volume_mcm" in notes.assumptions


def test_a_table_that_starts_above_the_bed_keeps_its_volumes(site):
    valley, notes = site(CURVE.replace("100,0,0\n", ""))
    assert valley.curve.volume_mcm[0] == 0
    assert valley.footprint(10, 0).storage_mcm == 45
    assert "already has 2 km2 and 8 Mm3" in notes.warnings[0]


def test_volumes_in_the_wrong_unit_stop_the_reader(site):
    assert "Check the units" in site(CURVE.replace(",8", ",800").replace("45", "4500"))[1].serious_warnings[0]


@pytest.mark.parametrize("rows", ["level_m,{}\n110,{}\n120,{}\n", "height_m,{}\n10,{}\n20,{}\n"])
def test_land_and_people_by_level_or_height(site, rows):
    table = rows.format("Forest (km2),paddy_km2,people", "1.5,0.5,40", "3,3,240")
    valley, notes = site(land=table, classes={"forest": {"value_per_ha": 9}})
    pool = valley.footprint(15, 0)
    assert [tuple(vars(land).values()) for land in pool.land] == [
        ("Forest", 2.25, 6.5, 9),
        ("paddy", 1.75, 2.1, None),
    ]
    assert pool.people == 140
    assert sum(land.area_km2 for land in valley.footprint(5, 0).land) == pytest.approx(1)
    assert not notes.warnings


def test_above_the_land_table_the_classes_keep_their_shares(site):
    valley, _ = site(land="level_m,forest,paddy\n105,0.75,0.25\n110,1.5,0.5\n")
    assert [land.area_km2 for land in valley.footprint(20, 0).land] == pytest.approx([4.5, 1.5])
    assert not list(height_warnings(valley, valley.footprint(10, 0)))
    assert "above the land-use table" in next(height_warnings(valley, valley.footprint(20, 0)))


@pytest.mark.parametrize("name", ["scrub", "non-forest", "forest and crops"])
def test_an_unknown_yield_is_never_zero_or_silent(site, name):
    valley, notes = site(land=f"level_m,{name} (km2)\n110,2\n120,6\n")
    assert valley.land[0].biomass_t_per_ha > 0
    assert f"No biomass yield is known for {name}" in notes.warnings[0]


def test_land_that_does_not_fit_the_pool(site):
    assert "add up to 600 km2" in site(land="level_m,forest\n110,200\n120,600\n")[1].warnings[1]
    with pytest.raises(InputError, match="name it height_m"):
        site(land="level_m,forest\n10,2\n20,6\n")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "either curve"),
        ({"curve": "a", "dem": "b"}, "not both"),
        ({"dem": "b"}, "needs dam"),
        ({"curve": "a", "landcover": "b"}, "landcover goes with dem"),
        ({"dem": "b", "dam": (1, 2), "legend": "nlcd"}, "describe a landcover"),
    ],
)
def test_keys_that_do_not_go_together(keys, message):
    with pytest.raises(ValidationError, match=message):
        SiteSection(**keys)


def test_error_curves_bracket_the_curve_on_its_levels(site):
    valley, _ = site(vertical_error_m=1)
    least, most = valley.error_curves
    assert np.array_equal(least.level_m, valley.curve.level_m)
    assert least.volume_mcm[-1] == pytest.approx(45 - 3.7)
    assert most.volume_mcm[-1] == pytest.approx(45 + 6 - 0.8)


def test_a_level_given_as_a_height_is_told_its_height(site):
    with pytest.raises(InputError, match="looks like a level: if so, give the height, 15 m"):
        site()[0].footprint(115, 2)
    with pytest.raises(InputError, match="Add higher rows"):
        site()[0].footprint(121, 2)


def test_a_negligible_first_row_draws_no_warning(site):
    assert not site(CURVE.replace("100,0,0", "100,0.0001,0.0003"))[1].warnings


def test_rows_whose_volumes_cannot_follow_from_their_areas_are_named(site):
    (warning,) = site(CURVE + "121,7,75\n")[1].warnings
    assert "levels 120 and 121 m, curve.csv gains 30 Mm3 where its areas allow only 6 to 7" in warning


def test_a_curve_whose_top_rows_have_no_areas(site):
    valley, notes = site(
        "Elevation,Area,Volume\n(feet),(acres),(acre-feet)\n100,0,0\n110,200,900\n120,500,4300\n121,,4820"
    )
    assert valley.curve.volume_at_level(36.576) == pytest.approx(5.304, abs=0.001)
    # The last foot holds 520 acre-feet, so its area runs from 500 acres to 540.
    np.testing.assert_allclose(valley.curve.area_km2, np.array([0, 200, 500, 540]) * 0.00404686, rtol=1e-5)
    assert "no area at 36.8808 m" in notes.warnings[0]


@pytest.mark.parametrize("levels", [[0, 20], [0, 5, 12, 20]])
def test_a_curve_with_no_areas(site, levels):
    """A wedge: its area is 0.3 z, and its volume 0.15 z^2."""
    valley, notes = site("stage_m,stor_mcm\n" + "".join(f"{z},{0.15 * z**2}\n" for z in levels))
    np.testing.assert_allclose(valley.curve.area_km2, 0.3 * np.array(levels), atol=1e-12)
    (warning,) = notes.warnings
    assert "has no areas, so the slope of its volumes stands in" in warning


def test_areas_that_are_worked_out_keep_in_order_with_those_given(site):
    header = "level_m,area_km2,volume_mcm\n"
    assert site(f"{header}0,0,0\n1,,9\n2,3,12\n3,,12.5")[0].curve.area_km2.tolist() == [0, 3, 3, 3]
    with pytest.raises(InputError, match=r'row 5: "area_km2" falls from 3 \(row 3\) to 2'):
        site(f"{header}0,0,0\n1,3,2\n2,,5\n3,2,8")
