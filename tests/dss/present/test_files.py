import csv
import errno
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from headpond.dss import InputError
from headpond.dss.present.csv_files import write_csv
from headpond.dss.present.replace import replace_files


def texts(**files):
    return {f"{name}.csv": lambda path, text=text: path.write_text(text) for name, text in files.items()}


def listing(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != ".headpond-files.json"}


def test_a_run_writes_the_files_of_the_interface(folder_of):
    folder, document = folder_of("run")
    promised = {"results.json", "designs.csv", "operation.csv", "report.html", "results.xlsx", "pool.gpkg"}
    assert promised <= {path.name for path in folder.iterdir()}
    designs = pd.read_csv(folder / "designs.csv")
    assert designs["npv"].tolist() == pytest.approx([row["npv"] for row in document["designs"]], rel=1e-12)
    assert (designs["npv"] < 0).all()
    axes = pyogrio.read_dataframe(folder / "pool.gpkg", layer="axis").set_index("height_m")
    best = document["best"]
    crest_m = document["site"]["bed_level_m"] + best["crest_height_m"]
    assert axes.loc[best["height_m"], "crest_level_m"] == pytest.approx(crest_m)


def test_a_survey_has_a_column_for_each_class(folder_of, awkward):
    folder, document = folder_of("survey")
    levels = pd.read_csv(folder / "levels.csv")
    for name in awkward[1]:
        expected = [level["landcover_km2"][name] for level in document["levels"]]
        assert levels[f"landcover_km2.{name}"].tolist() == pytest.approx(expected)


def test_the_terminal_shows_a_name_as_typed(cli, example):
    name = "</script>[bold]=1+1[/bold]"
    assert name in cli("survey", example("magod"), "--set", f"name='{name}'").stdout


@pytest.mark.parametrize(
    ("value", "written"),
    [
        ("=1+1", "'=1+1"),
        ("+A1", "'+A1"),
        ("-2+3", "'-2+3"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1+1", "' =1+1"),
        ("a;=1+1", "a;'=1+1"),
        ("</script><b>x", "</script><b>x"),
        ("1901-06", "1901-06"),
        ("Río, “alto”", "Río, “alto”"),
        (-2.5, "-2.5"),
        (None, ""),
        ([-1, 2], "[-1, 2]"),
    ],
)
def test_no_cell_of_a_csv_can_run(value, written, tmp_path):
    write_csv([{"=key": value, "n": 1}], tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        assert list(csv.reader(file)) == [["'=key", "n"], [written, "1"]]


def test_an_earlier_results_files_go_and_the_users_stay(tmp_path):
    (tmp_path / "notes.csv").write_text("mine")
    replace_files(tmp_path, texts(designs="1", operation="1"))
    assert replace_files(tmp_path, texts(designs="2")) == [tmp_path / "designs.csv"]
    assert listing(tmp_path) == {"designs.csv": "2", "notes.csv": "mine"}


def test_a_file_that_the_user_made_or_changed_is_set_aside(tmp_path, caplog):
    replace_files(tmp_path, texts(operation="1"))
    for name in ("operation.csv", "curve.csv", "curve.old.csv"):
        (tmp_path / name).write_text(f"my {name}")
    replace_files(tmp_path, texts(curve="2"))
    assert listing(tmp_path) == {
        "curve.csv": "2",
        "curve.old.csv": "my curve.old.csv",
        "curve.old2.csv": "my curve.csv",
        "operation.old.csv": "my operation.csv",
    }
    assert "kept as curve.old2.csv" in caplog.text


def test_an_input_is_never_replaced_or_removed(cli, tmp_path):
    cli("example", "magod", "site")
    curve = (tmp_path / "site/curve.csv").read_bytes()
    assert cli("survey", "site", "--out", "site").exit_code == 0
    assert (tmp_path / "site/curve.result.csv").exists()
    assert (tmp_path / "site/curve.csv").read_bytes() == curve


def test_a_result_that_a_study_has_adopted_stays(cli, tmp_path):
    cli("example", "magod", "site")
    cli("survey", "site", "--out", "out")
    assert cli("flows", "site", "--set", "site.curve=../out/curve.csv", "--out", "out").exit_code == 0
    assert (tmp_path / "out/curve.csv").exists()
    assert not (tmp_path / "out/levels.csv").exists()


def test_a_full_disk_leaves_the_earlier_results(tmp_path):
    def fill(path):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    replace_files(tmp_path, texts(a="1", b="1"))
    with pytest.raises(InputError, match="No space left"):
        replace_files(tmp_path, texts(a="2") | {"b.csv": fill})
    assert listing(tmp_path) == {"a.csv": "1", "b.csv": "1"}


def test_a_locked_file_leaves_the_earlier_results(tmp_path, monkeypatch):
    replace_files(tmp_path, texts(a="1", b="1"))
    move = Path.replace

    def refuse(source, target):
        if source == tmp_path / "b.csv":
            raise PermissionError(errno.EACCES, "The file is open in another program")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match="open in another program"):
        replace_files(tmp_path, texts(a="2", b="2"))
    assert listing(tmp_path) == {"a.csv": "1", "b.csv": "1"}


def test_a_file_or_a_folder_in_the_way_is_bad_input(tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "a.csv").mkdir()
    for folder in (tmp_path / "file", tmp_path):
        with pytest.raises(InputError, match="--out"):
            replace_files(folder, texts(a="1"))


def test_jobs_that_share_a_folder_leave_one_whole_result(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: replace_files(tmp_path, texts(a=str(n), b=str(n))), range(30)))
    files = listing(tmp_path)
    assert files.keys() == {"a.csv", "b.csv"}
    assert files["a.csv"] == files["b.csv"]


def test_report_rebuilds_the_same_files_from_the_store(cli, result_of, tmp_path):
    run_id = result_of("run").save(tmp_path / "first")
    result_of("flows").save(tmp_path / "second", tmp_path / "first")
    assert cli("report", run_id, "--store", "first", "--out", "again").exit_code == 0
    for name in ("report.html", "results.xlsx", "results.json", "designs.csv"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "first" / name).read_bytes()
    assert (tmp_path / "again/pool.gpkg").exists()

    assert "report.html" in cli("report", "--store", "first").stdout
    assert json.loads((tmp_path / "first/run-2/results.json").read_text())["kind"] == "flows"
    assert "Rebuilt run " in cli("report", "--store", "first").stderr
    for words in (["report"], ["runs"], ["runs", "show"]):
        assert "use --store first" in cli(*words, "first").stderr
    missing = cli("report", 9, "--store", "first")
    assert missing.exit_code == 2
    assert "no run 9" in missing.stderr


def test_report_with_no_store_is_bad_input(cli, tmp_path):
    assert cli("report").exit_code == 2
    assert list(tmp_path.iterdir()) == []
