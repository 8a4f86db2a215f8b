"""Reading the channels of any recording. The format is recognised from the file's content."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from tui_sesame.findings import Remedy, doubt
from tui_sesame.formats import limits
from tui_sesame.formats.disk.archive_kinds import unread_kind
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.recordings.source import UnknownFormatError
from tui_sesame.formats.text.header_values import tidy_rate
from tui_sesame.plain_text import printable
from tui_sesame.signals.recording import Channel
from tui_sesame.signals.samples import Floats, PlacedSamples, Samples

_DEFAULT_SETTINGS = ReadSettings()
_NO_RECORDING = re.compile(r"%!PS|%PDF|<\?xml|# Written by tui-sesame")
"""Figures and our own results, whose numbers could be taken for columns of samples."""


class _Format(NamedTuple):
    """A module below `formats` that has `recognises` and `read`. It is imported on first use."""

    name: str
    module: str

    def recognises(self, file: InputFile) -> bool:
        """Whether the file seems to be in this format."""
        return bool(import_module(f"tui_sesame.formats.{self.module}").recognises(file))

    @property
    def read(self) -> Callable[[InputFile, ReadSettings], list[Channel]]:
        """The module's function that reads a file's channels."""
        return import_module(f"tui_sesame.formats.{self.module}").read  # type: ignore[no-any-return]


# By their names in `ReadSettings.file_format`, if they have one there. The most distinctive
# signatures are tried first.
_FORMATS = {
    "miniseed": _Format("miniSEED", "recordings.seismic.miniseed"),
    "saf": _Format("SAF", "recordings.columnar.saf"),
    "gse2": _Format("GSE2", "recordings.seismic.gse2"),
    "seg2": _Format("SEG-2", "recordings.seismic.seg2"),
    "win": _Format("WIN", "recordings.seismic.win"),
    "sac": _Format("SAC", "recordings.seismic.sac"),
    "cityshark": _Format("CityShark", "recordings.columnar.shark"),
    "minishark": _Format("MiniShark", "recordings.columnar.shark"),
    "tromino": _Format("Tromino text", "recordings.columnar.tromino"),
    "cca2021": _Format("CCA2021", "cca2021.recordings"),
    "peer": _Format("PEER", "recordings.columnar.peer"),
    "obspy": _Format("ObsPy", "recordings.seismic.obspy_formats"),
    "columns": _Format("columns", "recordings.columnar.columns"),
    "component": _Format("single-component text", "recordings.columnar.single_component"),
}


def read_channels(path: Path, settings: ReadSettings = _DEFAULT_SETTINGS) -> list[Channel]:
    """Read every channel in a file.

    A channel with gaps may come as several pieces, which `join_pieces` joins.

    Args:
        path: The file, which may be gzipped.
        settings: What the user adds or corrects, such as the sampling rate.

    Raises:
        UnknownFormatError: The file is not a recording.
        MissingDetailError: It can be read with the settings that the error's remedy names.
    """
    return _channels(InputFile(path, encoding=settings.encoding), settings)


def scan_channels(path: Path, settings: ReadSettings = _DEFAULT_SETTINGS) -> list[Channel]:
    """Like `read_channels`, but from the headers alone where possible. No samples are kept."""
    channels = _channels(InputFile(path, headers_only=True, encoding=settings.encoding), settings)
    return [
        channel
        if channel.format == "miniSEED"  # Which is decoded on demand in any case.
        else replace(channel, samples=_UnreadSamples(path, settings, index, len(channel.samples)))
        for index, channel in enumerate(channels)
    ]


class _UnreadSamples(Samples):
    """Samples that are read from the file each time. Only the test for copied files needs them."""

    def __init__(self, path: Path, settings: ReadSettings, index: int, count: int) -> None:
        self._path, self._settings, self._index, self._count = path, settings, index, count

    def __len__(self) -> int:
        return self._count

    def read(self, start: int, stop: int) -> Floats:
        """Read the whole file, and give the samples from `start` up to `stop`."""
        channels = read_channels(self._path, self._settings)[self._index : self._index + 1]
        return PlacedSamples([(0, c.samples) for c in channels], self._count).read(start, stop)


def _channels(file: InputFile, settings: ReadSettings) -> list[Channel]:
    found = _format_of(file, settings)
    channels = [channel for channel in found.read(file, settings) if len(channel.samples)]
    if not channels:
        raise file.error(
            f"this {found.name} file holds no samples that can be read. Copy or export it again."
        )
    names = {(c.network, c.station, c.location, c.code) for c in channels}
    longest = max(len(channel.samples) for channel in channels)
    if len(names) > limits.MAX_CHANNELS or longest > limits.MAX_SAMPLES:
        raise file.error(
            f"holds {len(names)} channels of up to {longest} samples; the limits are "
            f"{limits.MAX_CHANNELS} and {limits.MAX_SAMPLES}. Split the file."
        )
    rates_hz = [_sampling_rate_hz(file, channel, settings) for channel in channels]
    return [
        replace(
            channel,
            sampling_rate_hz=rate_hz,
            network=printable(channel.network).strip(),
            station=printable(channel.station).strip(),
            location=printable(channel.location).strip(),
            code=printable(channel.code).strip(),
            files=(str(file.path),),
            format=channel.format or found.name,
            findings=tuple(file.findings),
        )
        for channel, rate_hz in zip(channels, rates_hz, strict=True)
    ]


def _format_of(file: InputFile, settings: ReadSettings) -> _Format:
    if not file.head:
        raise file.error("the file is empty. Copy or export it again.", kind=UnknownFormatError)
    if settings.file_format == "columns" and _FORMATS["component"].recognises(file):
        return _FORMATS["component"]
    if settings.file_format != "auto":
        return _FORMATS[settings.file_format]
    for candidate in () if _NO_RECORDING.match(file.text_head) else _FORMATS.values():
        if candidate.recognises(file):
            return candidate
    if packing := unread_kind(file.head):
        text = f"is packed as {packing}, which cannot be read here. Unpack it first."
        raise file.error(text, kind=UnknownFormatError)
    if file.path.suffix.lower() == ".log":
        remedy = Remedy(
            "To repeat the run in a log, give it with $params, or open it alone in the workbench."
        )
        raise file.error("not a recording.", kind=UnknownFormatError, remedy=remedy)
    raise file.error(
        "not a recording in any known format (miniSEED, SAF, SAC, GSE2, SEG-2, WIN, CityShark, "
        "Tromino text, PEER, columns of numbers, and those of ObsPy).",
        kind=UnknownFormatError,
        remedy=Remedy("Check the file, or name its format with $file_format."),
    )


def _sampling_rate_hz(file: InputFile, channel: Channel, settings: ReadSettings) -> float:
    """The user's rate if one is given, or else the file's."""
    stated_hz, given_hz = channel.sampling_rate_hz, settings.sampling_rate_hz
    if given_hz is not None:
        if stated_hz > 0 and not math.isclose(stated_hz, given_hz, rel_tol=1e-6):
            file.report(
                doubt(
                    "sampling_rate_overridden",
                    f"read at {given_hz:g} Hz as asked, although it states {stated_hz:g} Hz.",
                )
            )
        return given_hz
    if not limits.MIN_SAMPLING_RATE_HZ <= stated_hz <= limits.MAX_SAMPLING_RATE_HZ:
        raise file.missing_detail(
            f"states a sampling rate of {stated_hz:g} Hz, which is impossible.",
            Remedy("Give the right one with $sampling_rate_hz."),
        )
    return tidy_rate(stated_hz)
