"""Smoothing of many spectra at once, as a banded matrix built once per grid.

The smooth value at a centre frequency fc is a weighted mean of the FFT bins in a band around it:

    konno-ohmachi:B   from fc / 10^(pi / B) to fc * 10^(pi / B)
    log:P             from fc / (1 + P / 100) to fc * (1 + P / 100)
    linear:BW         from fc - BW / 2 to fc + BW / 2
    proportional:W    from fc * (1 - W) to fc * (1 + W)

Each window function takes the distance u from fc, which is 0 at the centre and 1 at the edges of
the band. It is measured in log f for the first two bands, and in f for the others.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from tui_sesame.signals.samples import Flags, Floats, Integers
from tui_sesame.signals.spectra.products import rows_times
from tui_sesame.signals.syntax import Spec, parse_spec

FORMS = (
    "konno-ohmachi:B",
    "linear:BW:box|tri",
    "log:P:box|tri",
    "proportional:W:tri|cos",
    "none",
)
_CENTRES_PER_BLOCK = 16
# Beyond this (40 MB) the matrix is built anew for each batch rather than kept.
_MOST_KEPT_WEIGHTS = 5_000_000
# A matrix beyond that size is thinned to this many centres across a band. With the Konno-Ohmachi
# window, interpolated values are within 1e-5 of the exact ones; with the others, 0.5 %.
_NODES_PER_BAND = 100
_CUBIC_POINTS = 4

_Block = tuple[slice, slice, Floats]


@lru_cache(maxsize=8)
def parse_smoothing(text: str) -> Spec:
    """Read a smoothing such as `konno-ohmachi:40`. Raises ValueError with the broken rule."""
    if text.strip().replace(".", "", 1).isdecimal():  # The usual kind, with this width.
        text = f"konno-ohmachi:{text}"
    spec = parse_spec(text, FORMS, {"konno-omachi": "konno-ohmachi", "no": "none"})
    if spec.kind == "proportional" and spec.numbers[0] >= 1:
        raise ValueError("W is the half-width as a fraction of the frequency, below 1.")
    if spec.kind == "konno-ohmachi" and spec.numbers[0] < 1:
        raise ValueError("B must be at least 1; 40 is usual, and less smooths more.")
    return spec


def konno_ohmachi_window(distance: Floats) -> Floats:
    """The window of Konno and Ohmachi: w = (sin x / x)^4, with x = b log10(f / fc).

    Its width is constant on a logarithmic axis, so it smooths a peak by the same amount at every
    frequency. We cut it at its first zero, |x| = pi. The side lobes beyond that are below 0.3 % of
    the centre.

    A smaller b smooths more. The usual value is 40, for which the band ends at 1.2 fc. Use 20 for a
    short or noisy record; it also lowers a sharp peak and can merge two close ones. Use more than
    40 to tell a machine's narrow line from a resonance.

    Source: Konno and Ohmachi (1998), Bull. Seismol. Soc. Am. 88, 228-241.

    Args:
        distance: |x| / pi, from 0 at the centre to 1 at the first zero.

    >>> konno_ohmachi_window(np.array([0, 0.5, 1])).round(4).tolist()
    [1.0, 0.1643, 0.0]
    """
    return np.square(np.square(np.sinc(distance)))


def triangular_window(distance: Floats) -> Floats:
    """The triangular window, w = 1 - u, as in HVPROC (SESAME 2003) and Geopsy.

    It gives a smoother curve than a box, because bins enter the band gradually.
    """
    return 1 - distance


def cosine_window(distance: Floats) -> Floats:
    """Geopsy's cosine window, w = cos(pi u / 2). Use it to repeat a Geopsy run that did."""
    return np.cos(np.pi / 2 * distance)


def box_window(distance: Floats) -> Floats:
    """The plain mean over the band, w = 1, as in HVPROC (SESAME 2003).

    It turns a narrow line into a flat step as wide as the band, so prefer another window for H/V.
    """
    return np.ones_like(distance)


class _WindowShape(NamedTuple):
    weights: Callable[[Floats], Floats]
    equivalent_width: float
    """(integral of w)² / integral of w², as a fraction of the band's full width."""


_WINDOW_SHAPES = {
    "konno-ohmachi": _WindowShape(konno_ohmachi_window, 0.46),
    "tri": _WindowShape(triangular_window, 0.75),
    "cos": _WindowShape(cosine_window, 0.81),
    "box": _WindowShape(box_window, 1.0),
}


def _band_hz(spec: Spec, centres_hz: Floats) -> tuple[Floats, Floats]:
    """The lower and upper edge of the band around each centre."""
    if spec.kind == "none":
        return centres_hz, centres_hz
    (size,) = spec.numbers
    if spec.kind == "linear":
        return centres_hz - size / 2, centres_hz + size / 2
    if spec.kind == "proportional":
        return centres_hz * (1 - size), centres_hz * (1 + size)
    ratio = 1 + size / 100 if spec.kind == "log" else 10 ** (np.pi / size)
    return centres_hz / ratio, centres_hz * ratio


