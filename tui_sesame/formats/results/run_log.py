"""The `.log` that we write beside a `.hv`.

It has the sections of Geopsy 3.5's, for programs that read those. Comment lines at its end hold
every setting, the recordings and their windows, and only these are read back.
"""

import json
import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from tui_sesame.errors import SesameError
from tui_sesame.formats.disk.access import exists
from tui_sesame.formats.geopsy.settings import MERGES, TAPERS
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.recordings.source import Source
from tui_sesame.formats.results.provenance import PROGRAM
from tui_sesame.formats.settings.listed_windows import ListedRecording, ListedWindow
from tui_sesame.hv.result import HVResult
from tui_sesame.hv.settings import HVSettings
from tui_sesame.plain_text import printable
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.spectra.smoothing import parse_smoothing
from tui_sesame.signals.spectra.tapers import parse_taper
from tui_sesame.version import __version__

_NO_SEPARATORS = str.maketrans("", "", "-T:")
_UNDATED = datetime(2000, 1, 1, tzinfo=UTC)
_OUR_LINE = re.compile(r"(?i)\s*#\s*(recording|window)\s*=(.*)")


def run_log_lines(
    result: HVResult,
    recordings: Sequence[Recording],
    sources: Sequence[Source],
    stamp: Sequence[str],
    folder: Path,
) -> list[str]:
    """Without `sources`, the recordings are taken to have been read with no options."""
    sources = sources or [Source(tuple(map(Path, recording.files))) for recording in recordings]
    windows = _kept_windows(result)
    signals = [f" [SIG {i}] {printable(str(p.absolute()))} at index 0" for i, p in
               enumerate(path for source in sources for path in source.paths)]  # fmt: skip
    times = _timestamps(recordings, windows)
    listed = [
        f"{start}\t{stop}\t{stop_s - start_s:.9g}"
        for start, stop, (_, start_s, stop_s) in zip(times[::2], times[1::2], windows, strict=True)
    ]
    heading = [f"# Number= {len(listed)}", "# Start time \t End Time \t Window length"]
    ours = list(stamp)
    for index, (recording, source) in enumerate(zip(recordings, sources, strict=True)):
        ours.append(f"# recording = {json.dumps(_described(recording, source, folder))}")
        ours += [f"# window = {a!r} {b!r}" for owner, a, b in windows if owner == index]
    return [
        "# HV LOG FORMAT RELEASE 1.0",
        *_section("SOFTWARE VERSION", [f"  {PROGRAM} {__version__}"]),
        *_section("SIGNAL LIST", ["[COMP 0]", *signals]),
        *_section("PARAMETERS", [f"{k}={v}" for k, v in _geopsy_parameters(result)]),
        *_section("WINDOW LIST", heading + listed),
        *_section(PROGRAM.upper(), ours),
    ]


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return ["#", f"# BEGIN {title}", "#", *lines, "#", f"# END {title}", "#"]


def _kept_windows(result: HVResult) -> list[tuple[int, float, float]]:
    if result.per_window is None or result.kept is None:
        return []
    table = result.per_window.table
    columns = (table.recording_index, table.start_s, table.stop_s)
    return list(zip(*(column[result.kept].tolist() for column in columns), strict=True))


def _timestamps(
    recordings: Sequence[Recording], windows: Sequence[tuple[int, float, float]]
) -> list[str]:
    """The start and then the end of each window, as in `20170504053000.000000`."""
    starts = [(each.start_time or _UNDATED).replace(tzinfo=None) for each in recordings]
    table = np.array(windows).reshape(-1, 3)
    owners = table[:, :1].astype(int) if starts else 0
    origins = np.array(starts or [_UNDATED.replace(tzinfo=None)], "datetime64[us]")[owners]
    times = origins + np.rint(1e6 * table[:, 1:]).astype("timedelta64[us]")
    text = " ".join(np.datetime_as_string(times.ravel()).tolist())
    return text.translate(_NO_SEPARATORS).split()


def _described(recording: Recording, source: Source, folder: Path) -> dict[str, object]:
    return {
        "files": [str(path.absolute()) for path in source.paths],
        "written_in": str(folder.absolute()),
        "sensor": source.sensor,
        "station": recording.station,
        "start": recording.start_time.isoformat() if recording.start_time else "",
        "reading": source.settings.differences_from(ReadSettings()),
    }


