"""HVPROC's output file, and the file per window that it writes beside it."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tui_sesame.errors import SesameError
from tui_sesame.findings import doubt
from tui_sesame.formats.curves.rows import StoredCurve, positive_number, read_rows
from tui_sesame.formats.hvproc.parameters import HvprocOutput, hvproc_parameter_lines
from tui_sesame.formats.text.number_table import format_rows
from tui_sesame.hv.ratio import WindowCurves
from tui_sesame.hv.result import HVResult
from tui_sesame.signals.samples import Floats
from tui_sesame.signals.spectra.averaging import MeanCurve

_MOST_WINDOWS = 10**9


def read_hvproc_output(path: Path, text: str) -> StoredCurve:
    """Read HVPROC's mean curve, or the curve of one window. `path` is used in messages."""
    header = re.search(r"(?im)^[ \t]*#[ \t]*freq[ \t:;,](.*(?:av_|merged)HV.*)", text)
    names = ["freq", *re.findall(r"[\w-]+", header[1].lower())] if header else []
    single = "mergedhv" in names
    wanted = ("freq", "mergedhv") if single else ("freq", "av_hv", "av_hv_logstd")
    if not set(wanted) <= set(names):
        raise SesameError(
            f"{path}: the line that names the columns (# freq av_HV ...) is missing or damaged. "
            "Compute the curve again."
        )
    table, findings = read_rows(path, text, [names.index(name) for name in wanted], len(names))
    stated_rows, windows = _header_count(text, "n_freq_samples"), _header_count(text, "n_windows")
    if stated_rows and len(table) < stated_rows:
        shortfall = f"holds {len(table)} of its {stated_rows} frequencies."
        findings += (doubt("truncated_curve", shortfall).about(path.name),)
    return StoredCurve(
        frequency_hz=table[:, 0],
        curve=MeanCurve(table[:, 1], np.ones(len(table)) if single else np.maximum(table[:, 2], 1)),
        windows=1 if single else windows,
        findings=findings,
    )


def _header_count(text: str, key: str) -> int | None:
    line = re.search(rf"(?i)#[ \t]*{key}[ \t]*[:=][ \t]*(\d+)", text)
    number = positive_number(line[1]) if line else None
    return min(math.ceil(number), _MOST_WINDOWS) if number else None


def mean_lines(
    result: HVResult, output: HvprocOutput, windows: Sequence[str], stamp: Sequence[str]
) -> list[str]:
    """The lines of HVPROC's output file.

    Args:
        result: The mean curves and their settings.
        output: Whether N/V and E/V are written too.
        windows: The name of each window in the mean: its file and its limits.
        stamp: Comment lines that record how the result was made.
    """
    curves = {"av_HV": result.curve}
    if output.single_component or not result.merged:
        curves |= zip(("ns_HV", "ew_HV"), result.component_ratios, strict=True)
    columns = {name: curve.mean for name, curve in curves.items()}
    columns |= {f"{name}_logstd": curve.factor for name, curve in curves.items()}
    return [
        "### data used in the H/V ratio processing:",
        *(f"# {window}" for window in windows),
        *_parameters(result, output),
        *stamp,
        "#-----",
        f"# n_windows: {result.windows}",
        f"# n_freq_samples: {len(result.frequency_hz)}",
        "# " + "  ".join(["freq", *columns]),
        *_rows(result.frequency_hz, *columns.values()),
    ]


def window_lines(
    result: HVResult, curves: WindowCurves, row: int, output: HvprocOutput, window: str
) -> list[str]:
    """The lines of HVPROC's file for one window: its three spectra and its three ratios.

    Args:
        result: Gives the frequencies and the settings.
        curves: The curves of all windows.
        row: The index of this window in `curves`.
        output: HVPROC's output options, for the header.
        window: The window's name: its file and its limits.
    """
    vertical, north, east, merged = (
        values[row].astype(np.float64)
        for values in (curves.vertical, curves.north, curves.east, curves.hv)
    )
    ratios = (merged, north / vertical, east / vertical)
    return [
        "### window used in the H/V ratio processing:",
        f"# {window}",
        *_parameters(result, output),
        "#-----",
        f"# n_freq_samples: {len(result.frequency_hz)}",
        "# freq : specvert : spec-ns : spec-ew : mergedHV : ns_HV : ew_HV",
        *_rows(result.frequency_hz, vertical, north, east, *ratios),
    ]


def _parameters(result: HVResult, output: HvprocOutput) -> list[str]:
    section = hvproc_parameter_lines(result.settings, output, prefix="# ")
    return ["#", "# parameters actually used in the processing:", *section]


def _rows(*columns: Floats) -> list[str]:
    return [row.rstrip() for row in format_rows(columns, " ", "<#13.7g", missing="NaN".ljust(13))]