def _kernel(spec: Spec, bins_hz: Floats, centres_hz: Floats) -> Floats:
    """Weights before normalising, a row per bin and a column per centre."""
    if spec.kind == "none":
        return np.zeros((len(bins_hz), len(centres_hz)))
    top_hz = _band_hz(spec, centres_hz)[1]
    if spec.kind in ("log", "konno-ohmachi"):
        offset = (np.log(bins_hz)[:, None] - np.log(centres_hz)) / np.log(top_hz / centres_hz)
    else:
        offset = (bins_hz[:, None] - centres_hz) / (top_hz - centres_hz)
    distance = np.abs(offset)
    # A bin on the edge of a box belongs to it, whatever the rounding. The other shapes are 0 there.
    inside = distance <= 1 + 1e-9 if spec.word == "box" else distance < 1
    return np.where(inside, _WINDOW_SHAPES[spec.word or spec.kind].weights(distance), 0.0)


def bins_averaged(smoothing: str, centres_hz: Floats, bin_hz: float) -> Floats:
    """The effective number of FFT bins in each smooth value: (sum of w)² / sum of w².

    A plain mean of that many independent bins would have the same variance. It is at least 1.

    Args:
        smoothing: One of `FORMS`.
        centres_hz: The frequencies of the smooth values.
        bin_hz: The spacing of the FFT bins.
    """
    spec = parse_smoothing(smoothing)
    if spec.kind == "none":
        return np.ones_like(centres_hz)
    low_hz, high_hz = _band_hz(spec, centres_hz)
    equivalent_width = _WINDOW_SHAPES[spec.word or spec.kind].equivalent_width
    return np.maximum(equivalent_width * (high_hz - low_hz) / bin_hz, 1)


def _nodes_hz(spec: Spec, centres_hz: Floats) -> Floats:
    """Those of the rising centres that are needed for `_NODES_PER_BAND` across each band."""
    low_hz, high_hz = _band_hz(spec, centres_hz)
    # The lower half of a band can be much the narrower, and is then what limits the step.
    step_hz = 2 * np.minimum(centres_hz - low_hz, high_hz - centres_hz) / _NODES_PER_BAND
    following = np.searchsorted(centres_hz, centres_hz + step_hz, side="right") - 1
    chosen = [0]
    while chosen[-1] < len(centres_hz) - 1:
        chosen.append(max(int(following[chosen[-1]]), chosen[-1] + 1))
    return centres_hz[chosen]


def _cubic_weights(nodes_hz: Floats, centres_hz: Floats) -> tuple[Integers, Floats]:
    """The four nodes around each centre, and their weights by Lagrange's formula. A column each."""
    first = np.clip(np.searchsorted(nodes_hz, centres_hz) - 2, 0, len(nodes_hz) - _CUBIC_POINTS)
    nodes = first + np.arange(_CUBIC_POINTS)[:, None]
    at_hz, weights = nodes_hz[nodes], np.ones(nodes.shape)
    for own, other in permutations(range(_CUBIC_POINTS), 2):
        weights[own] *= (centres_hz - at_hz[other]) / (at_hz[own] - at_hz[other])
    return nodes, weights


