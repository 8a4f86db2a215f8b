"""The one path from a site's files to its result. Every front end calls it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tui_sesame.discovery.search import load_recording
from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.findings import Finding, Remedy, doubt
from tui_sesame.formats.recordings.source import Source
from tui_sesame.hv.analysis import checked_mean, checked_pool
from tui_sesame.hv.diagnostics.advice import with_advice
from tui_sesame.hv.diagnostics.machines import find_machine_lines
from tui_sesame.hv.diagnostics.second_runs import (
    leaves_few_windows,
    with_antitrigger_compared,
    with_antitrigger_off,
    without_antitrigger_in_words,
)
from tui_sesame.hv.ratio import WindowCurves, bare_window_curves
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import PEAK, HVSettings
from tui_sesame.hv.tools.catalogue import SPECTRUM_TOOLS, ToolName, tool_named
from tui_sesame.plain_text import some_of
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.project.kinds.site.model import Entry, Site
from tui_sesame.project.steps import KeptSteps, StepCache
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Flags
from tui_sesame.signals.settings import ANTITRIGGER, FILES, FILTER, WINDOWS
from tui_sesame.signals.spectra.per_window import WindowTable
from tui_sesame.signals.windows.pooling import Pool, select_for_site
from tui_sesame.signals.windows.selection import (
    Selection,
    manual_selection,
    possible_windows,
    why_few_windows,
)

if TYPE_CHECKING:
    from tui_sesame.hv.tools.result import ToolResult
    from tui_sesame.hv.tools.settings import ToolSettings

_SETTINGS_FOR_CURVES = (
    "window_length_s",
    "peak_min_hz",
    "peak_max_hz",
    "peak_rule",
    "suspect_above_hz",
    "manual_f0_hz",
    "kept_peaks_hz",
)


def process_site(site: Site, settings: HVSettings, progress: Progress = no_progress) -> HVResult:
    """The site's H/V result, for a caller that needs none of the steps on the way."""
    return SiteSteps(site, settings, KeptSteps(progress)).result()


def finished_curve(path: Path) -> HVResult:
    """The H/V curve in a file, judged with the default settings and named for that file."""
    site = Site(path.name, (Entry(Source((path,), is_curve=True)),))
    return _imported_result(site, HVSettings())


def load_source(source: Source, cache: StepCache) -> Recording:
    """Read one recording, unless the cache holds it and its files have not changed."""
    if source.is_curve:
        raise SesameError(
            f"{source.label} is a finished curve. Give the recording it was made from."
        )
    return cache.get(
        ("recording", source, cache.file_marks(source.paths)),
        f"Reading {source.label}",
        lambda _: load_recording(source),
        lambda recording: 3 * 4 * recording.sample_count,
    )


