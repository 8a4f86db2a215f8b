"""The anti-trigger: finds the samples that a window should avoid, and gives the reason."""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum

import numpy as np

from tui_sesame.progress import Progress, no_progress
from tui_sesame.signals.filters import filtered
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Flags, Floats, Integers, Samples, chunks
from tui_sesame.signals.settings import WindowSettings
from tui_sesame.signals.stretches import union, where_true
from tui_sesame.signals.windows.baseline import without_drift

# The noise test rejects the top fifth of the LTA's range. SESAME (2003) rejects what exceeds 80 %
# of the greatest LTA, but that would reject the whole of a steady record.
_WEIGHT_OF_GREATEST_LTA, _WEIGHT_OF_LEAST_LTA = 0.8, 0.2


class Reason(Enum):
    """Why a sample is rejected. The value is the wording for messages."""

    GAP = "a gap"
    TRANSIENT = "STA/LTA above its upper bound"
    LULL = "STA/LTA below its lower bound"
    SATURATED = "saturation"
    NOISY = "a long disturbance (noise test)"


class _RunningMeans:
    """Centred means of `amplitude` at `first..last`, shortened at its ends and at gaps."""

    def __init__(self, amplitude: Floats, first: int, last: int) -> None:
        self._first, self._last = first, last
        self._sums = np.zeros(len(amplitude) + 1)
        np.cumsum(amplitude, out=self._sums[1:])
        self._counts: Floats | None = None
        if np.isnan(self._sums[-1]):
            np.nancumsum(amplitude, out=self._sums[1:])
            self._counts = np.concatenate([[0.0], np.cumsum(~np.isnan(amplitude))])

    def over(self, length: int) -> Floats:
        """The mean of `length` samples around each one, from differences of the running sum."""
        low, high = self._first - length // 2, self._last - length // 2
        first, last = max(low, 0), min(high, len(self._sums) - length)
        if self._counts is not None or first >= last:
            return self._shortened(low, high, length)
        means = np.empty(high - low)
        whole = means[first - low : last - low]
        np.subtract(self._sums[first + length : last + length], self._sums[first:last], out=whole)
        whole /= length
        means[: first - low] = self._shortened(low, first, length)
        means[last - low :] = self._shortened(last, high, length)
        return means

    def _shortened(self, low: int, high: int, length: int) -> Floats:
        """The means that start at `low..high`, of only those samples that exist. It is slower."""
        starts = np.arange(low, high)
        stops = np.minimum(starts + length, len(self._sums) - 1)
        starts = np.maximum(starts, 0)
        counts = (
            stops - starts if self._counts is None else self._counts[stops] - self._counts[starts]
        )
        with np.errstate(invalid="ignore"):
            return (self._sums[stops] - self._sums[starts]) / counts


