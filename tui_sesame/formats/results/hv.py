"""An H/V result as Geopsy's `.hv` with a `.log`, as CSV, and as a record for JSON."""

from collections.abc import Sequence
from pathlib import Path

from tui_sesame.errors import ParameterError, SesameError
from tui_sesame.findings import Naming, Remedy, findings_record
from tui_sesame.formats.atomic import replacing, write_text
from tui_sesame.formats.recordings.source import Source
from tui_sesame.formats.results.provenance import provenance_lines
from tui_sesame.hv.result import HVResult
from tui_sesame.signals.recording import Recording

RESULT_SUFFIXES = (".hv", ".csv")


def files_written(path: Path) -> tuple[Path, ...]:
    """`path`, and the log that goes with a `.hv`."""
    return (path, path.with_suffix(".log")) if path.suffix.lower() == ".hv" else (path,)


def write_result(
    result: HVResult,
    path: Path,
    recordings: Sequence[Recording] = (),
    sources: Sequence[Source] = (),
) -> None:
    """The extension picks the format.

    The log names the `recordings`, and their `sources` tell it how they were read. A curve that
    came from a file has no run to log.
    """
    # A run that writes no file should not wait for these.
    from tui_sesame.formats.curves.hv_csv import hv_csv_lines
    from tui_sesame.formats.geopsy.curve import geopsy_curve_lines

    if path.suffix.lower() not in RESULT_SUFFIXES:
        raise ParameterError(f"{path}: end the name in one of {', '.join(RESULT_SUFFIXES)}.")
    if result.is_spectrum:
        raise SesameError(f"{path}: {result.name} is a spectrum, not H/V. Export it as a figure.")
    stamp = result_provenance(result)
    if path.suffix.lower() == ".csv":
        write_text(path, _joined([*stamp, *hv_csv_lines(result)]))
        return
    if not result.merged:
        raise SesameError(
            f"{path}: the horizontals are not merged, so there is no H/V for a .hv file.",
            Remedy("Write a .csv instead, or change $merge_type."),
        )
    curve = geopsy_curve_lines(
        result.frequency_hz,
        result.curve,
        result.windows,
        result.peak,
        result.window_peaks,
        recordings[0].position if recordings else None,
    )
    # The stamp goes last, because other programs count the lines of the header.
    with replacing(path) as file:
        file.write(_joined([*curve, *stamp]).encode(errors="replace"))
        file.flush()
        if result.per_window is not None:
            from tui_sesame.formats.results.run_log import run_log_lines

            log = run_log_lines(result, recordings, sources, stamp, path.parent)
            write_text(files_written(path)[1], _joined(log))


def _joined(lines: Sequence[str]) -> str:
    return "\n".join(lines) + "\n"


def result_provenance(result: HVResult) -> list[str]:
    """Comment lines with the main numbers, the findings and every setting."""
    facts = _facts(result) | {"verdict": result.verdict}
    if result.kept_peaks:
        facts["kept_peaks"] = result.kept_peaks_in_words
    return provenance_lines(facts, None if result.imported else result.settings, result.findings)


def _facts(result: HVResult) -> dict[str, object]:
    statistics = result.window_peaks
    return {
        "name": result.name,
        "windows": result.windows,
        "window_length_s": result.window_length_s,
        "f0_hz": result.f0_hz,
        "a0": result.a0,
        "f0_windows_count": statistics.count if statistics else 0,
        "f0_windows_mean_hz": result.f0_windows_mean_hz,
        "f0_windows_std_hz": result.f0_windows_std_hz,
        "f0_windows_lognormal_median_hz": statistics.lognormal_median_hz if statistics else None,
        "f0_windows_lognormal_std": statistics.lognormal_std if statistics else None,
        "picked_by_hand": result.picked_by_hand,
        "industrial": result.industrial,
        "reliable": result.reliable,
        "clear_peak": result.clear_peak,
    }


def result_record(result: HVResult, naming: Naming | None) -> dict[str, object]:
    """A site's result for JSON. It may hold NaN, which is printed as null."""
    return _facts(result) | {
        "criteria": [
            {
                "code": criterion.code,
                "description": criterion.description,
                "value": criterion.value,
                "relation": criterion.relation,
                "threshold": criterion.threshold,
                "unit": criterion.unit,
                "passed": bool(criterion.passed) if criterion.known else None,
            }
            for criterion in result.criteria
        ],
        "other_peaks": [
            {"frequency_hz": peak.frequency_hz, "amplitude": peak.amplitude}
            for peak in result.other_peaks
        ],
        "kept_peaks": [
            {"frequency_hz": peak.frequency_hz, "amplitude": peak.amplitude}
            for peak in result.kept_peaks
        ],
        "competing_f0_hz": result.competing_f0_hz,
        "parts": [vars(part) for part in result.parts],
        "frequency_hz": result.frequency_hz.tolist(),
        "hv": result.hv.tolist(),
        "hv_factor": result.hv_factor.tolist(),
        "settings": None if result.imported else result.settings.values(),
        "verdict": result.verdict,
        **findings_record(result.findings, naming),
        "advice": [finding.worded(naming) for finding in result.advice],
    }
