"""Counts in single precision, against the same signal in double precision."""

import numpy as np
import pytest

from tests.oscillators import EVERY_WINDOW, hum, recorded, result_of, site
from tui_sesame.signals.spectra.fourier import fourier_batches

WINDOWS = np.array([[0, 1500], [1500, 3000]])


def precision_of(values, **changes):
    (batch,) = fourier_batches(recorded(values), WINDOWS, 1500, EVERY_WINDOW.changed(changes))
    return batch.spectra.real.dtype


def test_only_small_counts_that_are_detrended_get_single_precision():
    counts = np.rint(100 * site(60))
    for values in (counts, counts.astype(np.int16), counts + 8_000_000):
        assert precision_of(values) == np.float32
    for values in (counts + 0.5, counts * 1000, counts + 2**30):
        assert precision_of(values) == np.float64
    assert precision_of(counts, offset_rem="r_mean:win") == np.float64


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"offset_rem": "detrend", "merge_first": True},
        {"merge_type": "rotd50"},
        {"merge_type": "diffuse-field"},
        {"smooth_scale": "log"},
    ],
    ids=str,
)
@pytest.mark.parametrize(("line_counts", "tolerance"), [(0, 1e-6), (16_000, 1e-3)])
def test_single_precision_gives_the_curve_of_double_precision(changes, line_counts, tolerance):
    """A line that fills the range is rounded to 0.001 counts, and the noise is one count."""
    counts = np.rint(hum(site(600), 0.1, [line_counts] * 3)) + 5_000_000
    assert (precision_of(counts), precision_of(counts + 0.5)) == (np.float32, np.float64)
    settings = EVERY_WINDOW.changed(changes)
    single, double = (result_of(values, settings=settings) for values in (counts, counts + 0.5))
    np.testing.assert_allclose(single.hv, double.hv, rtol=tolerance)


def test_a_window_s_curve_depends_on_neither_the_type_of_its_counts_nor_the_other_windows():
    counts = np.rint(100 * site(600))
    whole = result_of(counts.astype(np.int32)).per_window.hv
    counts[1, 2000] = np.nan
    np.testing.assert_array_equal(result_of(counts).per_window.hv[0], whole[0])
    later = result_of(counts, settings=EVERY_WINDOW.changed({"start_s": 90})).per_window.hv
    np.testing.assert_array_equal(later, whole[3:])
