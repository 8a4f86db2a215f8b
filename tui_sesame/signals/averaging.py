"""The mean of many windows' curves, and their spread."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tui_sesame.signals.samples import CHUNK_SAMPLES, Flags, Floats
from tui_sesame.signals.spectra import WindowValues


@dataclass(frozen=True, eq=False)
class MeanCurve:
    mean: Floats
    factor: Floats
    """One standard deviation, as a factor. It is 1 for a single window."""

    @property
    def low(self) -> Floats:
        return self.mean / self.factor

    @property
    def high(self) -> Floats:
        return self.mean * self.factor


def average_windows(
    values: WindowValues,
    average_type: str,
    kept: Flags | None = None,
    divisor: WindowValues | None = None,
) -> MeanCurve:
    """Over the kept rows of `values`, or of `values / divisor`.

    `log` gives the geometric mean and the factor exp(std(ln)); `linear` gives the arithmetic
    mean and the factor 1 + std / mean.
    """
    rows = np.arange(len(values)) if kept is None else np.flatnonzero(kept)
    step = max(CHUNK_SAMPLES // values.shape[1], 1)

    def blocks() -> Iterator[Floats]:
        for first in range(0, len(rows), step):
            block = values[rows[first : first + step]].astype(np.float64)
            if divisor is not None:
                block /= divisor[rows[first : first + step]]
            yield np.log(block) if average_type == "log" else block

    # Sums are taken about the first row, so that a small spread is not lost to rounding.
    origin, total, squares = None, np.zeros(values.shape[1]), np.zeros(values.shape[1])
    for block in blocks():
        origin = block[0].copy() if origin is None else origin
        block -= origin
        total += block.sum(axis=0)
        squares += np.einsum("ij,ij->j", block, block)
    mean = total / len(rows) + (0.0 if origin is None else origin)
    deviation = np.sqrt(np.maximum(squares - total**2 / len(rows), 0) / max(len(rows) - 1, 1))
    if average_type == "log":
        return MeanCurve(np.exp(mean), np.exp(deviation))
    return MeanCurve(mean, 1 + deviation / mean)
