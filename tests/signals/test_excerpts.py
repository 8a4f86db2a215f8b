import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from tui_sesame import from_arrays
from tui_sesame.signals.excerpts import excerpts, window_samples


@given(
    st.sets(st.integers(0, 5000), min_size=2, max_size=30), st.integers(1, 400), st.integers(1, 9)
)
@example({0, 100}, 25, 4)
def test_runs_are_few_separate_and_start_inside_the_stretches(edges, length, most):
    stretches = np.array(sorted(edges)[: len(edges) // 2 * 2]).reshape(-1, 2)
    starts, stops = excerpts(stretches, length, most).T
    assert 1 <= len(starts) <= most
    assert starts[0] == stretches[0, 0]
    assert stops[-1] <= stretches[-1, 1]
    assert (starts[1:] >= stops[:-1]).all()
    assert (stops - starts)[:-1].tolist() == [length] * (len(starts) - 1)
    assert (np.searchsorted(stretches.ravel(), starts, side="right") % 2 == 1).all()


def test_the_end_of_a_long_record_is_among_them():
    assert excerpts(np.array([[0, 10**9]]), 10, 3)[-1].tolist() == [10**9 - 10, 10**9]


@given(st.lists(st.integers(0, 280), min_size=1, max_size=6), st.integers(1, 20))
def test_windows_in_any_order_near_or_far_give_a_copy_of_their_samples(starts, length):
    values = np.arange(900, dtype=np.int16).reshape(3, 300)
    recording = from_arrays(*values, sampling_rate_hz=100)
    windows = np.array([(start, start + length) for start in starts])
    window_samples(recording, windows)[:] = 0
    expected = [[list(range(300 * row + a, 300 * row + b)) for a, b in windows] for row in range(3)]
    assert window_samples(recording, windows).tolist() == expected
