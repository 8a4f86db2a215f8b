"""Reading the rows of numbers that all files of finished curves have."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tui_sesame.errors import SesameError
from tui_sesame.findings import Finding, doubt
from tui_sesame.formats.text.numbers import to_number
from tui_sesame.hv.merging import Merge
from tui_sesame.hv.peaks import WindowPeaks
from tui_sesame.plain_text import counted
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.averaging import MeanCurve

if TYPE_CHECKING:
    from tui_sesame.formats.tables.table import Row, Table

_SMALLEST, _LARGEST = 1e-100, 1e100


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredCurve:
    """A curve as a file gives it, before its peak is judged. None means "not stated"."""

    frequency_hz: Floats
    curve: MeanCurve
    windows: int | None = None
    window_length_s: float | None = None
    f0_hz: float | None = None
    window_peaks: WindowPeaks | None = None
    merge: Merge | None = None
    findings: tuple[Finding, ...] = ()
    """Rows that were missing or left out."""


def lognormal_peaks(count: int, median_hz: float, log_std: float) -> WindowPeaks:
    """The statistics of the windows' f0, from those of a lognormal distribution.

    With median m and deviation s of the logarithm, the mean is m exp(s² / 2) and the standard
    deviation is the mean times sqrt(exp(s²) - 1).
    """
    mean_hz = median_hz * math.exp(log_std**2 / 2)
    std_hz = mean_hz * math.sqrt(math.expm1(log_std**2))
    return WindowPeaks(count, mean_hz, std_hz, median_hz, log_std)


def positive_number(text: str | None) -> float | None:
    """The number in `text` if it is above zero, and otherwise None."""
    number = to_number((text or "").strip(' \t"')) or 0.0
    return number if _SMALLEST < number < _LARGEST else None


def read_rows(
    path: Path, text: str, columns: Sequence[int], width: int
) -> tuple[Floats, tuple[Finding, ...]]:
    """Like `curve_rows`, from the text of the file at `path`."""
    # A batch only writes curves, and should not wait for the reader of tables.
    from tui_sesame.formats.tables.table import parse_table

    return curve_rows(parse_table(text, path), columns, width)


def curve_rows(
    table: "Table", columns: Sequence[int], width: int
) -> tuple[Floats, tuple[Finding, ...]]:
    """Read some columns of a curve's table, and report the rows that were left out.

    Args:
        table: The curve's table.
        columns: The indices of the columns to read. The first must be the frequency.
        width: The number of columns that each row must have.

    Returns:
        A row per frequency, in rising order, and the findings.
    """
    findings: tuple[Finding, ...] = ()
    *rows, last = table.rows
    lines = table.text.split("\n")

    def is_short(row: "Row") -> bool:
        """Empty cells between separators are missing values, and do not shorten a row."""
        if len(row.cells) >= width:
            return False
        return len(table.dialect.cells(lines[row.line - 1], keep_empty_end=True)) < width

    is_cut = bool(rows) and is_short(last)
    if is_cut:
        cut_short = doubt("truncated_curve", "the last row is cut short.")
        findings = (cut_short.about(f"{table.path.name}, line {last.line}"),)
    for row in rows if is_cut else table.rows:
        if len(row.cells) > width or is_short(row):
            line = lines[row.line - 1].strip()
            raise table.error(
                row,
                f"expected {width} numbers, found {len(row.cells)} "
                f"({line[:60]!r}). Correct the line or export the curve again.",
            )
    if is_cut and len(last.cells) <= max(columns):
        table = replace(table, rows=tuple(rows))
    values, left_out = _usable_rows(table.path, table.array(columns))
    return values, (*findings, *left_out)


def _usable_rows(path: Path, table: Floats) -> tuple[Floats, tuple[Finding, ...]]:
    findings: tuple[Finding, ...] = ()
    usable = ((table > _SMALLEST) & (table < _LARGEST)).all(axis=1)
    if not usable.any():
        raise SesameError(f"{path}: holds no row of positive numbers. Export the curve again.")
    if not usable.all():
        left_out = counted(int((~usable).sum()), "row")
        text = f"left out {left_out} with a missing or zero value."
        findings = (doubt("curve_rows_left_out", text).about(path.name),)
    table = table[usable]
    table = table[::-1] if table[0, 0] > table[-1, 0] else table
    turns = np.flatnonzero(np.diff(table[:, 0]) <= 0)
    if turns.size:
        raise SesameError(
            f"{path}: the frequencies are out of order at {table[turns[0] + 1, 0]:g} Hz. "
            "If the file holds several curves, give each a file of its own."
        )
    return table, findings
