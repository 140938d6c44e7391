"""What a job says as it works, where standard error is no terminal."""

import io
import sys
import threading
import time
from contextlib import nullcontext

from headpond.dss import progress, sweep


class Log(io.StringIO):
    def __init__(self):
        super().__init__()
        self.lines = threading.Semaphore(0)

    def flush(self):
        self.lines.release()


def test_a_slow_step_is_a_plain_line_and_its_count_is_not_repeated(monkeypatch):
    log = Log()
    monkeypatch.setattr(sys, "stderr", log)
    monkeypatch.setattr(progress, "LINE_EVERY_S", 0.001)
    monkeypatch.setattr(progress, "RECOUNT_S", 3600)
    with progress.steps_shown(True) as say:
        say("Solving [designs]: 4 of 1,200")
        assert log.lines.acquire(timeout=60)
        say("Solving [designs]: 1,000 of 1,200")
        assert not log.lines.acquire(timeout=0.05)
        say("Appraising")
        assert log.lines.acquire(timeout=60)
    assert log.getvalue() == "Solving [designs]: 4 of 1,200\nAppraising\n"


def test_a_quick_job_prints_nothing(capsys):
    with progress.steps_shown(True) as say:
        say("Reading")
    assert capsys.readouterr().err == ""


def test_a_sweep_counts_its_scenarios(small_study, monkeypatch):
    said = []
    monkeypatch.setattr(progress, "_steps_logged", lambda: nullcontext(said.append))
    sweep(small_study, {"economics.discount_rate": [0.08, 0.1]}, jobs=1, progress=True)
    assert said[-2:] == ["Scenarios done: 1 of 2", "Scenarios done: 2 of 2"]


def test_no_step_reaches_standard_output_when_standard_error_is_closed(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(progress, "LINE_EVERY_S", 0.001)
    with progress.steps_shown(True) as say:
        say("Reading")
        time.sleep(0.1)
    assert capsys.readouterr().out == ""
