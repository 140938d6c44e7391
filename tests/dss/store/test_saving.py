"""Folders and stores that cannot take a result, found before the work or only after it."""

import json
import os
import shlex
import shutil
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from headpond.dss import InputError, Store, flows, manager, progress, sweep
from headpond.dss.present import files
from headpond.dss.store import scenarios, schema

posix = pytest.mark.skipif(os.name != "posix", reason="needs permissions and limits on files")
COMMANDS = [
    ("run",),
    ("survey",),
    ("appraise",),
    ("compare", "--height", 30),
    ("sweep", "--vary", "inflow.scale=1,2"),
]


@contextmanager
def locked(store, how="BEGIN EXCLUSIVE"):
    with closing(sqlite3.connect(store, isolation_level=None)) as connection:
        connection.execute(how)
        connection.execute("SELECT * FROM runs").fetchall()
        yield connection


@pytest.fixture
def out(tiny, tmp_path):
    """A folder with one result in it."""
    flows(tiny).save(tmp_path / "out")
    return tmp_path / "out"


@pytest.fixture
def immovable():
    """Lock a file as even root must heed. No system but Windows stops an open file from being moved."""
    held = []

    def lock(path):
        if not shutil.which("chattr") or subprocess.run(["chattr", "+i", path], check=False).returncode:
            pytest.skip("files cannot be made immutable here")
        held.append(path)

    yield lock
    for path in held:
        subprocess.run(["chattr", "-i", path], check=True)


@pytest.fixture
def during_the_run(monkeypatch):
    def then(action):
        compute = manager.run_study
        monkeypatch.setattr(manager, "run_study", lambda *a, **k: (compute(*a, **k), action())[0])

    return then


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
@pytest.mark.parametrize("fault", ["store", "workbook"])
def test_the_default_folder_and_store_are_checked_before_the_study_is_even_read(cli, command, fault):
    workbook = Path("results", command[0], "results.xlsx")
    workbook.parent.mkdir(parents=True)
    if fault == "store":
        Path("results/runs.sqlite").write_text("not a database " * 100)
    else:
        workbook.mkdir()
    done = cli(command[0], "no-such-study.toml", *command[1:])
    assert done.exit_code == 2
    assert ("runs.sqlite cannot be used" if fault == "store" else f"{workbook} is a folder") in done.stderr


def test_a_name_that_starts_with_a_tilde_need_not_be_a_users(cli, out):
    assert "There is no run store ~$a" in cli("runs", "--store", "~$a").stderr
    assert cli("report", "--store", out, "--out", "~$b").exit_code == 0
    assert cli("runs", "export", "--store", out, "--out", "~$c").exit_code == 0
    assert Path("~$b/results.json").read_bytes() == Path("~$c/results.json").read_bytes()


def test_the_check_leaves_nothing_behind(cli, out, tmp_path):
    before = {path: path.read_bytes() for path in out.iterdir()}
    for options in (["--out", out], ["--out", "new/folder"], []):
        assert "no study file" in cli("run", "no-such-study.toml", *options).stderr
    assert {path: path.read_bytes() for path in out.iterdir()} == before
    assert {path.name for path in tmp_path.iterdir()} == {"tiny", "out"}


def test_a_locked_workbook_is_named_before_the_work(cli, tiny, out, immovable, during_the_run):
    immovable(out / "results.xlsx")
    during_the_run(lambda: pytest.fail("it was computed"))
    done = cli("run", tiny, "--out", out)
    assert done.exit_code == 2
    assert f"{out / 'results.xlsx'} is locked" in done.stderr


@posix
@pytest.mark.parametrize(
    ("file", "cause"), [(".", "Permission denied"), ("runs.sqlite", "readonly database")]
)
def test_what_is_read_only_is_named_before_the_work(headpond, out, file, cause):
    (out / file).chmod(0o555)
    with headpond("run", "no-such-study.toml", "--out", out) as process:
        said = process.communicate()[1]
    (out / file).chmod(0o755)
    assert process.returncode == 2
    assert str(out / file) in said
    assert cause in said
    assert "Check that you may write" in said


@posix
def test_a_disk_with_no_room_for_a_report_is_found_before_the_work(headpond, out):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))"
    with headpond("run", "no-such-study.toml", "--out", out, before=full) as process:
        assert f"cannot be written to {out}: File too large" in process.communicate()[1]


