"""A quick turn of tools/fuzz.py, in a process of its own, since it caps that process's memory."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

FUZZ = Path(__file__).parents[3] / "tools" / "fuzz.py"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")


def test_damaged_input_gives_no_traceback_and_no_hang():
    done = subprocess.run([sys.executable, FUZZ, "--cases", "80"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    # Damage that nothing survived would test only the first checks.
    assert all(int(read) > 0 for read in re.findall(r": (\d+) read", done.stdout))


def test_the_fuzz_sees_a_traceback_a_hang_and_a_glutton():
    code = f"""
import re, runpy
fuzz = runpy.run_path({str(FUZZ)!r})
fuzz["outcome"].__globals__["SECONDS_A_CASE"] = 0.2
fuzz["cap_time_and_memory"]()
for parse in (int, re.compile("(a+)+b").match, lambda text: text * 2**26):
    print(fuzz["outcome"](parse, "a" * 64))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert re.findall(r"^\w+", done.stdout, re.M) == ["ValueError", "Hang", "MemoryError"]
