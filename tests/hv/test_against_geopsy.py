"""Geopsy's stored results, repeated from their logs."""

import json
import re

import numpy as np
import pytest

from tui_sesame import compute_hv

SINGLE = [f"c50_single_{letter}" for letter in "abcdefgmnop"]


def repeated(cli, reference, run):
    base = reference / "geopsy-classic" / f"UT_STN11_{run}"
    outcome = cli("hv", "--params", base.with_suffix(".log"), "--json")
    (site,) = json.loads(outcome.out)["sites"]
    return site, base.with_suffix(".hv")


def assert_curves(site, path):
    frequency_hz, mean, low, high = np.loadtxt(path).T
    hv, factor = np.array(site["hv"]), np.array(site["hv_factor"])
    np.testing.assert_allclose(site["frequency_hz"], frequency_hz, 1e-5)
    np.testing.assert_allclose(hv, mean, 0.002)
    np.testing.assert_allclose([hv / factor, hv * factor], [low, high], 0.005)


@pytest.mark.parametrize("run", SINGLE)
def test_single_windows(cli, reference, run):
    site, path = repeated(cli, reference, run)
    assert site["windows"] == 1
    assert_curves(site, path)


@pytest.mark.parametrize(("run", "windows"), [("c050", 30), ("c150", 60)])
def test_whole_records_with_their_f0_and_its_statistics(cli, reference, run, windows):
    site, path = repeated(cli, reference, run)
    assert (site["windows"], site["warnings"]) == (windows, [])
    assert_curves(site, path)
    stated = re.search(r"average\s(\S+)[^\t]+windows\s(\S+)\s(\S+)", path.read_text())
    f0_hz, mean_hz, low_hz = map(float, stated.groups())
    ours = (site["f0_hz"], site["f0_windows_mean_hz"], site["f0_windows_std_hz"])
    assert ours == pytest.approx((f0_hz, mean_hz, mean_hz - low_hz), abs=5e-5)


@pytest.mark.parametrize(
    ("name", "by_default", "by_jsesame"),
    [
        ("geopsy-classic/UT.STN11.A2_C50.miniseed", 57, 99),
        ("recordings/mseed/SampleHVSRSite09.MSEED", 34, 8),
    ],
)
def test_the_presets_keep_as_many_windows_as_a_separate_trial_did(
    reference, name, by_default, by_jsesame
):
    assert compute_hv(reference / name).windows == by_default
    assert compute_hv(reference / name, preset="jsesame", min_windows=1).windows == by_jsesame
