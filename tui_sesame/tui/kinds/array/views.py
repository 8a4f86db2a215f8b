"""The curves, the profile and the details of the array at the cursor."""

from collections.abc import Callable, Sequence
from functools import partial

from tui_sesame.charts.arrays.catalogue import ARRAY_CHARTS
from tui_sesame.charts.arrays.curves import dispersion_chart, headlines, merged_chart
from tui_sesame.charts.arrays.sensors import plan_chart
from tui_sesame.charts.chart import Chart
from tui_sesame.charts.inversion import inversion_chart, resonance_chart
from tui_sesame.earth.dispersion_curve import DispersionCurve
from tui_sesame.errors import SesameError
from tui_sesame.findings import Finding, fault_verdict, faults_in, warnings_in
from tui_sesame.formats.results.arrays import write_array_result, write_merged_curves
from tui_sesame.formats.results.profiles import PROFILE_SUFFIXES, write_inversion
from tui_sesame.inversion.result import InversionResult
from tui_sesame.inversion.summary import assumptions, class_rows, curve_origins, each_misfit
from tui_sesame.project.kinds.array.model import ArraySite
from tui_sesame.project.kinds.array.processing import merged_waves
from tui_sesame.project.kinds.profile_node import ProfileNode, merged_nodes
from tui_sesame.tui.kinds.array import data as array_data
from tui_sesame.tui.kinds.array.status import array_facts
from tui_sesame.tui.state.view import Numbers, Text
from tui_sesame.tui.state.workspace import Workspace
from tui_sesame.tui.toolkit.dialogs.paths import shown_path
from tui_sesame.tui.toolkit.facts import (
    Facts,
    bullets,
    fact_lines,
    heading,
    path_facts,
)
from tui_sesame.tui.toolkit.lines import BAD, STRONG, Line, wrapped
from tui_sesame.tui.wording import as_label, with_labels

_NO_PROFILE = "There is no profile for this curve and these settings yet. Press i to invert."


def chart_named(name: str, workspace: Workspace) -> Chart:
    """The chart with this name in `ARRAY_CHARTS`."""
    result, toggled = array_data.result(workspace), workspace.node_as(ArraySite).toggled_points
    return workspace.cached(name, lambda: ARRAY_CHARTS[name](result, toggled), result, toggled)


def layout(workspace: Workspace) -> Chart:
    """The layout and its response. With only coordinates, it is the plan of a survey."""
    if not array_data.is_planned(workspace):
        return chart_named("layout", workspace)
    plan = array_data.plan(workspace)
    return workspace.cached("plan", lambda: plan_chart(plan), plan)


def layout_numbers(workspace: Workspace) -> Numbers:
    """The export of the dispersion curves, which a planned layout does not have."""
    if array_data.is_planned(workspace):
        return Numbers((), lambda _: None)
    return curve_numbers(workspace)


def selected_point(workspace: Workspace) -> tuple[int, int] | None:
    """The indexes of the selected curve and frequency, limited to those that exist."""
    curves = array_data.result(workspace).curves
    if workspace.selected is None:
        return None
    which = workspace.selected[0] % len(curves)
    return which, max(min(workspace.selected[1], len(curves[which].frequency_hz) - 1), 0)


def dispersion(workspace: Workspace) -> Chart:
    """The dispersion curves, with the selected point marked."""
    inputs = (
        array_data.result(workspace),
        workspace.node_as(ArraySite).toggled_points,
        selected_point(workspace),
    )
    return workspace.cached("dispersion", lambda: dispersion_chart(*inputs), *inputs)


def curve_numbers(workspace: Workspace) -> Numbers:
    """The export of the dispersion curves as a table."""
    result = array_data.result(workspace)
    merged = merged_waves(result, workspace.node_as(ArraySite).toggled_points)
    return Numbers((".csv", ".dat"), partial(write_array_result, result, merged))


def profile(workspace: Workspace) -> Chart | Text:
    """The Vs profile and its fit, or a note on how to get one."""
    found, trial, name = (
        array_data.profile(workspace),
        array_data.trial(workspace),
        array_data.host(workspace).name,
    )
    if found.result is None and trial is None:
        words = "Searching…" if workspace.background else _NO_PROFILE + _joining_hint(workspace)
        return Text(name, lambda width: [[], *wrapped(words, width)])
    return workspace.cached(
        "profile",
        lambda: inversion_chart(name, found.result, trial, running=found.running),
        *(name, found, trial),
    )


def _joining_hint(workspace: Workspace) -> str:
    project = workspace.project
    alone = len(merged_nodes(project, array_data.host(workspace))) == 1
    has_others = sum(isinstance(node, ProfileNode) for node in project.members) > 1
    hint = " To invert it together with another array or line, press A j first."
    return hint if alone and has_others else ""


