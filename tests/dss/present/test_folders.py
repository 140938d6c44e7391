"""A results folder beside studies, open GeoPackages and other jobs, and its use on Windows."""

import codecs
import csv
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from headpond.dss import InputError, progress
from headpond.dss.cli.common import this_command
from headpond.dss.present import replace, shell
from headpond.dss.present.csv_files import csv_writers
from headpond.dss.present.replace import LEDGER, replace_files


def write(folder, text, files=("a.csv", "b.csv")):
    return replace_files(folder, dict.fromkeys(files, lambda path: path.write_text(text)))


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != LEDGER}


def test_a_survey_of_another_valley_leaves_the_curve_of_the_folders_study(cli, caplog):
    for name in ("magod", "unchalli"):
        cli("example", name)
    curve = Path("magod/curve.csv").read_bytes()
    assert cli("survey", "unchalli", "--out", "magod").exit_code == 0
    assert Path("magod/curve.csv").read_bytes() == curve
    assert not Path("magod/curve.old.csv").exists()
    assert "study.toml. It stays as it is, and the new result is curve.result.csv" in caplog.text


def test_flows_leaves_a_surveyed_curve_that_a_study_has_adopted(cli, caplog):
    cli("example", "magod")
    cli("survey", "magod", "--out", "out")
    Path("out/mine.toml").write_text('[site]\ncurve = "curve.csv"')
    curve = Path("out/curve.csv").read_bytes()
    assert cli("flows", "magod/inflow.csv", "--unit", "mcm", "--out", "out").exit_code == 0
    assert Path("out/curve.csv").read_bytes() == curve
    assert "none of their names: levels.csv." in caplog.text
    assert "mine.toml. It stays as it is." in caplog.text


