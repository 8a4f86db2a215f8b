"""A batch as the command line shows it, for `run` and `demo`."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import closing
from pathlib import Path

from tui_sesame.cli import console
from tui_sesame.cli.flags import as_flag
from tui_sesame.cli.run_tables import TABLES, Model
from tui_sesame.cli.warning_list import warn_about
from tui_sesame.findings import Finding, fault, faults_in
from tui_sesame.plain_text import counted, some_of
from tui_sesame.project.batch.jobs import Outcome
from tui_sesame.project.batch.running import run_batch
from tui_sesame.project.file.storage import load_project, project_file
from tui_sesame.project.kinds.register import KINDS
from tui_sesame.project.results.stamps import Json
from tui_sesame.project.results.store import ResultStore


class ProjectRun:
    """Nothing goes to stdout until all is stored, so a closed pipe cannot cut a batch short."""

    def __init__(self, path: Path) -> None:
        self._started_s = time.monotonic()
        self._file = project_file(path)
        self._project = load_project(path)
        self._store = ResultStore(self._file.parent, self._project)
        self._outcomes: dict[str, Outcome] = {}
        self._errors: dict[str, Finding] = {}

    def process(
        self,
        names: Collection[str] | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        redo: bool = False,
    ) -> None:
        """Run the batch. Errors are printed as they come, and warnings at the end."""
        # The bar has a thread, and workers start sooner if there is none yet: see `can_fork`.
        with console.progress_bar("Processing", after_s=0.5) as progress:
            batch = run_batch(
                self._project,
                self._file.parent,
                names,
                jobs=jobs,
                scheduler=scheduler,
                redo=redo,
                progress=progress,
                announce=console.inform,
            )
            with closing(batch):
                for outcome in batch:
                    self._outcomes[outcome.name] = outcome
                    if outcome.error:
                        self._fail(outcome.name, outcome.error)
        shown = tuple if self._project.general.show_warnings else faults_in
        warn_about({o.name: shown(o.summary.findings) for o in self._in_order() if o.summary})

    def _fail(self, name: str, problem: Finding) -> None:
        self._errors[name] = problem
        console.error(problem)

    def _in_order(self, kind: str = "") -> list[Outcome]:
        nodes = (node for node in self._project.members if kind in ("", node.kind))
        return [self._outcomes[node.name] for node in nodes if node.name in self._outcomes]

    def say_tables(self, model: Model | None = None) -> None:
        """Print every result, kind by kind."""
        for kind, say in TABLES.items():
            if outcomes := self._in_order(kind):
                say(outcomes, model or {})

    def say_json(self) -> None:
        """Print a list of records for each kind, and the errors."""
        document = {key: list(self._records(key)) for key in KINDS}
        document["errors"] = [
            {
                "name": name,
                "path": str(next(iter(node.files), self._file)),
                "message": console.worded(self._errors[name]),
            }
            for name, node in self._project.nodes.items()
            if name in self._errors
        ]
        console.say_json(document)

    def _records(self, kind: str) -> Iterator[Json]:
        for name in (outcome.name for outcome in self._in_order(kind) if outcome.summary):
            if record := KINDS[kind].record(self._store, self._project.nodes[name], as_flag):
                yield record
            elif name not in self._errors:
                text = "its files changed during the run. Run it again."
                self._fail(name, fault("changed_during_run", text).about(name))

    def finish(self) -> int:
        """Say what was done, and return the exit status."""
        sys.stdout.flush()
        if orphans := [path.name for path in self._store.orphans()]:
            named = some_of(orphans)
            console.warn(
                f"{counted(len(orphans), 'result file')} of renamed or removed sites: {named}"
            )
        sound = [o for name, o in self._outcomes.items() if name not in self._errors]
        unchanged = sum(outcome.unchanged for outcome in sound)
        console.inform(
            f"{len(sound) - unchanged} processed, {unchanged} unchanged, {len(self._errors)} "
            f"failed, in {time.monotonic() - self._started_s:.1f} s. "
            f"Results are in {self._file.parent / self._project.general.output_folder}."
        )
        return 1 if self._errors else 0
