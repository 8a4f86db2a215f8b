"""Samples that are read a stretch at a time, so that ten days of data need little memory."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import fsum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Complexes = NDArray[np.complex128]

CHUNK_SAMPLES = 1 << 17
"""How much of a channel is worked on at once. Small enough to stay in the processor's cache."""


def chunks(count: int) -> Iterator[tuple[int, int]]:
    """Start and stop of consecutive stretches that cover `count` samples."""
    for start in range(0, count, CHUNK_SAMPLES):
        yield start, min(start + CHUNK_SAMPLES, count)


def are_whole(values: Floats) -> bool:
    """Whether all values are whole numbers that fit a 32-bit integer."""
    return bool(((values == np.rint(values)) & (np.abs(values) < 2**31)).all())


class SampleSummary(NamedTuple):
    """The count, mean and range of the samples that are present. All zero if there are none."""

    present: int
    mean: float
    minimum: float
    maximum: float

    @classmethod
    def of(cls, values: NDArray[Any]) -> "SampleSummary":
        """The summary of an array, in which NaN is a missing sample."""
        is_small = values.dtype.kind == "i" and values.dtype.itemsize <= 4
        total = float(values.sum(dtype=np.int64 if is_small else np.float64))
        if np.isnan(total):
            values = values[~np.isnan(values)]
            total = float(values.sum())
        if not values.size:
            return cls(0, 0.0, 0.0, 0.0)
        return cls(values.size, total / values.size, float(values.min()), float(values.max()))

    @classmethod
    def joined(cls, parts: Iterable["SampleSummary"]) -> "SampleSummary":
        """The summary of a whole, from the summaries of its parts."""
        parts = [part for part in parts if part.present]
        present = sum(part.present for part in parts)
        return cls(
            present,
            fsum(part.mean * part.present for part in parts) / max(present, 1),
            min((part.minimum for part in parts), default=0.0),
            max((part.maximum for part in parts), default=0.0),
        )


class Samples(ABC):
    """Evenly spaced samples. NaN stands for a sample that is missing."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, start: int, stop: int) -> Floats:
        """The samples from `start` up to `stop`, as a new array that the caller may change.

        The caller ensures that `0 <= start <= stop <= len(self)`.
        """

    def peek(self, start: int, stop: int) -> NDArray[Any]:
        """The same values as `read`, which the caller must not change. They may be integers.

        Counts then need no copy, and a quarter or a half of the memory.
        """
        return self.read(start, stop)

    def read_all(self) -> Floats:
        """All the samples, as a new array. Use `read` for a long record."""
        return self.read(0, len(self))

    @cached_property
    def summary(self) -> SampleSummary:
        """The count, mean and range of the samples, computed once."""
        return self._summarise()

    def _summarise(self) -> SampleSummary:
        return SampleSummary.joined(
            SampleSummary.of(self.read(*chunk)) for chunk in chunks(len(self))
        )


class ArraySamples(Samples):
    """Samples in memory, kept in the type they came in. Infinities count as missing."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    def read(self, start: int, stop: int) -> Floats:
        """A copy of the samples from `start` up to `stop`, as floats."""
        if self._values.dtype.kind != "f":
            return self._values[start:stop].astype(np.float64)
        with np.errstate(invalid="ignore"):  # Damaged files hold signalling NaNs.
            values = self._values[start:stop].astype(np.float64)
        values[np.isinf(values)] = np.nan
        return values

    def peek(self, start: int, stop: int) -> NDArray[Any]:
        """Integers as they are held."""
        return (
            self._values[start:stop] if self._values.dtype.kind == "i" else self.read(start, stop)
        )

    def _summarise(self) -> SampleSummary:
        return (
            SampleSummary.of(self._values)
            if self._values.dtype.kind == "i"
            else super()._summarise()
        )


class PlacedSamples(Samples):
    """Pieces of a record placed on one time line. It is used to join, pad and trim.

    Samples that no piece covers are missing. Where pieces overlap, the one that starts later is
    used.

    Args:
        pieces: The index of each piece's first sample, and its samples.
        count: The length of the time line. Samples outside `0..count` are cut off.
    """

    def __init__(self, pieces: Sequence[tuple[int, Samples]], count: int) -> None:
        self._pieces = sorted(pieces, key=lambda piece: piece[0])
        self._reach = list(accumulate((first + len(p) for first, p in self._pieces), max))
        self._count = count

    def __len__(self) -> int:
        return self._count

    def read(self, start: int, stop: int) -> Floats:
        """The samples from `start` up to `stop`, with NaN where there is no piece."""
        return self._gathered(start, stop, lambda piece: piece.read)

    def peek(self, start: int, stop: int) -> NDArray[Any]:
        """Integers, if the pieces hold integers and leave no gap."""
        return self._gathered(start, stop, lambda piece: piece.peek)

    def _gathered(
        self, start: int, stop: int, way: Callable[[Samples], Callable[[int, int], NDArray[Any]]]
    ) -> NDArray[Any]:
        parts = []
        for index in range(bisect_right(self._reach, start), len(self._pieces)):
            first, piece = self._pieces[index]
            if first >= stop:
                break
            low, high = max(start, first), min(stop, first + len(piece))
            if low < high:
                parts.append((low - start, way(piece)(low - first, high - first)))
        if len(parts) == 1 and len(parts[0][1]) == stop - start:
            return parts[0][1]
        ends = accumulate(len(part) for _, part in parts)
        if [0, *ends] == [*(offset for offset, _ in parts), stop - start] and parts:
            return np.concatenate([part for _, part in parts])
        values = np.full(stop - start, np.nan)
        for offset, part in parts:
            values[offset : offset + len(part)] = part
        return values

    def _summarise(self) -> SampleSummary:
        """Join the pieces' summaries, unless some pieces overlap or are cut off."""
        starts = [first for first, _ in self._pieces]
        apart = all(a <= b for a, b in zip([0, *self._reach], [*starts, self._count], strict=True))
        return (
            SampleSummary.joined(p.summary for _, p in self._pieces)
            if apart
            else super()._summarise()
        )
