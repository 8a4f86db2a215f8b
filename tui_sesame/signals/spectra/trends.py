"""The trend of a window, as a polynomial.

A taper does not bring a drift smoothly enough to zero, so a drift leaks to all frequencies. There
it can be far stronger than the ground's motion. A settling sensor drifts along a curve, so a
straight line is not enough to remove it.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.products import rows_times
from tui_sesame.signals.spectra.tapers import taper_weights


def remove_polynomial(values: Floats, degree: int, taper: str = "boxcar") -> None:
    """Subtract from each row its least-squares fit by the taper times a polynomial, in place.

    The result is x - Q Qᵀ x, where the columns of Q are orthonormal and span those curves.

    Args:
        values: A row per window, already multiplied by the taper.
        degree: 0 removes the mean, 1 a straight line, and so on.
        taper: The taper that the rows have.

    >>> rows = np.arange(20.0)[None] ** 2
    >>> remove_polynomial(rows, 2)
    >>> bool(np.abs(rows).max() < 1e-9)
    True
    """
    basis = _orthonormal_basis(values.shape[1], degree, taper, values.dtype)
    values -= rows_times(rows_times(values, basis.T), basis)


def polynomial_energy(values: Floats, degree: int) -> Floats:
    """For each row, the sum of squares that `remove_polynomial` would take away."""
    basis = _orthonormal_basis(values.shape[1], degree, "boxcar", values.dtype)
    energy: Floats = np.square(values @ basis.T).sum(axis=1)
    return energy


@lru_cache(maxsize=8)
def _orthonormal_basis(count: int, degree: int, taper: str, precision: np.dtype[Any]) -> Floats:
    """A row for each degree from 0, by the method of Gram and Schmidt."""
    position, values = np.linspace(-1, 1, count), taper_weights(taper, count)
    # A very short window must keep some of its signal.
    basis = np.empty((min(degree, count // 4) + 1, count))
    for row in range(len(basis)):
        values = values - basis[:row] @ values @ basis[:row]
        basis[row] = values / np.sqrt(values @ values)
        values = position * basis[row]
    return basis.astype(precision)
