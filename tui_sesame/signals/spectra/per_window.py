"""Smooth curves for every window of a site, on one frequency grid."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.findings import Finding, Remedy, note
from tui_sesame.plain_text import counted
from tui_sesame.progress import Progress, no_progress
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Flags, Floats, Integers
from tui_sesame.signals.settings import SpectrumSettings
from tui_sesame.signals.spectra.fourier import FourierBatch, fourier_batches
from tui_sesame.signals.spectra.frequencies import output_frequencies_hz
from tui_sesame.signals.spectra.smoothing import smoother
from tui_sesame.signals.stretches import total_length, union
from tui_sesame.signals.windows.pooling import Pool
from tui_sesame.signals.windows.selection import FEWEST_WINDOW_SAMPLES

WindowValues = NDArray[np.float32]
"""A row per window. Single precision halves the memory, and seven digits are plenty."""

Smooth = Callable[[Floats], Floats]
Measure = Callable[[FourierBatch, Smooth], Sequence[Floats]]
"""Turns a batch of complex spectra into curves, using the smoothing function that it is given."""

_TINY = float(np.finfo(np.float32).tiny)
# Windows times frequencies. H/V keeps 16 bytes for each, so this is 800 MB. A long record may have
# more, in proportion to its samples.
_MOST_VALUES, _MOST_VALUES_PER_SAMPLE = 50_000_000, 4


@dataclass(frozen=True, eq=False)
class WindowTable:
    """Where each window lies: in which recording, and from when to when in it."""

    recording_index: Integers
    start_s: Floats
    stop_s: Floats

    def __len__(self) -> int:
        return len(self.start_s)

    @property
    def length_s(self) -> Floats:
        """The length of each window."""
        return self.stop_s - self.start_s


class Measured(NamedTuple):
    """The curves of all windows: one array for each curve that the `Measure` gives."""

    frequency_hz: Floats
    curves: tuple[WindowValues, ...]
    table: WindowTable
    findings: tuple[Finding, ...]


def amplitudes(batch: FourierBatch, smooth: Smooth) -> list[Floats]:
    """The vertical, north and east amplitude spectra, in the samples' units per root Hz."""
    return list(smooth(np.abs(batch.spectra)))


def common_grid(pool: Pool, settings: SpectrumSettings) -> tuple[float, Floats]:
    """The length in seconds to which every window is padded, and the output frequencies."""
    longest_s = max(np.diff(w).max() / r.sampling_rate_hz for _, r, w in pool.parts())
    nyquist_hz = min(recording.sampling_rate_hz for _, recording, _ in pool.parts()) / 2
    frequency_hz = output_frequencies_hz(settings.freq_spacing, 1 / longest_s, nyquist_hz)
    samples = sum(total_length(union([windows])) for windows in pool.windows)
    limit = max(_MOST_VALUES, _MOST_VALUES_PER_SAMPLE * samples)
    if pool.count * len(frequency_hz) > limit:
        raise SesameError(
            f"{pool.count:,} windows at {len(frequency_hz):,} frequencies are too many values. "
            f"The limit for this record is {limit:,}.",
            Remedy("Lower $overlap_percent, or ask for fewer frequencies with $freq_spacing."),
        )
    return longest_s, frequency_hz


def measure_windows(
    pool: Pool, settings: SpectrumSettings, measure: Measure, progress: Progress = no_progress
) -> Measured:
    """Apply `measure` to every window. Windows with a gap or a flat component are left out."""
    longest_s, frequency_hz = common_grid(pool, settings)
    curves: list[WindowValues] = []
    places, findings, filled = [], [], 0
    for index, recording, windows in pool.parts():
        rate_hz = recording.sampling_rate_hz
        grid = Grid(recording, round(longest_s * rate_hz), frequency_hz, settings)
        usable = np.zeros(len(windows), dtype=bool)
        with errors_prefixed_with(recording.label):
            for rows, sound, values in grid.measure(windows, measure):
                progress(filled / pool.count)
                shape = (pool.count, len(frequency_hz))
                curves = curves or [np.empty(shape, np.float32) for _ in values]
                count = int(sound.sum())
                for store, batch_values in zip(curves, values, strict=True):
                    store[filled : filled + count] = batch_values[sound]
                usable[rows] = sound
                filled += count
        places.append(np.insert(windows[usable] / rate_hz, 0, index, axis=1))
        if unsound := int((~usable).sum()):
            text = f"left out {counted(unsound, 'window')} with a gap or a flat component."
            findings.append(note("windows_left_out", text).about(recording.label))
    if not filled:
        raise SesameError(f"{findings[0].worded(None)} None is left; choose other windows.")
    index_column, start_s, stop_s = np.concatenate(places).T
    table = WindowTable(index_column.astype(np.int64), start_s, stop_s)
    return Measured(frequency_hz, tuple(c[:filled] for c in curves), table, tuple(findings))


class Grid(NamedTuple):
    """One recording's way from windows to the output frequencies."""

    recording: Recording
    fft_length: int
    frequency_hz: Floats
    settings: SpectrumSettings

    def measure(
        self, windows: Integers, measure: Measure
    ) -> Iterator[tuple[slice, Flags, Sequence[Floats]]]:
        """For each batch: its rows of `windows`, which of them are usable, and their curves."""
        for batch in fourier_batches(self.recording, windows, self.fft_length, self.settings):
            values = self._at(self.frequency_hz, batch, self.fft_length, measure)
            if self.settings.window_cycles is not None:
                self._shorten_with_frequency(values, windows[batch.rows], measure)
            yield batch.rows, batch.sound, [np.maximum(curve, _TINY) for curve in values]

    def _at(
        self, frequency_hz: Floats, batch: FourierBatch, fft_length: int, measure: Measure
    ) -> Sequence[Floats]:
        bin_hz, bin_count = self.recording.sampling_rate_hz / fft_length, fft_length // 2 + 1
        if self.settings.smooth_at == "output":
            return measure(batch, self._smooth(bin_hz, bin_count, frequency_hz))
        position = np.clip(frequency_hz / bin_hz, 1, bin_count - 1)
        below = np.minimum(position.astype(int), bin_count - 2)
        bins = np.union1d(below, below + 1)
        column, share = np.searchsorted(bins, below), position - below
        return [
            values[:, column] * (1 - share) + values[:, column + 1] * share
            for values in measure(batch, self._smooth(bin_hz, bin_count, bins * bin_hz))
        ]

    def _smooth(self, bin_hz: float, bin_count: int, centres_hz: Floats) -> Smooth:
        average = smoother(self.settings.smooth, bin_hz, bin_count, centres_hz)
        if self.settings.smooth_scale == "log":
            return lambda spectra: np.exp(average(np.log(np.maximum(spectra, _TINY))))
        return lambda spectra: np.maximum(average(spectra), _TINY)

    def _shorten_with_frequency(
        self, values: Sequence[Floats], windows: Integers, measure: Measure
    ) -> None:
        """Where half a window still holds enough cycles, use the mean of its halves, and so on."""
        cycles = self.settings.window_cycles or np.inf
        pieces = 2
        while (length := int(windows[0, 1] - windows[0, 0]) // pieces) >= FEWEST_WINDOW_SAMPLES:
            held = self.frequency_hz * length / self.recording.sampling_rate_hz
            if held[-1] < cycles:
                return
            columns = np.flatnonzero((held >= cycles) & (held < 2 * cycles + 1))
            starts = (windows[:, :1] + np.arange(pieces) * length).reshape(-1, 1)
            parts = np.hstack([starts, starts + length])
            logs = np.zeros((len(values), len(parts), len(columns)))
            sound = np.zeros((len(parts), 1), dtype=bool)
            for batch in fourier_batches(self.recording, parts, length, self.settings):
                measured = self._at(self.frequency_hz[columns], batch, length, measure)
                logs[:, batch.rows], sound[batch.rows, 0] = np.log(measured), batch.sound
            shape = (len(windows), pieces, -1)
            counts = np.maximum(sound.reshape(shape).sum(axis=1), 1)
            for curve, log in zip(values, logs if len(columns) else (), strict=False):
                curve[:, columns] = np.exp((log * sound).reshape(shape).sum(axis=1) / counts)
            pieces *= 2
