"""Pages that share a study with each other, with a text editor and with the command line."""

import os
import shutil
import signal
import sys
import time

import pytest

pytest.importorskip("tomlkit")

from headpond.dss.app.folder import AppFolder
from headpond.dss.app.replacing import DESCRIBING, RIVALS
from headpond.dss.app.session import OpenStudy, Workspace
from headpond.dss.app.since_run import has_changed
from headpond.dss.study.keys import study_keys
from headpond.dss.study.load import load_study
from headpond.models.errors import InputError


@pytest.fixture
def open_study(small_study):
    workspace = Workspace(AppFolder(small_study.parent))
    yield lambda name="study.toml": OpenStudy(workspace, name)
    workspace.stop_jobs()


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_two_tabs_keep_each_others_keys_and_an_editors(open_study, small_study):
    first, second = open_study(), open_study()
    first.save({"plant.head_m": 90})
    edit(small_study, "draws = 200", "draws = 300")
    second.save({"plant.efficiency": 0.8})
    study = load_study(small_study)
    assert (study.plant.head_m, study.plant.efficiency, study.economics.draws) == (90, 0.8, 300)


def test_a_key_that_was_changed_elsewhere_is_replaced_only_at_the_second_asking(open_study, small_study):
    page = open_study()
    edit(small_study, "head_m = 100", "head_m = 110")
    with pytest.raises(InputError, match="changed to 110 outside"):
        page.save({"plant.head_m": 90})
    assert load_study(small_study).plant.head_m == page["plant.head_m"] == 110
    page.save({"plant.head_m": 90})
    assert load_study(small_study).plant.head_m == 90


def test_a_study_that_an_editor_broke_is_neither_saved_over_nor_run_as_it_was(open_study, small_study):
    page = open_study()
    edit(small_study, "head_m = 100", "head_m = = 110")
    with pytest.raises(InputError):
        page.catch_up()
    with pytest.raises(InputError, match="line"):
        page.save({"plant.efficiency": 0.8})
    with pytest.raises(InputError, match="line"):
        page.start("run", page.study())
    assert "= = 110" in small_study.read_text()


def test_a_value_that_the_schema_refuses_is_not_saved(open_study, small_study):
    with pytest.raises(InputError, match="efficiency"):
        open_study().save({"plant.efficiency": 90})
    assert load_study(small_study).plant.efficiency == 0.9


def test_a_linked_study_reads_the_files_that_the_command_line_does(open_study, small_study):
    (link := small_study.parent / "variant" / "study.toml").parent.mkdir()
    link.symlink_to(small_study)
    assert open_study("variant/study.toml").study().inflow.file == load_study(link).inflow.file


RECORD = {"inflow.scale": 2, "inflow.synthetic": True, "inflow.column": "Q", "inflow.first": "2002-06"}
RAIN = {"inflow.rainfall": "rain.csv", "inflow.runoff_coefficient": 0.4, "inflow.unit": "inches"}
DEM = {"site.dem": "a.tif", "site.dam": [1, 2], "site.z_unit": "ft", "site.vertical_error_m": 1}


@pytest.mark.parametrize(
    ("steps", "left"),
    [
        ([RECORD, {"inflow.file": "b.csv"}], {"file"}),
        ([RECORD, {"inflow.file": None}, {"inflow.file": "b.csv"}], {"file"}),
        ([RECORD, {"inflow.file": "inflow.csv"}], {"file", "unit", "scale", "synthetic", "column", "first"}),
        ([{"inflow.file": None}, {"inflow.unit": "cfs"}, {"inflow.file": "b.csv"}], {"file", "unit"}),
        ([RECORD, {"inflow.rainfall": "rain.csv"}], {"rainfall"}),
        ([RAIN, {"inflow.rainfall": "b.csv"}], {"rainfall", "runoff_coefficient"}),
        ([RAIN, {"inflow.file": "b.csv"}], {"file"}),
        ([{"site.area_unit": "ha", "site.decimal": ","}, {"site.curve": "b.csv"}], {"curve", "classes"}),
        ([{"site.land_use_area_unit": "ha"}, {"site.land_use": "b.csv"}], {"curve", "classes", "land_use"}),
        ([{"site.land_use_area_unit": "ha"}, DEM, {"site.dem": "b.tif"}], {"dem", "dam", "classes"}),
        ([DEM, {"site.curve": "b.csv"}], {"curve", "classes"}),
    ],
)
def test_what_was_said_of_one_file_does_not_pass_to_the_next(open_study, steps, left):
    page, table = open_study(), next(iter(steps[-1])).split(".")[0]
    for changes in steps:
        before = {f"{table}.{key}" for key in page[table] or ()}
        told = page.save(changes)
        assert set(told) == before - {f"{table}.{key}" for key in page[table] or ()} - set(changes)
    assert set(page[table]) == left


