"""Real processes, killed at a known point: no finished scenario is lost, and none appears twice."""

import os
import signal
import sqlite3
import time
from contextlib import closing, contextmanager

import pandas as pd
import pytest

from headpond.dss.jobs.store import Store
from headpond.dss.jobs.sweep import sweep
from headpond.dss.sweeps import compute, pools

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
PATIENCE_S = 300


def saved(store):
    with closing(sqlite3.connect(store)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return connection.execute("SELECT key, saved FROM scenarios").fetchall()


@contextmanager
def held_in_mid_sweep(store, process):
    """Once a scenario is saved, hold a read lock, so that the sweep is stuck in its next write."""
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.005)
        if not store.exists():
            continue
        with closing(sqlite3.connect(store, timeout=PATIENCE_S)) as connection:
            connection.execute("BEGIN")
            has_tables = connection.execute("SELECT 1 FROM sqlite_master").fetchone()
            if has_tables and (rows := connection.execute("SELECT key, saved FROM scenarios").fetchall()):
                while not store.with_name(f"{store.name}-journal").exists() and process.poll() is None:
                    time.sleep(0.005)
                yield rows
                return
    pytest.fail("The sweep saved nothing.")


def check_it_resumes(tiny, grid, store, finished):
    kept = saved(store)
    assert set(finished) <= set(kept)
    assert 0 < len(kept) < grid.size
    assert Store(store).runs()[["finished", "scenarios_done"]].to_numpy().tolist() == [[False, len(kept)]]
    resumed = sweep(tiny, grid.vary, store=store, jobs=1)
    assert resumed.computed == grid.size - len(kept)
    grid.check(resumed)
    assert set(kept) < set(saved(store))
    assert len(saved(store)) == grid.size
    assert list(Store(store).runs()["finished"]) == [True]


@posix
@pytest.mark.parametrize(("sent", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_kill_9_and_ctrl_c(headpond, tiny, grid, sent, status):
    store = tiny / "out" / "runs.sqlite"
    with headpond("sweep", tiny, *grid.options, "--jobs", 2, "--out", store.parent) as process:
        with held_in_mid_sweep(store, process) as finished:
            process.send_signal(getattr(signal, sent))
        # The workers share this pipe, so it closes only when none is left behind.
        said = process.communicate(timeout=PATIENCE_S)[1]
    assert process.returncode == status
    assert "Traceback" not in said
    assert ("run the same command again" in said) == (sent == "SIGINT")
    assert not (store.parent / "sweep.csv").exists()
    check_it_resumes(tiny, grid, store, finished)


def test_a_frozen_worker_is_told_of_and_ctrl_c_ends_it(headpond, interrupt, tiny, grid):
    freeze = (
        "from headpond.dss.sweeps import dispatch, pools; dispatch.QUIET_S = 0.5\n"
        "pools._SERVE = 'import os, signal; os.kill(os.getpid(), signal.SIGSTOP)'"
    )
    with headpond("sweep", tiny, *grid.options, "--jobs", 2, "--out", tiny / "out", before=freeze) as process:
        interrupt(process, "No scenario has finished")


def test_two_jobs_give_one_jobs_tables_even_when_a_worker_is_killed(tiny, grid, calls):
    started = calls(pools.Processes, "_start")
    asked = calls(pools.Processes, "submit", lambda count: count == 5 and kill_the_busy())

    def kill_the_busy():
        pool = asked[0][0]
        next(process for process in pool._all if process not in pool._idle).kill()

    grid.check(sweep(tiny, grid.vary, jobs=2))
    assert len(started) == 3


def test_a_scenario_that_kills_every_worker_fails_alone(tiny, monkeypatch):
    submit = pools.ThisProcess.submit

    def deadly(pool, task):
        if task.study["economics"]["tariff_per_kwh"] != 0.1:
            return submit(pool, task)
        (future := pools.Future()).set_exception(pools.WorkerLostError("exit status -9"))
        return future

    monkeypatch.setattr(pools.ThisProcess, "submit", deadly)
    table = sweep(tiny, {"economics.tariff_per_kwh": [0.1, 0.2, 0.3]}, jobs=1).scenarios
    assert list(table["status"]) == ["failed", "ok", "ok"]
    assert "worker died" in table["reason"][0]


def test_a_full_disk(cli, tiny, grid, calls, monkeypatch):
    store, connect = tiny / "out" / "runs.sqlite", sqlite3.connect

    def unable_to_grow(*args, **keywords):
        connection = connect(*args, **keywords)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    with monkeypatch.context() as patch:
        calls(
            compute, "record", lambda count: count == 3 and patch.setattr(sqlite3, "connect", unable_to_grow)
        )
        done = cli("sweep", tiny, *grid.options, "--jobs", 1, "--out", store.parent)
    assert done.exit_code == 2
    assert "free some space" in done.stderr
    assert len(saved(store)) >= 3
    check_it_resumes(tiny, grid, store, [])


def test_two_sweeps_share_a_store(headpond, tiny, grid):
    out, rivers = tiny / "out", ("0.6,0.8", "0.6,0.8,1.0")
    first, second = (
        headpond(
            "sweep", tiny, "--vary", f"climate.mean_factor={r}", *grid.options[2:], "--jobs", 1, "--out", out
        )
        for r in rivers
    )
    with first as one, second as other:
        said = [process.communicate(timeout=PATIENCE_S)[1] for process in (one, other)]
    assert (one.returncode, other.returncode) == (0, 0), said
    assert len(saved(out / "runs.sqlite")) == grid.size
    assert sorted(Store(out).runs()["scenarios_done"]) == [8, 12]
    assert len(pd.read_csv(out / "sweep.csv")) in (8, 12)
    again = sweep(tiny, grid.vary, store=out)
    assert again.computed == 0
    grid.check(again)
