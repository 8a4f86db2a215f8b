"""A recording to a file, in the format that the extension names."""

from pathlib import Path

from tui_sesame.errors import ParameterError
from tui_sesame.formats import miniseed, saf
from tui_sesame.formats.atomic import replacing
from tui_sesame.signals.recording import Recording

_WRITERS = {".saf": saf.write, ".mseed": miniseed.write, ".miniseed": miniseed.write}
RECORDING_SUFFIXES = (*_WRITERS,)


def write_recording(recording: Recording, path: Path) -> list[str]:
    """Returns notes on whatever the format could not hold."""
    suffix = path.suffix.lower()
    if suffix not in RECORDING_SUFFIXES:
        raise ParameterError(
            f"{path}: cannot tell a format from its extension. "
            f"End the name in one of {', '.join(RECORDING_SUFFIXES)}."
        )
    with replacing(path) as output:
        notes = _WRITERS[suffix](recording, output)
    return [f"{path.name}: {note}" for note in notes]
