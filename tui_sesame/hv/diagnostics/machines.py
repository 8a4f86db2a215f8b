"""Sustained vibrations: narrow spectral lines that are barely damped, as no soil is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tui_sesame.signals.decrement import DecrementSearch, random_decrement
from tui_sesame.signals.excerpts import excerpts, window_samples
from tui_sesame.signals.recording import COMPONENT_LETTERS, Recording
from tui_sesame.signals.samples import Floats, Integers
from tui_sesame.signals.spectra.tapers import taper_weights
from tui_sesame.signals.windows.pooling import Pool

# Few machines turn more slowly than this.
_LOWEST_HZ = 0.5
# The spectrum is a mean of segments of about this length, whose bins are 1/64 Hz apart.
_SEGMENT_S = 64.0
# These bound the time that the search takes.
_MOST_SAMPLES = 1 << 17
_FEWEST_SEGMENTS, _MOST_SEGMENTS, _MOST_RECORDINGS = 6, 16, 3
# Half-widths as fractions of the frequency: of a line, of what the usual smoothing blends it
# with, and of the stretch of spectrum that gives its background.
_CORE, _BLENDED, _BACKGROUND = 0.015, 0.07, 0.15
# A candidate has this many times the power of the background, which a mean of six periodograms
# reaches by chance at fewer than one bin in 100,000. It also holds this share of the power that
# smoothing blends. With the last share, the line makes the peak.
_LEAST_RISE, _LEAST_SHARE, _DOMINANT_SHARE = 4.0, 0.3, 0.5
# Frequencies within this fraction are one peak after the usual smoothing.
_SAME_PEAK = 0.04
_TINY = 1e-36


@dataclass(frozen=True)
class MachineLine:
    """A narrow, barely damped line in the spectra."""

    frequency_hz: float
    damping_percent: float
    components: str
    """Those of `ZNE` in whose spectra it stands out."""
    horizontal_share: float
    """Its part of the horizontal power that smoothing gathers at its frequency."""
    drowned_hz: tuple[float, float]
    """The band in which what it leaks through the windows' taper outweighs the ground."""

    @property
    def industrial(self) -> bool:
        """Whether it is in all three spectra. A mast or a building seldom rings in all of them."""
        return self.components == COMPONENT_LETTERS

    @property
    def evidence(self) -> str:
        """Why it is taken for a sustained vibration, in words."""
        where = "all three spectra" if self.industrial else " and ".join(self.components)
        return f"a narrow line in {where}, damping {self.damping_percent:.1f} %"

    def lies_at(self, frequency_hz: float) -> bool:
        """Whether the line is within 4 % of this frequency."""
        return abs(self.frequency_hz / frequency_hz - 1) <= _SAME_PEAK


def line_behind(lines: Sequence[MachineLine], peak_hz: float) -> MachineLine | None:
    """The line that makes this H/V peak, if any. A weak line on top of a resonance does not."""
    dominant = (line for line in lines if line.horizontal_share >= _DOMINANT_SHARE)
    # A strong line raises a plateau, whose highest ripple can lie well to one side of it.
    behind = (
        line
        for line in dominant
        if line.lies_at(peak_hz) or line.drowned_hz[0] <= peak_hz <= line.drowned_hz[1]
    )
    return next(behind, None)


def line_beside(lines: Sequence[MachineLine], peak_hz: float) -> MachineLine | None:
    """A line near enough to bend a peak: it lifts H/V, or if it is vertical, cuts a notch."""
    near = (line for line in lines if abs(np.log(line.frequency_hz / peak_hz)) <= 2 * _BLENDED)
    return next(near, None)


def find_machine_lines(pool: Pool, taper: str, highest_hz: float) -> tuple[MachineLine, ...]:
    """The sustained vibrations in a sample of the recordings, by rising frequency.

    A candidate is a narrow peak of the unsmoothed power above its running median. It counts if
    random decrement finds it damped by less than 1 %. The guidelines of SESAME (2004) give both
    tests for a peak of industrial origin.

    Args:
        pool: The recordings and their windows.
        taper: That of the H/V windows, which decides how far a line leaks.
        highest_hz: The top of the H/V curve.
    """
    lines: list[MachineLine] = []
    for _, recording, windows in _fullest_parts(pool):
        for line in _lines_of(recording, windows, taper, highest_hz):
            if not any(known.lies_at(line.frequency_hz) for known in lines):
                lines.append(line)
    return tuple(sorted(lines, key=lambda line: line.frequency_hz))


def _fullest_parts(pool: Pool) -> list[tuple[int, Recording, Integers]]:
    return sorted(pool.parts(), key=lambda part: -len(part[2]))[:_MOST_RECORDINGS]


