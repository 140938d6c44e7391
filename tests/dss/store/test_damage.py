"""Entries of a store that are no longer as they were written, and input files that have changed."""

import hashlib
import shutil
import sqlite3
import zlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from headpond.dss import Store, flows, run, sweep
from headpond.dss.notes import Notes, Reading
from headpond.dss.sweeps import gather

TINY = Path(__file__).parent / "tiny"
VARY = {"economics.tariff_per_kwh": [0.1, 0.2, 0.3]}
OTHER_BYTES = f"x'{zlib.compress(b'{}').hex()}'"
BLOB_DAMAGE = [
    "UPDATE blobs SET data = substr(data, 1, 20)",
    "UPDATE blobs SET data = 'text'",
    f"UPDATE blobs SET data = {OTHER_BYTES}",
    "DELETE FROM blobs",
]
SCENARIO_DAMAGE = [
    "UPDATE scenarios SET details = substr(details, 1, 20) WHERE rowid = 2",
    "UPDATE scenarios SET details = 7 WHERE rowid = 2",
    "UPDATE scenarios SET best = '{' WHERE rowid = 2",
    "UPDATE scenarios SET inputs = '[]' WHERE rowid = 2",
    "DELETE FROM scenarios WHERE rowid = 2",
]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A store of a sweep and a run, and their results."""
    folder = tmp_path_factory.mktemp("whole")
    swept, designed = sweep(TINY, VARY, jobs=1, store=folder), run(TINY)
    designed.save(folder)
    return folder / "runs.sqlite", swept, designed


@pytest.fixture
def damaged(whole, tmp_path):
    def damage(statement):
        store = shutil.copy(whole[0], tmp_path)
        with closing(sqlite3.connect(store)) as connection, connection:
            connection.execute(statement)
        return store

    return damage


def check_is_called_damaged(done):
    assert done.exit_code == 2
    assert "damaged" in done.stderr
    assert "may write" not in done.stderr


@pytest.mark.parametrize(
    "statement",
    [
        *BLOB_DAMAGE,
        *(
            f"UPDATE runs SET {column} = 'x'"
            for column in ("versions", "study", "inputs", "csv_files", "seed")
        ),
        "UPDATE runs SET study = CAST(x'ff' AS TEXT)",
        "DROP TABLE blobs",
    ],
)
def test_a_damaged_run_is_called_so(cli, damaged, statement):
    store = damaged(statement)
    for command in (["report"], ["runs", "show"], ["runs", "export"], ["runs", "repeat"]):
        check_is_called_damaged(cli(*command, 2, "--store", store))


@pytest.mark.parametrize("statement", [*SCENARIO_DAMAGE, "UPDATE runs SET plan = '{'"])
def test_a_damaged_sweep_is_called_so(cli, damaged, statement):
    store = damaged(statement)
    for command in ("export", "repeat"):
        check_is_called_damaged(cli("runs", command, 1, "--store", store))


@pytest.mark.parametrize("statement", SCENARIO_DAMAGE)
def test_a_sweep_computes_its_damaged_scenario_again(whole, damaged, statement, caplog):
    store = damaged(statement)
    again = sweep(TINY, VARY, jobs=1, store=store)
    assert again.computed == 1
    assert_frame_equal(again.scenarios, whole[1].scenarios)
    assert ("1 damaged scenario" in caplog.text) == statement.startswith("UPDATE")
    assert sweep(TINY, VARY, jobs=1, store=store).computed == 0


@pytest.mark.parametrize("statement", BLOB_DAMAGE)
def test_a_new_run_does_not_inherit_damaged_inputs_but_mends_them(whole, damaged, statement, tmp_path):
    store = Store(damaged(statement))
    assert whole[2].save(tmp_path) == 3
    assert store.repeat(2).to_dict() == whole[2].to_dict()


def test_runs_show_tells_the_state_of_every_file_recorded(cli, tiny, monkeypatch):
    """The files are synthetic, and only their names and hashes matter."""
    monkeypatch.setenv("COLUMNS", "200")
    roles = dict.fromkeys(("inner.vrt", "east.tif", "west.tif", "north.tif"), "part of terrain")
    roles |= {"dem.vrt": "terrain", "cover.vrt": "land cover", "roads.gpkg": "layer roads"}
    notes = Notes()
    for name, role in roles.items():
        Path(name).write_bytes(b"a")
        notes.read(Reading(role, name, hashlib.sha256(b"a").hexdigest()))
    replace(flows(tiny), notes=notes).save("results")
    Path("east.tif").write_bytes(b"b")
    Path("west.tif").unlink()
    Path("roads.gpkg-wal").write_bytes(b"an edit")
    rows = (line.split(maxsplit=2) for line in cli("runs", "show").stdout.splitlines())
    assert {row[0]: row[2].strip() for row in rows if row and row[0] in roles} == {
        "dem.vrt": "unchanged",
        "inner.vrt": "unchanged",
        "east.tif": "changed",
        "west.tif": "gone",
        "north.tif": "unchanged",
        "cover.vrt": "parts not recorded",
        "roads.gpkg": "being edited",
    }


def test_a_sweep_records_every_file_however_many(monkeypatch):
    monkeypatch.setattr(gather, "MOST_READINGS", 1)
    result = sweep(TINY, VARY, jobs=1)
    assert {Path(file) for file in result.inputs["file"]} == set(TINY.absolute().glob("*.csv"))
