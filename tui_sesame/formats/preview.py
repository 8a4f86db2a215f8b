"""A look into a file, for a user who must say how to read it."""

from pathlib import Path

from tui_sesame.errors import SesameError
from tui_sesame.formats.input_file import InputFile
from tui_sesame.formats.measurements import channel_name, grouped
from tui_sesame.formats.read_settings import ReadSettings
from tui_sesame.formats.reading import scan_channels
from tui_sesame.plain_text import printable

_MOST_LINES = 60
_MOST_CHARACTERS = 200


def preview(path: Path) -> list[str]:
    """The first lines of text, the channels of a binary file, or why there is nothing to show."""
    try:
        text = InputFile(path).text_head
        lines = text.rstrip("\n").split("\n") if text else _channel_lines(path)
    except SesameError as error:
        lines = [str(error)]
    return [printable(line.expandtabs()[:_MOST_CHARACTERS]) for line in lines[:_MOST_LINES]]


def _channel_lines(path: Path) -> list[str]:
    channels = scan_channels(path, ReadSettings())
    lines = [f"{channels[0].format}, with these channels:"]
    for pieces in grouped(channels, lambda c: (c.station, channel_name(c))).values():
        first = pieces[0]
        start = f"{first.start_time:%Y-%m-%d %H:%M:%S}" if first.start_time else ""
        count = sum(len(piece.samples) for piece in pieces)
        lines.append(
            f"{channel_name(first) or '(unnamed)':8} {first.station:6} "
            f"{first.sampling_rate_hz:g} Hz  {count} samples  {start}".rstrip()
        )
    return lines
