"""Find any Rayleigh or Love mode by its number, however close two modes lie.

A search that steps along the period equation misses two roots that lie within one step, and no
step is fine enough for every model. The dynamic stiffness matrix of the layers (Kausel and Roesset
1981, BSSA 71) has no such gap: it has one negative eigenvalue for each mode that is slower than the
trial velocity (Wittrick and Williams 1971). The signs of its pivots give that count.

Strictly, a backward mode, whose group velocity is negative, takes one from the count. Rayleigh
waves have such modes in narrow bands of frequency, where soft soil lies on rock or under a stiff
crust. The count then reaches one value at several velocities, and only a scan finds the slowest.

Lengths are in units of 1 / wavenumber. A symmetric 2 x 2 matrix is (xx, xz, zz). `layers` has the
rows thickness, Vp, Vs and density. Importing this module imports numba, which is slow.
"""

import math

import numpy as np
from numpy.typing import NDArray

from tui_sesame.earth.compiled import compiler
from tui_sesame.signals.samples import Floats

Matrix = tuple[float, float, float]

_FIRST_STEP, _LAST_STEP = 2e-3, 1e3
_ROOT_TOLERANCE = 1e-10
_BURIED_TOLERANCE = 1e-4
"""The coarsest tolerance for a mode that hardly moves the surface, which is found by bisection."""
_MOST_ATTEMPTS = 100
_LEAKY_STEP = 1.002
_SCAN_STEP = 1.01
"""A backward root and its forward partner are closer than this only just where they appear."""
# A slice held at both faces first resonates at a vertical phase of pi. Thinner ones hide no mode.
_THICKEST_SLICE_RAD = 3.0

_compile = compiler()


@_compile
def _tanh_ratio(decay_squared: float, length: float) -> float:
    """tanh(decay * length) / decay, which is real for travelling waves too."""
    decay = math.sqrt(abs(decay_squared))
    if decay == 0:
        return length
    return (math.tanh(decay * length) if decay_squared > 0 else math.tan(decay * length)) / decay


@_compile
def _slice_stiffness(
    thickness: float, p_ratio: float, s_ratio: float, rigidity: float
) -> tuple[Matrix, Matrix]:
    """Of one face against itself, and against the other. The ratios are (c / V) squared."""
    p, s = _tanh_ratio(1 - p_ratio, thickness / 2), _tanh_ratio(1 - s_ratio, thickness / 2)
    # The slice stretches (symmetric motion) and bends (antisymmetric motion) independently.
    stretch = 0.5 * rigidity * s_ratio / (s - (1 - p_ratio) * p)
    bend = 0.5 * rigidity * s_ratio / (p - (1 - s_ratio) * s)
    stretch_xx, bend_zz = stretch * (1 - p_ratio) * p * s, bend * (1 - s_ratio) * p * s
    return (
        (stretch_xx + bend, stretch * s + bend * p - 2 * rigidity, stretch + bend_zz),
        (stretch_xx - bend, stretch * s - bend * p, stretch - bend_zz),
    )


@_compile
def _stack(own: Matrix, across: Matrix, below: Matrix) -> tuple[Matrix, int]:
    """The stiffness at the top of a slice that rests on `below`, and the negative pivots."""
    xx, xz, zz = own[0] + below[0], own[1] - below[1], own[2] + below[2]
    determinant = xx * zz - xz * xz
    negative = 1 if not determinant > 0 else 0 if xx > 0 else 2
    a, b, c = across
    return (
        own[0] - (zz * a * a - 2 * xz * a * b + xx * b * b) / determinant,
        own[1] - (zz * a * b - xz * (a * c + b * b) + xx * b * c) / determinant,
        own[2] - (zz * b * b - 2 * xz * b * c + xx * c * c) / determinant,
    ), negative


@_compile
def _slice_count(thickness: float, s_ratio: float) -> int:
    return 1 + int(thickness * math.sqrt(max(s_ratio - 1, 0.0)) / _THICKEST_SLICE_RAD)


