"""Excerpts of a record, so that a check takes no longer on ten days than on one hour."""

from bisect import bisect_right
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Integers
from tui_sesame.signals.stretches import as_stretches, union


def evenly(count: int, most: int) -> Integers:
    """Up to `most` evenly spaced indices from 0 to `count - 1`.

    >>> evenly(9, 3).tolist()
    [0, 4, 8]
    """
    return _spread(count - 1, min(count, most))


def _spread(last: int, count: int) -> Integers:
    step = last / max(count - 1, 1)
    return np.array([round(index * step) for index in range(count)], np.int64)


def excerpts(stretches: Integers, length: int, most: int) -> Integers:
    """Up to `most` separate runs of `length` samples, each starting in one of `stretches`.

    They are spread from the first stretch to the last. The last run may be shorter.
    """
    merged = union([stretches])
    covered = np.cumsum(merged[:, 1] - merged[:, 0])
    if covered[-1] >= most * length:
        offsets = _spread(int(covered[-1]) - length, most)
        rows = np.searchsorted(covered, offsets, side="right")
        firsts = merged[rows, 1] - (covered[rows] - offsets)
        return np.column_stack([firsts, firsts + length])
    starts, stops = merged.T.tolist()
    runs, position = [], 0
    while (index := bisect_right(stops, position)) < len(stops):
        start = max(position, starts[index])
        position = start + length
        runs.append((start, min(position, stops[-1])))
    return as_stretches(runs[index] for index in evenly(len(runs), most))


def window_samples(recording: Recording, windows: Integers) -> NDArray[Any]:
    """Component by window by sample, for windows of equal length.

    The array is new. It holds integers if `Samples.peek` gives them.
    """
    spans = windows.tolist()
    first, last = min(spans)[0], max(spans)[1]
    if last - first > 2 * (spans[0][1] - spans[0][0]) * len(spans):
        # Far apart, so what lies between is not read.
        rows = [samples.peek(*span) for samples in recording.components for span in spans]
    else:
        wholes = (samples.peek(first, last) for samples in recording.components)
        rows = [whole[start - first : stop - first] for whole in wholes for start, stop in spans]
    return np.concatenate(rows).reshape(len(recording.components), len(spans), -1)
