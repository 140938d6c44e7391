"""Run a command, and print its seconds and peak megabytes: python measured.py COMMAND [ARGUMENT ...].

This is a small process of its own, because a command inherits the peak memory of whatever starts it.
"""

import resource
import subprocess
import sys
import time
from contextlib import suppress
from threading import Thread

import psutil

SAMPLE_EVERY_S = 0.25


def largest_mb(who):
    """The peak of this process, or of the largest of its finished children, as `resource` names them."""
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def family_mb(process):
    """The resident memory of a process and all its workers. A page that several share counts for each."""
    return sum(each.memory_info().rss for each in (process, *process.children(recursive=True))) / 2**20


class MemoryWatch:
    """Samples the memory of a process and its workers, until it ends."""

    def __init__(self, pid):
        self.peak_mb = 0.0
        Thread(target=self._sample, args=(psutil.Process(pid),), daemon=True).start()

    def _sample(self, process):
        while process.is_running():
            time.sleep(SAMPLE_EVERY_S)
            with suppress(psutil.NoSuchProcess):
                self.peak_mb = max(self.peak_mb, family_mb(process))


if __name__ == "__main__":
    start_s = time.perf_counter()
    with subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL) as command:
        watch = MemoryWatch(command.pid)
    seconds = time.perf_counter() - start_s
    # The samples may miss a short peak, which the system's own count for one process does not.
    print(seconds, max(watch.peak_mb, largest_mb(resource.RUSAGE_CHILDREN)))
    sys.exit(command.returncode)
