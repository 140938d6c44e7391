import ctypes
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture
def headpond():
    """Start `headpond ARGS...` as a process that heeds Ctrl-C and, even under root, files' permissions."""

    @contextmanager
    def start(*args, before="", stdout=subprocess.DEVNULL, cwd=None):
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None

        def as_a_user():
            # A suite started in a shell's background ignores Ctrl-C, and its children would inherit that.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            if prctl and os.geteuid() == 0:
                assert prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0) == 0

        quiet = "from headpond.dss import progress; progress.LINE_EVERY_S = 3600"
        code = f"{quiet}\n{before}\nfrom headpond.dss.cli import main; main()"
        options = {"stdout": stdout, "stderr": subprocess.PIPE, "text": True, "cwd": cwd}
        options["preexec_fn"] = as_a_user if os.name == "posix" else None
        with subprocess.Popen([sys.executable, "-c", code, *map(str, args)], **options) as process:
            try:
                yield process
            finally:
                process.kill()

    return start


@pytest.fixture
def interrupt():
    """Press Ctrl-C once a process says these words, and check that it ends cleanly. Returns its output."""

    def press(process, words):
        assert any(words in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        # Every wait that this ends would otherwise last 120 s, and end with another status.
        printed, said = process.communicate(timeout=100)
        assert process.returncode == 130, said
        assert "Traceback" not in said
        return printed

    if os.name != "posix":
        pytest.skip("needs signals")
    return press


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("there is no Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=BROWSER_FLAGS)
        yield browser
        browser.close()
