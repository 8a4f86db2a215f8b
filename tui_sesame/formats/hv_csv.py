"""Our own table of an H/V result."""

import re
from pathlib import Path

from tui_sesame.formats.curve_rows import StoredCurve, format_rows, read_rows
from tui_sesame.hv.result import HVResult
from tui_sesame.signals.averaging import MeanCurve

_HEADER = re.compile(r'(?im)^[ "]*frequency_hz\W+hv\W+hv_min\W+hv_max\W+hv_factor\b.*')


def is_hv_csv(head: str) -> bool:
    return bool(_HEADER.search(head))


def hv_csv_lines(result: HVResult) -> list[str]:
    """The header and the rows. A curve from a file has only the first five columns."""
    columns = {
        "frequency_hz": result.frequency_hz,
        "hv": result.hv,
        "hv_min": result.curve.low,
        "hv_max": result.curve.high,
        "hv_factor": result.hv_factor,
    }
    names = ("nv", "ev", "vertical", "north", "east")
    for name, curve in zip(names, (*result.component_ratios, *result.spectra), strict=False):
        columns |= {name: curve.mean, f"{name}_factor": curve.factor}
    return [",".join(columns), *format_rows(columns.values(), ",", missing="")]


def read_hv_csv(path: Path, text: str) -> StoredCurve:
    header = _HEADER.search(text)
    width = len(re.findall(r"\w+", header[0])) if header else 5
    table, warnings = read_rows(path, text, columns=(0, 1, 4), width=width)
    frequency_hz, mean, factor = table.T
    return StoredCurve(
        frequency_hz=frequency_hz, curve=MeanCurve(mean, factor), warnings=tuple(warnings)
    )
