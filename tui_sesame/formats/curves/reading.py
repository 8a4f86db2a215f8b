"""Finished curves as results: from Geopsy, HVPROC, Grilla, hvsrpy, plain tables and our files."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from tui_sesame.errors import SesameError, errors_prefixed_with
from tui_sesame.findings import Finding, Remedy, doubt, note, warnings_in
from tui_sesame.formats.curves.grilla import is_grilla_curve, read_grilla_curve
from tui_sesame.formats.curves.hv_csv import is_hv_csv, read_hv_csv
from tui_sesame.formats.curves.hvsrpy import is_hvsrpy_curve, read_hvsrpy_curve
from tui_sesame.formats.curves.plain import is_plain_curve, read_plain_curve
from tui_sesame.formats.curves.rows import StoredCurve, positive_number
from tui_sesame.formats.geopsy.curve import is_geopsy_curve, read_geopsy_curve
from tui_sesame.formats.hvproc.output import read_hvproc_output
from tui_sesame.formats.hvproc.parameters import is_hvproc_output
from tui_sesame.formats.named_paths import find_named
from tui_sesame.formats.recordings.source import Source
from tui_sesame.formats.results.provenance import Provenance, find_provenance
from tui_sesame.formats.text.decoding import HEAD_BYTES, read_head, read_text
from tui_sesame.hv.analysis import judge
from tui_sesame.hv.diagnostics.advice import with_advice
from tui_sesame.hv.merging import Merge
from tui_sesame.hv.peaks import WindowPeaks
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import HVSettings

# One step of a fine grid, or the rounding of a printed value.
_SAME_F0 = 0.002
_ASSUMED_WINDOWS = 10
"""To tell a peak from scatter, if the count is not stated. SESAME (2004) asks for ten at least."""


def is_curve_file(path: Path) -> bool:
    """By content. False for a file that cannot be read."""
    try:
        return _reader((read_head(path) or "").replace("\xa0", " ")) is not None
    except SesameError:
        return False


def _reader(head: str) -> Callable[[Path, str], StoredCurve] | None:
    if is_geopsy_curve(head):
        return read_geopsy_curve
    if is_hvproc_output(head):
        return read_hvproc_output
    if is_hv_csv(head):
        return read_hv_csv
    if is_hvsrpy_curve(head):
        return read_hvsrpy_curve
    if is_grilla_curve(head):
        return read_grilla_curve
    # Our other tables, such as spectra and H/V by azimuth, are not the curve of a site.
    if find_provenance(head) and not re.search(r"(?m)^frequency_hz,hv(,|$)", head):
        return None
    return read_plain_curve if is_plain_curve(head[:HEAD_BYTES].rpartition("\n")[0]) else None


def load_curve(
    source: Source, settings: HVSettings, window_length_s: float | None = None
) -> HVResult:
    """The file's curve, with its peak found and judged by the peak settings in `settings`.

    `window_length_s` is for a file that does not tell, and has no log beside it that does.
    """
    path = source.paths[0]
    text = read_text(path).replace("\xa0", " ")
    # A file that is named as a curve need not look like one as clearly as one found in a folder.
    reader = _reader(text) or _read_unrecognised
    stamp = find_provenance(text)
    stored = _with_stamp(reader(path, text), stamp) if stamp else reader(path, text)
    log = None if stamp else _log_beside(path)
    length_s = stored.window_length_s or _logged_length_s(log, stored.windows) or window_length_s
    bare = HVResult(
        name=path.stem,
        settings=_for_judging(settings, log or path),
        frequency_hz=stored.frequency_hz,
        curve=stored.curve,
        windows=stored.windows or 1,
        window_length_s=length_s or math.nan,
        window_peaks=stored.window_peaks,
        lasting_findings=stored.findings,
        imported=True,
        imported_merge=stored.merge or _logged_merge(log, stored.windows),
    )
    if ".spec" in map(str.lower, path.suffixes[-2:]):
        return _as_spectrum(bare, stored, path)
    with errors_prefixed_with(path.name):
        result = _judged(bare, stored)
    if stamp and stamp.facts.get("industrial") == "yes":
        same_peak = math.isclose(stored.f0_hz or -1, result.f0_hz or 0, rel_tol=_SAME_F0)
        result = replace(result, industrial=same_peak)
    # Its own findings on the peak were made again above, with the settings of today.
    judged = {finding.code for finding in result.findings}
    said = warnings_in(result.findings, None)
    carried = [
        finding.about(f"{path.name} says")
        for finding in (stamp.findings if stamp else ())
        if finding.code not in judged and not finding.text.startswith(said)
    ]
    remarks = (finding.about(path.name) for finding in _on_the_file(result, stored))
    return with_advice(replace(result, lasting_findings=(*carried, *result.findings, *remarks)))


def _judged(bare: HVResult, stored: StoredCurve) -> HVResult:
    """The curve with its peak. A criterion that needs what the file does not give is unknown."""
    result = judge(replace(bare, windows=stored.windows or _ASSUMED_WINDOWS))
    unknown = {"R2"} if stored.windows is None else set()
    if stored.curve.factor.max() <= 1:
        unknown |= {"R3", "C4", "C6"}
    criteria = (replace(c, value=math.nan) if c.code in unknown else c for c in result.criteria)
    return replace(result, windows=bare.windows, criteria=tuple(criteria))


def _read_unrecognised(path: Path, text: str) -> StoredCurve:
    try:
        return read_plain_curve(path, text)
    except SesameError as error:
        cause = error.finding.text.removeprefix(f"{path}").lstrip(":, ").partition(". ")[0]
        raise SesameError(
            f"{path}: not an H/V curve ({cause.rstrip('.')}). Give a table of frequency and H/V, "
            "or a curve from Geopsy, HVPROC, Grilla, hvsrpy or this program."
        ) from error


def _with_stamp(stored: StoredCurve, stamp: Provenance) -> StoredCurve:
    def fact(name: str) -> float:
        return positive_number(stamp.facts.get(name)) or math.nan

    window_peaks = stored.window_peaks
    if fact("f0_windows_mean_hz") > 0 and fact("f0_windows_count") > 0:
        # Windows that all agree have a deviation of zero.
        zero = 0.0 if fact("f0_windows_count") > 1 else math.nan
        std_hz, log_std = (
            np.fmax(fact(f"f0_windows_{n}"), zero) for n in ("std_hz", "lognormal_std")
        )
        window_peaks = WindowPeaks(
            math.ceil(fact("f0_windows_count")),
            fact("f0_windows_mean_hz"),
            float(std_hz),
            fact("f0_windows_lognormal_median_hz"),
            float(log_std) if fact("f0_windows_lognormal_median_hz") > 0 else math.nan,
        )
    return replace(
        stored,
        windows=math.ceil(fact("windows")) if fact("windows") < 1e9 else stored.windows,
        window_length_s=positive_number(stamp.facts.get("window_length_s")),
        f0_hz=positive_number(stamp.facts.get("f0_hz")),
        window_peaks=window_peaks,
        merge=_stamped_merge(stamp),
    )


def _stamped_merge(stamp: Provenance) -> Merge | None:
    with suppress(SesameError, KeyError):
        stated = {name: stamp.settings[name] for name in ("merge_type", "merge_first")}
        settings = HVSettings().changed(stated)
        return Merge(settings.merge_type, settings.merge_first)
    return None


def _logged_merge(log: Path | None, windows: int | None) -> Merge | None:
    """Geopsy merges before it smooths. A log with another number of windows is of another run."""
    from tui_sesame.formats.geopsy.log import parse_geopsy_log
    from tui_sesame.formats.geopsy.settings import MERGES

    with suppress(SesameError):
        if log and len((parsed := parse_geopsy_log(log, read_text(log))).windows) == windows:
            kind = MERGES.get(parsed.values.get("HORIZONTAL_COMPONENTS", "").strip().lower())
            return Merge(kind, first=True) if kind else None
    return None


def _log_beside(path: Path) -> Path | None:
    name = Path(path.name.removesuffix(".gz") or "_").stem + ".log"
    return find_named(str(path.absolute().with_name(name)), path.parent)


def _logged_length_s(log: Path | None, windows: int | None) -> float | None:
    """A log with another number of windows is of another run."""
    from tui_sesame.formats.geopsy.log import parse_geopsy_log

    with suppress(SesameError):
        listed = parse_geopsy_log(log, read_text(log)).windows if log else ()
        if listed and len(listed) == windows:
            return round(sum(window.length_s for window in listed) / len(listed), 9)
    return None


def _for_judging(settings: HVSettings, parameter_file: Path) -> HVSettings:
    """How much the curve was smoothed decides what counts as a ripple."""
    from tui_sesame.formats.settings.hv import read_parameters

    smooth = settings.smooth
    with suppress(SesameError):
        smooth = read_parameters(parameter_file, settings).settings.smooth
    merge_type = HVSettings().merge_type if settings.merge_type == "none" else settings.merge_type
    return settings.changed({"smooth": smooth, "merge_type": merge_type})


def _as_spectrum(bare: HVResult, stored: StoredCurve, path: Path) -> HVResult:
    peak = f" The file gives its peak as {stored.f0_hz:.4g} Hz." if stored.f0_hz else ""
    text = (
        f"{path.name} is an amplitude spectrum, not an H/V ratio, so it has no f0 and the SESAME "
        f"criteria do not apply.{peak}"
    )
    return replace(bare, is_spectrum=True, window_peaks=None).with_findings(note("spectrum", text))


def _on_the_file(result: HVResult, stored: StoredCurve) -> Iterator[Finding]:
    if stored.f0_hz and not math.isclose(stored.f0_hz, result.f0_hz or 0, rel_tol=_SAME_F0):
        found = f"f0 is {result.f0_hz:.4g} Hz" if result.f0_hz else "there is no peak"
        yield doubt(
            "stored_f0_differs",
            f"the file gives f0 as {stored.f0_hz:.4g} Hz, but by the peak settings here {found}.",
            Remedy("To judge the file's, give $manual_f0_hz.", manual_f0_hz=stored.f0_hz),
        )
    if stored.windows is None:
        text = "does not state its number of windows, so R2 cannot be judged."
        yield doubt("window_count_unknown", text)
    if result.peak and math.isnan(result.window_length_s):
        yield doubt(
            "window_length_unknown",
            "the window length is not known, so R1 and R2 cannot be judged.",
            Remedy(
                "Put its Geopsy .log beside it, or give $window_length_s. In a project it must be "
                "this site's own value: in the workbench, press s and then l."
            ),
        )
