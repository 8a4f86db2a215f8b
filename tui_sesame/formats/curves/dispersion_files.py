"""Dispersion curves from one or more files of any known kind, told apart by their content."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tui_sesame.earth.dispersion_curve import WAVES, DispersionCurve, Wave
from tui_sesame.errors import ParameterError, SesameError, errors_prefixed_with
from tui_sesame.findings import Remedy, doubt, fault
from tui_sesame.formats.geopsy.beam_peaks import is_beam_peaks, read_beam_peaks
from tui_sesame.formats.geopsy.dinver_target import is_dinver_target, read_dinver_target
from tui_sesame.formats.tables.dispersion import CurveFile, read_curve_table
from tui_sesame.formats.tables.dispersion_modes import GivenBranch
from tui_sesame.formats.text.content import read_content
from tui_sesame.formats.text.decoding import HEAD_BYTES, decode_head, read_text, whole_content
from tui_sesame.inversion.ranges import check_curves, check_velocities


def read_dispersion_curves(
    paths: Sequence[Path],
    columns: str = "",
    wave: str = "",
    mode: str = "",
    others: Sequence[DispersionCurve] = (),
) -> CurveFile:
    """The curves of all files, which must have enough points between them for an inversion.

    Args:
        paths: Tables, workbooks, an array's JSON, Dinver's .target, or Geopsy's .max.
        columns: Replaces the header of every table, such as `hz,m/s,%`. A `-` skips a column.
        wave: `rayleigh` or `love`, for files that do not say. Of a file with both, only this wave
            is read. One value, or one for each file with commas between; `-` leaves one open.
        mode: As `wave`, with 0 for the fundamental mode.
        others: Curves that will be inverted with these. Their points count too.
    """
    branches = _given_branches(len(paths), wave, mode)
    files = [_read(path, columns, given) for path, given in zip(paths, branches, strict=True)]
    curves = tuple(curve for file in files for curve in file.curves)
    findings = [finding for file in files for finding in file.findings]
    with errors_prefixed_with(", ".join(map(str, paths))):
        check_curves([*curves, *others])
    if not mode and min(curve.mode.min(initial=99) for curve in (*curves, *others)) == 1:
        text = "No point is of mode 0, the fundamental, so the modes may be counted from 1."
        remedy = Remedy("If so, renumber them. If not, add the fundamental or give $mode.")
        findings.append(fault("no_fundamental_mode", text, remedy))
    findings += [
        doubt("empty_curve", "has no valid point.").about(path.name)
        for path, file in zip(paths, files, strict=True)
        if not any(map(len, file.curves))
    ]
    return CurveFile(curves, tuple(findings))


def _read(path: Path, columns: str, given: GivenBranch) -> CurveFile:
    if path.is_dir():
        raise SesameError(
            f"{path}: a folder, not a dispersion curve. If it holds an array or shots, first make "
            "its curve with `tui-sesame array` or `tui-sesame masw`."
        )
    head = read_content(path, HEAD_BYTES).data
    if is_dinver_target(head):
        curves, findings = read_dinver_target(whole_content(path), path)
    elif is_beam_peaks(decode_head(head) or ""):
        curves, findings = read_beam_peaks(read_text(path), path)
    else:
        table = read_curve_table(path, columns, given)
        curves, findings = list(table.curves), list(table.findings)
    found = CurveFile(tuple(curves), tuple(finding.about(path.name) for finding in findings))
    with errors_prefixed_with(path):
        for curve in found.curves:
            check_velocities(curve)
        return _only(found, given)


def _only(file: CurveFile, given: GivenBranch) -> CurveFile:
    """The points of the wave and the mode that the user named."""
    curves = [curve for curve in file.curves if given.wave in (None, curve.wave)]
    if given.mode is not None:
        curves = [curve.points(curve.mode == given.mode) for curve in curves]
    if any(map(len, file.curves)) and not any(map(len, curves)):
        held = {f"{curve.wave} mode {mode}": 0 for curve in file.curves for mode in curve.mode}
        raise SesameError(
            f"by its own labels it holds only {', '.join(held)}.",
            Remedy("Correct or drop $wave and $mode."),
        )
    return replace(file, curves=tuple(curves))


def _given_branches(files: int, wave: str, mode: str) -> list[GivenBranch]:
    waves: dict[str, Wave | None] = {"-": None, **{name: name for name in WAVES}}
    return [
        GivenBranch(waves[name], None if number == "-" else int(number))
        for name, number in zip(
            _for_each_file(files, wave, "|".join(WAVES), "wave", "rayleigh or love"),
            _for_each_file(files, mode, r"\d\d?", "mode", "0, 1, 2 and so on"),
            strict=True,
        )
    ]


def _for_each_file(files: int, typed: str, pattern: str, key: str, allowed: str) -> list[str]:
    values = [value.strip().lower() or "-" for value in typed.split(",")]
    if len(values) not in (1, files) or not all(re.fullmatch(f"-|{pattern}", v) for v in values):
        raise ParameterError(
            f"The {key} cannot be {typed!r}.",
            Remedy(f"In ${key}, give {allowed}: one value, or one for each file."),
        )
    return values * (files // len(values))
