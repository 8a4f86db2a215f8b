"""Which channels belong together: those of one sensor that ran without a long break."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from tui_sesame.formats.components import component_of, is_accelerometer
from tui_sesame.formats.joining import distinct, end_s, samples_between, start_s
from tui_sesame.formats.read_settings import ReadSettings
from tui_sesame.signals.recording import Channel

Item = TypeVar("Item")

BREAK_WITHIN_FILE_S = 600.0
"""Long enough to carry the sensor elsewhere while the logger appends to the same file."""
BREAK_BETWEEN_FILES_S = 5.0
_COMPARED_SAMPLES = 64


def channel_name(channel: Channel) -> str:
    """`HHZ`, or `10.HHZ` with a location code: what --channels takes."""
    return f"{channel.location}.{channel.code}" if channel.location else channel.code


def sensor_and_role(channel: Channel, settings: ReadSettings) -> tuple[str, str | None]:
    """What it shares with its sensor's other channels, and Z, N or E if that can be told."""
    if settings.channels:
        full = f".{channel.network}.{channel.station}.{channel.location}.{channel.code}".upper()
        names = settings.channels.upper().split(",")
        matches = (r for r, name in zip("ZNE", names, strict=True) if full.endswith(f".{name}"))
        role = next(matches, None)
        return ("" if role else "?"), role
    found = component_of(channel.code)
    if found is None:
        # `HH3` stays with `HH1` and `HH2`, so that the question about it lists all three.
        is_third = len(channel.code) in (1, 3) and channel.code[-1] in "3W"
        return (channel.code[:-1].upper() if is_third else "?"), None
    return found.sensor, found.role


@dataclass(frozen=True, eq=False)
class Measurement:
    """The pieces of every channel of one sensor, over one stretch of time."""

    pieces: tuple[Channel, ...]
    settings: ReadSettings

    @property
    def first(self) -> Channel:
        return self.pieces[0]

    @cached_property
    def start_s(self) -> float:
        return min(map(start_s, self.pieces))

    @cached_property
    def end_s(self) -> float:
        return max(map(end_s, self.pieces))

    @cached_property
    def files(self) -> tuple[str, ...]:
        return distinct(name for piece in self.pieces for name in piece.files)

    @cached_property
    def by_role(self) -> dict[str | None, list[Channel]]:
        return grouped(self.pieces, lambda piece: sensor_and_role(piece, self.settings)[1])

    @cached_property
    def is_complete(self) -> bool:
        """Exactly one channel stands for each of Z, N and E."""
        codes = ({piece.code.upper() for piece in self.by_role.get(role, ())} for role in "ZNE")
        return all(len(own) == 1 for own in codes)

    @property
    def is_test(self) -> bool:
        return self.first.header.get("TRACE_TYPE") == "TEST_DATA"

    @cached_property
    def sensor(self) -> str:
        """A name that is stored in projects, such as `UT.STN11.00.HH`."""
        code = sensor_and_role(self.first, self.settings)[0]
        parts = self.first.network, self.first.station, self.first.location, code
        return ".".join(part for part in parts if part) or "unnamed"

    @property
    def names(self) -> str:
        return ", ".join(distinct(channel_name(piece) or "(unnamed)" for piece in self.pieces))

    @property
    def rank(self) -> tuple[object, ...]:
        """Of a station's sensors, the least is the one to use."""
        code = sensor_and_role(self.first, self.settings)[0]
        return is_accelerometer(code), self.first.location, -self.first.sampling_rate_hz, code

    def overlaps(self, other: "Measurement") -> bool:
        """By more than half of the shorter, so not merely at a seam."""
        shared_s = min(self.end_s, other.end_s) - max(self.start_s, other.start_s)
        return shared_s > min(self.end_s - self.start_s, other.end_s - other.start_s) / 2


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> dict:  # type: ignore[type-arg]
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def by_sensor(channels: Sequence[Channel], settings: ReadSettings) -> list[Measurement]:
    """Everything that each sensor recorded, whatever the breaks."""

    def identity(channel: Channel) -> Hashable:
        code = sensor_and_role(channel, settings)[0]
        is_test = channel.header.get("TRACE_TYPE") == "TEST_DATA"
        return channel.network, channel.station, channel.location, code, is_test

    groups = grouped(channels, identity).values()
    return [Measurement(tuple(sorted(pieces, key=start_s)), settings) for pieces in groups]