@dataclass(frozen=True)
class SiteSteps:
    """The steps of the H/V method for one site. Each takes the earlier ones from the cache."""

    site: Site
    settings: HVSettings
    """With the site's own already in place."""
    cache: StepCache = field(default_factory=KeptSteps)
    findings: tuple[Finding, ...] = ()
    """On the files that gave the settings or the windows."""

    def recordings(self) -> tuple[Recording, ...]:
        """One for each entry."""
        return tuple(load_source(entry.source, self.cache) for entry in self.site.entries)

    def selections(self) -> tuple[Selection, ...]:
        """For each recording its manual windows, or else automatic ones."""
        recordings, settings = self.recordings(), self.settings
        manual = tuple(entry.windows_s for entry in self.site.entries)

        def select(progress: Progress) -> tuple[Selection, ...]:
            chosen = [
                None if spans_s is None else manual_selection(recording, spans_s)
                for spans_s, recording in zip(manual, recordings, strict=True)
            ]
            return tuple(select_for_site(recordings, settings, chosen, stage(progress, 0, 0.4)))

        key = ("selections", recordings, manual, selecting_values(settings))
        return self.cache.get(key, "Selecting windows", select)

    def pool(self) -> Pool:
        """The windows that count, after the rules per file, with the findings on the channels."""
        recordings, selections, settings = self.recordings(), self.selections(), self.settings

        def check(_: Progress) -> Pool:
            pool = checked_pool(recordings, selections, settings)
            return replace(pool, findings=(*self.findings, *pool.findings))

        rules = (values_in_groups(settings, [FILES]), settings.instrument_resp, self.findings)
        return self.cache.get(("pool", selections, rules), "Checking the channels", check)

    def curves(self) -> WindowCurves:
        """Each window's spectra and ratio, and the lines of any machines."""
        settings, pool = self.settings, self.pool()
        groups = {parameter.group for parameter in settings.parameters().values()} - {PEAK, FILTER}
        bare = self.cache.get(
            ("curves", pool, values_in_groups(settings, groups)),
            "Computing H/V",
            lambda progress: bare_window_curves(pool, settings, stage(progress, 0.4, 1)),
            _weigh_curves,
        )
        # Kept by itself, since it is slow and does not depend on the smoothing or the merge.
        searched = (pool, settings.taper, float(bare.frequency_hz[-1]))
        lines = self.cache.get(
            ("machines", *searched), "Looking for machines", lambda _: find_machine_lines(*searched)
        )
        return self.cache.get(
            ("curves with machines", bare),
            "Computing H/V",
            lambda _: replace(bare, machine_lines=lines),
            _weigh_curves,
        )

    def result(self) -> HVResult:
        """The mean of the windows that are kept, or the site's finished curve, judged."""
        site, settings = self.site, self.settings
        with errors_prefixed_with(site.name):
            if site.is_curve:
                key = ("imported", site.name, site.entries, tuple(site.overrides), settings)
                return self.cache.get(
                    (*key, self.cache.file_marks(site.files)),
                    f"Reading {site.name}",
                    lambda _: _imported_result(site, settings),
                )
            try:
                curves = self.curves()
            except SesameError as error:
                if error.finding.code == "too_few_windows" and (other := self._unscreened()):
                    raise _with_unscreened(error, other) from error
                raise
            selected = list(zip(self.recordings(), self.selections(), strict=True))
            unscreened, dropped = self._unscreened(), tuple(e.dropped_s for e in site.entries)
            return self.cache.get(
                ("result", site.name, curves, settings, dropped),
                "Averaging",
                lambda _: _summarised(site, curves, settings, unscreened, selected),
            )

    def _unscreened(self) -> HVResult | None:
        """The result without the anti-trigger, if that leaves few windows or none."""
        settings, selections = self.settings, self.selections()
        if not settings.antitrigger or settings.merge_type == "none":
            return None
        passed, possible = 0, 0
        for recording, selection in zip(self.recordings(), selections, strict=True):
            counts = len(selection.windows), possible_windows(recording, settings, selection)
            own, most = (min(count, settings.max_windows or count) for count in counts)
            passed, possible = passed + own * (own >= settings.min_windows), possible + most
        if not leaves_few_windows(passed, possible):
            return None
        entries = tuple(replace(entry, dropped_s=()) for entry in self.site.entries)
        everything = settings.changed({"antitrigger": False, "manual_f0_hz": None})
        try:
            return replace(
                self, site=replace(self.site, entries=entries), settings=everything
            ).result()
        except SesameError:  # Then the anti-trigger is not the only obstacle.
            return None

    def tool_result(
        self, name: ToolName, tools: "ToolSettings", reference: tuple[Recording, ...] = ()
    ) -> "ToolResult":
        """The result of one of the site tools. `reference` is for the ratio to one."""
        steps, needs_hv = self, True
        drops = self.settings.reject_windows or any(e.dropped_s for e in self.site.entries)
        if name == "reference":
            needs_hv = drops
        elif name in SPECTRUM_TOOLS:
            needs_hv = drops and tools.spectrum_windows == "hv"
            if tools.spectrum_windows == "record":  # Then no window has to pass.
                unscreened = self.settings.changed({"antitrigger": False, "min_windows": 1})
                steps = replace(self, settings=unscreened)
        with errors_prefixed_with(self.site.name):
            pool, hv = steps.pool(), steps.result() if needs_hv else None
            return self.cache.get(
                (name, self.site.name, pool, hv, steps.settings, tools, reference),
                "Computing",
                lambda progress: replace(
                    tool_named(name, reference)(pool, steps.settings, tools, progress, hv),
                    name=self.site.name,
                ),
            )


