"""A real `dask scheduler` and two `dask worker` processes, on loopback."""

import json
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from headpond.dss import InputError
from headpond.dss.jobs import sweep as job
from headpond.dss.sweeps import cluster, compute

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PATIENCE_S = 120


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    with ExitStack() as stack:

        def start(*args):
            command = [sys.executable, "-m", "dask", *args, *LOOPBACK, "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler, file = start("scheduler", "--port", "0"), folder / "scheduler.json"
        workers = [
            start("worker", "--no-nanny", "--nthreads", "1", "--local-directory", ".") for _ in range(2)
        ]
        while not (file.exists() and file.read_text().strip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE_S)
        yield address, workers


def test_dask_gives_one_jobs_tables_with_no_shared_disk(dask, tiny, grid, calls):
    calls(job, "prepare", lambda _: shutil.rmtree(tiny))
    sent = calls(cluster.Cluster, "submit")
    grid.check(job.sweep(tiny, grid.vary, scheduler=dask[0]))
    assert len(sent) >= grid.size


def test_a_worker_with_other_code_is_refused(dask):
    with pytest.raises(InputError, match="another Headpond"):
        cluster.Cluster(dask[0], source="0123456789abcdef")


def test_a_killed_dask_worker_loses_nothing(dask, tiny, grid, calls):
    address, workers = dask
    calls(compute, "record", lambda count: count == 2 and workers[0].kill())
    grid.check(job.sweep(tiny, grid.vary, scheduler=address))
    assert workers[0].wait(PATIENCE_S) != 0


def test_an_address_with_no_scheduler_is_refused(cli, tiny, grid, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = cli("sweep", tiny, *grid.options, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert done.exit_code == 2
    assert "No Dask scheduler answers" in done.stderr