def finished_profile(workspace: Workspace) -> InversionResult:
    """The profile. Raises a `SesameError` if there is none or the search is running."""
    found = array_data.profile(workspace)
    if found.result is None or found.running:
        raise SesameError("The search is still running." if found.running else _NO_PROFILE)
    return found.result


def profile_numbers(workspace: Workspace) -> Numbers:
    """The export of the profile as a table."""
    result = array_data.profile(workspace).result
    if result is None:  # Only a typed model, whose numbers the user has.
        return Numbers((), lambda _: None)
    return Numbers(PROFILE_SUFFIXES, partial(write_inversion, finished_profile(workspace)))


def resonance(workspace: Workspace) -> Chart:
    """The SH resonance of the typed model, or else of the best one, with the measured H/V."""
    model = (array_data.trial(workspace) or finished_profile(workspace)).model
    name, measured = array_data.host(workspace).name, array_data.measured_hv(workspace)
    return workspace.memo.get(
        ("resonance", name, model, measured),
        "Computing (slow the first time)",
        lambda _: resonance_chart(name, model, measured),
    )


def _named_curves(workspace: Workspace) -> dict[str, Sequence[DispersionCurve]]:
    members = merged_nodes(workspace.project, array_data.host(workspace))
    return {member.name: array_data.curves_of(workspace, member) for member in members}


def merged(workspace: Workspace) -> Chart:
    """The valid points of every array and line that goes into the inversion."""
    named = _named_curves(workspace)
    return workspace.cached("merged curve", lambda: merged_chart(named), named)


def merged_numbers(workspace: Workspace) -> Numbers:
    """The export of those points as one table."""
    return Numbers((".csv",), partial(write_merged_curves, _named_curves(workspace)))


def details(workspace: Workspace) -> Text:
    """The array in words."""
    array = workspace.node_as(ArraySite)

    def of_curve() -> tuple[list[str], tuple[Finding, ...]]:
        result = array_data.result(workspace)
        waves = merged_waves(result, array.toggled_points)
        return [*headlines(waves), *result.ring_descriptions, result.block_tally], result.findings

    files = path_facts([shown_path(path) for path in array.paths])
    return details_page(workspace, array.name, of_curve, [*array_facts(array), *files])


def details_page(
    workspace: Workspace,
    name: str,
    of_curve: Callable[[], tuple[list[str], tuple[Finding, ...]]],
    inputs: Facts,
) -> Text:
    """Any faults first, then the profile, the curve's lines and findings, and the inputs."""
    results: list[str] = []
    failure = ""
    findings: tuple[Finding, ...] = ()
    layers: Facts = []
    classes: Facts = []
    assumed: tuple[str, ...] = ()
    try:
        results, findings = of_curve()
        inverted = array_data.profile(workspace).result
    except SesameError as error:
        failure = with_labels(error)
    else:
        findings += inverted.own_findings if inverted else ()
        if inverted:
            results[:0] = [inverted.headline] + ([] if faults_in(findings) else [inverted.verdict])
            results += filter(
                None, [each_misfit(inverted), curve_origins(_named_curves(workspace))]
            )
            layers, assumed = _layer_facts(inverted), assumptions(inverted)
            classes = [] if faults_in(findings) else class_rows(inverted)
    verdict = failure or fault_verdict(findings).capitalize()
    warnings = warnings_in((f for f in findings if f.severity != "fault"), as_label)

    def lines(width: int) -> list[Line]:
        listed = wrapped(verdict, width, BAD) if verdict else []
        listed += bullets(map(with_labels, faults_in(findings)), width)
        listed += [line for words in results for line in wrapped(words, width, STRONG, "  ")]
        listed += heading("Model") + fact_lines(layers, width) if layers else []
        listed += heading("Site class") + fact_lines(classes, width) if classes else []
        listed += heading("Warnings") + bullets(warnings, width) if warnings else []
        listed += heading("Assumed") + bullets(assumed, width) if assumed else []
        return listed + heading("Inputs") + fact_lines(inputs, width)

    return Text(name, lines)


def _layer_facts(result: InversionResult) -> Facts:
    model = result.model
    thicknesses = [f"{thickness:.3g} m" for thickness in model.thickness_m[: len(model.vs_m_s) - 1]]
    columns = zip(
        [*thicknesses, "half-space"], model.vs_m_s, model.vp_m_s, model.density_kg_m3, strict=True
    )
    return [
        (thickness, f"Vs {vs:.0f} m/s, Vp {vp:.0f} m/s, {density:.0f} kg/m³")
        for thickness, vs, vp, density in columns
    ]
