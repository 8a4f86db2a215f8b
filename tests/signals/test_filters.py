import numpy as np
import pytest

from tui_sesame.errors import SesameError
from tui_sesame.signals.filters import FilteredSamples
from tui_sesame.signals.samples import ArraySamples

RATE_HZ = 50.0
TIME_S = np.arange(10_000) / RATE_HZ


def warped(frequency_hz):
    return np.tan(np.pi * frequency_hz / RATE_HZ)


def from_band(frequency_hz):
    w, low, high = warped(frequency_hz), warped(2), warped(8)
    return (w * w - low * high) / (w * (high - low))


@pytest.mark.parametrize("order", [1, 4])
@pytest.mark.parametrize("frequency_hz", [1.0, 2.0, 5.0, 12.0])
@pytest.mark.parametrize(
    ("band", "normalised"),
    [
        ("low-pass:2", lambda hz: warped(hz) / warped(2)),
        ("high-pass:2", lambda hz: warped(2) / warped(hz)),
        ("band-pass:2:8", from_band),
        ("band-reject:2:8", lambda hz: 1 / from_band(hz)),
    ],
)
def test_a_sine_keeps_its_phase_and_gets_the_squared_butterworth_gain(
    band, normalised, frequency_hz, order
):
    sine = np.sin(2 * np.pi * frequency_hz * TIME_S)
    gain = 1 / (1 + normalised(frequency_hz) ** (2 * order))
    values = FilteredSamples(ArraySamples(sine), RATE_HZ, band, order).read(4000, 6000)
    np.testing.assert_allclose(values, gain * sine[4000:6000], atol=1e-9)


def test_stretches_join_into_the_whole():
    source = ArraySamples(np.random.default_rng(0).normal(size=10_000))
    samples = FilteredSamples(source, RATE_HZ, "band-pass:0.5:10")
    pieces = [samples.read(start, start + 2500) for start in range(0, 10_000, 2500)]
    np.testing.assert_allclose(np.concatenate(pieces), samples.read_all(), atol=1e-10)


def test_a_gap_neither_spreads_nor_rings():
    values = np.r_[np.full(500, 1000.0), np.full(20, np.nan), np.full(500, -70.0)]
    result = FilteredSamples(ArraySamples(values), RATE_HZ, "high-pass:1").read_all()
    np.testing.assert_allclose(result, 0 * values, atol=1e-8)


def test_a_corner_at_nyquist_is_refused():
    with pytest.raises(SesameError, match="Nyquist frequency, 25 Hz"):
        FilteredSamples(ArraySamples(TIME_S), RATE_HZ, "low-pass:25")
