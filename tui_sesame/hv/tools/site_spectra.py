"""Amplitude and power spectra of a site's three components."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.findings import Remedy, note
from tui_sesame.hv.diagnostics.machines import MachineLine, find_machine_lines
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import HVSettings
from tui_sesame.hv.tools.result import ToolResult, hv_of, kept_pool, site_name, with_one_unit
from tui_sesame.hv.tools.settings import SPECTRA, ToolSettings
from tui_sesame.plain_text import counted
from tui_sesame.progress import Progress, no_progress, stage
from tui_sesame.signals.recording import COMPONENT_LETTERS, COMPONENT_NAMES, Recording, Response
from tui_sesame.signals.samples import Complexes, Floats, Integers
from tui_sesame.signals.spectra.averaging import MeanCurve
from tui_sesame.signals.spectra.fourier import FourierBatch
from tui_sesame.signals.spectra.mean_spectra import MeanCurves, mean_over_windows
from tui_sesame.signals.spectra.noise_models import peterson_models_db
from tui_sesame.signals.spectra.per_window import Measure, Smooth, amplitudes
from tui_sesame.signals.stretches import as_stretches, complement
from tui_sesame.signals.windows.antitrigger import Reason, bad_stretches, used_span
from tui_sesame.signals.windows.pooling import Pool, pool_windows, select_for_site

# The smoothing matrix grows with the FFT, so a longer record is cut into pieces and averaged.
_LONGEST_FFT = 1 << 18
_MOST_LINES_NAMED = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectra(ToolResult):
    """The mean spectra of the three components, and the lines of any machines."""

    tool_group = SPECTRA

    frequency_hz: Floats
    curves: tuple[MeanCurve, ...]
    """Vertical, north and east."""
    windows: tuple[int, ...]
    """How many are in each of them."""
    unit: str
    machine_lines: tuple[MachineLine, ...]

    @property
    def _basis(self) -> str:
        first = self.windows[0]
        if self.tools.spectrum_windows == "record":
            return "whole record" + (f" in {first} pieces" if first > 1 else "")
        if self.tools.spectrum_windows == "hv":
            return counted(first, "window")
        counts = zip(COMPONENT_LETTERS, self.windows, strict=True)
        return "windows " + ", ".join(f"{letter} {count}" for letter, count in counts)

    @property
    def _on_lines(self) -> tuple[str, ...]:
        summary = []
        for industrial, verdict in ((True, "probably industrial"), (False, "not in all spectra")):
            lines = [line for line in self.machine_lines if line.industrial == industrial]
            listed = ", ".join(f"{line.frequency_hz:.3g}" for line in lines[:_MOST_LINES_NAMED])
            more = f" and {len(lines) - _MOST_LINES_NAMED} more" * (len(lines) > _MOST_LINES_NAMED)
            summary += [f"sustained at {listed} Hz{more}: {verdict}"] * bool(lines)
        return tuple(summary) or ("no machine lines found",)


@dataclass(frozen=True, eq=False, kw_only=True)
class AmplitudeSpectra(Spectra):
    """Amplitudes per root Hz."""

    @property
    def subject(self) -> str:
        """What was computed, and from which windows."""
        return f"amplitude spectra, {self._basis}"

    @property
    def summary(self) -> tuple[str, ...]:
        """The main features of the spectra, and the lines of any machines."""
        tops = (
            f"{letter} {self.frequency_hz[curve.mean.argmax()]:.3g}"
            for letter, curve in zip(COMPONENT_LETTERS, self.curves, strict=True)
        )
        return (f"strongest at {', '.join(tops)} Hz", *self._on_lines)


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerSpectra(Spectra):
    """Power per Hz: of ground acceleration if `physical`, else of the samples as they are."""

    physical: bool

    @property
    def levels_db(self) -> tuple[Floats, ...]:
        """10 log10 of the mean power of each component."""
        return tuple(10 * np.log10(curve.mean) for curve in self.curves)

    @property
    def subject(self) -> str:
        """What was computed, and from which windows."""
        return f"power spectra, {self._basis}"

    @property
    def summary(self) -> tuple[str, ...]:
        """The main features of the spectra, and the lines of any machines."""
        if not self.physical:
            return ("not in physical units: no instrument response", *self._on_lines)
        low_db, high_db = peterson_models_db(self.frequency_hz)
        defined = ~np.isnan(low_db)
        if not defined.any():
            return ("Peterson's models end at 10 Hz", *self._on_lines)
        levels_db = np.array(self.levels_db)[:, defined]
        outside = {
            "above Peterson's high model": (levels_db > high_db[defined]).any(axis=0),
            "below Peterson's low model (check the response)": (levels_db < low_db[defined]).any(0),
        }
        summary = [
            f"{where} at {max(100 * flags.mean(), 1):.0f} % of the frequencies up to 10 Hz"
            for where, flags in outside.items()
            if flags.any()
        ]
        return (*(summary or ["between Peterson's low and high models"]), *self._on_lines)


def amplitude_spectra(
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress = no_progress,
    hv: HVResult | None = None,
) -> AmplitudeSpectra:
    """The mean amplitude spectra per root Hz: in the samples' units, or m/s if corrected."""
    used, unit, remarks = with_one_unit(pool, settings)
    pool, hv = _without_rejected(pool, settings, tools, stage(progress, 0, 0.5), hv)
    if tools.spectrum_windows == "hv" and hv and hv.settings == used and hv.spectra:
        means = [MeanCurves(hv.frequency_hz, hv.spectra, hv.windows)] * 3
    else:
        means = _component_means(pool, used, tools, amplitudes, stage(progress, 0.5, 1))
    return AmplitudeSpectra(
        name=site_name(pool, hv),
        settings=used,
        tools=tools,
        findings=(*pool.findings, *remarks),
        frequency_hz=means[0].frequency_hz,
        curves=_on_one_grid(means),
        windows=tuple(mean.windows for mean in means),
        unit=f"{unit}/√Hz",
        machine_lines=find_machine_lines(pool, used.taper, float(means[0].frequency_hz[-1])),
    )


