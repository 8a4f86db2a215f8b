"""Merging the two horizontal spectra, N and E, into one.

    geometric     sqrt(N E)
    arithmetic    (N + E) / 2
    quadratic     sqrt((N² + E²) / 2)
    total         sqrt(N² + E²), which is sqrt(2) times the quadratic mean
    maximum       the greater of N and E

Where N and E are equal, all but `total` agree. The geometric mean is our default.
Geopsy uses the quadratic mean, which is never below the other two means.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.fourier import FourierBatch
from tui_sesame.signals.spectra.per_window import Smooth

AMPLITUDE_MERGES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "geometric": lambda north, east: np.sqrt(north * east),
    "arithmetic": lambda north, east: (north + east) / 2,
    "quadratic": lambda north, east: np.sqrt((north * north + east * east) / 2),
    "total": lambda north, east: np.sqrt(north * north + east * east),
    "maximum": np.maximum,
}
DIFFUSE_FIELD = "diffuse-field"
FORMS = (*AMPLITUDE_MERGES, "rotd50", "complex", DIFFUSE_FIELD, "azimuth:DEGREES", "none")
# The same as hvsrpy takes, so that results can be compared.
_ROTD_AZIMUTHS_DEG = np.arange(0.0, 180, 5)


class Merge(NamedTuple):
    """How the horizontals of a curve were merged: its `merge_type` and `merge_first`."""

    kind: str
    first: bool = False


def canonical_merge(text: str) -> str:
    """The standard spelling of a merge. Raises ValueError with the rule that was broken."""
    kind, _, argument = (part.strip() for part in text.lower().partition(":"))
    if kind == "azimuth":
        try:
            degrees = float(argument)
        except ValueError:
            degrees = math.nan
        if not abs(degrees) <= 360:
            raise ValueError("Write it as azimuth:DEGREES, clockwise from north, 360 at most.")
        return f"azimuth:{degrees:.12g}"
    if kind not in FORMS or argument:
        raise ValueError(f"Give one of {', '.join(FORMS)}.")
    return kind


def merge_with_phase(merge_type: str, batch: FourierBatch) -> Floats:
    """The merges that need the complex spectra, and so always come before smoothing.

    `complex` is (|N + i E| + |N - i E|) / 2, which does not depend on how the sensor was turned.
    `azimuth:a` is |N cos a + E sin a|.
    """
    if merge_type == "complex":  # The spectrum of n + i e at +f and at -f.
        _, north, east = batch.spectra
        both: Floats = np.abs(north + 1j * east) + np.abs(north - 1j * east)
        return both / 2
    return np.abs(batch.along(float(merge_type.partition(":")[2])))


def smoothed_along(azimuths_deg: Floats, batch: FourierBatch, smooth: Smooth) -> list[Floats]:
    """The smoothed amplitude S|N cos a + E sin a| for each azimuth a, clockwise from north.

    Its square is a sum of three real spectra, so one FFT serves every azimuth.
    """
    north, east = batch.spectra[1:].astype(np.complex128, copy=False)
    terms = np.array([np.abs(north) ** 2, np.abs(east) ** 2, 2 * (north * east.conj()).real])
    # Across a perfectly polarised wave, rounding would otherwise take the sum below zero.
    terms[:2] *= 1 + 1e-14
    curves = []
    for angle in np.radians(azimuths_deg):
        cosine, sine = np.cos(angle), np.sin(angle)
        power = np.tensordot([cosine * cosine, sine * sine, cosine * sine], terms, axes=1)
        curves.append(smooth(np.sqrt(power, out=power)))
    return curves


def rotd50(batch: FourierBatch, smooth: Smooth) -> Floats:
    """The median over all azimuths of the smoothed horizontal amplitude.

    It hardly depends on how the sensor was turned. Before smoothing, that median is the quadratic
    mean of N and E. The name is from Boore (2010), Bull. Seism. Soc. Am. 100, 1830-1835.
    """
    median: Floats = np.median(smoothed_along(_ROTD_AZIMUTHS_DEG, batch, smooth), axis=0)
    return median


def diffuse_field_terms(batch: FourierBatch, smooth: Smooth) -> tuple[Floats, Floats]:
    """Each window's weight w = S(Z²) / P, and its ratio r = sqrt(S(N² + E²) / S(Z²)).

    S is the smoothing and P the window's total power, over all frequencies and components. The
    mean sqrt(sum w r² / sum w) is then sqrt((<N²> + <E²>) / <Z²>), in which a loud window counts
    no more than a quiet one.

    Source: Sánchez-Sesma and others (2011), Geophys. J. Int. 186, 221-225.
    """
    vertical, north, east = np.abs(batch.spectra) ** 2
    horizontal = north + east
    total = (vertical + horizontal)[:, 1:].sum(axis=1, keepdims=True)
    weight = smooth(vertical / total)
    return weight, np.sqrt(smooth(horizontal / total) / weight)
