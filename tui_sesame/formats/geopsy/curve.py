"""Geopsy's `.hv` and `.spec` files. All say "version 1.1", yet their headers differ."""

import math
import re
from pathlib import Path

import numpy as np

from tui_sesame.formats.curves.rows import (
    StoredCurve,
    lognormal_peaks,
    positive_number,
    read_rows,
)
from tui_sesame.formats.text.number_table import format_rows
from tui_sesame.geo.position import Position
from tui_sesame.hv.peaks import Peak, WindowPeaks
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.averaging import MeanCurve

_MARK = re.compile(r"(?im)^[\s\"]*#\s*GEOPSY\s+output\s+version")
_HVSRPY_IN_THIS_LAYOUT = re.compile(r"(?is)hvsrpy output version.*#\s*f0 from average")
_MOST_WINDOWS = 10**9


def is_geopsy_curve(head: str) -> bool:
    """Whether `head`, the start of a file, has the first lines of a curve in Geopsy's layout."""
    return bool(_MARK.search(head[:2000]) or _HVSRPY_IN_THIS_LAYOUT.search(head[:2000]))


def read_geopsy_curve(path: Path, text: str) -> StoredCurve:
    """Read the curve, and what its header says about f0. `path` is used in messages.

    The columns are frequency, average, minimum and maximum. The spread is maximum / average.
    """
    table, findings = read_rows(path, text, columns=(0, 1, 3), width=4)
    frequency_hz, mean, high = table.T
    windows = _header_numbers(text, r"number\s+of\s+windows\s*=")
    f0_hz = _header_numbers(text, r"f0\s+from\s+average")
    return StoredCurve(
        frequency_hz=frequency_hz,
        curve=MeanCurve(mean, np.maximum(high / mean, 1)),
        windows=min(math.ceil(windows[0]), _MOST_WINDOWS) if windows else None,
        f0_hz=f0_hz[0] if f0_hz else None,
        window_peaks=_window_peaks(text),
        findings=findings,
    )


def _header_numbers(text: str, key: str) -> list[float]:
    """The positive numbers on the header line that starts with `key`."""
    line = re.search(rf"(?i)#[ \t]*{key}(.*)", text)
    rest = line[1] if line else ""
    separators = r"[\s;=,]+" if "." in rest else r"[\s;=]+"  # A comma may be the decimal mark.
    numbers = (positive_number(word.strip(",")) for word in re.split(separators, rest))
    return [number for number in numbers if number]


def _window_peaks(text: str) -> WindowPeaks | None:
    """The statistics of the windows' f0, if the header has them.

    Old versions give the mean and mean ± deviation. Geopsy 3 gives the lognormal median and its
    bounds. The file does not say which, so we test whether the centre is nearer to the arithmetic
    or to the geometric mean of the bounds.
    """
    stated, counts = (
        _header_numbers(text, r"f0\s+from\s+windows"),
        _header_numbers(text, r"number\s.{,20}\sf0"),
    )
    if (
        len(stated) != 3
        or not stated[0] / 100 < stated[1] <= stated[0] <= stated[2] < stated[0] * 100
    ):
        return None
    centre, low, high = stated
    count = math.ceil(counts[0]) if counts else 0
    if count == 1:
        return WindowPeaks(1, centre, math.nan)
    if abs((low + high) / 2 - centre) <= abs(math.sqrt(low * high) - centre):
        return WindowPeaks(count, centre, (high - low) / 2)
    return lognormal_peaks(count, centre, math.log(high / low) / 2)


def geopsy_curve_lines(
    frequency_hz: Floats,
    curve: MeanCurve,
    windows: int,
    peak: Peak | None = None,
    window_peaks: WindowPeaks | None = None,
    position: Position | None = None,
) -> list[str]:
    """The lines of a `.hv` or `.spec` file in Geopsy's layout.

    Args:
        frequency_hz: The frequencies of the curve.
        curve: The mean and its spread.
        windows: The number of windows averaged.
        peak: The peak of the mean. With None, its lines are left out.
        window_peaks: The statistics of the windows' f0. With None, their line is left out.
        position: Written only if it is in metres.
    """
    lines = ["# GEOPSY output version 1.1", f"# Number of windows = {windows}"]
    if peak:
        lines.append(f"# f0 from average\t{peak.frequency_hz:.7g}")
    lines.append(f"# Number of windows for f0 = {window_peaks.count if window_peaks else 0}")
    if window_peaks:
        mean_hz, std_hz = window_peaks.mean_hz, float(np.nan_to_num(window_peaks.std_hz))
        bounds = (mean_hz, mean_hz - std_hz, mean_hz + std_hz)
        lines.append("# f0 from windows" + "".join(f"\t{value:.7g}" for value in bounds))
    if peak:
        lines.append(f"# Peak amplitude\t{peak.amplitude:.7g}")
    # Geopsy's positions are in metres.
    place = position if position and not position.geographic else Position(0, 0)
    lines.append(f"# Position\t{place.x:.12g} {place.y:.12g} {place.elevation_m or 0:.12g}")
    lines += ["# Category\tDefault", "# Frequency\tAverage\tMin\tMax"]
    rows = format_rows((frequency_hz, curve.mean, curve.low, curve.high), "\t")
    return lines + [
        row if row.count(".") == 4 and "e" not in row else _with_points(row) for row in rows
    ]


def _with_points(row: str) -> str:
    """hvsrpy skips, or misreads, a row in which a cell has an exponent or no decimal point."""
    return "\t".join(np.format_float_positional(float(cell), trim="0") for cell in row.split("\t"))
