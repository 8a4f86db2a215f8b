"""Processing many sites: only what is stale, on all cores, each stored as it finishes."""

import os
from collections.abc import Callable, Collection, Generator, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from tui_sesame.cores import usable_cores
from tui_sesame.errors import CancelledError, ParameterError, SesameError, describe, file_error
from tui_sesame.findings import Finding, Remedy, fault
from tui_sesame.formats import atomic
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.project.batch.executors import Executor, Lost, in_this_process
from tui_sesame.project.batch.jobs import Job, Outcome
from tui_sesame.project.kinds.kind import BatchOptions
from tui_sesame.project.kinds.register import kind_of
from tui_sesame.project.model import Project
from tui_sesame.project.node import Node
from tui_sesame.project.results.stamps import STAMPS_FOLDER, Stamp, State
from tui_sesame.project.results.store import ResultStore

_ROOM_FOR_A_SITE_BYTES = 1 << 18


def run_batch(
    project: Project,
    folder: Path,
    names: Collection[str] | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    redo: bool = False,
    progress: Progress = no_progress,
    announce: Callable[[str], None] = lambda _: None,
) -> Generator[Outcome]:
    """An outcome for each of `names`, or for everything, in the order in which they finish.

    To stop, close the generator or raise `CancelledError` from `progress`, which is called many
    times a second. A site's own failure is an outcome; one of the disk or the cluster is raised.
    `announce` is told of a long wait.
    """
    store = ResultStore(folder, project)
    nodes = chosen_nodes(project, names)
    needed = [name for node in nodes for name in kind_of(node).run_with(project, node)]
    nodes = chosen_nodes(project, [*(node.name for node in nodes), *needed])
    # A last step, such as an inversion, takes about as long as all the tasks before it.
    share = 0.5 if any(kind_of(node).has_later_step(node) for node in nodes) else 1.0
    unfinished, later_plans, before_later = [], [], {}
    plans = (_plan(store, node, redo) for node in nodes)
    with closing(_run_tasks(store, plans, jobs, scheduler, stage(progress, 0, share))) as done:
        for outcome in done:
            node = project.nodes[outcome.name]
            if outcome.error or not kind_of(node).has_later_step(node):
                _withdraw_later_results(store, node, outcome.error)
                yield outcome
            elif planned := _plan_later(store, node, redo):
                later_plans.append(planned)
                before_later[node.name] = outcome
            else:
                unfinished.append(outcome)
    end = share + (1 - share) * len(later_plans) / max(len(later_plans) + len(unfinished), 1)
    with closing(
        _run_tasks(store, later_plans, jobs, scheduler, stage(progress, share, end))
    ) as done:
        for outcome in done:
            first = before_later[outcome.name]
            unchanged = first.unchanged and outcome.unchanged
            yield replace(outcome, summary=outcome.summary or first.summary, unchanged=unchanged)
    options, rest = BatchOptions(jobs, redo, announce), stage(progress, end, 1)
    for index, outcome in enumerate(unfinished):
        step = stage(rest, index / len(unfinished), (index + 1) / len(unfinished))
        yield _finished(store, outcome, options, step)


