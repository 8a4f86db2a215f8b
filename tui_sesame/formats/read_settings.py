"""What the user can tell us about a file that the file itself does not."""

from dataclasses import dataclass

from tui_sesame.parameters import Settings, declare

READING = "Reading"


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ReadSettings(Settings):
    sampling_rate_hz: float | None = declare(
        "number", None, "Sampling rate",
        "For files that do not state it, or state it wrongly.",
        READING, unit="Hz", above=0, at_most=1e6, unset="auto")
    sensor_azimuth_deg: float | None = declare(
        "number", None, "Sensor azimuth",
        "Where the first horizontal pointed, clockwise from north.",
        READING, unit="°", at_least=-360, at_most=360, unset="auto")
    station: str = declare(
        "text", "", "Station",
        "The station's name, in place of the file's.",
        READING)
# fmt: on
