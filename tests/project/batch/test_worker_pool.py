import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from tests.project import tasks
from tui_sesame.cores import usable_cores
from tui_sesame.errors import CancelledError
from tui_sesame.process_tuning import ONE_THREAD
from tui_sesame.progress import no_progress
from tui_sesame.project.batch.executors import Lost, in_this_process
from tui_sesame.project.batch.running import executor_for
from tui_sesame.project.batch.worker_pool import WorkerPool


def test_a_worker_s_death_costs_only_the_task_that_keeps_killing_it(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    work = [tasks.die, partial(tasks.die_once, tmp_path / "died"), tasks.blas_threads]
    work += [partial(tasks.square, number) for number in range(5)]
    answers = sorted(WorkerPool(2)(work, no_progress))
    assert answers == list(enumerate([Lost(), "survived", "1", 0, 1, 4, 9, 16]))


def test_cancelling_ends_every_worker_even_one_that_does_not_listen(tmp_path):
    markers = [tmp_path / "heeding", tmp_path / "deaf"]

    def cancel_once_busy(fraction):
        if all(marker.exists() for marker in markers):
            raise CancelledError

    work = [partial(tasks.linger, marker, marker is markers[0]) for marker in markers]
    with pytest.raises(CancelledError):
        list(WorkerPool(2)(work, cancel_once_busy))
    for marker in markers:
        with pytest.raises(ProcessLookupError):
            os.kill(int(marker.read_text()), 0)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
def test_a_process_that_is_allowed_one_core_starts_no_worker():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert usable_cores() == 1
        assert executor_for(100, None, None) is in_this_process
    finally:
        os.sched_setaffinity(0, allowed)


def test_no_more_workers_start_than_there_are_tasks():
    assert executor_for(3, 16, None) == WorkerPool(3)


# The test's own process has threads and open files, so it can never fork.
FORKING_PROGRAM = """
import sys, threading, time
from functools import partial
from pathlib import Path
from tests.project import tasks
from tui_sesame.progress import no_progress
from tui_sesame.project.batch.running import executor_for
sys.set_by_the_program = True
{before}
print("once", end=" ")
try:
    print([answer for _, answer in sorted(executor_for(2, 2, None)({work}, no_progress))])
finally:
    print("end")
"""
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def printed_by_forking_program(work, before=""):
    program = FORKING_PROGRAM.format(before=before, work=work)
    environment = os.environ | ONE_THREAD | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(tasks.__file__).parents[2],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.stderr == ""
    return done.stdout


@only_on_linux
@pytest.mark.parametrize(
    ("before", "is_forked"),
    [
        ("", True),
        ("held = open(tasks.__file__)", False),
        ("threading.Thread(target=time.sleep, args=[60], daemon=True).start()", False),
    ],
)
def test_workers_are_forks_only_where_that_is_safe_and_hold_only_their_pipes(before, is_forked):
    printed = printed_by_forking_program("[tasks.process_state] * 2", before)
    assert printed == f"once {[(is_forked, True, 2)] * 2}\nend\n"


@only_on_linux
def test_a_fork_that_prints_or_dies_does_not_disturb_the_program(tmp_path):
    marker = f"Path({str(tmp_path / 'died')!r})"
    work = f"[partial(tasks.square, 3), partial(tasks.die_once, {marker}), tasks.die]"
    assert printed_by_forking_program(work) == "once [9, 'survived', Lost()]\nend\n"
