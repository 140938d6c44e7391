"""Sharing a command's work among the cores."""

import json
import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

PRELUDE = """
import os, signal, time
from functools import partial
from headpond.dss import forks
forks.cores = lambda: 3
parent = os.getpid()

def answers(parts, **options):
    with forks.on_all_cores(), forks.side_by_side(parts, **options) as given:
        return list(given)
"""


def printed_by(code):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stderr == ""
    return done.stdout.strip()


def test_answers_come_in_order_from_several_processes():
    code = """
    def part(number):
        return number, os.getpid(), bytes(1_000_000)
    numbers, processes, _ = zip(*answers([partial(part, number) for number in range(30)]))
    print(numbers == tuple(range(30)), len(set(processes) - {parent}))
    """
    assert printed_by(code) == "True 2"


def test_the_first_error_in_order_is_the_one_raised():
    code = """
    def part(number):
        if number in (1, 5):
            time.sleep(0.2 if number == 1 else 0)
            raise ValueError(number)
    try:
        answers([partial(part, number) for number in range(8)])
    except ValueError as error:
        print(error)
    """
    assert printed_by(code) == "1"


@pytest.mark.parametrize("fault", ["os.kill(os.getpid(), signal.SIGKILL)", "return lambda: 'no pickle'"])
def test_a_part_that_a_fork_cannot_answer_is_done_again(fault):
    code = f"""
    def part(number):
        if os.getpid() != parent:
            {fault}
        return number
    print(answers([partial(part, number) for number in range(4)]))
    """
    assert printed_by(code) == "[0, 1, 2, 3]"


def test_a_machine_that_refuses_to_fork_does_the_parts_in_turn_and_no_chores():
    code = """
    def refuse():
        raise BlockingIOError
    os.fork = refuse
    print(answers([int, float, str], meanwhile=[partial(print, "chore")]))
    """
    assert printed_by(code) == "[0, 0.0, '']"


def test_ctrl_c_leaves_no_fork_behind():
    code = """
    import multiprocessing
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        answers([partial(time.sleep, 1000)] * 2, meanwhile=[partial(signal.raise_signal, signal.SIGINT)])
    except KeyboardInterrupt:
        print(multiprocessing.active_children())
    """
    assert printed_by(code) == "[]"


def test_the_warm_up_loads_the_very_code_that_a_run_uses_and_a_run_needs_no_pyomo(small_study):
    code = f"""
    import sys
    from headpond.dss import run
    from headpond.models.operation.warm_up import load_water_balance
    from headpond.models.reservoir import floors, runs
    load_water_balance()
    before = runs.run_steps.signatures, floors.safe_floors.signatures
    run({str(small_study)!r})
    print(before == (runs.run_steps.signatures, floors.safe_floors.signatures), "pyomo" in sys.modules)
    """
    assert printed_by(code) == "True False"


def test_a_run_gives_the_same_figures_on_any_number_of_cores(headpond, small_study):
    def document(cores):
        before = f"from headpond.dss import forks; forks.cores = lambda: {cores}"
        settings = "--set", "synthetic.records=10", "--set", "design.installed_mw=[40, 60]"
        options = {"before": before, "stdout": subprocess.PIPE, "cwd": small_study.parent}
        with headpond("run", small_study, *settings, "--json", **options) as process:
            printed = process.communicate()[0]
        assert process.returncode == 0
        return json.loads(printed)

    alone, shared = document(1), document(4)
    assert len(alone["designs"]) == 12
    assert shared == alone