@pytest.mark.parametrize(
    ("study", "text", "is_spared"),
    [
        ("results/survey/s.toml", "site.curve = 'curve.csv'", True),
        ("results/survey/old/s.TOML", 'site = { curve = "../curve.csv" }', True),
        ("results/s.toml", '[site]\ncurve = "survey\\\\curve.csv" # from "the survey"', True),
        ("results/other/s.toml", '[site]\ncurve = "../survey/curve.csv"\na slip', True),
        ("magod/study.toml", '[site]\ncurve = "../results/survey/curve.csv"\ndem = "~$a.tif"', True),
        ("results/survey/s.toml", '[site]\n# curve = "curve.csv"', False),
        ("results/s.toml", '[site]\ncurve = "curve.csv"', False),
        ("results/survey/pipeline.toml", '[outputs]\ncurve = "curve.csv"', False),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_which_studies_keep_a_file(study, text, is_spared, encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Path("results/survey")
    write(folder, "old", ["curve.csv"])
    Path(study).parent.mkdir(exist_ok=True)
    Path(study).write_text(text, encoding=encoding)
    [written] = write(folder, "new", ["curve.csv"])
    assert written.name == ("curve.result.csv" if is_spared else "curve.csv")
    assert (folder / "curve.csv").read_text() == ("old" if is_spared else "new")


@pytest.mark.parametrize("kind", ["survey", "flows"])
@pytest.mark.parametrize("editor", ["open", "crashed", "in a transaction"])
def test_a_geopackage_that_is_being_edited_keeps_its_edit(result_of, tmp_path, caplog, kind, editor):
    result_of("survey").save(folder := tmp_path / "out")
    with closing(sqlite3.connect(folder / "pool.gpkg")) as qgis:
        qgis.execute("BEGIN IMMEDIATE" if editor == "in a transaction" else "PRAGMA journal_mode = WAL")
        edit = "CREATE TABLE edits AS SELECT 'mine'"
        if editor != "in a transaction":
            qgis.execute(edit)
        if editor == "crashed":
            folder = shutil.copytree(folder, tmp_path / "as it was left")
        result_of(kind).save(folder)
        if editor == "in a transaction":
            qgis.execute(edit)
            qgis.commit()
    with closing(sqlite3.connect(folder / "pool.gpkg")) as later:
        assert later.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert later.execute("SELECT * FROM edits").fetchall() == [("mine",)]
    assert "pool.gpkg is open in another program" in caplog.text
    if kind == "survey":
        assert pyogrio.read_info(folder / "pool.result.gpkg", layer="shorelines")["features"] == 3


def test_a_new_geopackage_is_not_put_beside_the_log_of_a_deleted_one(tmp_path):
    (tmp_path / "pool.gpkg-wal").write_text("edits")
    assert write(tmp_path, "new", ["pool.gpkg"]) == [tmp_path / "pool.result.gpkg"]


KILLED_AT_A_MOVE = """
import os, shutil, sys
from pathlib import Path
from headpond.dss.present.replace import replace_files

for moves in range(7):
    if os.fork() == 0:
        move, left = Path.replace, iter(range(moves, -1, -1))
        Path.replace = lambda source, target: move(source, target) if next(left) else os._exit(9)
        shutil.rmtree = lambda *args, **options: os._exit(9)
        files = dict.fromkeys(("a.csv", "c.csv"), lambda path: path.write_text("killed"))
        replace_files(Path(sys.argv[1], str(moves)), files)
    assert os.waitstatus_to_exitcode(os.wait()[1]) == 9
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_after_a_kill_at_any_point_of_the_swap_the_next_result_clears_up(tmp_path, caplog):
    """Three files move out and three in, so there are seven points."""
    folders = [tmp_path / str(moves) for moves in range(7)]
    for folder in folders:
        write(folder, "first")
        (folder / ".headpond-notes").write_text("mine")
    subprocess.run([sys.executable, "-c", KILLED_AT_A_MOVE, tmp_path], check=True)
    for folder in folders:
        assert any(path.is_dir() for path in folder.iterdir())
        write(folder, "last")
        assert contents(folder) == {"a.csv": "last", "b.csv": "last", ".headpond-notes": "mine"}
    assert "your own" not in caplog.text


def test_a_job_waits_aloud_for_another_and_leaves_its_work_alone(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(replace, "WAIT_S", 1)
    monkeypatch.setattr(progress, "UNSAID_S", 0)

    def slow(path):
        path.write_text("first")
        with ThreadPoolExecutor(1) as other, pytest.raises(InputError, match="Another job is still writing"):
            other.submit(write, tmp_path, "second").result()

    replace_files(tmp_path, {"a.csv": slow})
    assert contents(tmp_path) == {"a.csv": "first"}
    assert "Waiting up to 1 s for another job" in caplog.text


def test_accents_get_a_twin_for_excel_and_scripts_read_what_they_did(tmp_path):
    writers = csv_writers("a.csv", [{"class": "Forêt", "km2": 1}]) | csv_writers(
        "b.csv", [{"class": "Forest"}]
    )
    assert [path.name for path in replace_files(tmp_path, writers)] == ["a.csv", "a.excel.csv", "b.csv"]
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.DictReader(file)) == [{"class": "Forêt", "km2": "1"}]
    assert (tmp_path / "a.excel.csv").read_bytes() == codecs.BOM_UTF8 + (tmp_path / "a.csv").read_bytes()
    assert list(pd.read_csv(tmp_path / "a.excel.csv")) == ["class", "km2"]


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        (r"C:\dams\Río\study.toml", r"C:\dams\Río\study.toml"),
        (r"C:\My dams\study.toml", r'"C:\My dams\study.toml"'),
        ("My dams\\", '"My dams\\\\"'),
        ("bc_ratio>=1", '"bc_ratio>=1"'),
        ("design.heights_m=[72,77]", '"design.heights_m=[72,77]"'),
        ("name='A & B'", "\"name='A & B'\""),
        ('name="A"', '"name=""A"""'),
        ("", '""'),
    ],
)
def test_on_windows_the_command_that_repeats_a_run_is_quoted_its_way(word, typed, monkeypatch):
    monkeypatch.setattr(shell, "IS_WINDOWS", True)
    monkeypatch.setattr(sys, "argv", [r"C:\venv\Scripts\headpond", "run", word])
    assert this_command() == f"headpond run {typed}"
