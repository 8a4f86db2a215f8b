"""What the writers of recordings share."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from tui_sesame.findings import Finding, note
from tui_sesame.formats.recordings.components import component_of
from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Floats, Samples, are_whole, chunks
from tui_sesame.signals.stretches import where_true


def present_runs(samples: Samples) -> Iterator[tuple[int, Floats]]:
    """The first index and the values of each stretch without a gap. Long stretches are split."""
    for start, stop in chunks(len(samples)):
        values = samples.read(start, stop)
        for low, high in where_true(~np.isnan(values)):
            yield start + int(low), values[low:high]


def write_rows(
    recording: Recording, output: BinaryIO, separator: str, with_time: bool = False
) -> list[Finding]:
    """Write the samples as text, one row of vertical, north and east each, with no rounding.

    Args:
        recording: What to write.
        output: The open file.
        separator: The text between two cells.
        with_time: Start each row with its time in seconds from the first sample.
    """
    has_gaps = False
    for start, stop in chunks(recording.sample_count):
        columns = [samples.read(start, stop) for samples in recording.components]
        has_gaps = has_gaps or any(np.isnan(column).any() for column in columns)
        forms = ["%d" if are_whole(column) else "%r" for column in columns]
        if with_time:
            columns.insert(0, np.arange(start, stop) / recording.sampling_rate_hz)
            forms.insert(0, "%.13g")
        cells = tuple(np.column_stack(columns).ravel().tolist())
        output.write(((separator.join(forms) + "\n") * (stop - start) % cells).encode())
    text = "missing samples were written as nan, which other programs may refuse."
    return [note("gaps_written_as_nan", text)] if has_gaps else []


def short_code(name: str, length: int, findings: list[Finding]) -> str:
    """Shorten a name to fit a header field. A number at its end is kept, to tell sites apart.

    Args:
        name: A station, network or location.
        length: The number of characters in the field.
        findings: A note is appended here if the name was changed.
    """
    if re.fullmatch(rf"[A-Za-z0-9-]{{0,{length}}}", name):
        return name
    letters = re.sub("[^A-Za-z0-9]", "", name)
    number = letters[len(letters.rstrip("0123456789")) :][-length:]
    code = letters[: len(letters) - len(number)][: length - len(number)] + number
    text = f'the format has no room for the name "{name}", which became "{code}".'
    findings.append(note("name_shortened", text))
    return code


def seed_codes(recording: Recording) -> list[str]:
    """The three SEED channel codes. They end in Z, N and E, or Z, 1 and 2 for a turned sensor.

    If the recording has no SEED codes, they start with HH from 80 Hz upwards, where SEED's band H
    begins, and otherwise with BH.
    """
    found = component_of(recording.codes[0])
    sensor = found.sensor if found else ""
    if not re.fullmatch("[A-Z]{2}", sensor):
        sensor = "HH" if recording.sampling_rate_hz >= 80 else "BH"
    return [sensor + axis for axis in ("Z12" if recording.azimuth_deg % 360 else "ZNE")]
