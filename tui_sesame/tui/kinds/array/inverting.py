"""Searching for an array's Vs profile, and editing its ranges and a model by hand."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from tui_sesame.errors import CancelledError, SesameError
from tui_sesame.findings import without_advice
from tui_sesame.formats.cca2021.search_parameters import read_search_parameters
from tui_sesame.formats.tables.ranges import read_ranges
from tui_sesame.inversion.compile_ahead import compile_ahead
from tui_sesame.inversion.ranges import checked_ranges
from tui_sesame.inversion.result import InversionResult
from tui_sesame.inversion.settings import InversionSettings
from tui_sesame.progress import Progress
from tui_sesame.project.kinds.array import inversion as array_inversion
from tui_sesame.project.kinds.profile_node import ProfileNode, merged_nodes
from tui_sesame.tui.kinds.array import data as array_data
from tui_sesame.tui.kinds.array.layer_grid import LayerGrid, Rows
from tui_sesame.tui.kinds.array.status import InversionRun, InversionRuns, source_marks
from tui_sesame.tui.state import current
from tui_sesame.tui.state.workspace import Workspace
from tui_sesame.tui.toolkit.dialogs.dialog import Choice, Palette
from tui_sesame.tui.toolkit.flow import Flow, ask_file
from tui_sesame.tui.toolkit.jobs import ThreadJob
from tui_sesame.tui.wording import with_labels

_MOST_KEPT = 20


def invert(workspace: Workspace) -> None:
    """Start the search for a Vs profile in the background, and show it as it improves."""
    workspace.require_idle()
    array, curves, f0_hz = (
        array_data.host(workspace),
        array_data.curves(workspace),
        array_data.f0_hz(workspace),
    )
    inputs, inversions = array_data.inversion_inputs(workspace), workspace.state_of(InversionRuns)
    hv_curve = array_data.hv_curve(workspace)
    run = partial(InversionRun, array, source_marks(workspace, array), curves, f0_hz, hv_curve)
    earlier, earlier_run = array_data.profile(workspace).result, inversions.get(inputs)

    def show(result: InversionResult) -> None:
        if not (inputs in inversions and inversions[inputs].running):
            workspace.messages.notices.clear()  # The compiler is done.
        inversions[inputs] = run(result, running=True)

    def search(progress: Progress) -> InversionResult:
        if array_inversion.compilation_due(array):
            workspace.post(partial(workspace.inform, array_inversion.COMPILATION_NOTICE))
            compile_ahead(again=True)
        return array_inversion.invert_array(
            array,
            curves,
            f0_hz,
            hv_curve=hv_curve,
            progress=progress,
            watch=lambda r: workspace.post(partial(show, r)),
        )

    def finish(outcome: InversionResult | Exception) -> None:
        workspace.background = None
        workspace.messages.notices.clear()
        inversions.pop(inputs, None)
        if earlier_run:
            inversions[inputs] = earlier_run
        if isinstance(outcome, Exception):
            if not isinstance(outcome, CancelledError):
                workspace.fail(workspace.describe(outcome).about(array.name))
            return
        if outcome.stopped_early and earlier and not earlier.stopped_early:
            workspace.inform("The search was stopped. The profile finished before is kept.")
            return
        inversions[inputs] = run(outcome, running=False)
        for old in list(inversions)[:-_MOST_KEPT]:
            del inversions[old]
        for finding in without_advice(outcome.findings):
            workspace.warn(finding.about(array.name))
        try:
            array_data.store_inversions(workspace)
        except SesameError as error:
            workspace.fail(with_labels(error))

    current.switch_to(workspace, "Profile")
    workspace.background = ThreadJob(f"Inverting {array.name}", search, finish, workspace.post)


def _ranges(workspace: Workspace) -> Rows:
    inputs = (
        array_data.host(workspace),
        array_data.curves(workspace),
        array_data.f0_hz(workspace),
    )
    return array_inversion.range_rows(array_inversion.search_ranges(*inputs))


def edit_ranges(workspace: Workspace) -> Flow[None]:
    """Edit the search ranges in a table with a row for each layer."""
    rows = _ranges(workspace)

    def store(edited: Rows) -> None:
        checked_ranges(edited)
        workspace.edit_node("change the ranges", replace(array_data.host(workspace), ranges=edited))

    headings = ("h from", "h to", "Vs from", "Vs to", "Vp", "Density")[: len(rows[0])]
    yield LayerGrid("Ranges, in m and m/s", headings, 2, rows, store)


def propose_ranges(workspace: Workspace) -> None:
    """Forget the array's own ranges, so that they follow from its curve again."""
    workspace.edit_node("propose the ranges", replace(array_data.host(workspace), ranges=()))
    workspace.inform("The ranges now follow from the curve's wavelengths.")


def import_ranges(workspace: Workspace) -> Flow[None]:
    """Take the search ranges from a table or from CCA2021's files."""
    explanation = "str_range.dat, disp_sma1_2.prm, or a table with a row for each layer"
    path = yield from ask_file("Ranges", workspace.browsing_folder, explanation)
    array = array_data.host(workspace)
    ranges_path: Path | None = path
    if path.suffix.lower() == ".prm":
        imported = read_search_parameters(path)
        overrides = imported.settings.differences_from(InversionSettings())
        array, ranges_path = replace(array, inversion_overrides=overrides), imported.ranges_path
        for note in imported.findings:
            workspace.warn(note)
    if ranges_path:
        array = replace(array, ranges=array_inversion.range_rows(read_ranges(ranges_path)))
    workspace.edit_node(f"import {path.name}", array)
    workspace.inform(f"Imported {path.name}. A r shows the ranges.")


def edit_model(workspace: Workspace) -> Flow[None]:
    """Edit a model by hand. It starts as the best model, or else the middle of the ranges."""
    rows, best = array_data.host(workspace).trial_model, array_data.profile(workspace).result
    if not rows and best:
        rows = array_inversion.profile_rows(best)
    elif not rows:
        rows = array_inversion.starting_rows(
            array_data.host(workspace), array_data.curves(workspace)
        )

    def store(edited: Rows) -> None:
        array = replace(array_data.host(workspace), trial_model=edited)
        array_inversion.trial_model(array)
        workspace.edit_node("change the model", array)

    store(rows)
    if current.view_of(workspace).name != "Resonance":
        current.switch_to(workspace, "Profile")
    yield LayerGrid("Model", ("h (m)", "Vs (m/s)"), 1, rows, store)


def forget_model(workspace: Workspace) -> None:
    """Remove the model that the user typed."""
    workspace.edit_node("forget the model", replace(array_data.host(workspace), trial_model=()))


def merge(workspace: Workspace) -> Flow[None]:
    """Choose the array or line of the same place whose inversion takes this curve too."""
    node, project = workspace.node, workspace.project
    assert isinstance(node, ProfileNode)
    hosts = [
        Choice("", other.name, other.name)
        for other in project.members
        if isinstance(other, ProfileNode) and not other.merged_into and other.name != node.name
    ]
    if not hosts and not node.merged_into:
        raise SesameError(f"There is no other array or line that {node.name} could join.")
    name = yield Palette(f"Invert {node.name} together with", [*hosts, Choice("", "(alone)", "")])
    workspace.edit_node("merge the curves", replace(node, merged_into=name))
    names = [member.name for member in merged_nodes(workspace.project, array_data.host(workspace))]
    workspace.inform(f"One inversion now takes the curves of {', '.join(names)}.")
