"""A site's spectra divided by those of a reference sensor that recorded at the same time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.findings import Finding, Remedy, doubt, fault, note
from tui_sesame.hv import peaks
from tui_sesame.hv.criteria import CYCLES_PER_WINDOW
from tui_sesame.hv.diagnostics.channel_faults import channel_faults
from tui_sesame.hv.diagnostics.peak_findings import FEW_WINDOWS
from tui_sesame.hv.peaks import Peak
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import HVSettings
from tui_sesame.hv.tools.result import ToolResult, kept_pool, site_name
from tui_sesame.hv.tools.settings import ToolSettings
from tui_sesame.plain_text import counted
from tui_sesame.progress import Progress, no_progress
from tui_sesame.signals import pairs
from tui_sesame.signals.recording import COMPONENT_NAMES, Recording
from tui_sesame.signals.samples import Floats, Integers
from tui_sesame.signals.spectra.averaging import MeanCurve, RunningMean
from tui_sesame.signals.spectra.fourier import FourierBatch
from tui_sesame.signals.spectra.per_window import Grid, Smooth, amplitudes, common_grid
from tui_sesame.signals.spectra.smoothing import bins_averaged
from tui_sesame.signals.stretches import as_stretches, total_length, union
from tui_sesame.signals.windows.antitrigger import Reason, bad_stretches
from tui_sesame.signals.windows.pooling import Pool
from tui_sesame.signals.windows.selection import FEWEST_WINDOW_SAMPLES

RATIO_NAMES = (*COMPONENT_NAMES, "horizontal")
# Over most of the band, no ground amplifies or weakens motion this much. Unequal gains do.
_IMPLAUSIBLE_LEVEL = 30.0


@dataclass(frozen=True, eq=False, kw_only=True)
class ReferenceRatio(ToolResult):
    """The mean ratio of each component to the reference's, and its peak."""

    reference: str
    frequency_hz: Floats
    curves: tuple[MeanCurve, ...]
    """Vertical, north, east, and the horizontal sqrt(N² + E²)."""
    peaks: tuple[Peak | None, ...]
    """For each curve, its strongest distinct peak in the search band."""
    windows: int

    @property
    def subject(self) -> str:
        """What was computed, and from which windows."""
        return f"ratio to {self.reference}, {counted(self.windows, 'common window')}"

    @property
    def summary(self) -> tuple[str, ...]:
        """The horizontal peak, then that of each component."""
        *components, horizontal = (
            f"{peak.amplitude:.3g} at {peak.frequency_hz:.3g} Hz" if peak else "no peak"
            for peak in self.peaks
        )
        listed = ", ".join(f"{c} {words}" for c, words in zip("ZNE", components, strict=True))
        return f"horizontal {horizontal}", listed


def ratio_to_reference(
    reference: Sequence[Recording],
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress = no_progress,
    hv: HVResult | None = None,
) -> ReferenceRatio:
    """The mean over common windows of S|site| / S|reference|, where S is the smoothing.

    The common windows are those of the site that the anti-trigger also passes at the reference.
    With soil over rock it is the standard spectral ratio. With a building's top over its base, its
    peaks are the building's modes.

    Source: Borcherdt (1970), Bull. Seism. Soc. Am. 60, 29-61.
    """
    name = site_name(pool, hv)
    pool = kept_pool(pool, hv) if hv else pool
    own, others = _common_windows(pool, reference, settings)
    settings = _with_one_scale(own, others, settings)
    longest_s, frequency_hz = common_grid(own, settings)
    means, count = [RunningMean(settings.average_type) for _ in RATIO_NAMES], 0
    for index, recording, windows in own.parts():
        length = round(longest_s * recording.sampling_rate_hz)
        top, base = (
            Grid(each, length, frequency_hz, settings).measure(windows, _four_amplitudes)
            for each in (recording, others.recordings[index])
        )
        for (_, sound, above), (_, also_sound, below) in zip(top, base, strict=True):
            progress(count / own.count)
            for mean, numerator, denominator in zip(means, above, below, strict=True):
                mean.add((numerator / denominator)[sound & also_sound])
            count += int((sound & also_sound).sum())
    if not count:
        raise SesameError("every common window has a flat component. Check both sensors.")
    curves = tuple(mean.curve() for mean in means)
    low_hz = CYCLES_PER_WINDOW / longest_s if settings.peak_min_hz is None else settings.peak_min_hz
    band_hz = (low_hz, settings.peak_max_hz or np.inf)
    bins = bins_averaged(settings.smooth, frequency_hz, 1 / longest_s)
    independent = count * (1 - settings.overlap_percent / 100)
    maxima = (peaks.judged_maxima(frequency_hz, curve, independent, bins) for curve in curves)
    distinct = (peaks.within([peak for peak in each if peak.distinct], band_hz) for each in maxima)
    on_reference = (*others.findings, *channel_faults(others, settings))
    return ReferenceRatio(
        name=name,
        settings=settings,
        tools=tools,
        findings=(
            *own.findings,
            *(finding.about("reference") for finding in dict.fromkeys(on_reference)),
            *_on_ratio(curves[-1], count, pool.count),
        ),
        reference=tools.reference_site or reference[0].station or reference[0].label,
        frequency_hz=frequency_hz,
        curves=curves,
        peaks=tuple(peaks.strongest(each, settings.peak_rule) for each in distinct),
        windows=count,
    )