def values_in_groups(settings: HVSettings, groups: Collection[str]) -> tuple[object, ...]:
    """The settings that a step depends on, as part of its key in the cache."""
    parameters = settings.parameters().items()
    return tuple(getattr(settings, name) for name, p in parameters if p.group in groups)


def selecting_values(settings: HVSettings) -> tuple[object, ...]:
    """The settings that the automatic choice of windows depends on."""
    on_filtered = [FILTER] if settings.selects_on_filtered else []
    return values_in_groups(settings, (WINDOWS, ANTITRIGGER, *on_filtered))


def _weigh_curves(curves: WindowCurves) -> int:
    optional = (curves.detrended_hv, curves.weights, curves.detrended_weights)
    return (4 + sum(values is not None for values in optional)) * curves.hv.nbytes


def _with_unscreened(error: SesameError, unscreened: HVResult) -> SesameError:
    """The error that too few windows passed, with what the curve is without the anti-trigger."""
    text = f"{error.finding.text} {without_antitrigger_in_words(unscreened)}"
    remedy = with_antitrigger_off(error.finding.remedy)
    return SesameError(replace(error.finding, text=text, remedy=remedy))


def _summarised(
    site: Site,
    curves: WindowCurves,
    settings: HVSettings,
    unscreened: HVResult | None,
    selected: Sequence[tuple[Recording, Selection]],
) -> HVResult:
    result = checked_mean(site.name, curves, settings, kept_mask(site, curves.table))
    if unscreened:
        recording, selection = max(
            selected,
            key=lambda pair: possible_windows(pair[0], settings, pair[1]) - len(pair[1].windows),
        )
        why = why_few_windows(recording, settings, selection)
        result = with_antitrigger_compared(result, unscreened, *why)
    lapsed = [
        f"{start_s:.0f} to {stop_s:.0f} s"
        for index, entry in enumerate(site.entries)
        for start_s, stop_s in entry.dropped_s
        if _is_in_use(curves.table, result.kept, index, (start_s + stop_s) / 2)
    ]
    if lapsed:
        text = (
            f"The windows have changed since some were dropped, and {some_of(lapsed, 3)} is in the "
            "mean again."
        )
        remedy = Remedy("Check those windows.")
        result = result.with_findings(doubt("dropped_windows_back", text, remedy))
    return with_advice(result)


def _is_in_use(table: WindowTable, kept: Flags | None, index: int, time_s: float) -> bool:
    """Whether windows hold this time, and none of them is dropped."""
    holding = (table.recording_index == index) & (table.start_s <= time_s) & (time_s < table.stop_s)
    return kept is not None and bool(holding.any() and kept[holding].all())


def _imported_result(site: Site, settings: HVSettings) -> HVResult:
    from tui_sesame.formats.curves.reading import load_curve

    if len(site.entries) > 1:
        curve = next(entry.source for entry in site.entries if entry.source.is_curve)
        raise SesameError(
            f"{curve.label} is a finished curve, which has no windows to pool with other files. "
            "Move it to a site of its own."
        )
    # Only a length that was given for this very site can be that of the curve's windows.
    length_s = settings.window_length_s if "window_length_s" in site.overrides else None
    result = replace(load_curve(site.entries[0].source, settings, length_s), name=site.name)
    if idle := [name for name in site.overrides if name not in _SETTINGS_FOR_CURVES]:
        remedy = Remedy(f"To apply {', '.join(f'${name}' for name in idle)}, give its recording.")
        text = "Processing settings cannot change a finished curve."
        return result.with_findings(doubt("settings_not_applied", text, remedy))
    return result


def kept_mask(site: Site, table: WindowTable) -> Flags:
    """False for each window whose middle lies in a span that the user has dropped."""
    kept = np.ones(len(table), dtype=bool)
    middle_s = (table.start_s + table.stop_s) / 2
    for index, entry in enumerate(site.entries):
        own = table.recording_index == index
        for start_s, stop_s in entry.dropped_s:
            kept &= ~(own & (start_s <= middle_s) & (middle_s <= stop_s))
    return kept