def power_spectra(
    pool: Pool,
    settings: HVSettings,
    tools: ToolSettings,
    progress: Progress = no_progress,
    hv: HVResult | None = None,
) -> PowerSpectra:
    """The one-sided power spectral density: the mean of |X|² over windows (Welch 1967).

    Responses are removed wherever they are known, whatever the settings say. The result is then
    that of ground acceleration, as the noise models of Peterson (1993) are.
    """
    pool, hv = _without_rejected(pool, settings, tools, stage(progress, 0, 0.5), hv)
    # A mean of logarithms would read 2.5 dB low.
    unbiased = {"average_type": "linear", "smooth_scale": "linear", "window_cycles": None}
    used, unit, remarks = with_one_unit(
        pool, settings.changed(unbiased | {"instrument_resp": True})
    )
    physical, measured = used.instrument_resp, pool
    if physical:
        measured = replace(pool, recordings=tuple(map(_to_acceleration, pool.recordings)))
    else:
        text = (
            f"Without an instrument response the power is in {unit}, and cannot be compared with "
            "Peterson's models."
        )
        remarks += (
            note("power_uncalibrated", text, Remedy("Give a response file with $response_files.")),
        )
    means = _component_means(measured, used, tools, _powers, stage(progress, 0.5, 1))
    return PowerSpectra(
        name=site_name(pool, hv),
        settings=used,
        tools=tools,
        findings=(*pool.findings, *remarks),
        frequency_hz=means[0].frequency_hz,
        curves=_on_one_grid(means),
        windows=tuple(mean.windows for mean in means),
        unit="(m/s²)²/Hz" if physical else f"({unit})²/Hz" if "/" in unit else f"{unit}²/Hz",
        machine_lines=find_machine_lines(pool, used.taper, float(means[0].frequency_hz[-1])),
        physical=physical,
    )


def _without_rejected(
    pool: Pool, settings: HVSettings, tools: ToolSettings, progress: Progress, hv: HVResult | None
) -> tuple[Pool, HVResult | None]:
    """The windows that H/V keeps, if the spectra follow it. H/V is computed only to reject some."""
    if tools.spectrum_windows == "hv" and (hv or settings.reject_windows):
        hv = hv or hv_of(pool, settings, progress)
        pool = kept_pool(pool, hv)
    return pool, hv


def _powers(batch: FourierBatch, smooth: Smooth) -> list[Floats]:
    return list(smooth(np.abs(batch.spectra) ** 2))


def _to_acceleration(recording: Recording) -> Recording:
    if recording.responses is None:
        return recording
    vertical, north, east = (partial(_per_acceleration, each) for each in recording.responses)
    return replace(recording, responses=(vertical, north, east))


def _per_acceleration(response: Response, frequency_hz: Floats) -> Complexes:
    return response(frequency_hz) / (2j * np.pi * frequency_hz)


def _component_means(
    pool: Pool, settings: HVSettings, tools: ToolSettings, measure: Measure, progress: Progress
) -> list[MeanCurves]:
    """For each component, the means over the windows that it is to have."""
    if tools.spectrum_windows == "hv":
        return [mean_over_windows(pool, settings, measure, progress)] * 3
    if tools.spectrum_windows == "record":
        pieces = replace(pool, windows=tuple(_pieces(r, settings) for r in pool.recordings))
        if not pieces.count:
            raise SesameError(
                "no stretch without a gap is as long as a window.",
                Remedy("Shorten $window_length_s."),
            )
        whole = settings.changed({"window_cycles": None})
        return [mean_over_windows(pieces, whole, measure, progress)] * 3
    means = []
    for index, letter in enumerate(COMPONENT_LETTERS):
        own = settings.changed({"tested_amplitude": letter})
        step = stage(progress, index / 3, (index + 1) / 3)
        with errors_prefixed_with(f"{COMPONENT_NAMES[index]} component"):
            selections = select_for_site(pool.recordings, own, None, stage(step, 0, 0.5))
            windows = pool_windows(pool.recordings, selections, own)
            means.append(mean_over_windows(windows, own, measure, stage(step, 0.5, 1)))
    return means


def _on_one_grid(means: list[MeanCurves]) -> tuple[MeanCurve, ...]:
    """Windows that may grow can give each component other frequencies."""
    grid_hz, curves = means[0].frequency_hz, []
    for index, own in enumerate(means):
        curve = own.curves[index]
        parts = (np.interp(grid_hz, own.frequency_hz, part) for part in (curve.mean, curve.factor))
        curves.append(MeanCurve(*parts))
    return tuple(curves)


def _pieces(recording: Recording, settings: HVSettings) -> Integers:
    """What lies between `start_s` and `end_s`, cut only at gaps and where it is too long."""
    rate_hz = recording.sampling_rate_hz
    gaps = bad_stretches(recording, settings.changed({"antitrigger": False}))
    whole = complement(gaps.get(Reason.GAP, as_stretches()), recording.sample_count)
    pieces = []
    for start, stop in np.clip(whole, *used_span(recording, settings)).tolist():
        if stop - start >= round(settings.window_length_s * rate_hz):
            count = -(-(stop - start) // _LONGEST_FFT)
            length = (stop - start) // count
            pieces += [(start + n * length, start + (n + 1) * length) for n in range(count)]
    return as_stretches(pieces)