@pytest.mark.parametrize("how", ["locked", "a folder"])
def test_a_workbook_lost_during_the_work_costs_nothing(cli, tiny, out, how, immovable, during_the_run):
    workbook, earlier = out / "results.xlsx", (out / "results.json").read_bytes()
    during_the_run(lambda: immovable(workbook) if how == "locked" else (workbook.unlink(), workbook.mkdir()))
    done = cli("run", tiny, "--out", out, "--json")
    assert done.exit_code == 2
    assert json.loads(done.stdout) == Store(out).load(2).document
    assert f"{workbook} is {how}" in done.stderr
    assert (out / "results.json").read_bytes() == earlier

    *advised, _ = shlex.split(done.stderr.partition("again: headpond ")[2])
    assert cli(*advised, "elsewhere").exit_code == 0
    assert json.loads(Path("elsewhere/results.json").read_text()) == json.loads(done.stdout)


def test_a_store_damaged_during_the_work_costs_neither_this_result_nor_the_last(
    cli, tiny, out, during_the_run
):
    expected, earlier = cli("run", tiny, "--verbose").stdout, (out / "results.json").read_bytes()
    during_the_run(lambda: (out / "runs.sqlite").write_text("not a database " * 100))
    done = cli("run", tiny, "--out", out)
    assert (done.exit_code, done.stdout) == (2, expected)
    assert "The result was not saved" in done.stderr
    assert (out / "results.json").read_bytes() == earlier


def test_in_python_the_error_holds_the_result(tiny, tmp_path):
    with pytest.raises(InputError) as caught:
        flows(tiny).save(tiny / "curve.csv")
    assert caught.value.result.save(tmp_path / "elsewhere") == 1


def test_a_sweep_is_returned_though_its_store_is_locked_at_the_end(tiny, tmp_path, monkeypatch, caplog):
    finish = scenarios.finish_sweep

    def finish_when_locked(store, *args):
        with locked(store.path):
            finish(store, *args)

    monkeypatch.setattr(schema, "WAIT_S", 0)
    monkeypatch.setattr(scenarios, "finish_sweep", finish_when_locked)
    result = sweep(tiny, {"economics.tariff_per_kwh": [0.1, 0.2]}, jobs=1, store=tmp_path / "out")
    assert list(result.scenarios["status"]) == ["ok", "ok"]
    assert "database is locked" in caplog.text


@pytest.mark.parametrize("how", ["BEGIN", "BEGIN IMMEDIATE", "BEGIN EXCLUSIVE"])
def test_the_wait_for_a_locked_store_is_told_of_and_ends(tiny, out, how, monkeypatch, caplog):
    monkeypatch.setattr(schema, "WAIT_S", 1)
    monkeypatch.setattr(progress, "UNSAID_S", 0)
    with locked(out / "runs.sqlite", how), pytest.raises(InputError, match="Close the program that holds it"):
        flows(tiny).save(out)
    assert caplog.text.count(f"to unlock the run store {out / 'runs.sqlite'}") == 1
    assert len(Store(out).runs()) == 1


def test_the_command_goes_on_when_the_store_is_unlocked(headpond, tiny, out):
    with locked(out / "runs.sqlite") as holder, headpond("flows", tiny, "--out", out) as process:
        assert "Waiting up to 120 s" in process.stderr.readline()
        holder.rollback()
        assert "This is run 2" in process.communicate()[1]


@pytest.mark.parametrize(("how", "is_computed"), [("BEGIN EXCLUSIVE", False), ("BEGIN", True)])
def test_ctrl_c_ends_the_wait_for_the_store(headpond, interrupt, tiny, out, how, is_computed):
    """A reader only stops the last step of a write, so that wait comes after the work."""
    command = headpond("flows", tiny, "--out", out, "--json", stdout=subprocess.PIPE)
    with locked(out / "runs.sqlite", how), command as process:
        printed = interrupt(process, "Waiting")
    assert ("mean_annual_mcm" in printed) == is_computed
    assert len(Store(out).runs()) == 1


def test_the_store_is_free_while_the_report_is_built(tiny, out, monkeypatch):
    write_page, seen = files.write_page, []

    def watched(*args):
        with closing(sqlite3.connect(out / "runs.sqlite", timeout=0)) as connection:
            connection.execute("BEGIN EXCLUSIVE")
            seen.extend(connection.execute("SELECT id FROM runs"))
        write_page(*args)

    monkeypatch.setattr(files, "write_page", watched)
    flows(tiny).save(out)
    assert seen == [(1,), (2,)]
