"""H/V and the horizontal spectrum against azimuth, and the polarisation that they show."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tui_sesame.findings import without_advice
from tui_sesame.hv.diagnostics.machines import line_behind
from tui_sesame.hv.merging import smoothed_along
from tui_sesame.hv.peaks import ONE_BIN_LOG_SPREAD, STANDARD_ERRORS, band_around, window_f0_hz
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import HVSettings
from tui_sesame.hv.tools.result import ToolResult, hv_of, kept_pool, with_one_unit
from tui_sesame.hv.tools.settings import ROTATION, ToolSettings
from tui_sesame.plain_text import counted
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.fourier import FourierBatch
from tui_sesame.signals.spectra.mean_spectra import mean_over_windows
from tui_sesame.signals.spectra.per_window import Smooth
from tui_sesame.signals.spectra.smoothing import bins_averaged
from tui_sesame.signals.windows.pooling import Pool

LEAST_POLARISED = 1.5
"""The least ratio of the strongest direction to the weakest that is called polarised. Ours."""


@dataclass(frozen=True)
class Polarisation:
    """The direction and the strength of horizontal motion at one frequency."""

    frequency_hz: float
    azimuth_deg: float
    """Of the strongest motion, clockwise from north, from 0 up to 180."""
    strength: float
    """The greatest value over all azimuths, divided by the least."""
    polarised: bool
    """Strong enough to matter, and more than chance could have made."""
    industrial: bool
    """The motion at this frequency is probably a machine's."""

    def __str__(self) -> str:
        where = f"{self.frequency_hz:.3g} Hz" + " (probably industrial)" * self.industrial
        state = f"polarised at {round(self.azimuth_deg) % 180}°"
        return (
            f"{where}: {state if self.polarised else 'not polarised'}, max/min {self.strength:.2f}"
        )


