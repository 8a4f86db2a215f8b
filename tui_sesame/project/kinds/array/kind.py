"""How an array is stored, and taken to its Vs profile in a batch."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tui_sesame.earth.dispersion_curve import DispersionCurve
from tui_sesame.findings import Naming, findings_record
from tui_sesame.progress import Progress
from tui_sesame.project.file.stored_paths import StoredPaths
from tui_sesame.project.file.stored_table import StoredTable
from tui_sesame.project.file.toml_text import Document
from tui_sesame.project.kinds.array.model import ArraySite
from tui_sesame.project.kinds.kind import BatchOptions, Product, Recipe
from tui_sesame.project.kinds.profile_kind import CurveSummary, ProfileKind, curve_product
from tui_sesame.project.model import Project
from tui_sesame.project.results.json_values import findings_from, to_json
from tui_sesame.project.results.stamps import Json

if TYPE_CHECKING:
    from tui_sesame.project.results.store import ResultStore


class ArrayKind(ProfileKind[ArraySite]):
    """Its task gives the dispersion curve, and its last step inverts that."""

    key = ArraySite.kind
    noun = "array"

    def decode(self, table: StoredTable, paths: StoredPaths) -> ArraySite:
        """From an `[[arrays]]` table."""
        from tui_sesame.project.kinds.array.storage import decode_array

        return decode_array(table, paths)

    def encode(self, node: ArraySite, paths: StoredPaths) -> Document:
        """To an `[[arrays]]` table."""
        from tui_sesame.project.kinds.array.storage import encode_array

        return encode_array(node, paths)

    def recipe(self, project: Project, node: ArraySite) -> Recipe:
        """Of its dispersion curve."""
        from tui_sesame.arrays.settings import ArraySettings
        from tui_sesame.discovery.arrays.files import array_files

        groups = [array_files(paths) for paths in (node.paths, node.huddle_paths)]
        groups.append([node.coordinates] if node.coordinates else [])
        values = {
            "settings": ArraySettings().changed(node.overrides).stored(),
            "toggled_points": to_json(node.toggled_points),
            # Where files do not name their sensors, the files' own names do.
            "files": [[path.name for path in group] for group in groups],
        }
        return Recipe(values, tuple(path for group in groups for path in group))

    def task(self, project: Project, node: ArraySite) -> Callable[[Progress], Product]:
        """Computes the dispersion curves, for `NAME.csv` and `NAME.love.csv`."""
        return partial(_plan if node.is_planned else _compute, node)

    def valid_curves(self, node: ArraySite, progress: Progress) -> tuple[DispersionCurve, ...]:
        """Rayleigh first."""
        from tui_sesame.project.kinds.array.processing import merged_curves, process_array

        return merged_curves(process_array(node, progress), node.toggled_points)

    def finish(
        self, store: ResultStore, node: ArraySite, options: BatchOptions, progress: Progress
    ) -> tuple[CurveSummary, bool]:
        """A planned array has nothing to invert."""
        if node.is_planned and (body := store.body(node)):
            return self.summary(body["summary"]), True
        return super().finish(store, node, options, progress)

    def record(self, store: ResultStore, node: ArraySite, naming: Naming) -> Json | None:
        """That of a planned array is its plan."""
        if node.is_planned and (body := store.body(node)):
            findings = findings_from(body["summary"]["findings"])
            return {**body["record"], **findings_record(findings, naming), "profile": None}
        return super().record(store, node, naming)


def _plan(array: ArraySite, _: Progress) -> Product:
    from tui_sesame.formats.results.arrays import plan_record
    from tui_sesame.project.kinds.array.processing import plan_site

    plan = plan_site(array)
    summary = to_json({"band": f"no recordings yet. {plan.headline}", "findings": plan.findings})
    body = to_json({"record": plan_record(plan, None), "summary": summary})
    return Product(summary, body, lambda _: None)


def _compute(array: ArraySite, progress: Progress) -> Product:
    from tui_sesame.formats.results.arrays import array_record, write_array_result
    from tui_sesame.project.kinds.array.processing import merged_curves, merged_waves, process_array

    result = process_array(array, progress)
    points = merged_waves(result, array.toggled_points)
    return curve_product(
        array_record(result, points, None),
        merged_curves(result, array.toggled_points),
        partial(write_array_result, result, points),
    )
