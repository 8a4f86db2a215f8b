import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui_sesame.geo.position import Position, in_metres
from tui_sesame.signals.envelope import Envelope
from tui_sesame.signals.samples import ArraySamples, PlacedSamples, SampleSummary
from tui_sesame.signals.stretches import as_stretches, complement, total_length, union, where_true

PIECES = st.lists(st.tuples(st.integers(-5, 45), st.integers(1, 12)), max_size=6)


@given(PIECES)
def test_stretches_behave_as_sets_of_samples(pieces):
    stretches = as_stretches((start + 5, start + 5 + length) for start, length in pieces)
    covered = np.zeros(70, dtype=bool)
    for start, stop in stretches:
        covered[start:stop] = True
    merged = union([stretches])
    assert merged.tolist() == where_true(covered).tolist()
    assert total_length(merged) == covered.sum()
    assert complement(stretches, 40).tolist() == where_true(~covered[:40]).tolist()


@given(PIECES, st.integers(0, 40), st.integers(0, 40))
def test_placed_pieces_read_as_if_written_in_order_of_their_starts(pieces, one, other):
    placed = [(start, np.arange(length) + 100.0 * i) for i, (start, length) in enumerate(pieces)]
    expected = np.full(70, np.nan)
    for start, values in sorted(placed, key=lambda piece: piece[0]):
        expected[start + 5 : start + 5 + len(values)] = values
    samples = PlacedSamples([(start, ArraySamples(values)) for start, values in placed], 40)
    start, stop = sorted((one, other))
    np.testing.assert_array_equal(samples.read(start, stop), expected[start + 5 : stop + 5])


@given(PIECES, st.integers(0, 40), st.integers(0, 40))
def test_peeking_gives_the_values_of_reading_whatever_type_the_pieces_have(pieces, one, other):
    types = (np.int16, np.int32, np.int16, np.float32, np.uint8, np.int64)
    placed = [
        (start, ArraySamples(np.arange(length, dtype=kind) + 100))
        for (start, length), kind in zip(pieces, types, strict=False)
    ]
    samples, span = PlacedSamples(placed, 40), sorted((one, other))
    np.testing.assert_array_equal(samples.peek(*span), samples.read(*span))


def test_reading_gives_a_copy_in_which_infinity_is_missing():
    values = np.array([1, np.inf, np.nan, 5])
    samples = ArraySamples(values)
    samples.read_all()[:] = 0
    assert samples.summary == SampleSummary(present=2, mean=3, minimum=1, maximum=5)
    assert values[1] == np.inf


@pytest.mark.parametrize("per_column", [3, 256, 4096])
def test_the_envelope_is_each_columns_least_and_greatest_sample(per_column):
    values = np.random.default_rng(1).normal(size=20 * per_column)
    lows, highs = Envelope(ArraySamples(values)).columns(0, len(values), 20)
    np.testing.assert_array_equal(lows, values.reshape(20, -1).min(axis=1))
    np.testing.assert_array_equal(highs, values.reshape(20, -1).max(axis=1))


def test_the_envelope_is_blank_outside_the_record():
    _, highs = Envelope(ArraySamples(np.arange(10.0))).columns(-10, 20, 6)
    np.testing.assert_array_equal(highs, [np.nan, np.nan, 4, 9, np.nan, np.nan])


def test_degrees_become_the_metres_of_the_ellipsoid_across_the_date_line():
    # At latitude 45 a degree is 78,847 m of longitude and 111,132 m of latitude.
    corners = [
        Position(179.995, 44.995, geographic=True),
        Position(-179.995, 45.005, geographic=True),
    ]
    first, second = in_metres(corners)
    assert np.subtract(second, first) == pytest.approx([788.47, 1111.32], abs=0.02)
