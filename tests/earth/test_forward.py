import importlib.util
import os
import subprocess
import sys

import numpy as np
import pytest

from tests.inversion.manual import FIVE_LAYERS, SIX_LAYERS, SIX_RANGES
from tui_sesame.earth.compiled import compilation_due, is_compiled
from tui_sesame.earth.model import LayeredModel
from tui_sesame.earth.modes import velocity_near
from tui_sesame.earth.rayleigh import ellipticity, phase_velocity
from tui_sesame.errors import SesameError

FREQUENCY_HZ = np.geomspace(2, 25, 30)
POISSON_SOLID = LayeredModel([], [300], [300 * np.sqrt(3)], [2000])
THIN_AND_SOFT = LayeredModel([2], [150, 450], [1238, 1741], [1450, 1780])


def stepped(model, rising_hz, step_m_s):
    """disba by itself."""
    from disba import PhaseDispersion

    solver = PhaseDispersion(*model.rows / 1000, dc=step_m_s / 1000)
    return 1000 * solver(1 / np.array(rising_hz)[::-1]).velocity[::-1]


@pytest.mark.parametrize(
    ("model", "expected_m_s"),
    [
        (SIX_LAYERS, [308.97, 241.20, 190.71, 178.32, 145.78, 127.64]),
        (FIVE_LAYERS, [200.54, 195.21, 116.88, 103.17, 103.95, 104.25]),
    ],
)
def test_the_manuals_models_give_the_reference_velocities(model, expected_m_s):
    assert phase_velocity(model, [2, 3, 5, 8, 12, 20]) == pytest.approx(expected_m_s, rel=1e-4)


def test_a_half_space_gives_the_closed_forms_however_it_is_sliced():
    sliced = LayeredModel([1, 40], [300] * 3, [300 * np.sqrt(3)] * 3, [2000] * 3)
    ratio_squared = 2 - 2 / np.sqrt(3)
    for model in (POISSON_SOLID, sliced):
        assert phase_velocity(model, [0.1, 5, 90]) == pytest.approx(300 * ratio_squared**0.5, 1e-8)
        assert ellipticity(model, [0.1, 5, 90]) == pytest.approx(0.68125, rel=1e-4)


def test_random_models_of_the_manuals_range_agree_with_a_fine_step():
    random, limits = np.random.default_rng(0), np.transpose(SIX_RANGES)
    with_reversal = 0
    for _ in range(150):
        model = LayeredModel.from_vs(random.uniform(*limits[:2]), random.uniform(*limits[2:]))
        with_reversal += (np.diff(model.vs_m_s) < 0).any()
        ours, theirs = phase_velocity(model, FREQUENCY_HZ), stepped(model, FREQUENCY_HZ, 0.05)
        for point in np.flatnonzero(np.abs(ours / theirs - 1) > 1e-5):
            # Even that step passes over a pair of roots now and then.
            theirs[point] = stepped(model, [FREQUENCY_HZ[point]], 0.001)[0]
        np.testing.assert_allclose(ours, theirs, rtol=1e-5)
    assert with_reversal > 75


def test_a_thin_soft_layer_stays_on_the_fundamental_mode():
    frequency_hz = np.geomspace(5, 100, 40)
    alone = [stepped(THIN_AND_SOFT, [hz], 0.02)[0] for hz in frequency_hz]
    assert phase_velocity(THIN_AND_SOFT, frequency_hz) == pytest.approx(alone, rel=1e-5)


def test_crowded_modes_of_a_buried_slow_layer_give_the_lowest():
    model = LayeredModel.from_vs([10, 60], [400, 100, 900])
    fine = stepped(model, [60], 0.001)[0]
    assert stepped(model, [60], 2)[0] > 1.001 * fine
    assert phase_velocity(model, [60])[0] == pytest.approx(fine, rel=1e-5)
    assert np.isnan(ellipticity(model, [60])[0])


