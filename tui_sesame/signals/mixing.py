"""Channels scaled and summed, as a gain or a turn of the horizontals needs."""

from collections.abc import Sequence
from dataclasses import replace
from math import cos, radians, sin

from tui_sesame.signals.recording import Recording
from tui_sesame.signals.samples import Floats, Samples


class MixedSamples(Samples):
    """A weighted sum of channels of one length, plus a constant."""

    def __init__(self, terms: Sequence[tuple[float, Samples]], constant: float = 0.0) -> None:
        self._terms, self._constant = terms, constant

    def __len__(self) -> int:
        return len(self._terms[0][1])

    def read(self, start: int, stop: int) -> Floats:
        first, *others = (weight * samples.read(start, stop) for weight, samples in self._terms)
        return sum(others, first + self._constant)


def turned(recording: Recording, azimuth_deg: float) -> Recording:
    """As if the sensor's first horizontal had pointed to `azimuth_deg`, clockwise from north."""
    angle = radians(azimuth_deg - recording.azimuth_deg)
    north, east = recording.north, recording.east
    return replace(
        recording,
        north=MixedSamples([(cos(angle), north), (sin(angle), east)]),
        east=MixedSamples([(-sin(angle), north), (cos(angle), east)]),
        azimuth_deg=azimuth_deg,
        saturation=None,
    )