@_compile
def surface_stiffness(
    layers: Floats, omega: float, velocity: float, most_buried: int
) -> tuple[Matrix, int]:
    """The P-SV stiffness at the surface, and the count of slower modes with the surface held still.

    The layers' matrices are condensed from the half-space upwards.

    Args:
        layers: The rows thickness, Vp, Vs and density.
        omega: The angular frequency, in rad/s.
        velocity: The trial phase velocity.
        most_buried: The work stops once the count is above this. The matrix is then meaningless.
    """
    p_ratio, s_ratio = (velocity / layers[1, -1]) ** 2, (velocity / layers[2, -1]) ** 2
    p_decay, s_decay = math.sqrt(abs(1 - p_ratio)), math.sqrt(abs(1 - s_ratio))
    rigidity = layers[3, -1] * layers[2, -1] ** 2
    scale = rigidity * s_ratio / (1 - p_decay * s_decay)
    stiffness, buried = (scale * p_decay, scale - 2 * rigidity, scale * s_decay), 0
    for layer in range(layers.shape[1] - 2, -1, -1):
        thickness = layers[0, layer] * omega / velocity
        p_ratio, s_ratio = (velocity / layers[1, layer]) ** 2, (velocity / layers[2, layer]) ** 2
        slices = _slice_count(thickness, s_ratio)
        rigidity = layers[3, layer] * layers[2, layer] ** 2
        own, across = _slice_stiffness(thickness / slices, p_ratio, s_ratio, rigidity)
        for _ in range(slices):
            stiffness, negative = _stack(own, across, stiffness)
            buried += negative
            if buried > most_buried:
                return stiffness, buried
    return stiffness, buried


@_compile
def _love_stiffness(
    layers: Floats, omega: float, velocity: float, most_buried: int
) -> tuple[float, int]:
    """As `surface_stiffness`, for SH motion, whose stiffness is one number."""
    decay = math.sqrt(abs(1 - (velocity / layers[2, -1]) ** 2))
    stiffness, buried = layers[3, -1] * layers[2, -1] ** 2 * decay, 0
    for layer in range(layers.shape[1] - 2, -1, -1):
        thickness = layers[0, layer] * omega / velocity
        s_ratio = (velocity / layers[2, layer]) ** 2
        slices = _slice_count(thickness, s_ratio)
        rigidity = layers[3, layer] * layers[2, layer] ** 2
        half = _tanh_ratio(1 - s_ratio, thickness / slices / 2)
        together, opposed = rigidity * (1 - s_ratio) * half, rigidity / half
        own = 0.5 * (together + opposed)
        for _ in range(slices):
            pivot = own + stiffness
            stiffness = (together * opposed + own * stiffness) / pivot
            buried += 0 if pivot > 0 else 1
            if buried > most_buried:
                return stiffness, buried
    return stiffness, buried


@_compile
def _margin(layers: Floats, omega: float, love: bool, mode: int, velocity: float) -> float:
    """Positive below the mode's velocity and negative above it.

    Near the root it is the eigenvalue of the surface's stiffness that vanishes there. Further away
    the count alone gives the sign, and it is infinite.
    """
    if love:
        least, buried = _love_stiffness(layers, omega, velocity, mode)
        greatest = math.inf
    else:
        (xx, xz, zz), buried = surface_stiffness(layers, omega, velocity, mode)
        radius = math.sqrt(0.25 * (xx - zz) ** 2 + xz * xz)
        least, greatest = 0.5 * (xx + zz) - radius, 0.5 * (xx + zz) + radius
    if buried > mode:
        return -math.inf
    return least if buried == mode else greatest if buried == mode - 1 else math.inf


@_compile
def _bracketed_root(
    layers: Floats,
    omega: float,
    love: bool,
    mode: int,
    bracket: tuple[float, float, float, float],
    tolerance: float,
) -> float:
    """The root in `bracket`: a velocity below it, one above it, and their two margins."""
    low, high, below, above = bracket
    moved, low_weight, high_weight = 0, 1.0, 1.0
    for attempt in range(_MOST_ATTEMPTS):
        has_slope = below - above < math.inf
        least_step = (tolerance if has_slope else min(tolerance, _BURIED_TOLERANCE)) * high
        if high - low <= 2 * least_step:
            if has_slope and tolerance > _ROOT_TOLERANCE:
                return low + (high - low) * below / (below - above)
            break
        # False position, Illinois variant; bisection where it has no slope or is slow.
        share = 0.5
        if has_slope and attempt <= _MOST_ATTEMPTS // 2:
            share = low_weight * below / (low_weight * below - high_weight * above)
        trial = min(max(low + (high - low) * share, low + least_step), high - least_step)
        margin = _margin(layers, omega, love, mode, trial)
        if margin > 0:
            high_weight /= 2 if moved < 0 else 1
            low, below, low_weight, moved = trial, margin, 1.0, -1
        else:
            low_weight /= 2 if moved > 0 else 1
            high, above, high_weight, moved = trial, margin, 1.0, 1
    return low


