"""Real `dask scheduler` and `dask worker` processes, on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from importlib.metadata import version

import pytest

from headpond.dss import InputError, Store, progress
from headpond.dss.jobs import sweep as job
from headpond.dss.store.versions import versions
from headpond.dss.sweeps import cluster, compute

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PATIENCE_S = 120


class Dask:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        self.scheduler, file = self.start("scheduler", "--port", "0"), folder / "scheduler.json"
        while not (file.exists() and file.read_text().strip().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def start(self, *args):
        command = [sys.executable, "-m", "dask", *args, *LOOPBACK, "--scheduler-file", "scheduler.json"]
        process = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def add_worker(self):
        return self.start("worker", "--no-nanny", "--nthreads", "1", "--local-directory", ".")

    def wait_for(self, workers):
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=PATIENCE_S)


@contextmanager
def scheduler_in(folder):
    with ExitStack() as stack:
        yield Dask(folder, stack)


@pytest.fixture(scope="module")
def two_workers(tmp_path_factory):
    with scheduler_in(tmp_path_factory.mktemp("dask")) as dask:
        workers = [dask.add_worker() for _ in range(2)]
        dask.wait_for(2)
        yield dask.address, workers


@pytest.fixture
def dask(tmp_path):
    """A scheduler with no workers yet."""
    with scheduler_in(tmp_path) as dask:
        yield dask


def test_dask_gives_one_jobs_tables_with_no_shared_disk(two_workers, tiny, grid, calls):
    calls(job, "prepare", lambda _: shutil.rmtree(tiny))
    sent = calls(cluster.Cluster, "submit")
    grid.check(job.sweep(tiny, grid.vary, scheduler=two_workers[0]))
    assert len(sent) >= grid.size


def test_dask_sweeps_a_cascade_with_no_shared_disk(two_workers, tiny, calls):
    vary = {"plants.lower.inflow.scale": [1.2, 1.5]}
    here = job.sweep(tiny / "river.toml", vary, jobs=1)
    calls(job, "prepare", lambda _: shutil.rmtree(tiny))
    there = job.sweep(tiny / "river.toml", vary, scheduler=two_workers[0])
    assert set(there.scenarios.status) == {"ok"}
    assert there.scenarios.equals(here.scenarios)


def test_a_task_still_on_its_way_is_not_taken_for_a_stall(two_workers, tiny, grid, calls, monkeypatch):
    def look_at_once(_):
        pool = sent[0][0]
        pool._next_look_s = 0
        pool.watch()

    monkeypatch.setattr(cluster, "WORKERS_S", 0)
    monkeypatch.setattr(cluster, "WATCH_EVERY_S", PATIENCE_S)
    sent = calls(cluster.Cluster, "submit", look_at_once)
    grid.check(job.sweep(tiny, grid.vary, scheduler=two_workers[0]))


def test_a_killed_dask_worker_loses_nothing(two_workers, tiny, grid, calls):
    address, workers = two_workers
    calls(compute, "record", lambda count: count == 2 and workers[0].kill())
    grid.check(job.sweep(tiny, grid.vary, scheduler=address))
    assert workers[0].wait(PATIENCE_S) != 0


def test_a_sweep_finishes_after_its_only_worker_is_killed_and_another_joins(dask, tiny, grid, calls):
    def replace_the_worker(count):
        if count == 3:
            first.kill()
            dask.add_worker()

    first = dask.add_worker()
    calls(cluster.Cluster, "submit", replace_the_worker)
    grid.check(job.sweep(tiny, grid.vary, scheduler=dask.address))
    assert first.wait(PATIENCE_S) != 0


def test_the_wait_for_a_worker_is_told_of_and_ends(dask, tiny, grid, calls, monkeypatch, caplog):
    def kill_the_worker(_):
        worker.kill()
        monkeypatch.setattr(cluster, "WORKERS_S", 1)
        monkeypatch.setattr(progress, "UNSAID_S", 0)

    worker = dask.add_worker()
    calls(compute, "record", kill_the_worker)
    for _ in ("its last worker is killed", "it has none from the start"):
        caplog.clear()
        with pytest.raises(InputError, match="has no workers"):
            job.sweep(tiny, grid.vary, scheduler=dask.address, store=tiny)
        assert "Waiting up to 1 s for a Dask worker" in caplog.text
        assert list(Store(tiny).runs()["scenarios_done"]) == [1]


@pytest.mark.parametrize("when", ["at the start", "later", "between two looks"])
def test_a_worker_with_another_library_is_refused(dask, tiny, grid, monkeypatch, when):
    """The worker starts in a folder where it finds the metadata of another SciPy."""
    (dask.folder / "scipy-1.0.dist-info").mkdir()
    (dask.folder / "scipy-1.0.dist-info/METADATA").write_text("Name: scipy\nVersion: 1.0\n")
    dask.add_worker()
    if when == "at the start":
        dask.wait_for(1)
    if when == "between two looks":
        monkeypatch.setattr(cluster.Cluster, "_check", lambda *_: None)
    with pytest.raises(InputError, match=rf"^The Dask worker \S+ has scipy 1.0, not {version('scipy')}"):
        job.sweep(tiny, grid.vary, scheduler=dask.address, store=tiny)
    assert list(Store(tiny).runs()["scenarios_done"]) == [0]


def test_which_other_versions_are_refused():
    ours = versions() | {"python": "3.11.7"}
    cluster._check_versions("A", ours | {"python": "3.11.9"}, ours)
    with pytest.raises(InputError, match=r"Python 3\.12\.7, not 3\.11\.7"):
        cluster._check_versions("A", ours | {"python": "3.12.7"}, ours)
    with pytest.raises(InputError, match="another Headpond"):
        cluster._check_versions("A", ours | {"source": "0123456789abcdef"}, ours)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("sent", ["SIGKILL", "SIGSTOP"])
def test_a_scheduler_that_dies_or_freezes_ends_the_sweep(dask, tiny, grid, calls, monkeypatch, sent):
    def strike(_):
        monkeypatch.setattr(cluster, "ANSWER_S", 1)
        dask.scheduler.send_signal(getattr(signal, sent))

    calls(cluster.Cluster, "submit", strike)
    with pytest.raises(InputError, match=r"The Dask cluster at \S+ failed"):
        job.sweep(tiny, grid.vary, scheduler=dask.address)


def test_ctrl_c_ends_the_wait_for_a_worker_even_if_the_scheduler_freezes(
    headpond, interrupt, dask, tiny, grid
):
    with headpond("sweep", tiny, *grid.options, "--scheduler", dask.address, cwd=tiny) as process:
        assert any("for a Dask worker to join" in line for line in process.stderr)
        dask.scheduler.send_signal(signal.SIGSTOP)
        interrupt(process, "for the Dask scheduler")


@pytest.fixture
def deaf():
    """An address of our own, at which nothing answers."""
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{port.getsockname()[1]}"


def test_an_address_with_no_scheduler_is_refused(cli, tiny, grid, deaf, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    done = cli("sweep", tiny, *grid.options, "--scheduler", deaf)
    assert done.exit_code == 2
    assert "No Dask scheduler answers" in done.stderr


def test_ctrl_c_ends_the_wait_to_connect(headpond, interrupt, tiny, grid, deaf):
    with headpond("sweep", tiny, *grid.options, "--scheduler", deaf, cwd=tiny) as process:
        interrupt(process, f"for a Dask scheduler at {deaf}")