def test_an_option_just_added_in_an_editor_does_not_pass_to_a_new_file(open_study, small_study):
    page = open_study()
    edit(small_study, 'unit = "mcm"', 'unit = "mcm"\nscale = 3')
    with pytest.raises(InputError, match=r"inflow\.scale was changed"):
        page.save({"inflow.file": "b.csv"})


def test_the_keys_that_go_with_files_are_all_in_the_schema():
    named = {key for table in (DESCRIBING, RIVALS) for file, keys in table.items() for key in (file, *keys)}
    assert named - set(study_keys()) == {"inflow.regression"}


def test_a_reading_is_done_again_when_a_shapefiles_crs_changes(open_study, tmp_path):
    page = open_study()
    (tmp_path / "a.shp").touch()
    page.save({"site.dem": "a.shp", "site.dam": [1, 2]})
    for crs in ("one", "another"):
        (tmp_path / "a.prj").write_text(crs)
        assert page.workspace.remember(lambda _: (tmp_path / "a.prj").read_text(), page.study()) == crs


def test_the_command_line_gives_the_workers_figures_and_each_study_finds_its_own(
    open_study, small_study, cli_json
):
    shutil.copy(small_study, small_study.with_name("my study.toml"))
    page, other = open_study("my study.toml"), open_study()
    page.save({"plant.head_m": 87.654321, "design.heights_m": [30], "design.ratios": [1]})
    job = page.start("run", page.study())
    with pytest.raises(InputError, match="already being run"):
        page.start("run", page.study())
    job.wait()
    assert (job.error, job.run_id) == (None, 1)
    assert other.latest("run") is None
    ours, theirs = page.latest("run").document, cli_json("run", "my study.toml", "--out", "elsewhere")
    assert {key for key in theirs if ours[key] != theirs[key]} <= {"command", "provenance"}

    small_study.write_text(page.path.read_text())
    other.catch_up()
    from_the_folder = ["headpond", "run", "."]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", from_the_folder)
        cli_json(*from_the_folder[1:])
    assert (page.latest("run").id, other.latest("run").id) == (1, 2)


def started(page):
    job = page.start("run", page.study())
    while job.is_running and not list(page.path.parent.glob(".headpond-scratch-*/")):
        time.sleep(0.02)
    return job


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("is_cancelled", [True, False])
def test_a_run_that_is_cancelled_or_dies_leaves_nothing(open_study, tmp_path, is_cancelled):
    before = set(tmp_path.iterdir())
    job = started(open_study())
    if is_cancelled:
        job.cancel()
    else:
        os.kill(job._process.pid, signal.SIGKILL)
    job.wait()
    assert job.run_id is None
    assert job.error is None if is_cancelled else "ended early" in job.error
    assert set(tmp_path.iterdir()) == before


def test_a_run_that_could_not_be_saved_says_so_before_it_starts(open_study, tmp_path):
    (tmp_path / "results").write_text("mine")
    job = (page := open_study()).start("run", page.study())
    job.wait()
    assert "is a file" in job.error
    assert "--out" not in page.plain(job.error)
    assert (job.step, (tmp_path / "results").read_text()) == ("Starting", "mine")


def test_a_run_is_out_of_date_once_a_key_or_a_files_contents_change(open_study, small_study):
    page = open_study()
    page.save({"design.heights_m": [30], "design.ratios": [1]})
    page.start("run", page.study()).wait()
    run, record = page.latest("run"), page.study().inflow.file
    as_read = record.read_bytes()
    assert not has_changed(page, run)
    record.write_bytes(as_read.replace(b"\n2", b"\n1"))
    assert has_changed(page, run)
    record.unlink()
    assert has_changed(page, run)
    record.write_bytes(as_read)
    assert not has_changed(page, run)
    page.save({"plant.head_m": 90})
    assert has_changed(page, run)