def _four_amplitudes(batch: FourierBatch, smooth: Smooth) -> list[Floats]:
    """The horizontals merge before smoothing, so that neither sensor's azimuth matters."""
    return [*amplitudes(batch, smooth), smooth(np.hypot(*np.abs(batch.spectra[1:])))]


def _common_windows(
    pool: Pool, reference: Sequence[Recording], settings: HVSettings
) -> tuple[Pool, Pool]:
    """The site's recordings and the reference's, pair by pair, with the same windows."""
    parts = [(recording, windows) for _, recording, windows in pool.parts()]
    partners = [pairs.partner_of(recording, reference) for recording, _ in parts]
    matched = [
        (recording, windows, other)
        for recording, windows in parts
        for other in reference
        if pairs.shared_s(recording, other) > 0
    ]
    if not matched and parts[1:] and not parts[0][0].start_time:
        raise SesameError(
            "without start times, its recordings cannot be paired with the reference's. Give one "
            "of each at a time."
        )
    own, placed, common, findings = [], [], [], list[Finding]()
    # With no match, `overlap_of` says why, or takes two recordings without times to start together.
    for recording, windows, other in matched or [(*parts[0], partners[0])]:
        overlap = pairs.overlap_of(recording, other)
        with errors_prefixed_with(f"reference {other.label}"):
            common.append(_quiet_windows(windows, overlap, settings, pool.all_manual))
        own.append(recording)
        placed.append(overlap.other)
        findings += [*other.findings, *overlap.findings]
    if not any(map(len, common)):
        raise SesameError(
            "none of its windows lies in a stretch that the reference recorded without a gap or a "
            "transient.",
            Remedy("Shorten $window_length_s, or try $antitrigger.", antitrigger=False),
        )
    return (
        replace(pool, recordings=tuple(own), windows=tuple(common)),
        Pool(tuple(placed), tuple(common), tuple(findings)),
    )


def _quiet_windows(
    windows: Integers, overlap: pairs.Overlap, settings: HVSettings, manual: bool
) -> Integers:
    """The windows that the reference passes too. An earthquake is cut to the shared time."""
    if settings.events:
        windows = np.clip(windows, overlap.first, overlap.last)
    if manual or settings.events:
        settings = settings.changed({"antitrigger": False})
    rejected = bad_stretches(overlap.other, settings)
    bad, gaps = union(rejected.values()), rejected.get(Reason.GAP, as_stretches())
    tolerated = settings.bad_sample_tolerance_s * overlap.other.sampling_rate_hz
    return as_stretches(
        (start, stop)
        for start, stop in windows.tolist()
        if overlap.first <= start <= stop - FEWEST_WINDOW_SAMPLES and stop <= overlap.last
        if total_length(np.clip(bad, start, stop)) <= tolerated
        and not total_length(np.clip(gaps, start, stop))
    )


def _with_one_scale(own: Pool, others: Pool, settings: HVSettings) -> HVSettings:
    """Settings under which both sensors have one unit. Raises `SesameError` if there are none."""
    both = [(recording, others.recordings[index]) for index, recording, _ in own.parts()]
    known = [each.responses is not None for pair in both for each in pair]
    if settings.instrument_resp and all(known):
        return settings
    if settings.instrument_resp and any(known):
        raise SesameError(
            "the instrument response is not known for both the site and the reference.",
            Remedy(
                "Give both with $response_files, or use $instrument_resp.", instrument_resp=False
            ),
        )
    for pair in both:
        pairs.require_same_units(*pair, Remedy("Give both responses with $response_files."))
        if all(known) and not _same_responses(*pair):
            raise SesameError(
                "the site's sensor and the reference have different responses.",
                Remedy("Give $instrument_resp to remove them.", instrument_resp=True),
            )
    return settings.changed({"instrument_resp": False})


def _same_responses(recording: Recording, other: Recording) -> bool:
    """Within 5 %, as for the three channels of one sensor."""
    probes_hz = np.geomspace(0.005, 0.35, 12) * recording.sampling_rate_hz
    own, others = (np.abs([r(probes_hz) for r in e.responses or ()]) for e in (recording, other))
    return bool(np.allclose(own, others, rtol=0.05, atol=0))


def _on_ratio(horizontal: MeanCurve, count: int, offered: int) -> Iterator[Finding]:
    if count < offered:
        text = (
            f"{offered - count} of {offered} windows were left out, since the reference did not "
            "record them or was disturbed."
        )
        yield note("windows_not_common", text)
    if count < FEW_WINDOWS:
        text = f"Only {counted(count, 'common window')}, so the statistics are weak."
        yield doubt("few_common_windows", text)
    level = float(np.median(horizontal.mean))
    if np.allclose(horizontal.mean, 1):
        yield doubt("reference_is_site", "The reference is the same recording, so the ratio is 1.")
    elif not 1 / _IMPLAUSIBLE_LEVEL < level < _IMPLAUSIBLE_LEVEL:
        yield fault(
            "unequal_gains",
            f"The ratio is about {level:.2g} over most of the band, so the two sensors probably "
            "have different gains.",
            Remedy("Give both responses with $response_files."),
        )