def _lines_of(
    recording: Recording, windows: Integers, taper: str, highest_hz: float
) -> Iterator[MachineLine]:
    rate_hz = recording.sampling_rate_hz
    power, length, segments = _fine_power(recording, windows)
    bin_hz = rate_hz / length
    first = max(int(_LOWEST_HZ / bin_hz), 8)
    last = int(min(highest_hz, 0.45 * rate_hz) / bin_hz)
    if not segments or last <= first:
        return
    background = _background(power, first, last)
    rise = power / background
    for index in _narrow_peaks(rise.max(axis=0), first, last):
        half = max(round(_CORE * index), 2)
        core = slice(index - half, index + half + 1)
        excess = np.maximum(power[:, core] - background[:, core], 0).sum(axis=1)
        around = background[:, index] * max(2 * _BLENDED * index, 2 * half + 1)
        shares = excess / (excess + around)
        if shares.max() < _LEAST_SHARE:
            continue
        search = DecrementSearch(index * bin_hz, band=0.08, segment_cycles=30, most_cycles=1200)
        clearest = recording.components[int(shares.argmax())]
        decay = random_decrement([(clearest, rate_hz, windows)], search)
        if decay and decay.sustained and abs(decay.frequency_hz / bin_hz - index) <= half:
            # A mean of n periodograms scatters by 1 / sqrt(n).
            standing = rise[:, index - 1 : index + 2].max(axis=1) > 1 + 4 / np.sqrt(segments)
            letters = "".join(np.array(list(COMPONENT_LETTERS))[standing])
            share = float(excess[1:].sum() / (excess[1:] + around[1:]).sum())
            leaked = excess[1:].sum() * _leakage(taper, int(np.diff(windows).mean()), length)
            low, high = _drowned(background[1:].sum(axis=0), index, leaked)
            drowned_hz = (low * bin_hz, high * bin_hz)
            yield MachineLine(decay.frequency_hz, decay.damping_percent, letters, share, drowned_hz)


def _leakage(taper: str, window_length: int, fine_length: int) -> Floats:
    """The most of a line's power that a window puts in a fine bin, by the distance in bins."""
    weights = taper_weights(taper, window_length)
    padding = -(-2 * window_length // fine_length)
    power = np.square(np.abs(np.fft.rfft(weights, padding * fine_length)))
    envelope: Floats = np.maximum.accumulate(power[::-1])[::-1][::padding]
    return envelope / (fine_length * float(weights @ weights))


def _drowned(background: Floats, index: int, leaked: Floats) -> tuple[int, int]:
    """The first bin on each side of `index` at which the background prevails."""
    below, above = (
        int(np.append(leaked[: len(side)] < side, True).argmax())
        for side in (background[index::-1], background[index:])
    )
    return index - below, index + above


def _fine_power(recording: Recording, windows: Integers) -> tuple[Floats, int, int]:
    """Unsmoothed power, a row per component; the FFT's length; how many were averaged."""
    span = int(windows[:, 1].max() - windows[:, 0].min())
    wanted = min(_SEGMENT_S * recording.sampling_rate_hz, span / _FEWEST_SEGMENTS)
    length = 1 << max(round(np.log2(wanted)), 4)
    most = int(np.clip(_MOST_SAMPLES // length, _FEWEST_SEGMENTS, _MOST_SEGMENTS))
    stretches = excerpts(windows, length, most)
    stretches = stretches[stretches[:, 1] - stretches[:, 0] == length]
    if not len(stretches):
        return np.empty((3, 0)), length, 0
    values = window_samples(recording, stretches)
    ranges = values.max(axis=2).astype(float) - values.min(axis=2)
    if not (sound := (ranges > 0).all(axis=0)).all():  # Some are flat or hold a gap.
        values, ranges = values[:, sound], ranges[:, sound]
    values = values.astype(np.result_type(values, np.float32), copy=False)
    values -= np.einsum("ijk->ij", values)[..., None] / length
    values *= (1 / ranges.max(axis=0)).astype(values.dtype)[:, None]
    # Single precision halves the time, and its noise is 140 dB below each segment's level.
    segments = values.astype(np.float32, copy=False)
    segments *= _hann_weights(length)
    # In one call, since NumPy plans each FFT anew. Without `norm` it works in double precision.
    squares = np.fft.rfft(segments, norm="ortho").view(np.float32)  # Real and imaginary by turns.
    squares *= squares
    # Each is scaled by its own level, so that one transient cannot drown the others.
    levels = np.exp(np.log(squares[:, :, 2::16] + squares[:, :, 3::16] + _TINY).mean(axis=(0, 2)))
    sums = (1 / levels @ squares).astype(float)
    return sums[:, ::2] + sums[:, 1::2] + _TINY, length, len(levels)


@lru_cache(maxsize=2)
def _hann_weights(length: int) -> NDArray[np.float32]:
    return taper_weights("hann", length).astype(np.float32)


def _background(power: Floats, first: int, last: int) -> Floats:
    """A running median, which follows a resonance but not a line."""
    centres, halves = _median_bands(power.shape[1], first, last)
    medians = np.empty((len(centres), len(power)))
    for median, centre, half in zip(medians, centres, halves, strict=True):
        band = power[:, centre - half : centre + half + 1].copy()
        band.partition(half)
        median[:] = band[:, half]
    bins = np.arange(power.shape[1], dtype=float)
    return np.exp([np.interp(bins, centres, row) for row in np.log(medians).T])


@lru_cache(maxsize=2)
def _median_bands(bin_count: int, first: int, last: int) -> tuple[list[int], list[int]]:
    """The centre and the half-width of each band, in bins."""
    steps = int(2 * np.log(last / first) / _BACKGROUND) + 2
    # Not np.unique, whose first call takes longer than all of this.
    centres = sorted(set(np.geomspace(first, last, steps).astype(int).tolist()))
    return centres, [min(max(round(_BACKGROUND * at), 8), bin_count - 1 - at) for at in centres]


def _narrow_peaks(rise: Floats, first: int, last: int) -> Iterator[int]:
    """The bins that stand highest above the background, no two of them within one peak."""
    left = np.zeros_like(rise)
    left[first : last + 1] = rise[first : last + 1]
    while left[index := int(left.argmax())] >= _LEAST_RISE:
        yield index
        half = max(round(_SAME_PEAK * index), 3)
        left[index - half : index + half + 1] = 0
