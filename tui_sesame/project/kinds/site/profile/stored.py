"""A site's profile in the output folder. It holds while the site's H/V and its model do."""

import json
from dataclasses import replace
from pathlib import Path

from tui_sesame.errors import CancelledError, SesameError, errors_prefixed_with
from tui_sesame.findings import Finding
from tui_sesame.formats.atomic import write_text
from tui_sesame.formats.models.geopsy import model_text
from tui_sesame.formats.results.profiles import write_inversion
from tui_sesame.hv.settings import HVSettings
from tui_sesame.inversion.result import Fit, InversionResult
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.project.kinds.array.stored_inversion import inversion_from_json, inversion_to_json
from tui_sesame.project.kinds.kind import Product
from tui_sesame.project.kinds.profile_node import PROFILE_ENDING
from tui_sesame.project.kinds.site.hv_to_fit import result_to_fit
from tui_sesame.project.kinds.site.model import Site
from tui_sesame.project.kinds.site.processing import SiteSteps
from tui_sesame.project.kinds.site.profile import fitting
from tui_sesame.project.kinds.site.profile.standing import search_summary, typed_summary
from tui_sesame.project.kinds.site.profile.summary import ProfileSummary
from tui_sesame.project.kinds.site.stored_result import SiteSummary
from tui_sesame.project.results.json_values import to_json
from tui_sesame.project.results.stamps import Stamp
from tui_sesame.project.results.store import ResultStore
from tui_sesame.project.steps import KeptSteps

TYPED_SUFFIXES = (".json", ".model")


def profile_stamp(store: ResultStore, site: Site) -> Stamp:
    """Of the search if the site asks for one, or else of its typed model."""
    of_hv = store.stamp(site)
    recipe = {
        "hv": of_hv.recipe,
        "settings": fitting.site_inversion_settings(site).stored(),
        "model": to_json(fitting.known_layers(site) if site.invert else site.typed_model),
    }
    return replace(of_hv, recipe=recipe, stem=of_hv.stem + PROFILE_ENDING)


def site_typed_fit(site: Site, settings: HVSettings, progress: Progress = no_progress) -> Fit:
    """The fit of the site's typed model, from its recordings."""
    assert site.typed_model
    curve = fitting.site_curve(site, result_to_fit(SiteSteps(site, settings, KeptSteps(progress))))
    with errors_prefixed_with(site.name):
        return fitting.typed_fit(site.typed_model, curve)


def compute_profile(site: Site, settings: HVSettings, progress: Progress) -> Product:
    """The task of a batch. A search that is cancelled stores nothing."""
    steps = SiteSteps(site, settings, KeptSteps(stage(progress, 0, 0.1)))
    of_hv, curve = SiteSummary.of(steps.result()), fitting.site_curve(site, result_to_fit(steps))
    with errors_prefixed_with(site.name):
        if site.invert:
            result = fitting.invert_site(site, curve, progress=stage(progress, 0.1, 1))
            if result.stopped_early:
                raise CancelledError
            return search_product(of_hv, result)
        assert site.typed_model
        fit = fitting.typed_fit(site.typed_model, curve)
    summary = typed_summary(site, site.typed_model, fit)

    def write_outputs(base: Path) -> None:
        for suffix in TYPED_SUFFIXES:
            write_typed(fit, summary, base.with_name(base.name + suffix))

    return Product(to_json(of_hv.with_profile(summary)), {}, write_outputs)


def search_product(of_hv: SiteSummary, result: InversionResult) -> Product:
    """A finished search for the store, with `NAME.profile.csv`, `.json` and `.model`."""

    def write_outputs(base: Path) -> None:
        for suffix in (".csv", *TYPED_SUFFIXES):
            write_inversion(result, base.with_name(base.name + suffix))

    summary = of_hv.with_profile(search_summary(result))
    return Product(to_json(summary), inversion_to_json(result), write_outputs)


def write_typed(fit: Fit, summary: ProfileSummary, path: Path) -> None:
    """Write a typed model in the format of one of `TYPED_SUFFIXES`."""
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(summary.record(None), allow_nan=False, indent=1) + "\n")
    else:
        write_text(path, model_text(fit.model))


def stored_search(store: ResultStore, site: Site) -> InversionResult | None:
    """The search that the site asks for, if it is stored and still holds."""
    try:
        stamp = profile_stamp(store, site)
        head = stamp.standing().head
        body = head and stamp.body(head)
        return inversion_from_json(body, ()) if body else None
    except (SesameError, KeyError, TypeError, ValueError):
        return None


def stored_profile(store: ResultStore, site: Site) -> ProfileSummary:
    """What is known of the site's profile without computing it."""
    try:
        head = profile_stamp(store, site).standing().head
    except SesameError as error:
        return ProfileSummary("failed", findings=(error.finding,))
    if head and head["error"]:
        return ProfileSummary("failed", findings=(Finding.from_stored(head["error"]),))
    summary = SiteSummary.from_json(head["summary"]).profile if head else None
    return summary or ProfileSummary("not run")


def current_profile(store: ResultStore, site: Site) -> ProfileSummary:
    """The stored profile. A typed model that is not stored is computed; a search is too long."""
    stored = stored_profile(store, site)
    if site.invert or not site.typed_model or stored.basis != "not run":
        return stored
    try:
        fit = site_typed_fit(site, store.project.settings_for(site))
    except SesameError as error:
        return ProfileSummary("failed", findings=(error.finding,))
    return typed_summary(site, site.typed_model, fit)
