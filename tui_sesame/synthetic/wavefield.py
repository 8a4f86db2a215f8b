"""Seeded plane waves of a known dispersion, as the vertical sensors of an array record them."""

from collections.abc import Callable

import numpy as np

from tui_sesame.signals.samples import Floats

_WAVES_PER_FREQUENCY = 8


def wavefield(
    positions_m: Floats,
    velocity_m_s: Callable[[Floats], Floats],
    *,
    duration_s: float,
    sampling_rate_hz: float,
    azimuth_deg: float = 0.0,
    spread_deg: float = 360.0,
    noise_ratio: float = 0.0,
    seed: int = 0,
) -> Floats:
    """A row of samples per sensor, with a white spectrum and an RMS near 1.

    Each frequency of the record holds several waves of Gaussian amplitude, from directions drawn
    within `spread_deg` around `azimuth_deg`. Each sensor adds noise of its own, with
    `noise_ratio` times the waves' power.
    """
    # NumPy promises the same numbers for ever from this generator only.
    random = np.random.RandomState(seed)
    count = round(duration_s * sampling_rate_hz)
    frequency_hz: Floats = np.arange(1.0, count // 2 + 1) * sampling_rate_hz / count
    wavenumber = 2 * np.pi * frequency_hz / velocity_m_s(frequency_hz)
    spectra = np.zeros((len(positions_m), len(frequency_hz) + 1), complex)
    for _ in range(_WAVES_PER_FREQUENCY):
        azimuths = np.radians(azimuth_deg + spread_deg * random.uniform(-0.5, 0.5, len(wavenumber)))
        ahead = positions_m @ (wavenumber * np.stack([np.sin(azimuths), np.cos(azimuths)]))
        real, imaginary = random.standard_normal((2, len(wavenumber)))
        ahead = ahead.astype(np.float32)  # Its sine is ten times as quick, and fine enough.
        spectra[:, 1:] += (real + 1j * imaginary) * (np.cos(ahead) + 1j * np.sin(ahead))
    waves = np.fft.irfft(spectra, count) * np.sqrt(count / (2 * _WAVES_PER_FREQUENCY))
    samples: Floats = waves + np.sqrt(noise_ratio) * random.standard_normal(waves.shape)
    return samples


def ring_positions_m(radius_m: float, azimuths_deg: list[float]) -> Floats:
    """East and north of the centre, a row per azimuth."""
    azimuths = np.radians(azimuths_deg)
    positions: Floats = radius_m * np.stack([np.sin(azimuths), np.cos(azimuths)], axis=1)
    return positions
