"""Worker processes on this machine, each fed through its own pipes.

The standard library's pool will not do: one worker's death ends all its tasks, a running task
cannot be stopped, and its resource tracker needs the real stderr, which the workbench replaces.
"""

import pickle
import subprocess
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from tui_sesame.errors import SesameError
from tui_sesame.findings import Remedy
from tui_sesame.progress import Progress
from tui_sesame.project.batch.executors import POLL_S, Answer, Lost, Task
from tui_sesame.project.batch.worker_start import StartedWorker, fork_worker, spawn_worker

_TRIES = 2
_TIME_TO_STOP_S = 1.0


class _Worker:
    """Puts itself and each answer on `answers`, and `Lost` when it dies."""

    def __init__(
        self, start: Callable[[], StartedWorker], answers: "SimpleQueue[tuple[_Worker, Any]]"
    ) -> None:
        self.task_index: int | None = None
        try:
            self._process, self._tasks, self._answers = start()
        except OSError as error:
            raise SesameError(
                f"cannot start a worker process ({error.strerror}).", Remedy("Try $jobs.", jobs=1)
            ) from error
        self.listener = Thread(target=self._listen, args=(answers,), daemon=True)

    def _listen(self, answers: "SimpleQueue[tuple[_Worker, Any]]") -> None:
        try:
            with self._answers, suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    answers.put((self, pickle.load(self._answers)))
        finally:
            answers.put((self, Lost()))

    def start(self, index: int, task: Task[Any]) -> None:
        self.task_index = index
        with suppress(OSError):  # It has died, which `_listen` reports.
            self._tasks.write(pickle.dumps(task))
            self._tasks.flush()

    def dismiss(self) -> None:
        with suppress(OSError):
            self._tasks.close()

    def wait(self) -> None:
        try:
            self._process.wait(_TIME_TO_STOP_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()


@dataclass(frozen=True)
class WorkerPool:
    """An `Executor` with up to `size` processes. A task whose worker dies is tried once more."""

    size: int
    forks: bool = False
    """Whether the first workers are forks of this process. Only if `can_fork` allows it."""

    def __call__(
        self, tasks: Sequence[Task[Answer]], progress: Progress
    ) -> Generator[tuple[int, Answer | Lost]]:
        """See `Executor`."""
        answers: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
        waiting, deaths = deque(range(len(tasks))), Counter[int]()
        workers: list[_Worker] = []
        finished = 0
        try:
            while self.forks and len(workers) < min(self.size, len(tasks)):
                workers.append(_Worker(fork_worker, answers))
            for worker in workers:  # Only now, since no thread may run during a fork.
                worker.listener.start()
            while finished < len(tasks):
                self._hand_out(tasks, waiting, workers, answers)
                progress(finished / len(tasks))
                try:
                    worker, answer = answers.get(timeout=POLL_S)
                except Empty:
                    continue
                index, worker.task_index = worker.task_index, None
                if isinstance(answer, Lost):
                    workers.remove(worker)
                    _stop([worker])
                if index is None:
                    continue
                deaths[index] += isinstance(answer, Lost)
                if isinstance(answer, Lost) and deaths[index] < _TRIES:
                    waiting.append(index)
                    continue
                finished += 1
                self._hand_out(tasks, waiting, workers, answers)
                yield index, answer
        finally:
            _stop(workers)

    def _hand_out(
        self,
        tasks: Sequence[Task[Any]],
        waiting: deque[int],
        workers: list[_Worker],
        answers: "SimpleQueue[tuple[_Worker, Any]]",
    ) -> None:
        while waiting:
            idle = next((worker for worker in workers if worker.task_index is None), None)
            if idle is None and len(workers) >= self.size:
                return
            if idle is None:
                workers.append(idle := _Worker(spawn_worker, answers))
                idle.listener.start()
            index = waiting.popleft()
            idle.start(index, tasks[index])


def _stop(workers: list[_Worker]) -> None:
    for worker in workers:
        worker.dismiss()
    for worker in workers:
        worker.wait()
