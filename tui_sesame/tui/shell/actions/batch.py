"""Jobs over all sites: a run in the background, and the report."""

import time
from contextlib import closing
from functools import partial

from tui_sesame.errors import CancelledError, SesameError
from tui_sesame.export import REPORT_SUFFIXES
from tui_sesame.findings import faults_in
from tui_sesame.plain_text import file_stem
from tui_sesame.progress import Progress
from tui_sesame.project.batch.jobs import Outcome
from tui_sesame.project.batch.running import run_batch
from tui_sesame.tui.kinds.prompts import ask_export_path
from tui_sesame.tui.shell.actions.opening import save_as
from tui_sesame.tui.state.workspace import Workspace
from tui_sesame.tui.toolkit.dialogs.paths import shown_path
from tui_sesame.tui.toolkit.flow import Flow, work
from tui_sesame.tui.toolkit.jobs import ThreadJob
from tui_sesame.tui.wording import counted_nodes


def run(workspace: Workspace, redo: bool = False) -> Flow[None]:
    """Process the marked nodes, or all, in the background. Only stale ones, unless `redo`."""
    workspace.require_idle()
    if not workspace.project.nodes:
        raise SesameError("There is nothing to process. Press a to add recordings.")
    if workspace.document.guard is None:
        yield from save_as(
            workspace, "Results are written beside the project, so it needs a place. "
        )
    project, folder, statuses = workspace.project, workspace.document.folder, workspace.statuses
    names = workspace.outline.marked_names(project) or list(project.nodes)
    outcomes: list[Outcome] = []
    started = time.monotonic()

    def arrived(outcome: Outcome) -> None:
        statuses.prefer_stored(outcome.name)
        if outcome.error:
            workspace.fail(outcome.error)

    def process(progress: Progress) -> None:
        def announce(text: str) -> None:
            workspace.post(partial(workspace.inform, text))

        batch = run_batch(project, folder, names, redo=redo, progress=progress, announce=announce)
        with closing(batch):
            for outcome in batch:
                outcomes.append(outcome)
                if not outcome.unchanged:
                    workspace.post(partial(arrived, outcome))

    def finish(ending: Exception | None) -> None:
        workspace.background = None
        statuses.refresh()
        if ending and not isinstance(ending, CancelledError):
            workspace.fail(workspace.describe(ending))
        processed = [o.name for o in outcomes if not o.unchanged and not o.error]
        tallies = {
            "up to date": sum(o.unchanged for o in outcomes),
            "with a fault": sum(
                bool(o.summary and faults_in(o.summary.findings)) for o in outcomes
            ),
            "failed": sum(bool(o.error) for o in outcomes),
            "not reached": len(set(names) - {o.name for o in outcomes}),
        }
        others = "".join(f", {count} {words}" for words, count in tallies.items() if count)
        workspace.inform(
            f"Processed {counted_nodes(project, processed)} in "
            f"{time.monotonic() - started:.1f} s{others}. "
            f"Results are in {shown_path(statuses.store.output_folder)}."
        )

    workspace.background = ThreadJob(
        f"Processing {counted_nodes(project, names)}", process, finish, workspace.post
    )


def export_report(workspace: Workspace) -> Flow[None]:
    """Ask for a file, and write the project's report to it."""
    unstored = any(kind.has_own_results(workspace) for kind in workspace.kinds.values())
    if unstored and workspace.document.guard is None:
        yield from save_as(workspace, "The report takes its profiles from the project's results. ")
    project, folder = workspace.project, workspace.document.folder
    name = f"{file_stem(project.name)}-report.pdf"
    path = yield from ask_export_path(workspace, "Report", name, REPORT_SUFFIXES)
    from tui_sesame.export.report.writing import write_report

    written = yield from work("Writing the report", partial(write_report, project, folder, [path]))
    for error in written.errors:
        workspace.fail(error)
    for warning in written.warnings:
        workspace.warn_once(warning)
    if not written.not_written:
        workspace.inform(f"Wrote {shown_path(path)}.")
