"""The phase velocity of any Rayleigh or Love mode of a layered model."""

import numpy as np
from numpy.typing import ArrayLike

from tui_sesame.earth.dispersion_curve import WAVES, Wave
from tui_sesame.earth.model import LayeredModel
from tui_sesame.errors import SesameError
from tui_sesame.signals.samples import Floats

_AT_CUT_OFF = 1 - 1e-9
"""A root this near the half-space's Vs cannot be told from it."""


def mode_velocity(
    model: LayeredModel, frequency_hz: ArrayLike, wave: Wave = "rayleigh", mode: ArrayLike = 0
) -> Floats:
    """The phase velocity of a mode in m/s. It is NaN where the layers do not trap that mode.

    That is so below a higher mode's cut-off frequency, and wherever the wave would be faster than
    the half-space's Vs. At each frequency the modes are numbered from the slowest, backward ones
    included (see `mode_count`). No value depends on the other frequencies.

    Args:
        model: The ground.
        frequency_hz: Above zero, in any order.
        wave: `rayleigh` or `love`.
        mode: 0 is the fundamental and 1 the first higher mode. One number, or one per frequency.
    """
    velocity_m_s = continued_velocity(model, frequency_hz, wave, mode)
    return np.where(velocity_m_s < _AT_CUT_OFF * model.vs_m_s[-1], velocity_m_s, np.nan)


def continued_velocity(
    model: LayeredModel, frequency_hz: ArrayLike, wave: Wave = "rayleigh", mode: ArrayLike = 0
) -> Floats:
    """As `mode_velocity`, but finite everywhere, so that a misfit can always be computed.

    A mode that is not trapped gets the half-space's Vs, which is its velocity at the cut-off. The
    fundamental Rayleigh mode is followed above that velocity, approximately.
    """
    frequency = np.array(frequency_hz, dtype=float, ndmin=1)
    if not np.all(np.isfinite(frequency) & (frequency > 0)):
        raise SesameError("A dispersion curve has only frequencies above 0 Hz. Leave out the rest.")
    if wave not in WAVES:
        raise SesameError(f"The wave must be rayleigh or love, not {wave!r}.")
    modes = np.asarray(mode)
    if modes.shape not in ((), frequency.shape) or np.any((modes < 0) | (modes != np.round(modes))):
        raise SesameError("A mode is a whole number from 0. Give one, or one for each frequency.")
    guess_m_s = np.full(frequency.shape, model.vs_m_s.min())
    return _solved(model.rows, frequency, wave, modes, guess_m_s, scan=True)


def velocity_near(
    layers: Floats, frequency_hz: Floats, wave: Wave, mode: ArrayLike, guess_m_s: Floats
) -> Floats:
    """As `continued_velocity`, for a search: nothing is checked, and it starts from a guess.

    Args:
        layers: The rows thickness, Vp, Vs and density.
        frequency_hz: Above zero.
        wave: `rayleigh` or `love`.
        mode: One number, or one per frequency.
        guess_m_s: One per frequency. A good one, such as a similar model's curve, gives the result
            faster. It changes the result only at a frequency with a backward Rayleigh mode, where
            a forward root near the guess is taken.
    """
    return _solved(layers, frequency_hz, wave, mode, guess_m_s, scan=False)


def _solved(
    layers: Floats, frequency_hz: Floats, wave: Wave, mode: ArrayLike, guess_m_s: Floats, scan: bool
) -> Floats:
    from tui_sesame.earth.mode_count import solve_modes

    velocity_m_s, modes = guess_m_s.copy(), np.full(len(frequency_hz), mode, dtype=np.int64)
    solve_modes(layers, 2 * np.pi * frequency_hz, wave == "love", modes, velocity_m_s, scan)
    return velocity_m_s
