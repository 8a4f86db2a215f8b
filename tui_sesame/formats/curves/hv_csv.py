"""Our own CSV file of an H/V curve."""

import re
from pathlib import Path

from tui_sesame.formats.curves.rows import StoredCurve, read_rows
from tui_sesame.formats.text.number_table import format_rows
from tui_sesame.hv.result import HVResult
from tui_sesame.signals.spectra.averaging import MeanCurve

_ALWAYS = {"frequency_hz", "hv", "hv_min", "hv_max", "hv_factor"}


def is_hv_csv(head: str) -> bool:
    """Whether `head`, the start of a file, has the header of our H/V table."""
    return bool(_column_names(head))


def _column_names(text: str) -> list[str]:
    """The names in our header line, in the file's order. Empty if there is no such line."""
    line = re.search(r"(?im)^[^#\n]*hv[ _]factor.*", text)
    cells = re.split("[,;\t]", line[0].lower().rstrip(",;\t ")) if line else []
    names = ["_".join(re.findall("[a-z]+", cell)) for cell in cells]
    return names if set(names) >= _ALWAYS else []


def hv_csv_lines(result: HVResult) -> list[str]:
    """The header and the rows. A curve read from a file has only the first five columns."""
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
    """Read the mean curve and its spread from `text`. `path` is used in messages."""
    names = _column_names(text)
    columns = [names.index(name) for name in ("frequency_hz", "hv", "hv_factor")]
    table, findings = read_rows(path, text, columns, len(names))
    frequency_hz, mean, factor = table.T
    return StoredCurve(frequency_hz=frequency_hz, curve=MeanCurve(mean, factor), findings=findings)
