"""A gather from the channels of a SEG-2 file."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from tui_sesame.findings import doubt, note
from tui_sesame.formats.gathers.components import Component, traces_of_wave
from tui_sesame.formats.recordings.input_file import InputFile
from tui_sesame.formats.recordings.seismic import seg2
from tui_sesame.formats.recordings.settings import ReadSettings
from tui_sesame.formats.text.header_values import number_in
from tui_sesame.shots.gather import Gather, on_one_clock

recognises = seg2.recognises

_RECEIVER_TRACES = ("", "SEISMIC_DATA", "DEAD", "UNKNOWN")
_COMPONENTS: dict[str, Component] = {
    "VERTICAL_GEOPHONE": "vertical",
    "SV_HORIZONTAL_GEOPHONE": "radial",
    "SH_HORIZONTAL_GEOPHONE": "transverse",
}


def read(file: InputFile, wave: str) -> list[Gather]:
    """The traces with their RECEIVER_LOCATION, SOURCE_LOCATION, UNITS, DELAY and SKEW."""
    every = seg2.read(file, ReadSettings())
    file.findings[:] = [found for found in file.findings if found.code != "local_time"]
    components = [_component(channel.header) for channel in every]
    channels = list(compress(every, traces_of_wave(file, components, wave)))
    if len({channel.sampling_rate_hz for channel in channels}) > 1:
        raise file.error("its traces differ in sampling rate. Export them at one rate.")
    headers = [dict(channel.header) for channel in channels]
    # A trace that is cut off is left with gaps, and so counts as dead.
    samples = np.full((len(channels), max(len(c.samples) for c in channels)), np.nan)
    for row, channel, header in zip(samples, channels, headers, strict=True):
        if header.get("TRACE_TYPE", "").upper() != "DEAD":
            row[: len(channel.samples)] = channel.samples.read(0, len(channel.samples))
    starts_s = [seg2.delay_s(file, h) + (number_in(h.get("SKEW", "")) or 0) for h in headers]
    rate_hz = channels[0].sampling_rate_hz
    samples, start_s = on_one_clock(samples, np.array(starts_s), rate_hz)
    receivers = [seg2.location(header, "RECEIVER_LOCATION") for header in headers]
    sources = {(p.x, p.y) for h in headers if (p := seg2.location(h, "SOURCE_LOCATION"))}
    if len(sources) > 1:
        text = "its traces differ in SOURCE_LOCATION, so they may not be of one blow."
        file.report(doubt("sources_differ", text))
    units = headers[0].get("UNITS", "METERS")
    if units.upper() not in seg2.METRES_PER_UNIT and any(receivers):
        file.report(note("length_unit_assumed", f'its UNITS are "{units[:20]}", taken as metres.'))
    return [
        Gather(
            name=file.path.name,
            samples=samples,
            sampling_rate_hz=rate_hz,
            start_s=start_s,
            receivers_m=np.array([(p.x, p.y) for p in receivers if p]) if all(receivers) else None,
            source_m=np.array(sources.pop()) if len(sources) == 1 else None,
        )
    ]


def _component(header: Mapping[str, str]) -> Component:
    if header.get("TRACE_TYPE", "").upper() not in _RECEIVER_TRACES:
        return "auxiliary"
    # The type of receiver may be followed by their number in the group.
    return _COMPONENTS.get(header.get("RECEIVER", "").upper().partition(" ")[0], "unstated")
