"""What a batch does alike for arrays and shot lines: it inverts their stored curves."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from tui_sesame.earth.dispersion_curve import DispersionCurve
from tui_sesame.errors import SesameError
from tui_sesame.findings import Finding, Naming, fault_verdict, findings_record, note
from tui_sesame.plain_text import counted
from tui_sesame.progress import Progress
from tui_sesame.project.kinds.kind import BatchOptions, NodeKind, Product
from tui_sesame.project.kinds.profile_node import PROFILE_ENDING, ProfileNode, host_of, merged_nodes
from tui_sesame.project.model import Project
from tui_sesame.project.results.json_values import findings_from, to_json
from tui_sesame.project.results.stamps import Json, State

if TYPE_CHECKING:
    from tui_sesame.project.kinds.array.stored_inversion import StoredInversion
    from tui_sesame.project.results.store import ResultStore

NodeWithProfile = TypeVar("NodeWithProfile", bound=ProfileNode)


@dataclass(frozen=True)
class CurveSummary:
    """What a list of arrays and lines shows."""

    band: str
    """How many points are valid, and where: `31 valid points from 2.5 to 9 Hz`."""
    findings: tuple[Finding, ...]
    profile: str = ""
    """The headline of its inversion, once that is done."""
    profile_verdict: str = ""

    @property
    def verdict(self) -> str:
        """Any faults, or else the verdict of the profile."""
        return fault_verdict(self.findings) or self.profile_verdict


class ProfileKind(NodeKind[NodeWithProfile]):
    """Its task gives a `curve_product`, and its last step inverts that."""

    later_stems = (PROFILE_ENDING,)

    @abstractmethod
    def valid_curves(self, node: NodeWithProfile, progress: Progress) -> Sequence[DispersionCurve]:
        """The valid points of each wave, computed from the node's files."""

    def summary(self, stored: Json) -> CurveSummary:
        """Of the dispersion curve alone."""
        return CurveSummary(stored["band"], findings_from(stored["findings"]))

    def run_with(self, project: Project, node: NodeWithProfile) -> tuple[str, ...]:
        """Those that are merged into it."""
        host, *guests = merged_nodes(project, node)
        return tuple(guest.name for guest in guests if host.name == node.name)

    def finish(
        self, store: ResultStore, node: NodeWithProfile, options: BatchOptions, progress: Progress
    ) -> tuple[CurveSummary, bool]:
        """Invert the stored curves, unless the profile is up to date or is another node's."""
        from tui_sesame.project.kinds.array.inversion import COMPILATION_NOTICE, compilation_due

        own = _stored_curves(store, node)
        if node.merged_into and not isinstance(
            store.project.nodes.get(node.merged_into), ProfileNode
        ):
            raise SesameError(
                f"merged_into names {node.merged_into!r}, which is no array or line. Correct it."
            )
        if (host := host_of(store.project, node)).name != node.name:
            text = f"Its curve is inverted with that of {host.name}."
            # This removes the files of its own earlier profile, which would pass for today's.
            store.later_stamp(node, PROFILE_ENDING, {}).record_failure([], note("merged", text))
            return CurveSummary(_band(own[:1]), own[0].findings, text), True
        for guest in merged_nodes(store.project, node)[1:]:
            if store.state(guest).state is State.FAILED:
                error = SesameError(
                    f"{guest.name} failed, and its curve is a part of this profile."
                )
                store.later_stamp(node, PROFILE_ENDING, {}).record_failure([], error.finding)
                raise error
        inversion = _inversion_of(store, node)
        unchanged = not options.redo and inversion.is_complete()
        if not unchanged and compilation_due(node):
            options.announce(COMPILATION_NOTICE)
        profile = inversion.bring_up_to_date(
            redo=options.redo, jobs=options.jobs, progress=progress
        )
        inherited = dict.fromkeys(found for curve in profile.curves for found in curve.findings)
        band = _band([curve for curve in profile.curves if curve.wave == profile.curve.wave])
        if guests := [member.name for member in merged_nodes(store.project, node)[1:]]:
            band += f", with those of {', '.join(guests)}"
        findings = (*inherited, *profile.own_findings)
        return CurveSummary(band, findings, profile.headline, profile.verdict), unchanged

    def record(self, store: ResultStore, node: NodeWithProfile, naming: Naming) -> Json | None:
        """The same record as for loose files, with that of the inversion under `profile`."""
        from tui_sesame.formats.results.profiles import inversion_record

        body, profile = store.body(node), None
        if body is None:
            return None
        with suppress(SesameError):
            profile = _inversion_of(store, node).load()
        return {
            **body["record"],
            **findings_record(findings_from(body["valid"]["findings"]), naming),
            "merged": [member.name for member in merged_nodes(store.project, node)],
            "profile": inversion_record(profile, naming) if profile else None,
        }


def curve_product(
    record: Json, curves: Sequence[DispersionCurve], write_table: Callable[[Path], None]
) -> Product:
    """A node's result for the store.

    Args:
        record: As it is printed in JSON.
        curves: The valid points of each wave.
        write_table: Writes the curve as CSV.
    """
    return Product(
        to_json({"band": _band(curves[:1]), "findings": curves[0].findings}),
        to_json({"record": record, "valid": curves[0], "other_waves": list(curves[1:])}),
        lambda base: write_table(base.with_name(f"{base.name}.csv")),
    )


def joint_curves(
    project: Project,
    node: ProfileNode,
    curves_of: Callable[[ProfileNode], Sequence[DispersionCurve]],
) -> tuple[DispersionCurve, ...]:
    """The curves of all the nodes that are merged with this one. A guest's findings name it."""
    host, *guests = merged_nodes(project, node)
    named = (
        replace(curve, findings=tuple(found.about(guest.name) for found in curve.findings))
        for guest in guests
        for curve in curves_of(guest)
    )
    return (*curves_of(host), *named)


def _stored_curves(store: ResultStore, node: ProfileNode) -> list[DispersionCurve]:
    if (body := store.body(node)) is None:
        raise SesameError(
            f"{node.name} has no curve that is up to date. Correct and run it, or unmerge it."
        )
    return [
        DispersionCurve(**(values | {"findings": findings_from(values["findings"])}))
        for values in (body["valid"], *body.get("other_waves", ()))
    ]


def _inversion_of(store: ResultStore, node: ProfileNode) -> StoredInversion:
    from tui_sesame.project.kinds.array.stored_inversion import StoredInversion, stored_f0_hz

    host = host_of(store.project, node)
    curves = joint_curves(store.project, host, lambda member: _stored_curves(store, member))
    return StoredInversion(store, host, curves, stored_f0_hz(store, host))


def _band(curves: Sequence[DispersionCurve]) -> str:
    hz = sorted(value for curve in curves for value in curve.frequency_hz)
    if not hz:
        return "no valid point"
    return f"{counted(len(hz), 'valid point')} from {hz[0]:.3g} to {hz[-1]:.3g} Hz"
