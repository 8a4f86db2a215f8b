"""The Model view: the fit as a chart, and beside it the table of layers and what they give."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from tui_sesame.charts.chart import Chart
from tui_sesame.charts.models.site import site_profile_chart
from tui_sesame.errors import SesameError
from tui_sesame.findings import warnings_in
from tui_sesame.formats.results.profiles import PROFILE_SUFFIXES, write_inversion
from tui_sesame.inversion.result import InversionResult
from tui_sesame.project.kinds.site.model import Site, TypedModel
from tui_sesame.project.kinds.site.profile.fitting import hv_target_of
from tui_sesame.project.kinds.site.profile.layer_edits import LayerValue, depth_of_m
from tui_sesame.project.kinds.site.profile.stored import TYPED_SUFFIXES, write_typed
from tui_sesame.tui.kinds.site.model import data
from tui_sesame.tui.kinds.site.model.searches import Searches
from tui_sesame.tui.state.view import Numbers
from tui_sesame.tui.state.workspace import Workspace
from tui_sesame.tui.toolkit.lines import (
    CURSOR,
    DOUBTFUL,
    FAINT,
    HEADING,
    KEY,
    PLAIN,
    RESTING_CURSOR,
    STRONG,
    Line,
    key_hints,
    text,
    wrapped,
)

COLUMNS: dict[LayerValue, str] = {
    "thickness_m": "h (m)",
    "vs_m_s": "Vs",
    "vp_m_s": "Vp",
    "density_kg_m3": "kg/m³",
}
_CELL = 6
_BOTH_PANELS_WIDTH, _BOTH_PANELS_HEIGHT = 84, 28
"""A plot that is neither this wide nor this tall shows only H/V. The table has the profile."""
_LEAST_STANDING_LINES = 5
_KEYS = (
    (("a", "add"), ("S", "split"), ("x", "remove")),
    (("l", "lock"), ("K", "known"), ("n", "neighbour")),
)
"""The key bar of a narrow terminal has no room for these."""


@dataclass
class ModelCursor:
    """The cell that the arrow keys change. The row below the half-space is the damping."""

    row: int = 0
    column: int = 1
    last_step: object = None
    """The cell and the project after the last arrow key, so that one undo takes back a run."""

    def cell(self, typed: TypedModel) -> tuple[int, LayerValue | None]:
        """The layer's index and the value's name, which is None for the damping."""
        self.row = min(self.row, len(typed.layers))
        if self.row == len(typed.layers):
            return self.row - 1, None
        is_half_space = self.row == len(typed.layers) - 1
        return self.row, list(COLUMNS)[max(self.column, is_half_space)]


def _is_searching(workspace: Workspace) -> bool:
    site = workspace.node_as(Site)
    search = workspace.state_of(Searches).get(data.search_inputs(workspace, site))
    return bool(site.invert and search and search.running)


def chart(workspace: Workspace) -> Chart:
    """The measured and the model's H/V, and the Vs profile."""
    site, shown, searching = (
        workspace.node_as(Site),
        data.in_view(workspace),
        _is_searching(workspace),
    )

    def build() -> Chart:
        built = site_profile_chart(site.name, shown.fit, shown.summary)
        if searching:
            return replace(built, title=f"{site.name}: searching")
        is_guess = shown.summary.basis == "first guess"
        return replace(built, title=f"{site.name}: first guess") if is_guess else built

    return workspace.cached("site model", build, shown, searching)


def arranged(whole: Chart, width: int, height: int) -> Chart:
    """The panels that have room. The text beside them takes the place of the summary."""
    ratio, profile = whole.panels
    if width >= _BOTH_PANELS_WIDTH:
        return replace(whole, summary=())
    if height >= _BOTH_PANELS_HEIGHT:
        return replace(whole, summary=(), rows=((ratio,), (profile,)), row_weights=(3, 2))
    return replace(whole, summary=(), rows=((ratio,),))