class _Stretch:
    """`start..stop` of a recording, read with the margins that the LTA needs."""

    def __init__(self, recording: Recording, settings: WindowSettings, start: int, stop: int):
        self._settings = settings
        self._sta, self._lta = (
            max(round(seconds * recording.sampling_rate_hz), 1)
            for seconds in (settings.sta_s, settings.lta_s)
        )
        first = max(start - self._lta // 2, 0)
        last = min(stop + self._lta - self._lta // 2, recording.sample_count)
        self.inside = slice(start - first, stop - first)
        self.centred = [samples.read(first, last) for samples in recording.components]
        for values, samples in zip(self.centred, recording.components, strict=True):
            values -= samples.summary.mean

    def averages(self) -> Iterator[tuple[Floats, Floats]]:
        """STA and LTA of each amplitude that is tested."""
        for amplitude in self._amplitudes():
            means = _RunningMeans(amplitude, self.inside.start, self.inside.stop)
            yield means.over(self._sta), means.over(self._lta)

    def _amplitudes(self) -> list[Floats]:
        vertical, north, east = self.centred
        if self._settings.tested_amplitude == "vector":
            return [np.sqrt(vertical * vertical + north * north + east * east)]
        return [np.abs(self.centred["zne".index(c)]) for c in self._settings.tested_amplitude]


class StaLta(Samples):
    """The STA/LTA ratio at each sample, for display. `bad_stretches` describes the ratio.

    Args:
        recording: The raw or the filtered recording.
        settings: The lengths of the averages, and which amplitudes are tested.
        index: Which of the tested amplitudes to use. It is 0 for the vector.
    """

    def __init__(self, recording: Recording, settings: WindowSettings, index: int = 0) -> None:
        self._recording, self._settings, self._index = recording, settings, index

    def __len__(self) -> int:
        return self._recording.sample_count

    def read(self, start: int, stop: int) -> Floats:
        """The ratio from `start` up to `stop`. NaN where the LTA is zero or missing."""
        stretch = _Stretch(self._recording, self._settings, start, stop)
        sta, lta = list(stretch.averages())[self._index]
        with np.errstate(invalid="ignore", divide="ignore"):
            return sta / lta


def used_span(recording: Recording, settings: WindowSettings) -> tuple[int, int]:
    """The first sample and one past the last that `start_s` and `end_s` leave."""
    rate_hz, last = recording.sampling_rate_hz, recording.sample_count
    if settings.end_s is not None:
        last = min(last, round(settings.end_s * rate_hz))
    return min(round(settings.start_s * rate_hz), last), last


def tested_recordings(recording: Recording, settings: WindowSettings) -> list[Recording]:
    """The recordings that the STA/LTA test runs on: the raw one, the filtered one, or both."""
    return _tested(recording, _levelled(recording, settings), settings)


def _levelled(recording: Recording, settings: WindowSettings) -> Recording:
    follows = settings.antitrigger and settings.follow_drift
    return without_drift(recording) if follows else recording


def _tested(recording: Recording, levelled: Recording, settings: WindowSettings) -> list[Recording]:
    raw = [] if settings.select_on == "filtered" else [levelled]
    if settings.selects_on_filtered:
        return [
            *raw,
            filtered(recording, settings.filter, settings.filter_order, settings.filter_method),
        ]
    return raw


def bad_stretches(
    recording: Recording, settings: WindowSettings, progress: Progress = no_progress
) -> dict[Reason, Integers]:
    """The stretches that windows should avoid, by reason. Reasons that never apply are left out.

    The main test is the STA/LTA anti-trigger of J-SESAME (SESAME 2003). The amplitude is
    sqrt(z² + n² + e²), or |x| of each tested component, after the mean or the drift is removed.
    STA and LTA are its means over `sta_s` and `lta_s`, centred on the sample. A sample is rejected
    if STA / LTA is above `max_sta_lta` or below `min_sta_lta`. Steady noise has a ratio near 1.

    Make the STA about as long as the transients to reject (1 s for footsteps), and the LTA some
    tens of times longer. If too few windows pass, raise `max_sta_lta` first.

    The saturation test and the noise test are optional. Gaps are always rejected. What lies far
    outside `start_s` to `end_s` is not tested.
    """
    found: dict[Reason, list[Integers]] = defaultdict(list)
    levelled = _levelled(recording, settings)
    tested = _tested(recording, levelled, settings) if settings.antitrigger else []
    # A header's level is that of the digitiser, which knows nothing of a baseline.
    unfiltered = recording if recording.saturation else levelled
    noise_limits = [_noise_limits(t, settings) if settings.noise_test else [] for t in tested]
    with_gaps = [c for c in recording.components if c.summary.present < len(c)]
    first, last = used_span(recording, settings)
    for start, stop in chunks(recording.sample_count):
        if stop <= first or start >= last:
            continue
        progress(max(start - first, 0) / max(last - first, 1))
        failures = [(Reason.GAP, np.isnan(samples.read(start, stop))) for samples in with_gaps]
        raw = None
        for trace, limits in zip(tested, noise_limits, strict=True):
            stretch = _Stretch(trace, settings, start, stop)
            raw = stretch if trace is unfiltered else raw
            failures.extend(_sta_lta_tests(stretch, settings, limits))
        if tested and settings.saturation_test:  # Filtering would hide clipping.
            raw = raw or _Stretch(unfiltered, settings, start, stop)
            failures.extend(_saturation_tests(raw, unfiltered, settings))
            if unfiltered is not recording:
                failures.extend(_flat_top_tests(recording, start, stop))
        for reason, flags in failures:
            if flags.any():
                found[reason].append(where_true(flags) + start)
    return {reason: union(found[reason]) for reason in Reason if reason in found}


def _sta_lta_tests(
    stretch: _Stretch, settings: WindowSettings, noise_limits: list[float]
) -> Iterator[tuple[Reason, Flags]]:
    for index, (sta, lta) in enumerate(stretch.averages()):
        if settings.max_sta_lta is not None:
            yield Reason.TRANSIENT, sta > settings.max_sta_lta * lta
        if settings.min_sta_lta is not None:
            yield Reason.LULL, sta < settings.min_sta_lta * lta
        if noise_limits:
            yield Reason.NOISY, lta > noise_limits[index]


def _noise_limits(recording: Recording, settings: WindowSettings) -> list[float]:
    """For each tested amplitude, the LTA above which the noise test rejects a sample."""
    ranges = np.array(
        [
            [
                (np.fmin.reduce(lta), np.fmax.reduce(lta))
                for _, lta in _Stretch(recording, settings, start, stop).averages()
            ]
            for start, stop in chunks(recording.sample_count)
        ]
    )
    least, greatest = np.fmin.reduce(ranges[:, :, 0]), np.fmax.reduce(ranges[:, :, 1])
    return list(_WEIGHT_OF_GREATEST_LTA * greatest + _WEIGHT_OF_LEAST_LTA * least)


def _flat_top_tests(recording: Recording, start: int, stop: int) -> Iterator[tuple[Reason, Flags]]:
    """Where a channel stays at its extreme. One that drifts into its limit clips quietly."""
    for samples in recording.components:
        values = samples.peek(start, stop)
        flat = (values == samples.summary.minimum) | (values == samples.summary.maximum)
        flat[0] = False
        flat[1:] &= values[1:] == values[:-1]
        yield Reason.SATURATED, flat


def _saturation_tests(
    stretch: _Stretch, recording: Recording, settings: WindowSettings
) -> Iterator[tuple[Reason, Flags]]:
    summaries = [samples.summary for samples in recording.components]
    # The digitiser clips around zero, but a record's own maximum is measured from its mean.
    offsets = [summary.mean if recording.saturation else 0.0 for summary in summaries]
    full_scale = recording.saturation or max(
        max(summary.maximum - summary.mean, summary.mean - summary.minimum) for summary in summaries
    )
    level = full_scale * settings.saturation_level_percent / 100
    for centred, offset in zip(stretch.centred, offsets, strict=True):
        values = centred[stretch.inside]
        yield Reason.SATURATED, (values > level - offset) | (values < -level - offset)
