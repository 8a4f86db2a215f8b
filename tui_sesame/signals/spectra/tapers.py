"""Tapers: weights that bring a window's ends to zero before its FFT.

Without a taper (`boxcar`), strong low frequencies leak into weak high ones. A longer taper leaks
less, but it widens narrow peaks and uses less of the data. In the formulas, d is the distance from
the nearer end as a fraction of the window, from 0 to 0.5. The weights are those of the symmetric
windows of the same names in `scipy.signal.windows`, except for the sine taper. SciPy has no
`welch`, and its `nuttall` is our `blackman-nuttall`.
"""

from functools import lru_cache

import numpy as np

from tui_sesame.signals.samples import Floats
from tui_sesame.signals.syntax import Spec, parse_spec

# The coefficients a of w = a0 - a1 cos(2 pi d) + a2 cos(4 pi d) - ..., from Harris (1978), Proc.
# IEEE 66, 51-83, and Nuttall (1981), IEEE Trans. ASSP 29, 84-91. The flat top is SciPy's.
_COSINE_SUMS = {
    "hamming": (0.54, 0.46),
    "blackman": (0.42, 0.5, 0.08),
    "blackman-harris": (0.35875, 0.48829, 0.14128, 0.01168),
    "blackman-nuttall": (0.3635819, 0.4891775, 0.1365995, 0.0106411),
    "nuttall": (0.355768, 0.487396, 0.144232, 0.012604),
    "flat-top": (0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
}
FORMS = ("cos:P", "boxcar", "hann", "sine", "bartlett", "welch", "parzen", "lanczos", *_COSINE_SUMS)


@lru_cache(maxsize=8)
def parse_taper(text: str) -> Spec:
    """Read a taper such as `cos:5`. Raises ValueError with the broken rule."""
    spec = parse_spec(text, FORMS, {"hanning": "hann", "none": "boxcar"})
    if spec.kind == "cos" and spec.numbers[0] > 50:
        raise ValueError("P is the percentage tapered at each end, 50 at most.")
    return spec


def tukey_taper(from_end: Floats, tapered_fraction: float) -> Floats:
    """The cosine (Tukey) taper `cos:P`: w = sin²(pi d / (2 p)) for d < p, and 1 elsewhere.

    5 % at each end is J-SESAME's default and suits most H/V work. Taper more if the spectrum falls
    steeply, as it does above a strong microseism.

    Args:
        from_end: The distance d.
        tapered_fraction: p = P / 100, the part tapered at each end. Tukey's alpha is 2 p.
    """
    weights: Floats = np.sin(np.pi / 2 * np.minimum(from_end / tapered_fraction, 1)) ** 2
    return weights


def hann_taper(from_end: Floats) -> Floats:
    """The Hann taper, w = sin²(pi d). It has the least distant leakage of these tapers.

    It gives little weight to the ends of a window, so use it with windows that overlap by half.
    """
    return tukey_taper(from_end, 0.5)


def sine_taper(from_end: Floats) -> Floats:
    """The sine taper, w = sin(pi d), which Geopsy 3 calls "Cosine"."""
    return np.sin(np.pi * from_end)


def bartlett_taper(from_end: Floats) -> Floats:
    """The triangular (Bartlett) taper, w = 2 d. It is offered because Geopsy has it."""
    return 2 * from_end


def parzen_taper(from_end: Floats) -> Floats:
    """The Parzen taper, a cubic spline: w = 16 d³ up to d = 1/4, and then 1 - 12 d (1 - 2 d)²."""
    return np.where(from_end < 0.25, 16 * from_end**3, 1 - 12 * from_end * (1 - 2 * from_end) ** 2)


def taper_weights(taper: str, count: int) -> Floats:
    """The weights for a window of `count` samples. `taper` is one of `FORMS`."""
    return weights_at(taper, np.linspace(0, 1, count))


def weights_at(taper: str, position: Floats) -> Floats:
    """The taper's weights at each `position`, which is 0 at the first sample and 1 at the last."""
    spec = parse_taper(taper)
    from_end = np.minimum(position, 1 - position)
    if spec.kind == "boxcar":
        return np.ones(len(position))
    if spec.kind == "bartlett":
        return bartlett_taper(from_end)
    if spec.kind == "sine":
        return sine_taper(from_end)
    if spec.kind == "hann":
        return hann_taper(from_end)
    if spec.kind == "welch":  # A parabola.
        return np.asarray(4 * from_end * (1 - from_end))
    if spec.kind == "parzen":
        return parzen_taper(from_end)
    if spec.kind == "lanczos":  # The main lobe of a sinc function.
        return np.asarray(np.sinc(1 - 2 * from_end))
    if terms := _COSINE_SUMS.get(spec.kind):
        return np.asarray(np.cos(np.pi * np.outer(1 - 2 * from_end, range(len(terms)))) @ terms)
    return tukey_taper(from_end, spec.numbers[0] / 100)
