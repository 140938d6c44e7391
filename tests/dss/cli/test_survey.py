"""`headpond survey`, on the jacksboro example."""

import pandas as pd
import pytest

from headpond.dss.examples import write_example
from headpond.dss.jobs.survey import survey

DAM = ("--dam", "-84.33,36.5242")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_example("jacksboro", tmp_path_factory.mktemp("jacksboro")).parent


def test_the_example_has_its_catchment_and_land(cli_json, folder):
    document = cli_json("survey", folder / "study.toml")
    assert document["site"]["catchment_km2"] == pytest.approx(72, rel=0.02)
    assert document["site"]["catchment_complete"] is True
    top = document["levels"][-1]
    assert top["height_m"] == 80
    assert sum(top["landcover_km2"].values()) == pytest.approx(top["area_km2"])
    assert top["volume_low_mcm"] < top["volume_mcm"] < top["volume_high_mcm"]


def test_heights_and_levels_name_the_same_pools(cli_json, folder):
    by_height = cli_json("survey", folder / "dem.tif", *DAM, "--heights", "20:60:20")
    bed_m = by_height["site"]["bed_level_m"]
    by_level = cli_json(
        "survey", folder / "dem.tif", *DAM, "--levels", f"{bed_m + 60},{bed_m + 20},{bed_m + 40}"
    )
    assert by_level["levels"] == by_height["levels"]
    assert [row["height_m"] for row in by_level["levels"]] == [20, 40, 60]
    assert by_level["levels"][0]["landcover_km2"] is None


def test_heights_that_look_like_levels_stop_the_reader(folder):
    sensible = survey(folder / "dem.tif", dam=(-84.33, 36.5242), heights_m=[40])
    slipped = survey(folder / "dem.tif", dam=(-84.33, 36.5242), heights_m=[sensible.site.bed_level_m + 40])
    assert not sensible.notes.serious_warnings
    assert "is a height of 40 m" in slipped.notes.serious_warnings[0]


def test_the_curve_reads_back(folder, tmp_path):
    result = survey(folder / "dem.tif", dam=(-84.33, 36.5242), heights_m=[33.3, 60])
    getattr(result, result.csv_files["curve.csv"]).to_csv(tmp_path / "curve.csv", index=False)
    again = survey(tmp_path / "curve.csv", heights_m=[33.3, 60])
    columns = ["level_m", "area_km2", "volume_mcm"]
    pd.testing.assert_frame_equal(again.levels[columns], result.levels[columns])
    assert len(again.fits) == 4
    assert not again.warnings


def test_the_summary_fits_a_terminal(cli, folder):
    cover = ("--landcover", folder / "landcover_synthetic.tif", "--legend", "worldcover")
    done = cli("survey", folder / "dem.tif", *DAM, *cover, "--canopy-m", 10, "--freeboard-m", 2)
    assert done.exit_code == 0
    for words in ("catchment is 7", "Storage range", "2 m of freeboard", "Tree cover"):
        assert words in done.stdout
    assert "…" not in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--dam LON,LAT"),
        (("--dam", "north"), "cannot be read"),
        (("--dam", "-84.33"), "has 1 number"),
        (("--dam", "36.5242,-84.33"), "swap the two"),
        (("--dam", "37.2,-112.9"), "--dam 37.2,-112.9 is not a place. Longitude comes first: swap the two"),
        ((*DAM, "--heights", "600"), "If 600 m is a level, give the height"),
        ((*DAM, "--heights", "60:20:10"), "not a rising range"),
        ((*DAM, "--heights", "20,nan"), "cannot be read"),
        ((*DAM, "--heights", "-5"), "measured from the bed"),
        ((*DAM, "--levels", "60"), "river bed in dem.tif is at"),
        ((*DAM, "--levels", "460", "--heights", "60"), "not both"),
        ((*DAM, "--z-unit", "yards"), "z_unit"),
        ((*DAM, "--landcover", "gone.tif"), "gone.tif does not exist"),
        ((*DAM, "--layer", "roads=gone.shp"), "gone.shp does not exist"),
        ((*DAM, "--axis", "-84.33,36.5242"), "axis"),
    ],
)
def test_bad_options_get_one_message(cli, folder, options, message):
    done = cli("survey", folder / "dem.tif", *options)
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_name_too_long_for_the_system_is_a_missing_dem(cli):
    done = cli("survey", "x" * 5000 + ".tif", "--dam", "74,14")
    assert (done.exit_code, "does not exist" in done.stderr) == (2, True)
