"""A saved cascade needs none of its files, and harms none."""

import json
import shutil
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from headpond.dss import Store, cascade, load_study, run
from headpond.dss.jobs.export import _file_prefixes
from headpond.dss.present.replace import replace_files
from headpond.dss.store.differences import changed_results


def test_every_command_works_with_the_files_gone(tiny, cli, tmp_path):
    first = cascade(tiny / "river.toml")
    first.save("results")
    cascade(load_study(tiny / "river.toml", {"plants.lower.inflow.scale": 1.5})).save("results")
    costs = (tiny / "costs.csv").read_bytes()
    shutil.rmtree(tiny)

    assert "cascade" in cli("runs").stdout
    shown = cli("runs", "show", 1).stdout
    assert all(words in shown for words in ("plan.label", first.plan.label, "rule_p2_mw", "gone"))
    compared = cli("runs", "compare", 1, 2).stdout
    assert all(key in compared for key in ("plants.lower.inflow.scale", "rule_energy_gwh"))
    assert cli("report", 1, "--out", "report").exit_code == 0
    assert json.loads((tmp_path / "report" / "results.json").read_text()) == first.to_dict()

    assert cli("runs", "export", 1, "--out", "export").exit_code == 0
    kept = tmp_path / "export" / "kept"
    upper, lower = (pd.read_csv(kept / f"{name}_inflow.csv").inflow_mcm for name in ("upper", "lower"))
    assert list(lower) == pytest.approx(list(1.2 * upper))
    assert (kept / "upper_costs.table.csv").read_bytes() == costs
    assert pd.read_csv(kept / "lower_curve.csv").level_m.min() == 30

    assert "Every figure is the same" in cli("runs", "repeat", 1, "--out", "again").stderr
    twice = Store("again").repeat()
    assert twice.plan.cost is not None
    assert changed_results(first.to_dict(), twice.to_dict()) == []
    assert twice.warnings == first.warnings


def test_a_cascade_of_one_is_repeated(tiny, tmp_path):
    first = cascade(load_study(tiny / "river.toml", {"plants.lower": None, "plants.upper.downstream": None}))
    first.save(tmp_path / "out")
    shutil.rmtree(tiny)
    assert changed_results(first.to_dict(), Store(tmp_path / "out").repeat().to_dict()) == []


def test_other_runs_keep_the_form_that_the_release_reads(tiny, tmp_path):
    run(tiny).save(tmp_path / "out")
    with closing(sqlite3.connect(tmp_path / "out" / "runs.sqlite")) as connection:
        [inputs] = connection.execute("SELECT inputs FROM runs").fetchone()
    assert set(json.loads(inputs)) == {"site", "river", "notes", "files"}


def test_saving_spares_a_plants_file(tiny):
    curve = (tiny / "lower/weir.csv").rename(tiny / "plants.csv").read_text()
    cascade(load_study(tiny / "river.toml", {"plants.lower.site.curve": "plants.csv"})).save(tiny)
    assert (tiny / "plants.csv").read_text() == curve
    assert list(pd.read_csv(tiny / "plants.result.csv").name) == ["upper", "lower"]


@pytest.mark.parametrize(
    "plant", ['site.curve = "out/plants.csv"', 'study = "a/b/c/study.toml"', 'study = "a/b/c"']
)
def test_another_job_spares_what_a_cascade_or_its_studies_read(tmp_path, monkeypatch, plant):
    monkeypatch.chdir(tmp_path)
    for folder in ("out", "a/b/c"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "a/b/c/study.toml").write_text('[site]\ncurve = "../../../out/plants.csv"\n')
    (tmp_path / "cascade.toml").write_text(f"[plants]\nupper = {{ {plant} }}\n")
    (tmp_path / "out/plants.csv").write_text("mine")
    replace_files(tmp_path / "out", {"plants.csv": lambda path: path.write_text("result")})
    assert (tmp_path / "out/plants.csv").read_text() == "mine"


def test_plants_names_become_distinct_file_names():
    assert _file_prefixes(["../São Simão", "b"]) == ["_São_Simão", "b"]
    assert _file_prefixes(["a/b", "A b"]) == ["1_a_b", "2_A_b"]