def _run_tasks(
    store: ResultStore,
    plans: Iterable[Outcome | Job],
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> Generator[Outcome]:
    to_do = []
    for planned in plans:
        progress(0.0)
        if isinstance(planned, Outcome):
            yield planned
        else:
            to_do.append(planned)
    if not to_do:
        return
    _check_writable(store.output_folder)
    with closing(executor_for(len(to_do), jobs, scheduler)(to_do, progress)) as answers:
        for index, answer in answers:
            outcome = _lost(to_do[index].stamp.name) if isinstance(answer, Lost) else answer
            yield outcome
            if outcome.error:
                _check_writable(store.output_folder)


def _withdraw_later_results(store: ResultStore, node: Node, error: Finding | None) -> None:
    """Remove what was made from an earlier success, such as a profile: it would pass for today's.

    A node whose recordings are only missing keeps its results. One that no longer has a later step
    loses those of that step.
    """
    endings = kind_of(node).later_stems
    if not kind_of(node).has_later_step(node):
        for ending in endings:
            store.later_stamp(node, ending, {}).discard()
    elif error and store.state(node).state is State.FAILED:
        for ending in endings:
            with suppress(SesameError):
                store.later_stamp(node, ending, {}).record_failure([], error)


def _finished(
    store: ResultStore, outcome: Outcome, options: BatchOptions, progress: Progress
) -> Outcome:
    node = store.project.nodes[outcome.name]
    try:
        summary, unchanged = kind_of(node).finish(store, node, options, progress)
    except CancelledError:
        raise
    except Exception as error:
        return Outcome(node.name, outcome.summary, describe(error).about(node.name))
    return Outcome(node.name, summary, unchanged=outcome.unchanged and unchanged)


def chosen_nodes(project: Project, names: Collection[str] | None) -> list[Node]:
    """The nodes with these names, in the project's order. None chooses all."""
    for name in names or ():
        if name not in project.nodes:
            from difflib import get_close_matches

            close = get_close_matches(name, project.nodes, 1)
            mend = f"Did you mean {close[0]}?" if close else "Check its spelling."
            raise ParameterError(f"The project has no site named {name!r}. {mend}")
    wanted = set(project.nodes if names is None else names)
    return [node for name, node in project.nodes.items() if name in wanted]


def _plan(store: ResultStore, node: Node, redo: bool) -> Outcome | Job:
    try:
        stamp = store.stamp(node)
        done = _stored_outcome(node, stamp, redo)
        return done or Job(node.kind, stamp, kind_of(node).task(store.project, node))
    except SesameError as error:
        return Outcome(node.name, error=error.finding.about(node.name))


def _plan_later(store: ResultStore, node: Node, redo: bool) -> Outcome | Job | None:
    try:
        later = kind_of(node).later_task(store, node)
        return later and (_stored_outcome(node, later[0], redo) or Job(node.kind, *later))
    except SesameError as error:
        return Outcome(node.name, error=error.finding.about(node.name))


def _stored_outcome(node: Node, stamp: Stamp, redo: bool) -> Outcome | None:
    standing = stamp.standing()
    if standing.state is State.MISSING and standing.problem:
        raise SesameError(standing.problem)
    head = standing.head if standing.state is State.DONE and not redo else None
    if head and stamp.outputs_intact(head):
        return Outcome(node.name, kind_of(node).summary(head["summary"]), unchanged=True)
    return None


def _check_writable(folder: Path) -> None:
    """A full or read-only disk gets one message, rather than one for every site."""
    from tempfile import TemporaryFile

    try:
        (folder / STAMPS_FOLDER).mkdir(parents=True, exist_ok=True)
        for place in (folder, folder / STAMPS_FOLDER):
            with TemporaryFile(dir=place) as file:
                file.write(os.urandom(_ROOM_FOR_A_SITE_BYTES))
                file.flush()
                atomic.settle(file)
    except OSError as error:
        raise file_error(folder, error, "write") from error


def _lost(name: str) -> Outcome:
    return Outcome(
        name,
        error=fault(
            "worker_died",
            "its worker process died each time, perhaps from lack of memory.",
            Remedy("Try it alone, with $jobs.", jobs=1),
        ).about(name),
    )


def executor_for(task_count: int, jobs: int | None, scheduler: str | None) -> Executor:
    """A cluster if one is named; else worker processes, unless one would be enough."""
    if scheduler:
        from tui_sesame.project.batch.cluster import Cluster

        return Cluster(scheduler)
    workers = min(jobs or usable_cores(), task_count)
    if workers <= 1:
        return in_this_process
    from tui_sesame.project.batch.worker_pool import WorkerPool
    from tui_sesame.project.batch.worker_start import can_fork

    return WorkerPool(workers, forks=can_fork())
