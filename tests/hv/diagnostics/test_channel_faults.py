import re
from dataclasses import replace

import numpy as np
import pytest

from tests.analysis import codes, found
from tests.oscillators import EVERY_WINDOW, RATE_HZ, noise, recorded, result_of, site
from tui_sesame import compute_hv
from tui_sesame.hv.diagnostics.channel_faults import channel_faults
from tui_sesame.hv.diagnostics.machines import find_machine_lines
from tui_sesame.hv.settings import HVSettings
from tui_sesame.signals.samples import Samples, SampleSummary
from tui_sesame.signals.windows.pooling import Pool


def clipped_north(values):
    values[1] = np.clip(values[1], -4, 4)


def weak_east(values):
    values[2] /= 20


def weak_vertical(values):
    values[0] /= 30


def east_is_north_inverted(values):
    values[2] = 7 - 2 * values[1]


def north_is_vertical(values):
    values[1] = values[0]


@pytest.mark.parametrize("azimuth_deg", [0, 45])
@pytest.mark.parametrize(
    ("spoil", "code", "message"),
    [
        (clipped_north, "clipping", "The north channel is clipped inside the windows"),
        (weak_east, "weak_channel", "The east channel is about (19|20|21) times weaker than the n"),
        (weak_vertical, "weak_channel", r"The vertical channel is about \d+ times weaker"),
        (east_is_north_inverted, "duplicate_channel", "The north and east channels"),
        (north_is_vertical, "duplicate_channel", "The vertical and north channels"),
    ],
)
def test_a_faulty_channel_is_named_and_forbids_packing_up(spoil, code, message, azimuth_deg):
    values = site(600)
    spoil(values)
    result = result_of(recorded(values, azimuth_deg=azimuth_deg))
    assert re.match(message, found(result, code).text)
    assert result.verdict == f"fault: {code.replace('_', ' ')}"
    assert (result.reliable, result.clear_peak, result.ground_f0_hz) == (False, False, None)
    assert result.field_advice.code == "do_not_pack_up"


def test_a_channel_that_dies_is_reported_with_its_file():
    values = site()
    values[2, 45_000:] = 3
    result = result_of(site(300, seed=1), recorded(values, files=("late.saf",)))
    assert str(found(result, "dead_channel")).startswith(
        "late.saf: The east channel is dead for about 25 % of the time"
    )


def test_clipping_that_the_windows_avoid_does_not_hold_one_back():
    values = site()
    values[0, 20_000:20_100:5] = 50
    result = result_of(recorded(values, saturation=50), settings=HVSettings())
    assert result.field_advice.code == "can_pack_up"
    assert found(result, "clipping").text.startswith("The vertical channel is clipped in places")


def test_coarse_digitising_is_not_clipping():
    assert "clipping" not in codes(result_of(np.rint(0.6 * site())))


@pytest.mark.parametrize(("repeats", "is_clipped"), [(3, False), (4, False), (15, True)])
def test_a_few_equal_extremes_are_chance_where_each_level_holds_a_sample(repeats, is_clipped):
    values = np.rint(20 * site())
    top = values[0].max() + 1
    values[0, 1000:21_000:1000] = top + np.arange(20)
    values[0, 500 : 1000 * repeats : 1000] = top + 20
    assert ("clipping" in codes(result_of(values))) == is_clipped


def test_the_clipped_reference_record_is_recognised(reference):
    path = reference / "recordings" / "cityshark" / "170626_1045.202"
    assert "clipping" in codes(compute_hv(path))


class TenDays(Samples):
    """Noise that counts how much of it is read."""

    summary = SampleSummary(1, 0.0, -9.0, 9.0)

    def __init__(self, seed):
        self.seed, self.read_count = seed, 0

    def __len__(self):
        return round(864_000 * RATE_HZ)

    def read(self, start, stop):
        self.read_count += stop - start
        return np.random.default_rng([self.seed, start]).standard_normal(stop - start)


def test_ten_days_are_only_sampled():
    vertical = TenDays(0)
    recording = replace(recorded(noise(1)), vertical=vertical, north=TenDays(1), east=TenDays(2))
    starts = np.arange(0, len(vertical), 1500)
    pool = Pool((recording,), (np.column_stack([starts, starts + 1500]),))
    channel_faults(pool, EVERY_WINDOW)
    find_machine_lines(pool, "hann", 25)
    assert 0 < vertical.read_count < len(vertical) / 30
