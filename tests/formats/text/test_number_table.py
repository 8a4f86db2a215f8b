"""Formatting a table at once, against Python's own formatting."""

import numpy as np
import pytest

from tui_sesame.formats.text.number_table import format_rows, table_text


def by_python(table):
    return "".join(
        "\t".join(format(value, ".7g") for value in row) + "\n" for row in table.tolist()
    )


def assert_written_as_python_writes(table):
    """Numbers that need no exponent must also take the quick way."""
    assert format_rows(table.T, "\t") == by_python(table).splitlines()
    plain = np.asfortranarray(table[((abs(table) >= 1e-4) & (abs(table) < 9e6)).all(axis=1)])
    assert table_text(plain, "\t") == by_python(plain)


@pytest.mark.parametrize("digits", [1, 2, 3, 4, 5, 6, 7, 17])
def test_numbers_of_every_size_and_length_are_written_as_python_writes_them(digits):
    random = np.random.default_rng(digits)
    exponents = np.concatenate([random.uniform(-97, 97, 1500), random.uniform(-6, 8, 4500)])
    values = random.choice([-1, 1], 6000) * 10**exponents
    table = np.array([float(f"{value:.{digits}g}") for value in values]).reshape(-1, 6)
    assert_written_as_python_writes(table)


def test_numbers_beside_a_power_of_ten_are_rounded_as_python_rounds_them():
    powers = np.array([float(f"1e{exponent}") for exponent in range(-97, 98)])
    beside = [np.nextafter(powers, 0), powers, np.nextafter(powers, np.inf)]
    table = np.column_stack([*beside, powers * 0.99999996, powers * 0.99999994, powers * 1.000001])
    assert_written_as_python_writes(table)


@pytest.mark.parametrize(
    "value", [0.0, -0.0, np.inf, 1e99, 5e-324, 1.0000005, 0.12345675, 1234568.5]
)
def test_a_number_that_needs_python_still_gets_its_text(value):
    table = np.array([[2.5, value]])
    assert format_rows(table.T, "\t") == by_python(table).splitlines()
