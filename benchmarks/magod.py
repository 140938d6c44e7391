"""The Magod examples, opened for the reservoir benchmarks."""

import time
from collections.abc import Callable

from headpond.dss import load_study
from headpond.dss.examples import EXAMPLES
from headpond.dss.stages.candidates import Bench
from headpond.dss.stages.inputs import read_inputs
from headpond.dss.stages.setting import Setting


def setting(example: str, **overrides: object) -> Setting:
    study = load_study(EXAMPLES / example, {key.replace("__", "."): v for key, v in overrides.items()})
    return Bench(study, read_inputs(study)).shop.setting


def timed(job: Callable[[], object], turns: int = 1) -> tuple[float, object]:
    """The shortest of several turns in seconds, and the job's answer."""
    seconds = []
    for _ in range(turns):
        start = time.perf_counter()
        answer = job()
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer
