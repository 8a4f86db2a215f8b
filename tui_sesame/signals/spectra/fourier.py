"""The complex spectra of a recording's windows, a batch at a time."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui_sesame.signals.excerpts import window_samples
from tui_sesame.signals.filters import filtered
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import CHUNK_SAMPLES, Complexes, Flags, Floats, Integers, are_whole
from tui_sesame.signals.settings import SpectrumSettings, parse_offset_removal
from tui_sesame.signals.spectra.tapers import taper_weights
from tui_sesame.signals.spectra.trends import remove_polynomial
from tui_sesame.signals.syntax import Spec

# Of each component. The three are worked on together, so it is less than a whole chunk.
_BATCH_SAMPLES = CHUNK_SAMPLES // 2
# Single precision has 24 bits, so it rounds counts of this range to about 0.001. The digitiser's
# own rounding is 0.29 counts RMS.
_WIDEST_SINGLE_RANGE, _LARGEST_SINGLE_COUNT = 2**15, 2**24


class FourierBatch(NamedTuple):
    """The complex spectra of several windows.

    They are scaled so that the squared modulus is the one-sided power per Hz. The horizontals point
    to true north and east.
    """

    rows: slice
    """Which of the recording's windows are in this batch."""
    spectra: Complexes
    """Component by window by bin. The components are vertical, north and east.

    They may be in single precision. Convert them before taking a small difference of their powers.
    """
    sound: Flags
    """Whether each window is usable. With a gap or a flat component, its spectra are all 1."""

    def along(self, azimuth_deg: float) -> Complexes:
        """The horizontal motion at an azimuth a, clockwise from north: N cos a + E sin a."""
        angle = np.radians(azimuth_deg)
        _, north, east = self.spectra
        horizontal: Complexes = north * np.cos(angle) + east * np.sin(angle)
        return horizontal


def fourier_batches(
    recording: Recording, windows: Integers, fft_length: int, settings: SpectrumSettings
) -> Iterator[FourierBatch]:
    """The spectra of the windows, in batches that are small enough for the processor's cache.

    Each window has its offset removed and is tapered. With taper weights w and sampling rate fs,
    its spectrum is FFT(w x) sqrt(2 / (fs sum w²)). By Parseval's theorem, the squared modulus then
    integrates over frequency to the variance of x, whatever the taper. Small counts that are
    detrended are worked on in single precision, which is quicker.

    Args:
        recording: The three components.
        windows: A row per window: its first sample, and one past its last.
        fft_length: In samples. A shorter window is tapered at its own length and padded with zeros.
        settings: Gives the offset removal, the taper, and whether to divide by the response.
    """
    offset = parse_offset_removal(settings.offset_rem)
    source = filtered(recording, str(offset)) if offset.kind.endswith("-pass") else recording
    gains = _inverse_responses(recording, fft_length) if settings.instrument_resp else None
    means = _means_of_small_counts(recording) if offset.kind == "detrend" and not gains else None
    for rows in _batches(windows):
        values = window_samples(recording, windows[rows])
        sound = (values.max(axis=2) > values.min(axis=2)).all(axis=0)
        if source is not recording:
            values = window_samples(source, windows[rows])
        if means is not None and (values.dtype.kind == "i" or are_whole(np.nan_to_num(values))):
            values = values.astype(np.float32)
            values -= means
        else:
            values = values.astype(np.float64, copy=False)
        _level_and_taper(values, source, offset, settings.taper, fft_length)
        # In one call, since NumPy plans each anew. Without `norm` it works in double precision.
        spectra = np.fft.rfft(values, fft_length, norm="ortho")
        if gains:
            spectra *= np.array(gains)[:, None]
        spectra[:, ~sound] = 1
        batch = FourierBatch(rows, spectra, sound)
        if turn_deg := recording.azimuth_deg:
            spectra[1:] = batch.along(-turn_deg), batch.along(90 - turn_deg)
        yield batch