def _geopsy_parameters(result: HVResult) -> Iterator[tuple[str, object]]:
    """The settings that Geopsy has too, by its names."""
    settings = result.settings
    yield "PARAMETERS_VERSION", 1
    yield "WINDOW_LENGTH_TYPE", "AtLeast" if settings.max_window_length_s else "Exactly"
    yield "WINDOW_MIN_LENGTH(s)", f"{settings.window_length_s:.9g}"
    yield "WINDOW_MAX_LENGTH(s)", f"{settings.max_window_length_s or settings.window_length_s:.9g}"
    yield "WINDOW_OVERLAP (%)", f"{settings.overlap_percent:g}"
    tested = settings.antitrigger and settings.select_on != "filtered"
    yield "ANTI-TRIGGERING_ON_RAW_SIGNAL (y/n)", "y" if tested else "n"
    yield "RAW_STA (s)", f"{settings.sta_s:g}"
    yield "RAW_LTA (s)", f"{settings.lta_s:g}"
    yield "RAW_MIN_SLTA", f"{settings.min_sta_lta or 0:g}"
    yield "RAW_MAX_SLTA", f"{settings.max_sta_lta or 1e6:g}"
    yield from _geopsy_processing(settings)
    yield "MINIMUM_FREQUENCY", f"{result.frequency_hz[0]:.9g}"
    yield "MAXIMUM_FREQUENCY", f"{result.frequency_hz[-1]:.9g}"
    yield "SCALE_TYPE_FREQUENCY", "Log" if settings.freq_spacing.startswith("log") else "Linear"
    yield "STEP_TYPE_FREQUENCY", "Count"
    yield "SAMPLES_NUMBER_FREQUENCY", len(result.frequency_hz)


def _geopsy_processing(settings: HVSettings) -> Iterator[tuple[str, object]]:
    taper, smoothing = parse_taper(settings.taper), parse_smoothing(settings.smooth)
    tapers = {ours: theirs.title() for theirs, ours in TAPERS.items()}
    yield "WINDOW_TYPE", tapers.get(taper.kind, "Tukey")
    if taper.kind == "cos":
        yield "WINDOW_ALPHA", f"{taper.numbers[0] / 50:g}"
    if smoothing.kind == "konno-ohmachi":
        yield "SMOOTHING_METHOD", "Function"
        yield "SMOOTHING_WIDTH_TYPE", "Log"
        yield "SMOOTHING_WIDTH", f"{10 ** (math.pi / smoothing.numbers[0]) - 1:.9g}"
        yield "SMOOTHING_SCALE_TYPE", settings.smooth_scale.title()
        yield "SMOOTHING_WINDOW_TYPE", "KonnoOhmachi"
    merge, _, azimuth = settings.merge_type.partition(":")
    merges = {ours: theirs.title() for theirs, ours in MERGES.items()} | {"azimuth": "Azimuth"}
    if merge in merges:
        yield "HORIZONTAL_COMPONENTS", merges[merge]
        yield "HORIZONTAL_AZIMUTH", azimuth or 0


def listed_in_run_log(path: Path, text: str) -> list[ListedRecording]:
    """The recordings and windows that one of our logs lists."""
    listed: list[tuple[ListedRecording, list[ListedWindow]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if entry := _OUR_LINE.match(line):
            try:
                if entry[1].lower() == "recording":
                    listed.append((_recording(json.loads(entry[2])), []))
                else:
                    start_s, stop_s = map(float, entry[2].split())
                    listed[-1][1].append(ListedWindow(start_s, stop_s, False, number))
            except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
                raise SesameError(
                    f"{path}, line {number}: this {entry[1].lower()} is damaged. "
                    "Restore the log, or write it again with `tui-sesame hv -o`."
                ) from None
    return [replace(recording, windows=tuple(windows)) for recording, windows in listed]


def _recording(described: dict[str, object]) -> ListedRecording:
    files, reading = described["files"], described["reading"]
    if not isinstance(files, list) or not isinstance(reading, dict):
        raise TypeError
    names = [str(name) for name in files]
    # A log that has moved together with its recordings still finds them.
    with suppress(ValueError):
        if not all(exists(Path(name)) for name in names):
            names = [os.path.relpath(name, str(described["written_in"])) for name in names]
    return ListedRecording(
        tuple(names),
        reading=ReadSettings().changed(reading).differences_from(ReadSettings()),
        sensor=str(described["sensor"]),
        station=str(described["station"]),
        start=str(described["start"]),
    )