@dataclass(frozen=True, eq=False)
class AzimuthPeaks:
    """The statistics of f0 over all windows and azimuths, with equal weight for each azimuth.

    A peak has the weight w = 1 / (A n), where its azimuth has n peaks and A azimuths have any. With
    x = ln f0, the median is exp(m) for m = sum w x, and the variance of x is
    sum w (x - m)² / (1 - sum w²).

    Source: Cheng, Cox, Vantassel and Manuel (2020), Geophys. J. Int. 223, 1040-1053.
    """

    count: int
    lognormal_median_hz: float
    lognormal_std: float
    each_median_hz: Floats
    """For each azimuth, the lognormal median of its windows' f0. NaN if none has a peak."""

    @classmethod
    def of(cls, f0_hz: Floats) -> "AzimuthPeaks | None":
        """From a row per azimuth and a column per window. None if fewer than two are not NaN."""
        found = ~np.isnan(f0_hz)
        counts = found.sum(axis=1, keepdims=True)
        if counts.sum() < 2:
            return None
        logs, shares = np.log(np.where(found, f0_hz, 1)), found / np.maximum(counts, 1)
        weights = shares / shares.sum()
        mean = (weights * logs).sum()
        variance = (weights * (logs - mean) ** 2).sum() / (1 - (weights**2).sum())
        each_hz = np.where(found.any(axis=1), np.exp((shares * logs).sum(axis=1)), np.nan)
        return cls(int(counts.sum()), float(np.exp(mean)), float(np.sqrt(variance)), each_hz)

    def __str__(self) -> str:
        low_hz, high_hz = np.nanmin(self.each_median_hz), np.nanmax(self.each_median_hz)
        return (
            f"f0 over azimuths {self.lognormal_median_hz:.3g} Hz (ln std "
            f"{self.lognormal_std:.2f}), {low_hz:.3g} to {high_hz:.3g} Hz by azimuth"
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Rotation(ToolResult):
    """The mean curve along each azimuth."""

    tool_group = ROTATION

    frequency_hz: Floats
    azimuth_deg: Floats
    values: Floats
    """The mean over the windows, a row per azimuth."""
    unit: str
    """Empty for H/V."""
    windows: int
    at_f0: Polarisation | None
    strongest: Polarisation | None
    """The most polarised frequency that the windows resolve, if any is polarised."""
    f0_over_azimuths: AzimuthPeaks | None = None
    """Of the peaks of H/V near the site's f0. None for a spectrum, or if there is no f0."""

    @property
    def subject(self) -> str:
        """What was computed, and from which windows."""
        quantity = "spectrum" if self.unit else "H/V"
        return f"{quantity} against azimuth, {counted(self.windows, 'window')}"

    @property
    def summary(self) -> tuple[str, ...]:
        """The polarisation at f0 and where it is strongest, then the statistics of f0."""
        lines = [f"f0 {self.at_f0}" if self.at_f0 else "no H/V peak"]
        if self.strongest is None:
            lines.append("no frequency is polarised")
        elif self.strongest != self.at_f0:
            lines.append(f"most at {self.strongest}")
        return (*lines, str(self.f0_over_azimuths)) if self.f0_over_azimuths else tuple(lines)


def rotate_hv(
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress = no_progress,
    hv: HVResult | None = None,
) -> Rotation:
    """H/V along each azimuth a, clockwise from north: S|N cos a + E sin a| / S|Z|.

    S is the smoothing. Each row is the curve that the merge `azimuth:DEGREES` gives.
    """
    return _rotated(pool, settings, tools, progress, hv, ratio=True)


def rotate_spectrum(
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress = no_progress,
    hv: HVResult | None = None,
) -> Rotation:
    """The amplitude spectrum of the horizontal motion in each direction."""
    return _rotated(pool, settings, tools, progress, hv, ratio=False)


def _rotated(
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress,
    hv: HVResult | None,
    *,
    ratio: bool,
) -> Rotation:
    hv = hv or hv_of(pool, settings, stage(progress, 0, 0.2))
    pool = kept_pool(pool, hv)
    used, unit, remarks = (settings, "", ()) if ratio else with_one_unit(pool, settings)
    azimuth_deg = np.arange(0, 180 - 1e-6, tools.azimuth_step_deg, dtype=np.float64)
    measure = partial(_directional, azimuth_deg, ratio)
    found_hz: list[Floats] = []

    def find_peaks(frequency_hz: Floats, curves: list[Floats]) -> None:
        if ratio and hv.f0_hz:
            band_hz = band_around(hv.f0_hz, frequency_hz)
            found_hz.append(np.array([window_f0_hz(frequency_hz, c, band_hz) for c in curves]))

    means = mean_over_windows(pool, used, measure, stage(progress, 0.2, 1), find_peaks)
    values = np.array([curve.mean for curve in means.curves])
    at_f0, strongest = _polarisations(means.frequency_hz, azimuth_deg, values, hv)
    return Rotation(
        name=hv.name,
        settings=used,
        tools=tools,
        findings=(*without_advice(hv.findings), *remarks),
        frequency_hz=means.frequency_hz,
        azimuth_deg=azimuth_deg,
        values=values,
        unit=unit and f"{unit}/√Hz",
        windows=means.windows,
        at_f0=at_f0,
        strongest=strongest,
        f0_over_azimuths=AzimuthPeaks.of(np.hstack(found_hz)) if found_hz else None,
    )


def _directional(
    azimuth_deg: Floats, ratio: bool, batch: FourierBatch, smooth: Smooth
) -> list[Floats]:
    divisor = smooth(np.abs(batch.spectra[0])) if ratio else 1.0
    return [curve / divisor for curve in smoothed_along(azimuth_deg, batch, smooth)]


def _polarisations(
    frequency_hz: Floats, azimuth_deg: Floats, values: Floats, hv: HVResult
) -> tuple[Polarisation | None, Polarisation | None]:
    """At f0, and where it is strongest."""
    # Power varies as a + b cos 2(azimuth - direction), so the fit is finer than the azimuth step.
    doubled = np.radians(2 * azimuth_deg)
    basis = np.column_stack([np.ones_like(doubled), np.cos(doubled), np.sin(doubled)])
    _, cosine, sine = np.linalg.lstsq(basis, (values / values.max(axis=0)) ** 2)[0]
    direction_deg = np.degrees(np.arctan2(sine, cosine)) / 2 % 180
    strength = values.max(axis=0) / values.min(axis=0)
    independent = bins_averaged(hv.settings.smooth, frequency_hz, 1 / hv.window_length_s)
    by_chance = np.exp(STANDARD_ERRORS * ONE_BIN_LOG_SPREAD / np.sqrt(independent * hv.windows))
    polarised = strength > np.maximum(by_chance, LEAST_POLARISED)
    lines = hv.per_window.machine_lines if hv.per_window else ()

    def at(index: np.intp) -> Polarisation:
        return Polarisation(
            float(frequency_hz[index]),
            float(direction_deg[index]),
            float(strength[index]),
            bool(polarised[index]),
            line_behind(lines, float(frequency_hz[index])) is not None,
        )

    credible = polarised & (frequency_hz >= hv.lowest_reliable_hz)
    return (
        at(np.abs(frequency_hz - hv.f0_hz).argmin()) if hv.f0_hz else None,
        at((strength * credible).argmax()) if credible.any() else None,
    )
