"""Stretches of a record, as rows of `(first sample, one past the last)`."""

from collections.abc import Iterable

import numpy as np

from tui_sesame.signals.samples import Flags, Integers


def as_stretches(pairs: Iterable[Iterable[int]] = ()) -> Integers:
    """An array of stretches from pairs of indices. It has two columns even when it is empty."""
    return np.array([tuple(pair) for pair in pairs], dtype=np.int64).reshape(-1, 2)


def where_true(flags: Flags) -> Integers:
    """The stretches over which `flags` is true.

    >>> where_true(np.array([False, True, True, False, True])).tolist()
    [[1, 3], [4, 5]]
    """
    if not flags.any():
        return as_stretches()
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def union(parts: Iterable[Integers]) -> Integers:
    """Sorted stretches that neither touch nor overlap, covering what any of `parts` covers."""
    stretches = np.concatenate([np.empty((0, 2), np.int64), *parts])
    if len(stretches) < 2:
        return stretches
    stretches = stretches[np.argsort(stretches[:, 0], kind="stable")]
    reach = np.maximum.accumulate(stretches[:, 1])
    ends = np.ones(len(stretches) + 1, dtype=bool)
    ends[1:-1] = stretches[1:, 0] > reach[:-1]
    merged: Integers = stretches[ends[:-1]]
    merged[:, 1] = reach[ends[1:]]
    return merged


def complement(stretches: Integers, count: int) -> Integers:
    """The stretches of `0..count` that `stretches` do not cover."""
    edges = np.concatenate([[0], np.clip(union([stretches]), 0, count).ravel(), [count]])
    between = edges.reshape(-1, 2)
    rest: Integers = between[between[:, 0] < between[:, 1]]
    return rest


def total_length(stretches: Integers) -> int:
    """The sum of the stretches' lengths, in samples. An overlap counts twice."""
    return int((stretches[:, 1] - stretches[:, 0]).sum())
