"""The frequencies at which results are given."""

from functools import lru_cache

import numpy as np

from tui_sesame.errors import SesameError
from tui_sesame.findings import Remedy
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.syntax import Spec, parse_spec

FORMS = ("log:F1:F2:N", "linear:F1:F2:N", "fft", "fft_red:F1:F2")
_MOST_FREQUENCIES = 100_000
_geomspace = lru_cache(maxsize=8)(np.geomspace)


@lru_cache(maxsize=8)
def parse_spacing(text: str) -> Spec:
    """Read a spacing such as `log:0.2:40:512`. Raises ValueError with the broken rule."""
    spec = parse_spec(text, FORMS)
    if spec.kind in ("log", "linear"):
        count = spec.numbers[2]
        if not count.is_integer() or not 2 <= count <= _MOST_FREQUENCIES:
            raise ValueError(f"N must be a whole number from 2 to {_MOST_FREQUENCIES}.")
    return spec


def log_spaced(first: float, last: float, count: int) -> Floats:
    """`numpy.geomspace`, whose checks are slow, kept for the next site of a batch."""
    return _geomspace(first, last, count).copy()


def output_frequencies_hz(spacing: str, bin_hz: float, nyquist_hz: float) -> Floats:
    """The frequencies that `spacing` asks for, with its ends limited to what the windows resolve.

    Args:
        spacing: One of `FORMS`.
        bin_hz: The spacing of the FFT bins, which is also the lowest usable frequency.
        nyquist_hz: Half the sampling rate, which is the highest.

    >>> output_frequencies_hz("log:1:100:3", 0.1, 25).round(6).tolist()
    [1.0, 5.0, 25.0]
    """
    spec = parse_spacing(spacing)
    asked_low, asked_high = spec.numbers[:2] or (bin_hz, nyquist_hz)
    low, high = max(asked_low, bin_hz), min(asked_high, nyquist_hz)
    first_bin, last_bin = np.ceil(low / bin_hz - 1e-9), np.floor(high / bin_hz + 1e-9)
    if low >= high or (spec.kind.startswith("fft") and first_bin >= last_bin):
        raise SesameError(
            f"the windows hold {bin_hz:.4g} to {nyquist_hz:.4g} Hz, which leaves nothing of "
            f"{spec}.",
            Remedy("Change $freq_spacing or $window_length_s."),
        )
    if spec.kind == "log":
        return log_spaced(low, high, int(spec.numbers[2]))
    if spec.kind == "linear":
        return np.linspace(low, high, int(spec.numbers[2]))
    bins: Floats = np.arange(first_bin, last_bin + 1)
    return bins * bin_hz
