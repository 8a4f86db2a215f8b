"""Tasks for executors, in a module that their workers can import."""

import os
import signal
import sys
import time
from pathlib import Path


def square(number, progress):
    print("chatter from a library")
    return number * number


def blas_threads(progress):
    return os.environ["OPENBLAS_NUM_THREADS"]


def die(progress):
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(marker, progress):
    if not marker.exists():
        marker.touch()
        die(progress)
    return "survived"


def linger(marker, heeding, progress):
    """Leaves its process id in `marker`, and works for longer than any test waits."""
    marker.with_suffix(".new").write_text(str(os.getpid()))
    marker.with_suffix(".new").rename(marker)
    for _ in range(6000):
        time.sleep(0.02)
        if heeding:
            progress(0.5)


def process_state(progress):
    """Whether it has the program's memory, its own session, and how many pipes it holds."""
    folder = Path("/proc/self/fd")
    pipes = [path for path in folder.iterdir() if path.is_fifo()]
    return hasattr(sys, "set_by_the_program"), os.getsid(0) == os.getpid(), len(pipes)
