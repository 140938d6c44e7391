"""The arithmetic and the bookkeeping of the benchmarks. Nothing here depends on how long anything takes."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

pytest.importorskip("resource")

TOYS = """
import os
from rows import Answers, Comparison
from timing import Turn

def sound(turns, agree=True):
    yield Comparison("Work", "Peer", [Turn(1, 50)] * turns, [Turn(4)] * turns, Answers(agree, "Within 1%"))

def wrong(turns):
    yield from sound(turns, agree=False)

def dies(turns):
    yield from sound(turns)
    os._exit(9)
"""


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    return import_module


def test_the_sides_alternate(load):
    clock = iter(range(6))
    assert load("timing").in_turn(3, lambda: next(clock), lambda: next(clock)) == [[0, 2, 4], [1, 3, 5]]


def test_ratios_are_taken_turn_by_turn(load):
    rows, turn = load("rows"), load("timing").Turn
    ours = [turn(0.001, 300), turn(0.002, 900), turn(0.004, 900)]
    theirs = [turn(1.5), turn(1.0), turn(3.0)]
    # The turns give 1,500, 500 and 750. The aim is missed, though the best turn meets it.
    cells = rows.Comparison("Work", "Peer", ours, theirs, aim=1000).cells()
    assert cells[2:9] == ("3", "0.00200 s", "1.50 s", "750", "500 to 1,500", "1,000, missed", "300")


@pytest.mark.parametrize(("toy", "told"), [("dies", "**Failed**"), ("wrong", "**They disagree.**")])
def test_a_bad_benchmark_is_told_of_and_loses_no_other(load, tmp_path, monkeypatch, capsys, toy, told):
    (tmp_path / "toys.py").write_text(TOYS)
    monkeypatch.syspath_prepend(tmp_path)
    run = load("run")
    benchmarks = {"bad": run.Benchmark(f"toys.{toy}", 3), "good": run.Benchmark("toys.sound", 3)}
    assert not run.print_table(benchmarks, run.Comparison.COLUMNS, SimpleNamespace(turns=2))
    lines = capsys.readouterr().out.strip().splitlines()
    assert lines[2].startswith("| `bad` | Work |")
    assert told in lines[-2]
    assert (
        lines[-1]
        == "| `good` | Work | Peer | 2 | 1.00 s | 4.00 s | 4.00 | 4.00 to 4.00 |  | 50 | Within 1% |"
    )
    assert {line.count("|") for line in lines} == {12}


def test_the_memory_of_a_command_includes_its_workers(load):
    hold = "import subprocess, sys; held = b'x' * (100 * 2**20)"
    worker = f"{hold}; print(flush=True); sys.stdin.read()"
    command = [sys.executable, "-c", f"{hold}; subprocess.run([sys.executable, '-c', {worker!r}])"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        assert 200 < load("measured").family_mb(psutil.Process(process.pid)) < 300


def test_the_study_is_held_to_the_same_grid_and_energies(load):
    compared = load("study_vs_release").compared
    designs = pd.DataFrame({"height_m": [15, 30], "ratio": 1, "installed_mw": 6, "energy_gwh": [14.0, None]})
    assert compared(designs, designs).agree
    assert not compared(designs, designs.head(1)).agree
    assert not compared(designs, designs.assign(installed_mw=6.1)).agree
    assert not compared(designs, designs.assign(energy_gwh=[14.1, None])).agree
    assert not compared(designs, designs.assign(energy_gwh=[14.0, 28.0])).agree
