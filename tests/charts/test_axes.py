from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.charts.gallery import single, trace_of
from tui_sesame.charts.axes import fitted, fractions, heat_shares, in_proportion, limits, value_at
from tui_sesame.charts.chart import Axis, Chart, HeatMap, Line, Panel, Points, Spans
from tui_sesame.charts.ticks import ticks

RAMP = Line(x=np.arange(11.0), y=10 * np.arange(11.0))


def fitted_panel(*layers, **attributes):
    return fitted(single(*layers, **attributes)).panels[0]


def labels(axis, length):
    return [label for _, label in ticks(axis, length, lambda label: len(label) + 2)]


def test_y_fits_only_what_is_in_view():
    panel = fitted_panel(RAMP, x=Axis(low=4, high=6))
    assert limits(panel.y) == pytest.approx((39, 61))


def test_a_view_between_two_points_still_holds_the_line():
    low, high = limits(fitted_panel(RAMP, x=Axis(low=4.2, high=4.4)).y)
    assert low < 42 < 44 < high


def test_spans_and_unfitted_layers_set_no_limits():
    far = Line(x=np.array([-50, 5.0]), y=np.array([1e6, 1e6]), fitted=False)
    panel = fitted_panel(RAMP, far, Spans(starts=np.array([-9.0]), stops=np.array([99.0])))
    assert (limits(panel.x), limits(panel.y)) == ((0, 10), (0, 105))


def test_a_log_axis_ignores_what_it_cannot_show():
    line = Line(x=np.array([-1, 0, 0.5, 20, np.inf]), y=np.ones(5))
    assert limits(fitted_panel(line, x=Axis(log=True, low=0)).x) == (0.5, 20)


def test_a_trace_is_fitted_to_the_time_in_view():
    values = np.sin(np.arange(100_000.0))
    values[90_000] = 1e6
    assert fitted_panel(trace_of(values), x=Axis(low=0, high=500)).y.high < 2
    assert fitted_panel(trace_of(values)).y.high > 1e6


def test_stacked_panels_get_one_x_range():
    later = Line(x=np.array([5, 30.0]), y=np.ones(2))
    rows = tuple((Panel(Axis("t"), Axis(), (line,)),) for line in (RAMP, later))
    assert [limits(panel.x) for panel in fitted(Chart("test", "", rows)).panels] == [(0, 30)] * 2


def test_a_heat_map_shows_its_outer_cells_whole():
    heat = HeatMap(x=np.array([1, 100.0]), y=np.array([0, 10.0]), values=np.eye(2))
    panel = fitted_panel(heat, x=Axis(log=True))
    assert (*limits(panel.x), *limits(panel.y)) == pytest.approx((0.1, 1000, -5, 15))


def test_a_map_grows_to_one_scale():
    points = Points(x=np.array([0, 100.0]), y=np.array([0, 10.0]))
    panel = in_proportion(fitted_panel(points, same_scale=True), 200, 100)
    assert (*limits(panel.x), *limits(panel.y)) == pytest.approx((-5, 105, -22.5, 32.5))


def test_fractions_and_values_are_inverse():
    axis = Axis(log=True, low=0.1, high=1000, inverted=True)
    assert fractions(axis, 1.0) == pytest.approx(0.75)
    assert value_at(axis, 0.75) == pytest.approx(1.0)


def test_log_ticks_thin_out_from_1_2_5():
    axis = Axis(log=True, low=0.1, high=20)
    assert labels(axis, 60) == ["0.1", "0.2", "0.5", "1", "2", "5", "10", "20"]
    assert labels(axis, 14) == ["0.1", "1", "10"]
    assert labels(Axis(log=True, low=1e-9, high=1e-6), 20) == ["1e-9", "1e-8", "1e-7", "1e-6"]


def test_large_coordinates_keep_their_last_digits():
    assert labels(Axis(low=7472190, high=7472310), 30) == ["7472200", "7472250", "7472300"]


@given(st.floats(-8, 8), st.floats(-5, 4), st.booleans(), st.integers(8, 200))
def test_labels_say_their_values_and_stay_apart(power, span_power, log, length):
    low = 10**power
    axis = Axis(log=log, low=low, high=low * (1 + 10**span_power))
    found = ticks(axis, length, lambda label: len(label) + 1)
    assert found
    for value, label in found:
        assert fractions(axis, float(label)) == pytest.approx(fractions(axis, value), abs=1e-6)
    for (left, one), (right, other) in pairwise(found):
        gap = (fractions(axis, right) - fractions(axis, left)) * length
        assert gap > (len(one) + len(other)) / 2


def test_a_narrow_ridge_shows_in_a_coarse_picture_wherever_it_lies():
    for column in range(40):
        values = 1.0 * (np.arange(40) == column)[None]
        panel = fitted_panel(HeatMap(x=np.arange(40.0), y=np.zeros(1), values=values))
        picture = heat_shares(panel.layers[0], panel.x, panel.y, 1, 10)
        assert picture[0].tolist() == [0.25 * (step == column // 4) for step in range(10)]
