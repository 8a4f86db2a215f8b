"""Which measurements make one site, and what it is called.

Measurements with one station name are pooled, unless something shows that the name belongs to
the logger and not to the place. In doubt they are kept apart. Pooling two places gives a wrong
curve that looks right, while two sites for one place are easy to notice.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile
from math import dist
from pathlib import Path
from typing import NamedTuple

from tui_sesame.discovery.measurements import Measurement, grouped
from tui_sesame.findings import Finding, Remedy, note
from tui_sesame.geo.position import Position, in_metres

SAME_PLACE_M = 30.0
"""Positions closer than this are one place. By judgement, above the scatter of a logger's GPS."""
_PLACEHOLDER = re.compile(
    r"(?i)sta|stat|station|station_?name|site|test|default|none|no_?name|unknown|n/?a|x+|0+|\W*"
)
_RASPBERRY_SHAKE = re.compile(r"AM\.[RS][0-9A-F]{4}")
_SUFFIXES = re.compile(r"(?i)(\.(saf|mseed|miniseed|sac|gse2?|seg2|sg2|gcf|txt|csv|dat))+$")


class MeasurementGroup(NamedTuple):
    """The measurements that make one site."""

    measurements: tuple[Measurement, ...]
    names: tuple[str, ...]
    """What it could be called, best first."""
    findings: tuple[Finding, ...] = ()


def site_groups(measurements: Sequence[Measurement]) -> list[MeasurementGroup]:
    """Group measurements into sites: by station name, or one site for each without a name."""

    def station(measurement: Measurement) -> object:
        first = measurement.first
        return measurement.settings.station or (first.network, first.station, first.location)

    groups = []
    for own in grouped(measurements, station).values():
        own.sort(key=lambda measurement: measurement.start_s)
        first, settings = own[0].first, own[0].settings
        name = settings.station or first.station
        if not name or (settings.group_by == "file" and not settings.station):
            groups += [MeasurementGroup((m,), _names_by_file(m)) for m in own]
        elif len(own) > 1 and not settings.station and (reason := _reason_to_keep_apart(own)):
            finding = note(
                "measurements_kept_apart",
                f"{len(own)} measurements carry the station name {name}, but {reason}, so each is "
                "a site of its own.",
                Remedy("To pool some, give them alone and name their $station."),
            )
            groups += [MeasurementGroup((m,), _names_by_file(m), (finding,)) for m in own]
        else:
            qualified = ".".join(part for part in (first.network, name, first.location) if part)
            names = name, qualified, *_names_by_file(own[0])
            groups.append(MeasurementGroup(tuple(own), names))
    return groups


def position_of(measurement: Measurement) -> Position | None:
    """The first position that the measurement's headers state, if any."""
    return next((piece.position for piece in measurement.pieces if piece.position), None)


def _reason_to_keep_apart(own: list[Measurement]) -> str | None:
    """Why measurements with one station name seem to be of different places, or None."""
    first = own[0].first
    timed = [measurement for measurement in own if measurement.first.start_time]
    if any(earlier.overlaps(later) for earlier, later in pairwise(timed)):
        return "some were recorded at the same time"
    positions = [position for measurement in own if (position := position_of(measurement))]
    points = in_metres([p for p in positions if p.geographic == positions[0].geographic])
    spread_m = max((dist(points[0], point) for point in points), default=0.0)
    if spread_m > SAME_PLACE_M:
        return f"their positions lie up to {spread_m:.0f} m apart"
    if len(points) == len(own):
        return None
    if _RASPBERRY_SHAKE.fullmatch(f"{first.network}.{first.station}"):
        return "that is the instrument's serial number"
    return "that is a logger's default" if _PLACEHOLDER.fullmatch(first.station) else None


def _names_by_file(measurement: Measurement) -> tuple[str, ...]:
    """Names for a measurement from its files, best first."""
    first, paths = measurement.first, [Path(name) for name in measurement.files]
    names = names_of_file(paths[0])
    codes_in_first_file = {piece.code for piece in measurement.pieces if piece.files == first.files}
    if first.record_name:
        names = names_of_file(Path(first.record_name))
    elif len(paths) == 3 and len(codes_in_first_file) == 1 and (stem := _shared_stem(paths)):
        names = (stem, f"{paths[0].absolute().parent.name}/{stem}", *names)
    if not first.station and first.location:
        return tuple(f"{name}_{first.location}" for name in names)
    return (*names, f"{names[0]} {first.start_time:%Y-%m-%d %H:%M}") if first.start_time else names


def _shared_stem(paths: Sequence[Path]) -> str:
    """`quay` for `quay.HHZ.sac`, `quay.HHN.sac` and `quay.HHE.sac`."""
    columns = zip(*(path.name for path in paths), strict=False)
    shared = "".join(letters[0] for letters in takewhile(lambda c: len(set(c)) == 1, columns))
    return re.sub(r"[._ -]+([A-Za-z][HNLP])?$", "", shared)


def names_of_file(path: Path) -> tuple[str, ...]:
    """Names for a file's site, best first: `L3_01` for `L3_01.SAF.hv`, then longer ones."""
    stem = Path(re.sub(r"(?i)\.gz$", "", path.name)).stem
    stem = _SUFFIXES.sub("", stem) or stem
    return stem, path.name, f"{path.absolute().parent.name}/{stem}"


def distinct_names(candidates: Sequence[Sequence[str]]) -> list[str]:
    """For each site, the first of its candidate names that no other site has.

    If there is none, a number is added: `quay (2)`.
    """
    uses = Counter(name for names in candidates for name in set(names))
    chosen: dict[str, None] = {}
    for names in candidates:
        name = first = next((name for name in names if uses[name] == 1), names[0])
        count = 1
        while name in chosen or (count > 1 and name in uses):
            count += 1
            name = f"{first} ({count})"
        chosen[name] = None
    return list(chosen)