@_compile
def trapped_root(
    layers: Floats, omega: float, love: bool, mode: int, guess: float, tolerance: float
) -> float:
    """The mode's phase velocity, or the half-space's Vs if the mode is not trapped.

    The root is closed in to twice the relative `tolerance`, and then interpolated. At a frequency
    with a backward mode it is a forward root near `guess`, whose number may be higher than `mode`.
    """
    half_space = float(layers[2, -1])
    low = high = guess if 0 < guess < half_space else half_space
    below = above = _margin(layers, omega, love, mode, low)
    step = max(_FIRST_STEP, 1.9 * tolerance)
    while not below > 0:
        if step > _LAST_STEP:
            return math.nan
        high, above, low, step = low, below, low / (1 + step), 5 * step
        below = _margin(layers, omega, love, mode, low)
    while above > 0:
        if high == half_space:
            return half_space
        low, below, high, step = high, above, min(high * (1 + step), half_space), 5 * step
        above = _margin(layers, omega, love, mode, high)
    return _bracketed_root(layers, omega, love, mode, (low, high, below, above), tolerance)


@_compile
def _rayleigh_count(layers: Floats, omega: float, velocity: float, most: int) -> int:
    """The slower forward modes less the slower backward ones. It is exact up to `most`."""
    (xx, xz, zz), buried = surface_stiffness(layers, omega, velocity, most + 1)
    count = buried + (1 if not xx * zz > xz * xz else 0 if xx > 0 else 2)
    # Near 1.5 times its Vs, the half-space's stiffness changes sign through a pole: not a mode.
    p_ratio, s_ratio = (velocity / layers[1, -1]) ** 2, (velocity / layers[2, -1]) ** 2
    return count - 1 if abs((1 - p_ratio) * (1 - s_ratio)) > 1 else count


@_compile
def _scanned_root(
    layers: Floats, omega: float, mode: int, low: float, limit: float, step: float
) -> float:
    """The Rayleigh root that has `mode` slower ones, or NaN if it is above `limit`.

    Every rise or fall of the count is a root. No backward mode may be slower than `low`.
    """
    passed = count = _rayleigh_count(layers, omega, low, mode)
    if passed > mode:
        return trapped_root(layers, omega, False, mode, low, _ROOT_TOLERANCE)
    while low < limit:
        high = min(low * step, limit)
        change = _rayleigh_count(layers, omega, high, mode) - count
        if passed + abs(change) > mode:
            while high - low > _ROOT_TOLERANCE * high:
                middle = 0.5 * (low + high)
                if passed + abs(_rayleigh_count(layers, omega, middle, mode) - count) > mode:
                    high = middle
                else:
                    low = middle
            return low
        low, count, passed = high, count + change, passed + abs(change)
    return math.nan


@_compile
def _leaking_root(layers: Floats, omega: float) -> float:
    """The approximate root when no mode is trapped: as in disba, the half-space's decay is real.

    It is the half-space's Vs if there is no root up to the greatest Vs.
    """
    half_space = float(layers[2, -1])
    root = _scanned_root(layers, omega, 0, half_space, layers[2].max(), _LEAKY_STEP)
    return half_space if math.isnan(root) else root


@_compile
def solve_modes(
    layers: Floats,
    omega: Floats,
    love: bool,
    modes: NDArray[np.int64],
    velocity: Floats,
    scan: bool,
) -> None:
    """Replace each guess in `velocity`, in place, by the velocity of the point's mode.

    A mode that is not trapped gets the half-space's Vs. Only the fundamental Rayleigh mode is
    followed above it, approximately. With `scan`, the guesses do not matter and backward modes are
    numbered too, which is slower. Love waves have none.
    """
    # In 1500 random models, no backward mode was slower than 2.4 times the least Vs.
    slowest, half_space = layers[2].min(), float(layers[2, -1])
    for point in range(len(omega)):
        mode = modes[point]
        if scan and not love:
            root = _scanned_root(layers, omega[point], mode, slowest, half_space, _SCAN_STEP)
            root = half_space if math.isnan(root) else root
        else:
            root = trapped_root(layers, omega[point], love, mode, velocity[point], _ROOT_TOLERANCE)
        if root == half_space and mode == 0 and not love:
            root = _leaking_root(layers, omega[point])
        velocity[point] = root
