import pytest

from benchmarks.__main__ import _all_names
from benchmarks.frame import BenchmarkError, check_agreement


def test_every_benchmark_can_be_loaded():
    assert {"arrays", "batch", "hv", "inversion", "rotation", "workbench"} <= set(_all_names())


def test_sides_that_disagree_give_no_ratio():
    with pytest.raises(BenchmarkError):
        check_agreement("curves", [1.0, 2.0], [1.0, 2.1], within_percent=1)