def measurements_of(channels: Sequence[Channel], settings: ReadSettings) -> list[Measurement]:
    """Each sensor's channels, split at long breaks, at changes of rate, and between loggers."""
    found = []
    for sensor in by_sensor(channels, settings):
        spans = [
            _merged(run)
            for pieces in grouped(sensor.pieces, lambda piece: piece.files).values()
            for run in _runs([Measurement((p,), settings) for p in pieces], BREAK_WITHIN_FILE_S)
        ]
        for run in _untangled(spans, (_folder, _name_without_component, lambda span: span.files)):
            found += _split_by_rate(_merged(run))
    return found


def _merged(spans: Sequence[Measurement]) -> Measurement:
    return Measurement(tuple(p for span in spans for p in span.pieces), spans[0].settings)


def _runs(spans: Sequence[Measurement], longest_break_s: float) -> list[list[Measurement]]:
    runs: list[list[Measurement]] = []
    reach_s = -np.inf
    for span in sorted(spans, key=lambda span: span.start_s):
        if span.start_s > reach_s + longest_break_s:
            runs.append([])
        runs[-1].append(span)
        reach_s = max(reach_s, span.end_s)
    return runs


def _untangled(
    spans: Sequence[Measurement], clues: Sequence[Callable[[Measurement], Hashable]]
) -> list[list[Measurement]]:
    """Runs of files. Loggers that ran at once under one name are told apart by `clues`."""
    runs = []
    for run in _runs(spans, BREAK_BETWEEN_FILES_S):
        if clues and len(run) > 1 and _clashes(run):
            for part in grouped(run, clues[0]).values():
                runs += _untangled(part, clues[1:])
        else:
            runs.append(run)
    return runs


def _clashes(run: list[Measurement]) -> bool:
    """Whether two files give one channel at one time, other than as copies of each other."""
    leaders: dict[str, Measurement] = {}
    for span in run:
        for code in distinct(piece.code for piece in span.pieces):
            leader = leaders.setdefault(code, span)
            if leader is not span and leader.overlaps(span) and not _is_copy(leader, span, code):
                return True
            if span.end_s > leader.end_s:
                leaders[code] = span
    return False


def _is_copy(earlier: Measurement, later: Measurement, code: str) -> bool:
    piece = next(piece for piece in later.pieces if piece.code == code)
    if not piece.station or piece.start_time is None:
        return False
    count = min(_COMPARED_SAMPLES, len(piece.samples))
    for other in earlier.pieces:
        delay = samples_between(other, piece)
        if other.code == code and 0 <= delay <= len(other.samples) - count:
            own = piece.samples.read(0, count)
            return np.array_equal(other.samples.read(delay, delay + count), own)
    return False


def _folder(span: Measurement) -> Hashable:
    return tuple(Path(name).parent for name in span.files)


def _name_without_component(span: Measurement) -> Hashable:
    """The same for `a_z.sac` and `a_n.sac`, but not for `b_z.sac`."""
    codes = distinct(piece.code for piece in span.pieces)
    if len(codes) > 1 or not span.files:
        return span.files
    name = Path(span.files[0]).name.upper().removesuffix(".GZ")
    stem, dot, suffix = name.rpartition(".")
    role = sensor_and_role(span.first, span.settings)[1] or ""
    marks = [mark for mark in (codes[0].upper(), codes[0][-1:].upper(), role) if mark]
    if not dot or suffix in marks:
        stem, suffix = name, ""
    mark = next((mark for mark in marks if mark in stem), None)
    return (*stem.rpartition(mark)[::2], suffix) if mark else name


def _split_by_rate(measurement: Measurement) -> list[Measurement]:
    """Unless that leaves nothing complete: components that differ in rate are an error."""
    groups = grouped(measurement.pieces, lambda piece: f"{piece.sampling_rate_hz:.3g}").values()
    parts = [Measurement(tuple(pieces), measurement.settings) for pieces in groups]
    return parts if any(part.is_complete for part in parts) else [measurement]
