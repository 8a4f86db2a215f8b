"""Each window's spectra and H/V ratio."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import numpy as np

from tui_sesame.findings import Finding
from tui_sesame.hv.diagnostics.channel_faults import unequal_responses, unread_response_files
from tui_sesame.hv.diagnostics.drift import drift_suspected, stronger_detrend
from tui_sesame.hv.diagnostics.machines import MachineLine, find_machine_lines
from tui_sesame.hv.merging import (
    AMPLITUDE_MERGES,
    DIFFUSE_FIELD,
    diffuse_field_terms,
    merge_with_phase,
    rotd50,
)
from tui_sesame.hv.settings import HVSettings
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.signals.clock import RecordingClock
from tui_sesame.signals.samples import Flags, Floats
from tui_sesame.signals.spectra.averaging import MeanCurve, average_windows, weighted_rms
from tui_sesame.signals.spectra.fourier import FourierBatch
from tui_sesame.signals.spectra.per_window import (
    Smooth,
    WindowTable,
    WindowValues,
    amplitudes,
    measure_windows,
)
from tui_sesame.signals.windows.pooling import Pool


@dataclass(frozen=True, eq=False)
class WindowCurves:
    """The curves of a site, a row per window. Spectra are in the samples' units per root Hz."""

    frequency_hz: Floats
    table: WindowTable
    vertical: WindowValues
    north: WindowValues
    east: WindowValues
    hv: WindowValues
    """NaN if the horizontals are not merged."""
    findings: tuple[Finding, ...]
    recorded_s: float
    """How much of the record the windows were chosen from. NaN if their number was limited."""
    recorded_until: datetime | None
    all_manual: bool
    """Every window was given, not selected."""
    machine_lines: tuple[MachineLine, ...] = ()
    detrended_hv: WindowValues | None = None
    """H/V of the same windows with `stronger_detrend`, if drift seems to have changed `hv`."""
    clocks: tuple[RecordingClock, ...] = ()
    """The name and start of each recording, to say when a window was recorded."""
    weights: WindowValues | None = None
    """For the diffuse-field average: the share of each window's power that is vertical."""
    detrended_weights: WindowValues | None = None

    def mean_hv(self, average_type: str, kept: Flags) -> MeanCurve:
        """The mean H/V of these windows. Its spread is always that of their own ratios."""
        curve = average_windows(self.hv, average_type, kept)
        if self.weights is None:
            return curve
        return MeanCurve(weighted_rms(self.hv, self.weights, kept), curve.factor)

    def detrended(self) -> "WindowCurves":
        """The same windows with `detrended_hv` as their H/V."""
        assert self.detrended_hv is not None
        return replace(self, hv=self.detrended_hv, weights=self.detrended_weights)


def window_curves(
    pool: Pool, settings: HVSettings, progress: Progress = no_progress
) -> WindowCurves:
    """Each window's spectra and ratio, and the lines of any machines."""
    curves = bare_window_curves(pool, settings, progress)
    lines = find_machine_lines(pool, settings.taper, float(curves.frequency_hz[-1]))
    return replace(curves, machine_lines=lines)


def bare_window_curves(
    pool: Pool, settings: HVSettings, progress: Progress = no_progress
) -> WindowCurves:
    """Each window's spectra and ratio, without the slow search for machines.

    With S for smoothing and M for the merge, H/V = M(S|N|, S|E|) / S|Z|, where Z, N and E are the
    window's Fourier spectra. With `merge_first` it is S(M(|N|, |E|)) / S|Z|.

    Sources: Nakamura (1989), Quarterly Report of RTRI 30, 25-33; SESAME (2004).
    """
    measure = partial(_spectra_and_ratio, settings)
    measured = measure_windows(pool, settings, measure, progress)
    vertical, north, east, *weights, ratio = measured.curves
    findings = (
        *pool.findings,
        *unread_response_files(pool, settings),
        *measured.findings,
        *unequal_responses(pool, settings, measured.frequency_hz),
    )
    detrended: tuple[WindowValues, ...] = ()
    stronger = stronger_detrend(settings)
    if stronger and drift_suspected(pool, settings, measured, measure):
        detrended = measure_windows(pool, stronger, measure, stage(progress, 1, 1)).curves
    return WindowCurves(
        measured.frequency_hz,
        measured.table,
        vertical,
        north,
        east,
        ratio,
        findings,
        _recorded_s(pool, settings),
        pool.recorded_until,
        pool.all_manual,
        detrended_hv=detrended[-1] if detrended else None,
        clocks=tuple(map(RecordingClock.of, pool.recordings)),
        weights=weights[0] if weights else None,
        detrended_weights=detrended[-2] if detrended and weights else None,
    )


def _recorded_s(pool: Pool, settings: HVSettings) -> float:
    if settings.max_windows:
        return np.nan
    return sum(
        min(recording.duration_s, settings.end_s or recording.duration_s)
        - min(settings.start_s, int(windows[:, 0].min()) / recording.sampling_rate_hz)
        for _, recording, windows in pool.parts()
    )


def _spectra_and_ratio(settings: HVSettings, batch: FourierBatch, smooth: Smooth) -> list[Floats]:
    kind = settings.merge_type
    if kind == "rotd50" and settings.merge_first:
        kind = "quadratic"  # At one FFT bin, the two are equal.
    merge = AMPLITUDE_MERGES.get(kind)
    if merge and settings.merge_first:  # All four are smoothed in one call, which is quicker.
        raw = np.empty((4, *batch.spectra.shape[1:]), batch.spectra.real.dtype)
        np.abs(batch.spectra, out=raw[:3])
        raw[3] = merge(raw[1], raw[2])
        vertical, north, east, horizontal = smooth(raw)
        return [vertical, north, east, horizontal / vertical]
    vertical, north, east = amplitudes(batch, smooth)
    if kind == DIFFUSE_FIELD:
        return [vertical, north, east, *diffuse_field_terms(batch, smooth)]
    if kind == "none":
        horizontal = np.full_like(vertical, np.nan)
    elif kind == "rotd50":
        horizontal = rotd50(batch, smooth)
    else:
        horizontal = merge(north, east) if merge else smooth(merge_with_phase(kind, batch))
    return [vertical, north, east, horizontal / vertical]