class Smoother:
    """Smooths spectra at the FFT bins `0, bin_hz, 2 bin_hz ...` to values at `centres_hz`.

    Where a band is narrower than one bin, the spectrum is interpolated linearly instead.

    The exact matrix grows with the square of the window length if there is a centre at every bin.
    A smooth curve changes little between such centres. So a very large matrix is computed at
    fewer centres, the nodes, and a cubic through the four nearest nodes gives the others. A box has
    sharp edges, which a cubic cannot follow, so its means come exactly from a running sum.

    Args:
        smoothing: One of `FORMS`.
        bin_hz: The spacing of the FFT bins.
        bin_count: The number of bins, including the one at 0 Hz.
        centres_hz: The output frequencies.
    """

    def __init__(self, smoothing: str, bin_hz: float, bin_count: int, centres_hz: Floats) -> None:
        self._spec = parse_smoothing(smoothing)
        self._bin_hz, self._bin_count = bin_hz, bin_count
        self._interpolation: tuple[Integers, Floats] | None = None
        self._boxes: tuple[Flags, Integers, Integers] | None = None
        large = self._place_bands(centres_hz) > _MOST_KEPT_WEIGHTS
        if large and self._spec.word == "box":
            self._boxes = self._wide_boxes()
            centres_hz = centres_hz[~self._boxes[0]]
        elif large:
            nodes_hz = _nodes_hz(self._spec, centres_hz)
            if _CUBIC_POINTS <= len(nodes_hz) < len(centres_hz):
                self._interpolation = _cubic_weights(nodes_hz, centres_hz)
                centres_hz = nodes_hz
        self._keeps_blocks = self._place_bands(centres_hz) <= _MOST_KEPT_WEIGHTS
        self._kept_blocks: dict[np.dtype[Any], list[_Block]] = {}

    def __call__(self, spectra: Floats) -> Floats:
        """The smooth spectra. Frequency runs along the last axis of both."""
        return self._of_rows(spectra.reshape(-1, self._bin_count)).reshape(*spectra.shape[:-1], -1)

    def _of_rows(self, spectra: Floats) -> Floats:
        smooth = np.empty((len(spectra), len(self._centres_hz)))
        for bins, centres, weights in self._blocks_for(np.result_type(spectra, np.float32)):
            smooth[:, centres] = rows_times(spectra[:, bins], weights)
        if self._boxes is not None:
            wide, first, last = self._boxes
            sums = np.cumsum(spectra, axis=1, dtype=np.float64)
            whole = np.empty((len(spectra), len(wide)))
            whole[:, wide] = (sums[:, last] - sums[:, first - 1]) / (last - first + 1)
            whole[:, ~wide] = smooth
            return whole
        if self._interpolation is None:
            return smooth
        nodes, weights = self._interpolation
        around = smooth[:, nodes]
        # Beside a very strong line a cubic could swing below zero.
        cubic: Floats = np.maximum((around * weights).sum(axis=1), around.min(axis=1) / 2)
        return cubic

    def _blocks_for(self, precision: np.dtype[Any]) -> Iterable[_Block]:
        """The matrix in the precision of the spectra."""
        blocks = (
            (bins, at, weights.astype(precision, "F")) for bins, at, weights in self._blocks()
        )
        if self._keeps_blocks and precision not in self._kept_blocks:
            self._kept_blocks[precision] = list(blocks)
        return self._kept_blocks.get(precision, blocks)

    def _wide_boxes(self) -> tuple[Flags, Integers, Integers]:
        """Which boxes hold several bins, and the first and last bin in each of those."""
        low_hz, high_hz = _band_hz(self._spec, self._centres_hz)
        first = np.maximum(np.ceil(low_hz / self._bin_hz - 1e-9), 1).astype(int)
        last = np.minimum(np.floor(high_hz / self._bin_hz + 1e-9), self._bin_count - 1).astype(int)
        wide = last > first
        return wide, first[wide], last[wide]

    def _place_bands(self, centres_hz: Floats) -> int:
        """Find the bins in the band of each centre. Returns the number of weights."""
        low_hz, high_hz = _band_hz(self._spec, centres_hz)
        self._centres_hz, self._narrow = centres_hz, high_hz - low_hz < self._bin_hz
        # Bin 0 is the offset, never part of a band.
        top = self._bin_count - 1
        self._first_bins = np.clip(np.floor(low_hz / self._bin_hz), 1, top).astype(int)
        self._last_bins = np.clip(np.ceil(high_hz / self._bin_hz), 1, top).astype(int)
        return int((self._last_bins - self._first_bins).sum())

    def _blocks(self) -> Iterator[_Block]:
        for first in range(0, len(self._centres_hz), _CENTRES_PER_BLOCK):
            centres = slice(first, first + _CENTRES_PER_BLOCK)
            bins = slice(self._first_bins[centres].min(), self._last_bins[centres].max() + 1)
            bins_hz = np.arange(bins.start, bins.stop) * self._bin_hz
            centres_hz = self._centres_hz[centres]
            weights = _kernel(self._spec, bins_hz, centres_hz)
            empty = self._narrow[centres] | (weights.sum(axis=0) <= 0)
            if empty.any():  # Interpolate linearly between the two nearest bins.
                inside_hz = np.clip(centres_hz[empty], bins_hz[0], bins_hz[-1])
                nearness = 1 - np.abs(bins_hz[:, None] - inside_hz) / self._bin_hz
                weights[:, empty] = np.maximum(nearness, 0)
            yield bins, centres, weights / weights.sum(axis=0)


def smoother(smoothing: str, bin_hz: float, bin_count: int, centres_hz: Floats) -> Smoother:
    """A `Smoother`, shared with the last few calls that had the same grid."""
    return _shared_smoother(smoothing, bin_hz, bin_count, centres_hz.tobytes())


@lru_cache(maxsize=4)
def _shared_smoother(smoothing: str, bin_hz: float, bin_count: int, centres: bytes) -> Smoother:
    return Smoother(smoothing, bin_hz, bin_count, np.frombuffer(centres))
