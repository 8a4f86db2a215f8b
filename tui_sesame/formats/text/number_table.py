"""A table of numbers as text, with seven significant digits, formatted all at once.

Python takes longer to format the numbers of an H/V result than NumPy takes for its FFTs. Here each
cell gets the same row of slots, as bytes, and the slots that it does not need are then deleted:

    -  0.000  d . d . d . d . d . d . d  e+00  ,
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from tui_sesame.signals.samples import Floats

_DIGITS, _SLOTS = 7, 24
_DIGIT_SLOTS = slice(6, 19, 2)
_LARGEST_EXPONENT = 98
# Scaling errs by less than this, in units of the last digit.
_NEAR_HALFWAY = 1e-6


def table_text(table: Floats, separator: str) -> str | None:
    """A line per row, each number as `format(number, ".7g")` gives it.

    None if only Python can do that: for zero, NaN, a huge or tiny number, or one halfway between
    two results. `separator` is one ASCII character.

    >>> table_text(np.array([[0.25, -1234567.8], [1e-5, 100]]), ",")
    '0.25,-1234568\\n1e-05,100\\n'
    """
    sizes = np.abs(table).ravel()
    limit = 10.0**_LARGEST_EXPONENT
    if not (sizes.size and 1 / limit < sizes.min() and sizes.max() < limit):
        return None
    exponents = np.floor(np.log10(sizes)).astype(int)
    lowest = int(exponents.min())
    occurring = range(lowest, exponents.max() + 2)
    exponents -= lowest
    scaled = sizes * np.array([10.0 ** (_DIGITS - 1 - each) for each in occurring])[exponents]
    rounded = np.rint(scaled)
    if np.abs(scaled - rounded).max() > 0.5 - _NEAR_HALFWAY:
        return None
    carried = rounded == 10**_DIGITS
    rounded[carried] = 10 ** (_DIGITS - 1)
    high, low = np.divmod(rounded.astype(np.int32), 10_000)
    characters, zeros = _groups_of_four()
    needed = _DIGITS - zeros[low] - np.where(low, 0, zeros[high])
    patterns = np.concatenate([_patterns(each) for each in occurring])
    cells = patterns.take((exponents + carried) * _DIGITS + needed - 1, axis=0)
    digits = characters.take(np.column_stack([high, low])).view(np.uint8)
    cells[:, _DIGIT_SLOTS] &= digits[:, 1:]
    cells[table.ravel() < 0, 0] = ord("-")
    cells[:, -1] = ord(separator)
    cells[table.shape[1] - 1 :: table.shape[1], -1] = ord("\n")
    return str(cells.tobytes().translate(None, b"\0"), "ascii")


@cache
def _groups_of_four() -> tuple[NDArray[np.uint32], NDArray[np.int64]]:
    """For 0000 to 9999: the four characters as one word, and how many zeros they end with."""
    digits = np.indices((10,) * 4, np.uint8).reshape(4, -1).T.copy()
    zeros = (digits[:, ::-1] == 0).cumprod(axis=1).sum(axis=1)
    return (digits + ord("0")).view(np.uint32).ravel(), zeros


@cache
def _patterns(exponent: int) -> NDArray[np.uint8]:
    """The slots of numbers that need 1 to 7 digits. 255 stands for a digit, and 0 for nothing."""
    plain = -4 <= exponent < _DIGITS
    whole_digits = exponent + 1 if plain else 1
    before = b"0." + b"0" * -whole_digits if whole_digits <= 0 else b""
    after = b"" if plain else b"e%+03d" % exponent
    rows = []
    for needed in range(1, _DIGITS + 1):
        digits = bytearray(b"\0".join([b"\xff"] * max(needed, whole_digits)))
        if 0 < whole_digits < needed:
            digits[2 * whole_digits - 1] = ord(".")
        leading = (before.rjust(_DIGIT_SLOTS.start, b"\0") + digits).ljust(_DIGIT_SLOTS.stop, b"\0")
        rows.append((leading + after).ljust(_SLOTS, b"\0"))
    return np.frombuffer(b"".join(rows), np.uint8).reshape(_DIGITS, _SLOTS)