def padded_spectra(
    recording: Recording, start: int, stop: int, margin: int, remove_response: bool
) -> tuple[Complexes, int]:
    """The FFT of a stretch with `margin` samples before and after, and the length of that FFT.

    It serves filters that reach no further than the margin: the stretch itself is not tapered. The
    rows are vertical, true north and true east. The record's ends are mirrored, gaps are bridged by
    straight lines, and a linear trend is removed.
    """
    first, last = max(start - margin, 0), min(stop + margin, recording.sample_count)
    values = np.array([samples.read(first, last) for samples in recording.components])
    for row in values:
        if (missing := np.isnan(row)).any():
            present = np.flatnonzero(~missing)
            row[:] = np.interp(np.arange(len(row)), present, row[present]) if present.size else 0
    remove_polynomial(values, 1)
    values = np.pad(values, ((0, 0), (first - start + margin, stop + margin - last)), "reflect")
    count = values.shape[1]
    values *= taper_weights(f"cos:{50 * margin / count}", count)
    length = 1 << (count - 1).bit_length()
    spectra = np.fft.rfft(values, length)
    if remove_response and (gains := _inverse_responses(recording, length)):
        spectra *= gains
    angle = np.radians(recording.azimuth_deg)
    spectra[1:] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]] @ spectra[1:]
    return spectra, length


def _batches(windows: Integers) -> Iterator[slice]:
    """Runs of windows that have one length, and are few enough to be worked on at once."""
    first = 0
    lengths = (windows[:, 1] - windows[:, 0]).tolist()
    for index, length in enumerate(lengths):
        if length != lengths[first] or (index - first) * length >= _BATCH_SAMPLES:
            yield slice(first, index)
            first = index
    if lengths:
        yield slice(first, len(lengths))


def _means_of_small_counts(recording: Recording) -> NDArray[np.float32] | None:
    """Each component's mean in whole counts. None unless single precision will do for the record.

    It depends on the record's values alone. So neither the file's format nor the choice of the
    other windows changes a window's spectrum.
    """
    summaries = [samples.summary for samples in recording.components]
    ends = np.array([(summary.minimum, summary.maximum) for summary in summaries])
    is_small = np.diff(ends).max() <= _WIDEST_SINGLE_RANGE
    if not (is_small and np.abs(ends).max() <= _LARGEST_SINGLE_COUNT and are_whole(ends)):
        return None
    return np.array([[[round(summary.mean)]] for summary in summaries], np.float32)


def _level_and_taper(
    values: NDArray[Any], recording: Recording, offset: Spec, taper: str, fft_length: int
) -> None:
    """Remove the offset from the `window_samples` of `recording`, and taper them, in place.

    `detrend:N` removes the polynomial p of degree N that makes sum (w (x - p))² least, where w is
    the taper. Without the weights, strong motion at the window's ends would bend p, and p would add
    power at the low frequencies where a geophone records little.
    """
    rows = values.reshape(-1, values.shape[2], copy=False)
    if offset.word == "all":
        values -= np.reshape([each.summary.mean for each in recording.components], (-1, 1, 1))
    elif offset.word == "win":
        rows -= rows.mean(axis=1, keepdims=True)
    elif offset.kind == "detrend" and not offset.numbers:
        remove_polynomial(rows, 1)
    bin_hz = recording.sampling_rate_hz / fft_length
    rows *= _scaled_taper(taper, rows.shape[1], bin_hz, rows.dtype)
    if offset.kind == "detrend" and offset.numbers:
        remove_polynomial(rows, int(offset.numbers[0]), taper)


@lru_cache(maxsize=8)
def _scaled_taper(taper: str, count: int, bin_hz: float, precision: np.dtype[Any]) -> NDArray[Any]:
    """Scaled for an FFT that divides by the root of its length."""
    weights = taper_weights(taper, count)
    return (weights * float(np.sqrt(2 / (bin_hz * (weights @ weights))))).astype(precision)


def _inverse_responses(recording: Recording, fft_length: int) -> list[Complexes] | None:
    """1 / response of each component at the FFT bins. None if the responses are not known."""
    if recording.responses is None:
        return None
    bins_hz: Floats = np.arange(fft_length // 2 + 1) * recording.sampling_rate_hz / fft_length
    bins_hz[0] = bins_hz[1]  # A seismometer's response is zero at 0 Hz, and that bin is never used.
    gains: list[Complexes] = []
    for response in recording.responses:
        values = response(bins_hz)
        # A digitiser's anti-alias filter can be exactly zero at Nyquist.
        floor = np.abs(values).max() * 1e-12
        gains.append(np.reciprocal(np.where(np.abs(values) < floor, floor, values)))
    return gains
