import re

import numpy as np
import pytest
from scipy.optimize import brentq

from tui_sesame.earth.model import LayeredModel
from tui_sesame.earth.modes import continued_velocity, mode_velocity
from tui_sesame.errors import SesameError

M21 = LayeredModel([25], [200, 1000], [500, 2000], [1900, 2500])


@pytest.mark.parametrize("mode", [0, 1, 4])
def test_love_modes_of_one_layer_solve_loves_equation(mode):
    def phase_mismatch(velocity, hz):
        inside, below = np.sqrt(200**-2 - velocity**-2), np.sqrt(velocity**-2 - 1000**-2)
        stiffness_ratio = 2500 * 1000**2 * below / (1900 * 200**2 * inside)
        return 2 * np.pi * hz * 25 * inside - np.arctan(stiffness_ratio) - mode * np.pi

    cut_off_hz = mode / (2 * 25 * np.sqrt(200**-2 - 1000**-2))
    frequency_hz = cut_off_hz + np.array([0.3, 2, 9, 60])
    exact = [brentq(phase_mismatch, 200.000001, 999.999999, (hz,)) for hz in frequency_hz]
    assert mode_velocity(M21, frequency_hz, "love", mode) == pytest.approx(exact, rel=1e-8)
    if mode:
        assert np.isnan(mode_velocity(M21, 0.999 * cut_off_hz, "love", mode))
        assert continued_velocity(M21, 0.999 * cut_off_hz, "love", mode) == 1000


def test_a_half_space_has_no_love_wave_and_no_higher_mode():
    rock = LayeredModel([], [300], [600], [2000])
    assert np.isnan([mode_velocity(rock, 5, "love"), mode_velocity(rock, 5, mode=1)]).all()


@pytest.mark.parametrize("wave", ["rayleigh", "love"])
def test_the_first_three_modes_of_random_models_agree_with_a_fine_step_of_disba(wave):
    from disba import PhaseDispersion

    random, compared = np.random.default_rng(3), 0
    for _ in range(25):
        vs_m_s = np.append(random.uniform(120, 500, 4), random.uniform(600, 1200))
        vp_m_s = vs_m_s * random.uniform(1.6, 4, 5)
        model = LayeredModel(random.uniform(2, 15, 4), vs_m_s, vp_m_s, np.full(5, 1900))
        solver = PhaseDispersion(*model.rows / 1000, dc=5e-5)
        for hz in (4.0, 11.0, 30.0):
            roots = [solver(np.array([1 / hz]), mode, wave).velocity for mode in range(3)]
            theirs = 1000 * np.concatenate(roots)
            theirs = theirs[np.diff(theirs, prepend=0) > 0.01]  # It can find one root twice.
            ours = mode_velocity(model, [hz] * 3, wave, [0, 1, 2])
            assert ours[np.isfinite(ours)] == pytest.approx(theirs, rel=1e-5)
            compared += len(theirs)
    assert compared > 150


@pytest.mark.parametrize(
    ("model", "band_hz"),
    [
        (LayeredModel([21], [273, 2900], [1590, 4530], [1820, 2520]), (8.8, 9.8)),
        (
            LayeredModel([2, 12.7], [1160, 103, 2460], [2580, 1400, 4020], [2100, 1760, 2430]),
            (3.56, 3.76),
        ),
    ],
    ids=["soil on rock", "soil under a stiff crust"],
)
def test_modes_are_numbered_from_the_slowest_where_one_travels_backwards(model, band_hz):
    from disba import PhaseDispersion

    solver, counts = PhaseDispersion(*model.rows / 1000, dc=5e-4), []
    for hz in np.linspace(*band_hz, 11):
        theirs = np.concatenate([solver(np.array([1 / hz]), mode).velocity for mode in range(5)])
        ours = mode_velocity(model, [hz] * 5, mode=range(5))
        assert ours[np.isfinite(ours)] == pytest.approx(1000 * theirs, rel=1e-5)
        counts.append(len(theirs))
    assert min(np.diff(counts)) == -2  # A backward root and a forward one meet and vanish.


@pytest.mark.parametrize(
    ("name", "wave", "mode"), [("R0", "rayleigh", 0), ("R1", "rayleigh", 1), ("L0", "love", 0)]
)
def test_the_sesame_model_gives_its_stored_modes(reference, name, wave, mode):
    hz, stored_m_s = np.loadtxt(reference / "sesame-m21" / "truth" / f"m21_{name}.txt").T
    assert mode_velocity(M21, hz, wave, mode) == pytest.approx(stored_m_s, rel=3e-4)


def test_a_model_with_a_buried_soft_layer_gives_geopsys_four_modes(reference):
    model = LayeredModel([2, 4, 8], [80, 180, 120, 360], [360, 1000, 1400, 1400], [1800] * 4)
    text = (reference / "masw-synthetic" / "model_3" / "mod3_dc.txt").read_text()
    blocks = re.split(r"# Mode \d", text)[1:]
    assert len(blocks) == 4
    for mode, block in enumerate(blocks):
        hz, slowness_s_m = np.loadtxt(block.splitlines()).T
        assert mode_velocity(model, hz, mode=mode) == pytest.approx(1 / slowness_s_m, rel=1e-4)


def test_each_frequency_may_have_its_own_mode():
    apart = [mode_velocity(M21, 8, mode=mode)[0] for mode in (1, 0)]
    assert list(mode_velocity(M21, [8, 8], mode=[1, 0])) == apart


@pytest.mark.parametrize("wrong", [{"mode": -1}, {"mode": 0.5}, {"mode": [0, 1]}, {"wave": "p"}])
def test_an_impossible_mode_or_wave_is_refused(wrong):
    with pytest.raises(SesameError, match=r"mode|wave"):
        mode_velocity(M21, [5], **wrong)
