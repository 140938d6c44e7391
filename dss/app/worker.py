"""Do one job in a process of its own, which can be stopped. The job comes as JSON on standard input.

Each line of output is JSON: a `step`, and at last the `run` that was saved or an `error`.
"""

import gc
import json
import os
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from ... import dss
from ...models.errors import InputError
from ..jobs.saving import check_can_save
from ..progress import Say
from ..results.result import Result
from ..study.load import study_from_keys
from .scratch import scratch_in


def _result(job: dict[str, Any], say: Say) -> Result:
    study, out = study_from_keys(job["keys"], Path(job["path"])), Path(job["out"])
    check_can_save(out, Path(job["store"]))
    try:
        result: Result = getattr(dss, job["kind"])(study, progress=say, **job["options"])
    except dss.NoFeasibleDesign as failure:
        return failure.result
    if job["kind"] == "sites":
        from ..jobs.sites import named_for

        return named_for(result, out)  # type: ignore[arg-type]
    return result


def _work(job: dict[str, Any], replies: TextIO) -> None:
    def tell(**news: object) -> None:
        # If the app has gone, the result is still worth saving.
        with suppress(OSError):
            os.write(replies.fileno(), f"{json.dumps(news)}\n".encode())

    try:
        # Its own, since the app's is cleared if the app is killed and started again.
        with scratch_in(Path(job["root"])) as scratch:
            os.environ["TMPDIR"] = str(scratch)
            result = replace(_result(job, lambda step: tell(step=step)), command=job["command"])
            tell(step="Saving the results", is_saving=True)
            tell(run=result.save(job["out"], job["store"]))
    except InputError as error:
        tell(error=str(error))
    except Exception as error:
        tell(error=f"Headpond itself failed, with {type(error).__name__}: {error}")
        raise


if __name__ == "__main__":
    gc.set_threshold(200_000, 20, 20)
    # Whatever a library prints must not be mixed with the replies.
    with os.fdopen(os.dup(1), "w") as output:
        os.dup2(2, 1)
        _work(json.load(sys.stdin), output)
