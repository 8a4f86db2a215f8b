"""From a line's files to gathers that each have their geometry."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tui_sesame.discovery.arrays.files import array_files
from tui_sesame.errors import ParameterError, SesameError, errors_prefixed_with
from tui_sesame.findings import Finding, Remedy, doubt, note
from tui_sesame.formats.gathers.reading import read_gathers
from tui_sesame.formats.recordings.source import MissingDetailError, UnknownFormatError
from tui_sesame.plain_text import counted, some_of
from tui_sesame.progress import Progress, no_progress
from tui_sesame.shots.gather import Gather
from tui_sesame.shots.settings import LineSettings, listed_m
from tui_sesame.shots.trace_checks import arrival_trend, holds_a_blow
from tui_sesame.signals.samples import Floats

_SHORTEST_PASSIVE_S = 10
"""Blows are recorded for 0.5 to 4 s, and noise for 15 s or more."""
_CLEAR_TREND = 2
"""Of `arrival_trend`: two standard deviations."""
_SPACINGS_M = (0.02, 200)
"""A median spacing outside this range means a wrong scalar or unit. Chosen by judgement."""
_FARTHEST_SOURCE = 20
"""In lengths of the line. A source farther off was not entered, and lies at the map's origin."""


def read_line(
    paths: Sequence[Path], settings: LineSettings, progress: Progress = no_progress
) -> tuple[list[Gather], list[Finding]]:
    """The gathers in these files and folders, and findings on the files that were passed over.

    Raises:
        MissingDetailError: Neither a file nor the settings give its geometry or sampling rate.
    """
    files = array_files(paths)
    read: dict[Path, list[Gather]] = {}
    others: dict[Path, SesameError] = {}
    for count, path in enumerate(files):
        progress(count / len(files))
        try:
            read[path] = read_gathers(path, settings.sampling_rate_hz, settings.wave)
        except SesameError as error:
            if path in paths or isinstance(error, MissingDetailError):
                raise
            others[path] = error
    if not read:
        empty = SesameError(f"{paths[0] if paths else 'the line'}: holds no files. Give its shots.")
        raise next(iter(others.values()), empty)
    gathers, offsets_m = [], _offsets_m(settings, [len(own) for own in read.values()])
    for path, own in read.items():
        with errors_prefixed_with(path):
            gathers += [_placed(gather, settings, offsets_m.pop(0)) for gather in own]
    unknown = [path.name for path, error in others.items() if type(error) is UnknownFormatError]
    findings = [
        doubt("unread_files", f"Passed over a file. {error.finding.worded(None)}")
        for error in others.values()
        if type(error) is not UnknownFormatError
    ]
    if unknown:
        findings.append(note("not_gathers", f"Passed over what is no gather: {some_of(unknown)}."))
    return gathers, findings


def _offsets_m(settings: LineSettings, records_per_file: Sequence[int]) -> list[float | None]:
    """The given offset of each record."""
    given, records = listed_m(settings.offset_m), sum(records_per_file)
    if len(given) <= 1:
        return [given[0] if given else None] * records
    if len(given) == records:
        return list(given)
    if len(given) == len(records_per_file):
        return list(np.repeat(given, records_per_file).tolist())
    raise ParameterError(
        f"{len(given)} offsets were given for {counted(len(records_per_file), 'file')}.",
        Remedy("Give $offset_m one value, or one for each file in order."),
    )


