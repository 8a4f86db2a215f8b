"""Decimation behind a zero-phase anti-alias filter."""

import numpy as np

from tui_sesame.signals.samples import Floats, Samples

USABLE_SHARE_OF_NYQUIST = 0.8
# A Kaiser window of this shape and length is flat up to the usable share, and 80 dB down at the
# new Nyquist frequency.
_KAISER_BETA, _HALF_TAPS_PER_FACTOR = 7.9, 26


def decimated(values: Floats, factor: int) -> Floats:
    """Samples `0, factor, 2 factor ...` of the filtered values. A gap grows by the filter."""
    if factor == 1:
        return values
    reach = _HALF_TAPS_PER_FACTOR * factor
    cutoff = (1 + USABLE_SHARE_OF_NYQUIST) / 2 / factor
    taps = np.sinc(cutoff * np.arange(-reach, reach + 1)) * np.kaiser(2 * reach + 1, _KAISER_BETA)
    taps /= taps.sum()
    padded = np.pad(values, (reach, reach + factor), mode="reflect")
    kept = np.zeros(-(-len(values) // factor))
    for phase in range(factor):  # Only the samples that are kept are computed.
        kept += np.correlate(padded[phase::factor], taps[phase::factor])[: len(kept)]
    return kept


class DecimatedSamples(Samples):
    """What `decimated` gives for all of `source`, a stretch at a time."""

    def __init__(self, source: Samples, factor: int) -> None:
        self._source, self._factor = source, factor

    def __len__(self) -> int:
        return -(-len(self._source) // self._factor)

    def read(self, start: int, stop: int) -> Floats:
        first = max(start - _HALF_TAPS_PER_FACTOR, 0)
        last = min((stop + _HALF_TAPS_PER_FACTOR) * self._factor, len(self._source))
        kept = decimated(self._source.read(first * self._factor, last), self._factor)
        return kept[start - first : stop - first]