@pytest.mark.parametrize("model", [SIX_LAYERS, FIVE_LAYERS, THIN_AND_SOFT])
def test_no_value_depends_on_the_order_the_band_or_the_first_guess(model):
    whole = phase_velocity(model, FREQUENCY_HZ)
    picked = [17, 2, 29, 2, 0]
    assert phase_velocity(model, FREQUENCY_HZ[picked]) == pytest.approx(whole[picked], rel=1e-8)
    for guess in (0.0, 1.0, 170.0, 1e6, np.nan):
        from_guess = velocity_near(model.rows, FREQUENCY_HZ, "rayleigh", 0, np.full(30, guess))
        assert from_guess == pytest.approx(whole, rel=1e-8)


def test_extreme_models_give_finite_velocities_within_their_own():
    random = np.random.default_rng(1)
    for _ in range(200):
        vs_m_s = 10 ** random.uniform(0.7, 3.6, 5)
        model = LayeredModel.from_vs(10 ** random.uniform(-2, 3.5, 4), vs_m_s)
        velocity = phase_velocity(model, np.geomspace(0.01, 1000, 8))
        assert np.all((velocity > 0.5 * vs_m_s.min()) & (velocity < 1.01 * vs_m_s.max()))


def test_ellipticity_peaks_at_the_resonance_of_a_layer_on_rock_and_vanishes_an_octave_up():
    model = LayeredModel([20], [200, 4000], [500, 7000], [1800, 2700])
    frequency_hz = np.geomspace(1.5, 7, 300)
    ratio = ellipticity(model, frequency_hz)
    assert frequency_hz[np.argmax(ratio)] == pytest.approx(2.5, rel=0.03)
    assert frequency_hz[np.argmin(ratio)] == pytest.approx(5, rel=0.1)


def test_a_frequency_of_zero_is_refused():
    with pytest.raises(SesameError, match="above 0 Hz"):
        phase_velocity(SIX_LAYERS, [0, 1])


def test_no_compilation_is_due_after_a_curve():
    phase_velocity(SIX_LAYERS, [5])
    assert not compilation_due()


def test_with_nowhere_to_keep_compiled_code_it_loads_and_says_that_compiling_is_due():
    # Leaves numba only the folder that its settings name, as a read-only install and home would.
    environment = os.environ | {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator"}
    environment.pop("NUMBA_CACHE_DIR", None)
    code = "from tui_sesame.earth.compiled import compilation_due; print(compilation_due())"
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=False
    )
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_compiled_code_holds_while_its_source_is_the_same_whatever_its_date(tmp_path):
    source = tmp_path / "kernel.py"
    text = "import numba\n@numba.njit(cache=True)\ndef f():\n    return 1\n"

    def loaded():
        specification = importlib.util.spec_from_file_location(__name__, source)
        module = importlib.util.module_from_spec(specification)
        specification.loader.exec_module(module)
        return module.f

    source.write_text(text)
    assert not is_compiled(loaded())
    loaded()()
    os.utime(source, (2**32, 2**32))
    assert is_compiled(loaded())
    source.write_text(text.replace("1", "22"))
    os.utime(source, (0, 0))
    assert not is_compiled(loaded())


@pytest.mark.parametrize(
    "model",
    [
        LayeredModel([20], [500, 200], [1000, 700], [1900, 1800]),
        LayeredModel.from_vs([12, 6, 5], [690, 280, 170, 205]),
    ],
)
def test_a_leaking_mode_is_followed_past_the_pole_of_the_half_spaces_stiffness(model):
    frequency_hz = [8.0, 14.0, 25.0]
    alone = [stepped(model, [hz], 0.002)[0] for hz in frequency_hz]
    assert max(alone) > 1.6 * model.vs_m_s[-1]
    assert phase_velocity(model, frequency_hz) == pytest.approx(alone, rel=1e-5)
    searched = velocity_near(model.rows, np.array(frequency_hz), "rayleigh", 0, np.full(3, 150.0))
    assert searched == pytest.approx(alone, rel=1e-5)
