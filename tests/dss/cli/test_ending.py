"""Ctrl-C and a full disk, wherever they strike."""

import os
from pathlib import Path

import pytest

CTRL_C_IN_A_CALLBACK = """
import ctypes, signal, time
from headpond.dss.cli import example

def compiling():
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
    for _ in range(3000):
        time.sleep(0.01)
    return {}

example.descriptions = compiling
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_is_not_lost_in_a_callback_from_c(headpond):
    with headpond("example", before=CTRL_C_IN_A_CALLBACK) as process:
        said = process.communicate()[1]
    assert (process.returncode, said) == (130, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_sent_to_a_full_disk(headpond, small_study):
    with (
        Path("/dev/full").open("w") as full,
        headpond("flows", small_study, "--json", stdout=full) as process,
    ):
        said = process.communicate()[1]
    assert process.returncode != 0
    assert "there is no room for the output" in said
    assert "Traceback" not in said
