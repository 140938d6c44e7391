"""A job that goes on whether or not any page is open."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress

from ...models.errors import InputError
from ..present.shell import command_line
from ..study.study import Study
from .folder import RESULTS, STORE, AppFolder
from .scratch import clear_scratch
from .typed import text_of

FLAGS = {"height_m": "--height", "ratio": "--ratio", "installed_mw": "--installed-mw"}


class BackgroundJob:
    """`kind` is the name of a public function, and of the command that does the same."""

    def __init__(self, folder: AppFolder, study: Study, kind: str, options: Mapping[str, float]) -> None:
        self.kind, self.step, self.started_s = kind, "Starting", time.monotonic()
        self._root = folder.root
        self.run_id: int | None = None
        self.error: str | None = None
        self.is_cancelled = self.is_saving = False
        flags = [word for name, value in options.items() for word in (FLAGS[name], text_of(float(value)))]
        job = {
            "kind": kind,
            "keys": study.to_dict(),
            "path": str(study.path),
            "options": options,
            "root": str(folder.root),
            "out": str(folder.inside(study.path.parent / RESULTS / kind)),
            "store": str(folder.inside(study.path.parent / STORE)),
            "command": command_line(["headpond", kind, study.path.name, *flags]),
        }
        # -P keeps the folder off the import path, and so keeps its files from being run.
        worker = [sys.executable, "-P", "-m", f"{__package__}.worker"]
        try:
            # In a session of its own, it outlives a closed terminal, and Ctrl-C cannot cut a save short.
            self._process = subprocess.Popen(
                worker,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=study.path.parent,
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"The run cannot be started in {study.path.parent}: {error.strerror}.") from None
        self._listener = threading.Thread(target=self._listen, args=(json.dumps(job),), daemon=True)
        self._listener.start()

    def _listen(self, job: str) -> None:
        with self._process as process:
            assert process.stdin and process.stdout  # noqa: PT018
            with suppress(OSError), process.stdin:
                process.stdin.write(job.encode())
            for line in process.stdout:
                # A line is cut short if the worker dies as it writes.
                news = json.loads(line) if line.endswith(b"\n") else {}
                self.step, self.is_saving = news.get("step", self.step), news.get("is_saving", self.is_saving)
                self.run_id, self.error = news.get("run"), news.get("error")
        clear_scratch(self._root)
        if self.run_id is None and self.error is None and not self.is_cancelled:
            self.error = (
                "The run ended early. The machine may have run out of memory, or it was stopped outside."
            )

    @property
    def is_running(self) -> bool:
        return self._listener.is_alive()

    def cancel(self) -> None:
        """A result that is being saved is left to finish, which takes a moment."""
        if self.is_running and not self.is_saving:
            self.is_cancelled = True
            self._process.kill()

    def wait(self) -> None:
        self._listener.join()
