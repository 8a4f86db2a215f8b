"""How a site is stored, and processed in a batch."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from tui_sesame.findings import Naming
from tui_sesame.formats.disk.access import exists
from tui_sesame.formats.recordings.source import Source
from tui_sesame.hv.settings import HVSettings
from tui_sesame.progress import Progress
from tui_sesame.project.file.stored_paths import StoredPaths
from tui_sesame.project.file.stored_table import StoredTable
from tui_sesame.project.file.toml_text import Document
from tui_sesame.project.kinds.kind import NodeKind, Product, Recipe
from tui_sesame.project.kinds.profile_node import PROFILE_ENDING
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.project.kinds.site.storage import decode_site, encode_site
from tui_sesame.project.kinds.site.stored_result import SiteSummary, result_to_json, stored_result
from tui_sesame.project.model import Project
from tui_sesame.project.results.json_values import to_json
from tui_sesame.project.results.stamps import Json, Stamp
from tui_sesame.project.steps import KeptSteps

if TYPE_CHECKING:
    from tui_sesame.project.results.store import ResultStore


class SiteKind(NodeKind[Site]):
    """See `NodeKind` for each method."""

    key = Site.kind
    noun = "site"
    later_stems = (PROFILE_ENDING,)

    def decode(self, table: StoredTable, paths: StoredPaths) -> Site:
        """From a `[[sites]]` table."""
        return decode_site(table, paths)

    def encode(self, node: Site, paths: StoredPaths) -> Document:
        """To a `[[sites]]` table."""
        return encode_site(node, paths)

    def recipe(self, project: Project, node: Site) -> Recipe:
        """Its settings, its windows and its files."""
        values: Json = {
            "settings": _settings_that_matter(project.settings_for(node)),
            "recordings": [_entry_recipe(entry) for entry in node.entries],
        }
        if node.is_curve:
            values["own_settings"] = sorted(node.overrides)
        return Recipe(values, tuple(f for entry in node.entries for f in _files_read(entry.source)))

    def task(self, project: Project, node: Site) -> Callable[[Progress], Product]:
        """Computes H/V, for `NAME.hv`, `NAME.log` and `NAME.csv`."""
        return partial(_compute, node, project.settings_for(node))

    def summary(self, stored: Json) -> SiteSummary:
        """f0 and its verdict."""
        return SiteSummary.from_json(stored)

    def record(self, store: ResultStore, node: Site, naming: Naming) -> Json | None:
        """The same record as for loose files, with any Vs profile under `profile`."""
        from tui_sesame.formats.results.hv import result_record

        result = stored_result(store, node)
        record = result_record(result, naming) if result else None
        if record and node.has_profile:
            from tui_sesame.project.kinds.site.profile.stored import stored_profile

            record["profile"] = stored_profile(store, node).record(naming)
        return record

    def has_later_step(self, node: Site) -> bool:
        """Only a site with a typed model, or one that asks for a search."""
        return node.has_profile

    def later_task(
        self, store: ResultStore, node: Site
    ) -> tuple[Stamp, Callable[[Progress], Product]]:
        """Its profile, for `NAME.profile.*`."""
        from tui_sesame.project.kinds.site.profile.stored import compute_profile, profile_stamp

        settings = store.project.settings_for(node)
        return profile_stamp(store, node), partial(compute_profile, node, settings)


def _compute(site: Site, settings: HVSettings, progress: Progress) -> Product:
    from tui_sesame.formats.results.hv import write_result
    from tui_sesame.project.kinds.site.processing import SiteSteps

    steps = SiteSteps(site, settings, KeptSteps(progress))
    result = steps.result()
    recordings = () if site.is_curve else steps.recordings()
    sources = [entry.source for entry in site.entries]
    suffixes = () if result.is_spectrum else (".hv", ".csv") if result.merged else (".csv",)

    def write_outputs(base: Path) -> None:
        for suffix in suffixes:
            write_result(result, base.with_name(base.name + suffix), recordings, sources)

    return Product(to_json(SiteSummary.of(result)), result_to_json(result), write_outputs)


def _files_read(source: Source) -> list[Path]:
    # A finished curve takes its window length and smoothing from a log beside it.
    logs = [path.with_suffix(".log") for path in source.paths] if source.is_curve else []
    return [*source.paths, *source.settings.response_paths, *filter(exists, logs)]


@lru_cache(maxsize=8)
def _settings_that_matter(settings: HVSettings) -> Json:
    stored = settings.stored()
    if not settings.selects_on_filtered:
        del stored["filter"], stored["filter_order"], stored["filter_method"]
    return stored


def _entry_recipe(entry: Entry) -> Json:
    source = entry.source
    spans = [
        None if rows is None else [(float(start), float(stop)) for start, stop in rows]
        for rows in (entry.windows_s, entry.dropped_s)
    ]
    return {
        "files": len(source.paths),
        "sensor": source.sensor,
        "curve": source.is_curve,
        "findings": to_json(source.findings),
        # Response files are inputs, known by their content: their paths change with a move.
        "reading": source.settings.stored() | {"response_files": ""},
        "windows_sha256": sha256(repr(spans).encode()).hexdigest(),
    }
