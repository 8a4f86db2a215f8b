"""Formatting a table at once, against Python's own formatting."""

from decimal import Decimal

import numpy as np
import pytest

from tui_sesame.formats.text.number_table import format_rows, table_text


def by_python(table):
    return "".join(
        "\t".join(format(value, ".7g") for value in row) + "\n" for row in table.tolist()
    )


def exact_values(text):
    return [[Decimal(cell) for cell in line.split("\t")] for line in text.splitlines()]


def random_table(digits, lowest_exponent):
    random = np.random.default_rng(digits)
    values = random.choice([-1, 1], 6000) * 10 ** random.uniform(lowest_exponent, 6.9, 6000)
    return np.array([float(f"{value:.{digits}g}") for value in values]).reshape(-1, 6)


@pytest.mark.parametrize("digits", [1, 2, 3, 4, 5, 6, 7, 17])
def test_numbers_of_every_size_and_length_get_the_digits_that_python_gives(digits):
    table = random_table(digits, -15)
    assert exact_values(table_text(table, "\t")) == exact_values(by_python(table))
    usual = np.asfortranarray(random_table(digits, -4))
    assert table_text(usual, "\t") == by_python(usual)


def test_numbers_beside_a_power_of_ten_are_rounded_as_python_rounds_them():
    powers = np.array([float(f"1e{exponent}") for exponent in range(-14, 7)])
    beside = [np.nextafter(powers, 0), powers, np.nextafter(powers, np.inf)]
    table = np.column_stack([*beside, powers * 0.99999996, powers * 0.99999994, powers * 1.000001])
    assert exact_values(table_text(table, "\t")) == exact_values(by_python(table))


@pytest.mark.parametrize("value", [0.0, -0.0, np.inf, np.nan, 1e99, 5e-324, 9e-16, 9_999_999.6])
def test_a_number_that_needs_python_still_gets_its_text(value):
    table = np.array([[2.5, value]])
    assert format_rows(table.T, "\t") == by_python(table).splitlines()
