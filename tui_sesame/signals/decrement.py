"""Random decrement: the damping of a resonance, measured from ambient noise.

Each segment of the record is the sum of a free vibration, set by the motion at its start, and the
response to later random forces. In the mean of many segments that start at an upward zero crossing,
the random part cancels. The free vibration that remains is called the signature.

Source: Cole (1973), NASA CR-2205.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tui_sesame.signals.excerpts import excerpts
from tui_sesame.signals.samples import Flags, Floats, Integers, Samples
from tui_sesame.signals.stretches import union

SUSTAINED_BELOW_PERCENT = 1.0
"""Damping below this suggests a machine. Chosen by judgement, as half the least of ground."""
SAMPLES_PER_CYCLE = 12
"""The band-passed record is resampled to this many samples per cycle of the centre frequency."""
# The record is filtered in blocks of this many segments, tapered over this many cycles at each end.
_BLOCK_SEGMENTS = 10
_EDGE_CYCLES = 4
# The fit starts on this grid of damping ratios, and refines it several times around the best point.
_DAMPING_GRID = np.array([0, 0.003, 0.01, 0.02, 0.04, 0.07, 0.11, 0.16, 0.23, 0.32, 0.5])
_REFINEMENTS, _REFINED_POINTS = 5, 9
# A resonance with damping ratio z stays coherent for 1 / (2 pi z) cycles. That is 8 cycles for 2 %,
# which we take as the least damping of ground. The mean of n segments then has a random error of
# about sqrt(8 / n).
_GROUND_COHERENT_CYCLES = 8.0
# A sustained signal is tested at this cycle, when ground with 2 % damping has decayed to 15 %.
_LATE_CYCLE = 15
# The remaining thresholds were chosen by judgement, for the reasons given.
# Three times the random error is rarely reached by chance.
_SUSTAINED_ERRORS = 3
# Divided by the band's half-width in ln f, the fewest cycles of ringing that count as a resonance.
# It is several times what band-passed white noise gives.
_RINGING_OF_BAND_PASS = 0.06
# A fit this near to the edge of the band, as a fraction of its half-width, has run into the edge.
_BAND_EDGE = 0.98
# The signature's power is averaged over this many cycles, so that one dip does not end the fit.
_LOOK_AHEAD_CYCLES = 6


class DecrementSearch(NamedTuple):
    """The frequency band in which damping is measured, and how much of the record is used."""

    frequency_hz: float
    """The centre of the band, usually f0."""
    band: float
    """The band-pass is flat from f / (1 + band) to f (1 + band).

    Keep it several times wider than the peak. Narrow it only to leave out a neighbouring peak.
    """
    segment_cycles: int
    """The length of a segment. Damping ratio z needs at least 1 / (2 pi z) cycles to show."""
    most_cycles: int
    """The most cycles that are read from a recording. They are spread evenly over its windows."""

    @property
    def step_s(self) -> float:
        """The sampling interval of the signature."""
        return 1 / (SAMPLES_PER_CYCLE * self.frequency_hz)

    def gain(self, frequency_hz: Floats) -> Floats:
        """The band-pass gain: 1 in the band, then a squared cosine to 0 at twice its log width."""
        distance = np.abs(np.log(np.maximum(frequency_hz / self.frequency_hz, 1e-9)))
        beyond = np.clip(distance / np.log1p(self.band) - 1, 0, 1)
        gain: Floats = np.cos(np.pi / 2 * beyond) ** 2
        return gain


@dataclass(frozen=True, eq=False)
class Decay:
    """A random decrement signature, scaled to a peak of 1, and the damped sine fitted to it."""

    time_s: Floats
    signature: Floats
    fit: Floats
    """NaN unless `resonant`. Also NaN at the start, and in the tail where only noise is left."""
    frequency_hz: float
    damping_percent: float
    segments: int
    resonant: bool
    """Whether the fit is good and rings for longer than band-passed white noise does."""
    sustained: bool
    """Whether it is almost undamped, and its late amplitude is too large to be chance."""


def random_decrement(
    parts: Iterable[tuple[Samples, float, Integers]], search: DecrementSearch
) -> Decay | None:
    """The signature of one component, with its frequency and damping.

    The record is band-passed, and the segments that start at upward zero crossings are averaged.
    The mean is fitted by least squares with A exp(-2 pi z fn t) sin(2 pi f t + phase), where z is
    the damping ratio and f = fn sqrt(1 - z²). An error below 20 % needs thousands of cycles.

    Args:
        parts: For each recording: its samples, its sampling rate in Hz, and its windows as rows of
            first sample and one past the last.
        search: The band and the segment length.

    Returns:
        None if the windows hold too few cycles to fit.
    """
    length = search.segment_cycles * SAMPLES_PER_CYCLE
    sums, counts = np.zeros(length), np.zeros(length)
    for samples, rate_hz, windows in parts:
        for values, usable in _band_passed(samples, rate_hz, union([windows]), search):
            starts = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0) & usable[:-1]) + 1
            # A segment that runs out of its window still counts at the lags that it does reach.
            sums += _summed_segments(values * usable, starts, length)
            counts += _summed_segments(usable, starts, length)
    # Broadband noise rings in the band-pass for about this long.
    skipped = round(SAMPLES_PER_CYCLE / (4 * np.log1p(search.band)))
    if np.count_nonzero(counts[skipped:]) < 3 * SAMPLES_PER_CYCLE or not sums.any():
        return None
    # A lag that under a tenth of the segments reach is too noisy to use.
    reached = counts >= counts[0] / 10
    signature = np.where(reached, sums / np.maximum(counts, 1), np.nan)
    signature /= np.nanmax(np.abs(signature))
    weights = np.where(reached & (np.arange(length) >= skipped), counts, 0)
    if not weights.any():
        return None
    segments = int(counts[0])
    weights[skipped + _cycles_above_noise(signature, segments) * SAMPLES_PER_CYCLE :] = 0
    return _fit_damped_sine(signature, weights, search, segments)


def _cycles_above_noise(signature: Floats, segments: int) -> int:
    """The number of cycles before the signature falls to its noise level.

    The noise after that has the frequency of the peak, so a fit would read it as undamped motion.
    """
    power = 2 * np.square(np.nan_to_num(signature)).reshape(-1, SAMPLES_PER_CYCLE).mean(axis=1)
    coherent_cycles = min(2 * power[:_LATE_CYCLE].sum(), _GROUND_COHERENT_CYCLES)
    # The power of twice the random error, and at least that of a tenth of the peak amplitude.
    floor = max(4 * coherent_cycles / segments, 0.01)
    ahead = np.lib.stride_tricks.sliding_window_view(power, _LOOK_AHEAD_CYCLES).mean(axis=1)
    lost = np.flatnonzero(ahead < floor)
    return int(lost[0]) + _LOOK_AHEAD_CYCLES // 2 if lost.size else len(power)


def _summed_segments(values: Floats | Flags, starts: Integers, length: int) -> Floats:
    padded = np.concatenate([values, np.zeros(length)], dtype=np.float32)
    return np.asarray(np.lib.stride_tricks.sliding_window_view(padded, length)[starts].sum(axis=0))


def _band_passed(
    samples: Samples, rate_hz: float, stretches: Integers, search: DecrementSearch
) -> Iterator[tuple[Floats, Flags]]:
    """Blocks of the record, filtered and resampled by FFT, and which samples lie in windows."""
    block_cycles = _BLOCK_SEGMENTS * search.segment_cycles
    cycle = rate_hz / search.frequency_hz
    most_blocks = -(-search.most_cycles // block_cycles)
    for start, stop in excerpts(stretches, round(block_cycles * cycle), most_blocks).tolist():
        values = samples.read(start, stop)
        present = ~np.isnan(values)
        if not present.any():
            continue
        values -= values[present].mean()
        positions = np.arange(len(values))
        if not present.all():  # Bridged, since a step at a gap would ring in the filter.
            values = np.interp(positions, positions[present], values[present])
        edge = _EDGE_CYCLES * cycle
        ends = np.flatnonzero(np.minimum(positions, positions[::-1]) < edge)
        values[ends] *= np.sin(np.pi / 2 * np.minimum(ends, len(values) - 1 - ends) / edge) ** 2
        # A whole number of cycles in both lengths keeps the new sampling interval exact.
        cycles = _fast_length(int(len(values) / cycle) + 1)
        padded_length, count = round(cycles * cycle), cycles * SAMPLES_PER_CYCLE
        spectrum = np.fft.rfft(values, padded_length)[: count // 2 + 1]
        spectrum *= search.gain(np.arange(len(spectrum)) * rate_hz / padded_length)
        at = start + np.arange(count) * padded_length / count
        inside = np.searchsorted(stretches.ravel(), at, side="right") % 2 == 1
        usable = inside & (at >= start + edge) & (at < stop - edge)
        yield np.fft.irfft(spectrum, count) * count / padded_length, usable


def _fast_length(least: int) -> int:
    """The next multiple of 16, which keeps large prime factors out of the inverse FFT."""
    return -(-least // 16) * 16


def _fit_damped_sine(
    signature: Floats, weights: Floats, search: DecrementSearch, segments: int
) -> Decay:
    """Weighted least squares, on a grid of frequency and damping that is refined in steps."""
    cycles = np.arange(len(signature)) / SAMPLES_PER_CYCLE
    known = np.nan_to_num(signature)
    log_half_width = np.log1p(search.band)
    steps = int(3 * log_half_width * search.segment_cycles) + 2
    ratios, rates = (
        np.exp(np.linspace(-log_half_width, log_half_width, 2 * steps + 1)),
        _DAMPING_GRID,
    )
    for _ in range(_REFINEMENTS):
        energy = _explained_energy(known, weights, cycles, ratios, rates)
        row, column = np.unravel_index(np.argmax(energy), energy.shape)
        rate, ratio = float(rates[row]), float(ratios[column])
        ratios, rates = _refined_grid(ratios, int(column)), _refined_grid(rates, int(row))
    wave = np.exp(2 * np.pi * (1j * ratio - rate) * cycles)
    basis, root = np.column_stack([wave.real, wave.imag]), np.sqrt(weights)
    amplitudes = np.linalg.lstsq(basis * root[:, None], known * root)[0]
    fit, damping = basis @ amplitudes, rate / float(np.hypot(rate, ratio))
    ringing_cycles = 2 * float(np.square(fit[weights > 0]).sum()) / SAMPLES_PER_CYCLE
    # A good fit explains more than half of the signature's energy.
    good_fit = bool(weights @ fit**2 > weights @ known**2 / 2)
    # At the edge of the band, the peak is only the filter cutting off a sloping spectrum.
    inside = bool(abs(np.log(ratio)) < _BAND_EDGE * log_half_width)
    resonant = good_fit and inside and ringing_cycles > _RINGING_OF_BAND_PASS / log_half_width
    late = float(np.hypot(*amplitudes) * np.exp(-2 * np.pi * rate * _LATE_CYCLE))
    beyond_chance = late > _SUSTAINED_ERRORS * (_GROUND_COHERENT_CYCLES / segments) ** 0.5
    return Decay(
        time_s=cycles / search.frequency_hz,
        signature=signature,
        fit=np.where((weights > 0) & resonant, fit, np.nan),
        frequency_hz=ratio * search.frequency_hz,
        damping_percent=100 * damping,
        segments=segments,
        resonant=resonant,
        sustained=resonant and beyond_chance and 100 * damping < SUSTAINED_BELOW_PERCENT,
    )


def _refined_grid(grid: Floats, index: int) -> Floats:
    """A finer grid between the two neighbours of `grid[index]`."""
    return np.linspace(
        grid[max(index - 1, 0)], grid[min(index + 1, len(grid) - 1)], _REFINED_POINTS
    )


def _explained_energy(
    values: Floats, weights: Floats, cycles: Floats, ratios: Floats, rates: Floats
) -> Floats:
    """The energy of the best damped sine at each decay rate (rows) and frequency (columns)."""
    envelopes = np.exp(-2 * np.pi * np.outer(rates, cycles))
    angles = 2 * np.pi * np.outer(cycles, ratios)
    cosines, sines = np.cos(angles), np.sin(angles)
    weighted, squared = envelopes * (weights * values), envelopes**2 * weights
    on_cosine, on_sine = weighted @ cosines, weighted @ sines
    cc, ss, cs = squared @ cosines**2, squared @ sines**2, squared @ (cosines * sines)
    energy: Floats = (on_cosine**2 * ss - 2 * on_cosine * on_sine * cs + on_sine**2 * cc) / (
        cc * ss - cs**2
    )
    return energy
