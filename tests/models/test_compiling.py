"""The cache of compiled code, in new processes, on a copy of it with a small module to compile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from headpond.models import compiling

OURS = """
from .compiling import jit
from .constants import FACTOR

@jit()
def scaled(x):
    return FACTOR * x

@jit()
def doubled(x):
    return 2 * x
"""
USERS_OWN = """
from numba import njit

@njit("int64(int64)", cache=True)
def doubled(x):
    return 2 * x
"""
SCRIPT = """
from headpond.models.ours import doubled, scaled
print(scaled({x}), doubled(4), len(scaled.stats.cache_hits) + len(doubled.stats.cache_hits))
"""
COMPILED, LOADED = "15 8 0", "15 8 2"


class Installation:
    def __init__(self, folder):
        self.folder = folder
        self.models = folder / "source" / "headpond" / "models"
        self.cache = folder / "cache" / "headpond" / "compiled"
        self.environment = {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(folder / "source")}

    def install(self):
        self.models.mkdir(parents=True)
        for name in ("__init__.py", "compiling.py", "source.py"):
            shutil.copy(Path(compiling.__file__).with_name(name), self.models)
        (self.models / "constants.py").write_text("FACTOR = 3")
        (self.models / "ours.py").write_text(OURS)

    def start(self, before="", after="", x=5):
        command = [sys.executable, "-c", before + SCRIPT.format(x=x) + after]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, env=os.environ | self.environment, cwd=self.folder, **pipes)

    def run(self, **script):
        """All that it prints, so that a warning or a traceback shows."""
        return self.start(**script).communicate()[0].strip()

    def files(self):
        return sorted(self.cache.glob("*/*"))


@pytest.fixture
def installed(tmp_path):
    installed = Installation(tmp_path)
    installed.install()
    return installed


def test_code_is_compiled_once_until_a_constant_of_another_file_changes(installed):
    assert installed.run() == COMPILED
    assert installed.run() == LOADED
    (installed.models / "constants.py").write_text("FACTOR = 30")
    assert installed.run() == "150 8 0"


@pytest.mark.skipif(sys.platform != "linux", reason="sets the cache folder as Linux does")
def test_ours_goes_to_the_users_cache_folder_and_the_users_own_code_stays_where_it_was(installed):
    installed.environment |= {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": str(installed.folder / "cache")}
    (installed.folder / "own.py").write_text(USERS_OWN)
    assert installed.run(after="import own") == COMPILED
    assert [path.name.split("-")[0] for path in installed.files()] == ["doubled", "scaled"]
    assert [path.parent for path in installed.folder.rglob("*.nbi")] == [installed.folder / "__pycache__"]


def test_with_no_writable_place(installed):
    # Permissions do not stop root, but nobody can make a folder where a file is.
    for path in (installed.folder / "cache", installed.models / "__pycache__"):
        path.touch()
    installed.environment |= dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(installed.folder / "cache"))
    assert installed.run() == COMPILED


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_with_a_full_disk(installed):
    installed.environment["PYTHONDONTWRITEBYTECODE"] = "1"
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))"
    assert installed.run(before=full) == COMPILED
    assert installed.files() == []


def test_damaged_files_are_replaced(installed):
    installed.run()
    doubled, scaled = installed.files()
    doubled.write_bytes(b"")
    # A change inside the machine code leaves a file that still unpickles.
    content = scaled.read_bytes()
    assert b"scaled" in content
    scaled.write_bytes(content.replace(b"scaled", b"scalid"))
    assert installed.run() == COMPILED
    assert installed.run() == LOADED


def test_two_processes_compile_at_once(installed):
    processes = [installed.start(x=5), installed.start(x=0.5)]
    assert [process.communicate()[0].split()[:-1] for process in processes] == [["15", "8"], ["1.5", "8"]]
    assert installed.run(after="print(scaled(0.5), len(scaled.stats.cache_hits))") == f"{LOADED}\n1.5 2"


def test_code_is_not_saved_under_a_version_that_it_may_not_be(installed):
    edit = "open('source/headpond/models/constants.py', 'w').write('FACTOR = 4'); scaled(0.5)"
    assert installed.run(after=edit) == COMPILED
    assert len(installed.files()) == 2


def test_the_longest_unused_versions_are_removed(installed):
    old = [installed.cache / f"headpond-0.0.{number}" for number in range(compiling.MOST_VERSIONS + 2)]
    for age, folder in enumerate(old):
        folder.mkdir(parents=True)
        (folder / "scaled.bin").touch()
        os.utime(folder, (1e9 - age, 1e9 - age))
    assert installed.run() == COMPILED
    assert [folder for folder in old if not folder.exists()] == old[-3:]
