"""Starting a worker process: as a new interpreter, or where that is safe, as a fork of this one."""

import os
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path
from typing import IO, NamedTuple

from tui_sesame.process_tuning import ONE_THREAD
from tui_sesame.project.batch.worker import private_pipes, serve

_STANDARD_STREAMS = 3
_POLL_S = 0.001


class _Fork:
    """The part of `subprocess.Popen` that ends a process."""

    def __init__(self, process_id: int) -> None:
        self._id = process_id

    def wait(self, timeout: float | None = None) -> None:
        started_s = time.monotonic()
        try:
            while not os.waitpid(self._id, os.WNOHANG)[0]:
                if timeout is not None and time.monotonic() - started_s > timeout:
                    raise subprocess.TimeoutExpired("worker", timeout)
                time.sleep(_POLL_S)
        except ChildProcessError:  # Where SIGCHLD is ignored, the system has already removed it.
            return

    def kill(self) -> None:
        os.kill(self._id, signal.SIGKILL)


class StartedWorker(NamedTuple):
    """A process that runs `worker.serve`, and our ends of its pipes.

    It has a session of its own, since Ctrl+C is for the parent, which stops its workers.
    """

    process: "subprocess.Popen[bytes] | _Fork"
    tasks: IO[bytes]
    answers: IO[bytes]


def spawn_worker() -> StartedWorker:
    """A new interpreter, which first has to import NumPy and this package. Raises `OSError`."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "tui_sesame.project.batch.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **ONE_THREAD, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,
    )
    assert process.stdin
    assert process.stdout
    return StartedWorker(process, process.stdin, process.stdout)


def can_fork() -> bool:
    """Whether this is a Linux process with one thread, which has no file open.

    In a fork, a lock that another thread holds stays locked for ever. An open file would share its
    position with ours, so that each process could read the wrong bytes.
    """
    if None in (sys.__stdin__, sys.__stdout__, sys.__stderr__):  # A file may have taken its place.
        return False
    try:
        return len(_listed("task")) == 1 and not any(map(_is_open_file, _listed("fd")))
    except OSError:
        return False


def _listed(kind: str) -> list[int]:
    """The numbers of this process's threads (`task`) or descriptors (`fd`)."""
    return [int(path.name) for path in Path("/proc/self", kind).iterdir()]


def _is_open_file(descriptor: int) -> bool:
    """The standard streams do not count, nor does a pipe that the shell has left open."""
    try:
        is_file = stat.S_ISREG(os.fstat(descriptor).st_mode)
        return descriptor >= _STANDARD_STREAMS and (is_file or not os.get_inheritable(descriptor))
    except OSError:  # That of the listing itself.
        return False


def fork_worker() -> StartedWorker:
    """A copy of this process, which is ready at once. Ask `can_fork` first. Raises `OSError`."""
    (its_tasks, our_tasks), (our_answers, its_answers) = os.pipe(), os.pipe()
    parent_id = os.getpid()
    try:
        if not (process_id := os.fork()):
            _serve_as_fork(its_tasks, its_answers)
    except OSError:
        os.close(our_tasks)
        os.close(our_answers)
        raise
    finally:
        if os.getpid() != parent_id:  # Whatever happened, it must not go on as the parent does.
            os._exit(0)
        os.close(its_tasks)
        os.close(its_answers)
    return StartedWorker(
        _Fork(process_id), os.fdopen(our_tasks, "wb"), os.fdopen(our_answers, "rb")
    )


def _serve_as_fork(tasks: int, answers: int) -> None:
    """Take on the state that `spawn_worker` gives a process, and serve."""
    os.setsid()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
    os.environ.update(ONE_THREAD)
    for own, standard in ((tasks, 0), (answers, 1), (os.open(os.devnull, os.O_WRONLY), 2)):
        os.dup2(own, standard)
    # While it holds the parent's end of any pipe, no worker would notice the parent's death.
    os.closerange(_STANDARD_STREAMS, max(_listed("fd")) + 1)
    serve(*private_pipes())
