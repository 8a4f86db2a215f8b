"""Reading the gathers in any file. The format is recognised from the content."""

from dataclasses import replace
from math import isclose
from pathlib import Path

from tui_sesame.findings import Remedy, doubt
from tui_sesame.formats import limits
from tui_sesame.formats.gathers import seg2, segy
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.source import UnknownFormatError
from tui_sesame.plain_text import counted
from tui_sesame.shots.gather import FEWEST_RECEIVERS, Gather

_WHAT_IS_READ = Remedy(
    "Give SEG-2, SEG-Y or SU files, or text with a column for each receiver together with "
    "$spacing_m, $offset_m and $sampling_rate_hz."
)


def may_hold_gathers(file: InputFile) -> bool:
    """Whether the beginning of the file is that of SEG-2, SEG-Y or SU. It reads nothing more."""
    return seg2.recognises(file) or segy.recognises(file, file.head)


def read_gathers(
    path: Path, sampling_rate_hz: float | None = None, wave: str = "rayleigh"
) -> list[Gather]:
    """Each record in a file, with what it states of its geometry. An unknown rate is 0.

    Args:
        path: The file, which may be gzipped.
        sampling_rate_hz: It replaces the file's own.
        wave: Of several components, the one that records it is read.

    Raises:
        UnknownFormatError: The file is no gather.
    """
    file = InputFile(path)
    if seg2.recognises(file):
        gathers = seg2.read(file, wave)
    elif segy.recognises(file, file.data()):
        gathers = segy.read(file, wave)
    else:
        from tui_sesame.formats.gathers import columns

        gathers = columns.read(file, sampling_rate_hz)
    fewest = min((len(gather.samples) for gather in gathers), default=0)
    if fewest < FEWEST_RECEIVERS:
        has = f"a record in it has {counted(fewest, 'trace')}, and " if fewest else ""
        raise file.error(
            f"not a gather: {has}MASW needs a line of at least {FEWEST_RECEIVERS} receivers.",
            kind=UnknownFormatError,
            remedy=_WHAT_IS_READ,
        )
    if max(len(gather.samples) for gather in gathers) > limits.MAX_CHANNELS:
        raise file.error(f"has over {limits.MAX_CHANNELS} traces in one record. Split the file.")
    rates_hz = [_rate_hz(file, gather.sampling_rate_hz, sampling_rate_hz) for gather in gathers]
    return [
        replace(gather, sampling_rate_hz=rate_hz, findings=tuple(file.findings))
        for gather, rate_hz in zip(gathers, rates_hz, strict=True)
    ]


def _rate_hz(file: InputFile, stated_hz: float, given_hz: float | None) -> float:
    if not 1 <= stated_hz <= limits.MAX_SAMPLING_RATE_HZ:
        return given_hz or 0.0
    if given_hz and not isclose(stated_hz, given_hz, rel_tol=1e-6):
        text = f"read at {given_hz:g} Hz as asked, although it states {stated_hz:g} Hz."
        file.report(doubt("sampling_rate_overridden", text))
    return given_hz or stated_hz
