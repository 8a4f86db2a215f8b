"""Where a batch runs: in this process, in worker processes, or on a Dask cluster."""

import os
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Protocol, TypeVar

from tui_sesame.progress import Progress, stage

Answer = TypeVar("Answer")
Task = Callable[[Progress], Answer]
"""It can be pickled, and running it twice does no harm."""

POLL_S = 0.05
"""How long an executor waits before it gives `progress` another chance to cancel."""


@dataclass(frozen=True)
class Lost:
    """In place of the answer of a task whose worker died each time that it was tried."""


class Executor(Protocol):
    def __call__(
        self, tasks: Sequence[Task[Answer]], progress: Progress
    ) -> Generator[tuple[int, Answer | Lost]]:
        """Each task's index and answer, as they finish. Closing it stops the rest."""


def in_this_process(
    tasks: Sequence[Task[Answer]], progress: Progress
) -> Generator[tuple[int, Answer | Lost]]:
    for index, task in enumerate(tasks):
        progress(index / len(tasks))
        yield index, task(stage(progress, index / len(tasks), (index + 1) / len(tasks)))


def executor_for(task_count: int, jobs: int | None, scheduler: str | None) -> Executor:
    if scheduler:
        from tui_sesame.project.cluster import Cluster

        return Cluster(scheduler)
    workers = min(jobs or usable_cores(), task_count)
    if workers <= 1:
        return in_this_process
    from tui_sesame.project.worker_pool import WorkerPool

    return WorkerPool(workers)


def usable_cores() -> int:
    """The cores that this process is allowed, by its affinity and by a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _quota_cores() or cores or 1)


def _quota_cores() -> int | None:
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return ceil(int(quota) / int(period))
    except (OSError, ValueError):  # No control group, or a quota of "max".
        return None