def side_lines(workspace: Workspace, width: int, height: int) -> list[Line]:
    """The table, and below it the result. An impossible model has the table, to correct it in."""
    typed, standing = data.typed_model(workspace), list[Line]()
    with suppress(SesameError):
        standing = _standing_lines(workspace, data.in_view(workspace), width)
    cursor = workspace.state_of(ModelCursor)
    rows = _table_rows(workspace, typed, cursor)
    room = max(height - 1 - _LEAST_STANDING_LINES, 1)
    first = max(cursor.row + 1 - room, 0)
    headings = text("  " + "".join(title.rjust(_CELL) for title in COLUMNS.values()), HEADING)
    lines = [[headings], *rows[first : first + room], [], *standing]
    if spare := [Line()] * (height - len(lines) - len(_KEYS)):
        lines += [*spare, *map(key_hints, _KEYS)]
    more = key_hints([("6", "the rest")] * workspace.node_as(Site).has_profile)
    return lines if len(lines) <= height else [*lines[: height - 1], [text("… ", FAINT), *more]]


def _table_rows(workspace: Workspace, typed: TypedModel, cursor: ModelCursor) -> list[Line]:
    chosen = cursor.cell(typed)
    highlight = CURSOR if workspace.display.focus == "view" else RESTING_CURSOR

    def cell(words: str, is_chosen: bool) -> Line:
        return [text(" " * (_CELL - len(words))), text(words, highlight if is_chosen else PLAIN)]

    rows = []
    for index, layer in enumerate(typed.layers):
        line = [text(f"{index + 1:>2}", FAINT)]
        for name, value in zip(COLUMNS, layer, strict=False):
            words = f"{value:.3g}" if value < 100 else f"{value:.0f}"
            is_blank = name == "thickness_m" and index == len(typed.layers) - 1
            line += cell("-" if is_blank else words, chosen == (index, name))
        rows.append([*line, text(" lock" * layer.locked, KEY)])
    damping = cell(f"{typed.damping_percent:.3g}", chosen[1] is None)
    return [*rows, [text("Damping ", FAINT), *damping, text(" %", FAINT)]]


def _standing_lines(workspace: Workspace, shown: data.ModelInView, width: int) -> list[Line]:
    site, fit, summary = workspace.node_as(Site), shown.fit, shown.summary
    known = f" (known: {site.bedrock_depth_m:g})" if site.bedrock_depth_m else ""
    if summary.vs30_m_s is not None:
        verdict = wrapped(f"Vs30 {summary.vs30_m_s:.0f} m/s ({summary.range_text})", width, STRONG)
        classes = f"NEHRP {summary.nehrp_class}, Eurocode 8 {summary.eurocode8_class}"
        verdict += wrapped(classes, width)
    elif isinstance(fit, InversionResult):
        unfinished = "still searching" if _is_searching(workspace) else "stopped early"
        reason = unfinished if fit.stopped_early else summary.basis
        verdict = wrapped(f"No Vs30: {reason}", width, DOUBTFUL)
    else:
        verdict = wrapped(f"No Vs30: {summary.basis}", width, DOUBTFUL + STRONG)
        verdict += wrapped(f"These layers would give {fit.vs30_m_s:.0f} m/s.", width, FAINT)
    lines = [
        *wrapped(f"Misfit {100 * fit.misfit:.1f} %", width, STRONG),
        *verdict,
        *wrapped(f"Bedrock at {depth_of_m(shown.typed):.4g} m{known}", width),
    ]
    if site.invert and not isinstance(fit, InversionResult) and not _is_searching(workspace):
        lines += [[], *wrapped("The search is still to be run: press i or r.", width, DOUBTFUL)]
    # A small terminal has room for one finding, and those on the model matter most.
    of_curve = hv_target_of(fit).curve.findings
    findings = sorted(summary.findings, key=lambda finding: finding in of_curve)
    for warning in warnings_in((f for f in findings if f.code != "typed_model"), None):
        lines += [[], *wrapped(warning, width, FAINT)]
    return lines


def status_text(workspace: Workspace) -> str:
    """What to do next."""
    shown = data.in_view(workspace)
    if any(finding.code == "not_anchored" for finding in shown.summary.findings):
        return "For a Vs30: K gives a known depth, l locks a known layer, F refines."
    if isinstance(shown.fit, InversionResult):
        return "Any edit replaces this search with a typed model, which has no range."
    return "Space picks the column, Enter types a value. i finds the range of Vs30."


def numbers(workspace: Workspace) -> Numbers:
    """The export of the model as a table."""
    shown = data.in_view(workspace)
    if isinstance(shown.fit, InversionResult):
        return Numbers(PROFILE_SUFFIXES, partial(write_inversion, shown.fit))
    return Numbers(TYPED_SUFFIXES, partial(write_typed, shown.fit, shown.summary))
