"""The slowly moving level of a channel, which would hide transients from the anti-trigger."""

from dataclasses import replace

import numpy as np

from tui_sesame.signals.excerpts import evenly
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Floats, Samples

_PROBES = 6
# Over this many seconds, the mean of ambient noise is a small part of its amplitude.
_BLOCK_S = 10.0
_FEWEST_BLOCK_SAMPLES = 16


class _LevelledSamples(Samples):
    """`source` less its baseline, which is a least-squares parabola through each block.

    Blocks are counted from the first sample, so a value does not depend on how it is read.
    """

    def __init__(self, source: Samples, block: int) -> None:
        self._source, self._block = source, block
        self._powers = np.vander(np.linspace(-1, 1, block), 3)
        self._fit = np.linalg.pinv(self._powers)

    def __len__(self) -> int:
        return len(self._source)

    def read(self, start: int, stop: int) -> Floats:
        """The levelled samples from `start` up to `stop`."""
        first, last = start - start % self._block, stop + -stop % self._block
        held = self._source.peek(first, min(last, len(self)))
        values = np.concatenate([held, np.full(last - first - len(held), np.nan)])
        blocks = values.reshape(-1, self._block)
        coefficients = blocks @ self._fit.T
        for row in np.flatnonzero(np.isnan(coefficients[:, 0])):  # At a gap, or at the end.
            present = ~np.isnan(blocks[row])
            if present.any():
                coefficients[row] = np.linalg.lstsq(self._powers[present], blocks[row, present])[0]
        blocks -= coefficients @ self._powers.T
        return values[start - first : stop - first]


def without_drift(recording: Recording) -> Recording:
    """A copy with the baseline removed from each channel that drifts, or the same recording.

    STA and LTA are means of |x - mean|. If the level is far from the record's mean, both measure
    that distance, and their ratio stays near 1 whatever happens. A channel counts as drifting if,
    in at least a third of six blocks of 10 s, its level is further from the record's mean than two
    standard deviations of the block.
    """
    block = max(round(_BLOCK_S * recording.sampling_rate_hz), _FEWEST_BLOCK_SAMPLES)
    starts = (block * evenly(recording.sample_count // block, _PROBES)).tolist()
    drifting = [s for s in recording.components if starts and _drifts(s, starts, block)]
    if not drifting:
        return recording
    vertical, north, east = (
        _LevelledSamples(s, block) if s in drifting else s for s in recording.components
    )
    return replace(recording, vertical=vertical, north=north, east=east)


def _drifts(samples: Samples, starts: list[int], block: int) -> bool:
    probes = np.array([samples.read(start, start + block) for start in starts])
    probes = probes[~np.isnan(probes).any(axis=1)]
    away = np.abs(probes.mean(axis=1) - samples.summary.mean) > 2 * probes.std(axis=1)
    return bool(away.any() and 3 * away.sum() >= len(away))
