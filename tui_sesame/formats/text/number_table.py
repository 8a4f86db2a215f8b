"""A table of numbers as text, with seven significant digits, formatted all at once.

Python takes longer to format the numbers of an H/V result than NumPy takes for its FFTs. So they
are rounded here, and a JSON writer gives each the shortest text that reads back the same.
"""

from collections.abc import Iterable

import numpy as np
import orjson

from tui_sesame.signals.samples import Floats

_DIGITS = 7
# Between these sizes, neither Python nor the JSON writer uses an exponent.
_SMALLEST, _LARGEST = 1e-4, 9_999_999
_POWERS_OF_TEN = np.array([float(10**exponent) for exponent in range(_DIGITS + 5)])
# Scaling errs by less than this, in units of the last digit.
_NEAR_HALFWAY = 1e-6


def format_rows(
    columns: Iterable[Floats], separator: str, form: str = ".7g", missing: str = "nan"
) -> list[str]:
    """The lines of a table of numbers.

    Args:
        columns: Arrays of equal length.
        separator: One ASCII character, written between the cells.
        form: The format specification of each number.
        missing: Written in place of NaN.
    """
    table = np.column_stack(list(columns))
    if form == ".7g" and (text := table_text(table, separator)):
        return text.splitlines()
    return [
        separator.join(format(value, form) if value == value else missing for value in row)
        for row in table.tolist()
    ]


def table_text(table: Floats, separator: str) -> str | None:
    """A line per row, each number as `format(number, ".7g")` gives it.

    None if only Python can do that: for zero, NaN, a number that needs an exponent, or one halfway
    between two results.

    >>> table_text(np.array([[0.25, -1234567.8], [2 / 3e3, 100]]), ",")
    '0.25,-1234568\\n0.0006666667,100\\n'
    """
    sizes = np.abs(table)
    if not (sizes.size and sizes.min() >= _SMALLEST and sizes.max() < _LARGEST):
        return None
    scales = _POWERS_OF_TEN[_DIGITS - 1 - np.floor(np.log10(sizes)).astype(int)]
    scaled = table * scales
    digits = np.rint(scaled)
    if np.abs(scaled - digits).max() > 0.5 - _NEAR_HALFWAY:
        return None
    rounded = np.ascontiguousarray(digits / scales)
    rows = orjson.dumps(rounded, option=orjson.OPT_SERIALIZE_NUMPY).decode()[2:-2].split("],[")
    text = "\n".join(rows) + "\n"
    if (rounded == np.rint(rounded)).any():
        text = text.replace(".0,", ",").replace(".0\n", "\n")
    return text.replace(",", separator)
