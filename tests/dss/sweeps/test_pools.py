"""Our pool of processes beside loky's."""

import os
import time

import pytest

from headpond.dss.jobs.sweep import sweep
from headpond.dss.sweeps import compute, worker

loky = pytest.importorskip("loky")


class LokyPool:
    def __init__(self, size):
        self.size = size
        self.executor = loky.ProcessPoolExecutor(size)

    def submit(self, task):
        return self.executor.submit(worker.work, task)

    def watch(self):
        pass

    def close(self):
        self.executor.shutdown()


def test_loky_gives_the_same_tables(tiny, grid, monkeypatch):
    grid.check(sweep(tiny, grid.vary, jobs=2))
    monkeypatch.setattr(compute, "Processes", LokyPool)
    grid.check(sweep(tiny, grid.vary, jobs=2))


def test_loky_loses_the_innocent_task_when_a_worker_dies():
    """Ours does not, as test_crashes.py shows. If this fails, a reason for keeping ours is gone."""
    with loky.ProcessPoolExecutor(2) as executor:
        innocent = executor.submit(time.sleep, 60)
        executor.submit(os._exit, 1)
        assert isinstance(innocent.exception(), loky.BrokenProcessPool)