def _placed(gather: Gather, settings: LineSettings, offset_m: float | None) -> Gather:
    """The gather with the given geometry in place of its own."""
    gather = _without_impossible_places(gather)
    is_passive = settings.records == "passive" or (
        settings.records == "auto"
        and offset_m is None
        and gather.samples.shape[1] >= _SHORTEST_PASSIVE_S * gather.sampling_rate_hz > 0
        and not holds_a_blow(gather.samples, gather.sampling_rate_hz)
    )
    if gaps_m := listed_m(settings.spacing_m):
        gather = _respaced(gather, gaps_m)
    lacks = {
        ("the receivers' places", "$spacing_m"): gather.receivers_m is None,
        ("the source's place", "$offset_m"): gather.source_m is None
        and offset_m is None
        and not is_passive,
        ("the sampling rate", "$sampling_rate_hz"): not gather.sampling_rate_hz,
    }
    if missing := [pair for pair, is_lacking in lacks.items() if is_lacking]:
        things, keys = zip(*missing, strict=True)
        raise MissingDetailError(
            f"does not state {' or '.join(things)}.", Remedy(f"Give {' and '.join(keys)}.")
        )
    if is_passive:
        return replace(gather, source_m=None, is_passive=True)
    return gather if offset_m is None else _with_source(gather, offset_m, settings.source_end)


def _without_impossible_places(gather: Gather) -> Gather:
    """Loggers write zeros, or the same number in every trace, where nothing was entered."""
    if gather.receivers_m is None or not np.isfinite(gather.receivers_m).all():
        return replace(gather, receivers_m=None, source_m=None)
    gaps_m = np.diff(np.sort(gather.along_m))
    if (gaps_m == 0).mean() > 0.25 or not _SPACINGS_M[0] < np.median(gaps_m) < _SPACINGS_M[1]:
        return replace(gather, receivers_m=None, source_m=None)
    if gather.source_m is None or gather.offsets_m.min() < _FARTHEST_SOURCE * gaps_m.sum():
        return gather
    return replace(gather, source_m=None)


def _respaced(gather: Gather, gaps_m: Sequence[float]) -> Gather:
    """With the receivers along x. A source that was stated keeps its distance from its end."""
    count = len(gather.samples)
    if len(gaps_m) not in (1, count - 1):
        raise ParameterError(
            f"has {count} receivers, but {len(gaps_m)} spacings were given.",
            Remedy(f"Give $spacing_m one value, or one for each of the {count - 1} gaps."),
        )
    along_m = np.append(0, np.cumsum(np.broadcast_to(gaps_m, count - 1)))
    spaced = replace(gather, receivers_m=np.column_stack([along_m, np.zeros(count)]), source_m=None)
    if gather.receivers_m is None:
        return spaced
    stated_m = np.abs(gather.along_m - gather.along_m[0])
    if np.allclose(stated_m, along_m, atol=0.01):
        return gather
    text = f"its line of {stated_m.max():g} m was replaced by the given one of {along_m[-1]:g} m."
    spaced = _noted(spaced, doubt("spacing_overridden", text))
    if gather.source_m is None or (nearest := int(gather.offsets_m.argmin())) not in (0, count - 1):
        return spaced
    return _with_source(spaced, gather.offsets_m[nearest], "last" if nearest else "first")


def _with_source(gather: Gather, offset_m: float, end: str) -> Gather:
    """With the source in line with the receivers, at this distance beyond one end."""
    assert gather.receivers_m is not None
    first, last = gather.receivers_m[[0, -1]]
    if end == "auto":
        from_first_m = np.abs(gather.along_m - gather.along_m[0])
        trend = arrival_trend(gather.samples, gather.sampling_rate_hz, from_first_m)
        end = "first" if trend >= 0 else "last"
        if abs(trend) < _CLEAR_TREND:
            text = f"the source seems to be at its {end} receiver, but the traces hardly show it."
            gather = _noted(gather, doubt("source_end_unclear", text, Remedy("Give $source_end.")))
    near, far = (first, last) if end == "first" else (last, first)
    source_m: Floats = near + offset_m * (near - far) / np.linalg.norm(near - far)
    if gather.source_m is not None and np.linalg.norm(gather.source_m - source_m) > 0.01:
        text = (
            f"its source at {gather.place_along_m(gather.source_m):.4g} m was moved to "
            f"{gather.place_along_m(source_m):.4g} m, as asked."
        )
        gather = _noted(gather, doubt("offset_overridden", text))
    return replace(gather, source_m=source_m)


def _noted(gather: Gather, finding: Finding) -> Gather:
    return replace(gather, findings=(*gather.findings, finding.about(gather.name)))
