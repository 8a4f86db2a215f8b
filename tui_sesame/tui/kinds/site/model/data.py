"""The model of the site at the cursor, its fit, and the profiles of the other sites."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

from tui_sesame.earth.hv_curve import HVCurve
from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.inversion.result import Fit, InversionResult
from tui_sesame.progress import Progress
from tui_sesame.project.kinds.site.hv_to_fit import result_to_fit
from tui_sesame.project.kinds.site.model import Site, TypedModel
from tui_sesame.project.kinds.site.profile import fitting, stored
from tui_sesame.project.kinds.site.profile.layer_edits import first_model
from tui_sesame.project.kinds.site.profile.standing import search_summary, typed_summary
from tui_sesame.project.kinds.site.profile.summary import ProfileSummary
from tui_sesame.tui.kinds.site import data as site_data
from tui_sesame.tui.kinds.site.model.searches import Searches
from tui_sesame.tui.state.workspace import Workspace


@dataclass(frozen=True, eq=False)
class ModelInView:
    """What the Model view shows."""

    typed: TypedModel
    """The layers in the table, from which the next edit starts."""
    fit: Fit
    """An `InversionResult` if they are a search's."""
    summary: ProfileSummary


def curve(workspace: Workspace) -> HVCurve:
    """The points that a model of the site at the cursor is fitted to."""
    site = workspace.node_as(Site)

    def build() -> HVCurve:
        site_data.result(workspace)  # This gives the tree the site's state, and tells its warnings.
        return fitting.site_curve(site, result_to_fit(site_data.steps(workspace)))

    return workspace.cached("curve to fit", build, _hv_inputs(workspace, site), workspace.document)


def _hv_inputs(workspace: Workspace, site: Site) -> Hashable:
    own = (site.name, site.entries, tuple(site.overrides.items()))
    known = (site.bedrock_depth_m, tuple(site.inversion_overrides.items()))
    return (*own, *known, workspace.project.settings, workspace.disk.marks(site.files))


def search_inputs(workspace: Workspace, site: Site) -> Hashable:
    """All that the site's search depends on."""
    return _hv_inputs(workspace, site), fitting.known_layers(site)


def search_result(workspace: Workspace, site: Site) -> InversionResult | None:
    """From a search made here, or else from the output folder, if its inputs still hold."""
    inputs, store = search_inputs(workspace, site), workspace.statuses.store
    if search := workspace.state_of(Searches).get(inputs):
        return search.result
    asked = replace(site, invert=True)
    key = ("stored search", inputs, store.output_folder, workspace.statuses.revision)
    return workspace.memo.get(
        key, "Reading the profile", lambda _: stored.stored_search(store, asked)
    )


def _search_shown(workspace: Workspace) -> InversionResult | None:
    site = workspace.node_as(Site)
    return search_result(workspace, site) if site.invert else None


def typed_model(workspace: Workspace) -> TypedModel:
    """The search's model, or else the site's own, or else one layer that explains f0."""
    site, points = workspace.node_as(Site), curve(workspace)
    if result := _search_shown(workspace):
        return fitting.as_typed(result, site.typed_model)
    if site.typed_model:
        return site.typed_model
    settings, f0_hz = fitting.site_inversion_settings(site), points.peaks_hz[0]
    height = float(points.ratio[abs(points.frequency_hz - f0_hz).argmin()])
    return first_model(f0_hz, height, settings.bedrock_depth_m, settings.top_vs_m_s)


def in_view(workspace: Workspace) -> ModelInView:
    """A typed model's curve takes milliseconds, so it is computed for the frame that shows it."""
    site, points = workspace.node_as(Site), curve(workspace)
    result, typed = _search_shown(workspace), typed_model(workspace)

    def build() -> ModelInView:
        if result:
            return ModelInView(typed, result, search_summary(result))
        with errors_prefixed_with(site.name):
            fit = fitting.typed_fit(typed, points)
        summary = typed_summary(site, typed, fit)
        if site.typed_model is None:  # Nobody has looked at its fit, so it is no result.
            findings = tuple(found for found in summary.findings if found.code != "typed_model")
            summary = ProfileSummary("first guess", summary.layers, fit.misfit, findings=findings)
        return ModelInView(typed, fit, summary)

    return workspace.cached("model in view", build, site, points, result)


def profile_of(workspace: Workspace, site: Site) -> ProfileSummary:
    """The profile of any site that has one. A typed model is computed; a search is only read."""
    store = workspace.statuses.store
    if found := _searched_here(workspace, site):
        return found
    key = ("profile", _hv_inputs(workspace, site), site.invert, site.typed_model)
    return workspace.memo.get(
        (*key, workspace.statuses.revision if site.invert else None),
        f"Fitting the model of {site.name}",
        lambda _: stored.current_profile(store, site),
    )


def _searched_here(workspace: Workspace, site: Site) -> ProfileSummary | None:
    searches = workspace.state_of(Searches)
    search = searches.get(search_inputs(workspace, site)) if site.invert and searches else None
    if search is None:
        return None
    build = partial(search_summary, search.result)
    return workspace.cached(("search summary", site.name), build, search.result)


def profiles(workspace: Workspace, *, only_stored: bool) -> dict[str, ProfileSummary]:
    """By name, for each site that has a profile."""
    store, sites = workspace.statuses.store, [s for s in workspace.project.sites if s.has_profile]
    if not only_stored:
        return {site.name: profile_of(workspace, site) for site in sites}

    def look_up(progress: Progress) -> dict[str, ProfileSummary]:
        found = {}
        for index, site in enumerate(sites):
            progress(index / len(sites))
            found[site.name] = stored.stored_profile(store, site)
        return found

    key = ("stored profiles", store, workspace.statuses.revision)
    return workspace.memo.get(key, "Reading profiles", look_up)


def store_searches(workspace: Workspace) -> None:
    """Write each finished search that still holds, for `run` and the report."""
    for site in workspace.project.sites:
        store_search(workspace, site)


def store_search(workspace: Workspace, site: Site) -> None:
    """Write the site's search, if it has finished here and the project is saved."""
    search = workspace.state_of(Searches).get(search_inputs(workspace, site))
    if search is None or search.result.stopped_early or not workspace.document.guard:
        return
    stamp = stored.profile_stamp(workspace.statuses.store, replace(site, invert=True))
    product = stored.search_product(search.of_hv, search.result)
    try:
        stamp.publish(stamp.fingerprints(), product.summary, product.body, product.write_outputs)
    except SesameError as error:
        workspace.fail(error.finding.about(site.name))
    workspace.statuses.refresh(site.name)
