"""Finding the component (vertical, north or east) from the name of a channel or a column."""

import re
from functools import lru_cache
from typing import NamedTuple

from tui_sesame.findings import Finding, Remedy, note

_WORDS = {
    "Z": ("Z", "V", "U", "D", "UD", "UP", "UPDOWN", "VER", "VERT", "VERTICAL", "VERTICALE"),
    "N": ("N", "NS", "NORTH", "NORTHSOUTH", "NORD", "NORTE"),
    "E": ("E", "EW", "EO", "EAST", "EASTWEST", "EST", "ESTE"),
    "1": ("1", "H1", "L", "R", "LONGITUDINAL", "RADIAL"),
    "2": ("2", "H2", "T", "TRANSVERSE"),
    "X": ("X",),
    "Y": ("Y",),
}
_AXES = {word: axis for axis, words in _WORDS.items() for word in words}
_ROLES = {"Z": "Z", "N": "N", "E": "E", "1": "N", "2": "E", "Y": "N", "X": "E"}
# The second letter of a SEED code: clock, pressure, electronics, rotation, temperature, mass.
_NOT_GROUND_MOTION = "CDEJKM"
# Names from before SEED use some of these letters for seismometers, as in BBZ and SSZ. So such
# channels are read, but only where there is nothing better.
_OTHER_INSTRUMENTS = {
    "A": "tiltmeter", "B": "creep meter", "F": "magnetometer", "I": "humidity sensor",
    "O": "current meter", "Q": "voltmeter", "R": "rain gauge", "S": "strainmeter",
    "T": "tide gauge", "U": "bolometer", "V": "strainmeter", "W": "wind sensor",
}  # fmt: skip


class Component(NamedTuple):
    """The sensor and the axis that a channel's name describes."""

    sensor: str
    """The part of the name that all channels of one sensor share: `HH` for `HHZ`."""
    axis: str
    """Z, N, E, 1, 2, X or Y."""

    @property
    def role(self) -> str:
        """Z, N or E: the component that it is used as. 1 and Y are north; 2 and X are east."""
        return _ROLES[self.axis]


@lru_cache(maxsize=1024)
def component_of(name: str) -> Component | None:
    """The component that a name such as `HHZ`, `UD` or `vel_north` describes.

    None if the name is not understood, or if the channel is not ground motion.
    """
    name = re.sub(r"\(.*?\)|\[.*?\]", "", name).strip().upper()
    words = re.findall(r"[^\W_]+", name)
    if axis := _AXES.get("".join(words)):
        return Component("", axis)
    if match := re.fullmatch(r"(UD|NS|EW)(\d)", name):  # KiK-net numbers its two sensors.
        return Component(match[2], _AXES[match[1]])
    if re.fullmatch(r"H[0-3]\d\d", name):  # A horizontal at this azimuth, as in a PEER record.
        return Component("", "N" if (int(name[1:]) + 45) % 180 < 90 else "E")
    if len(words) > 1:
        return _among_words(words)
    if len(name) == 3 and name[1] in _NOT_GROUND_MOTION:
        return None
    if len(name) in (2, 3) and name[-1] in "ZNEXY12RTVU" and not name[0].isdigit():
        return Component(name[:-1], _AXES[name[-1]])
    if match := re.fullmatch("(ACC|ACCEL|VEL)([ZNEXY])", name):
        return Component(match[1], match[2])
    return None


def _among_words(words: list[str]) -> Component | None:
    """The component in a name of several words, such as `vel_north` or `UT.STN11..BHZ`."""
    for index in (len(words) - 1, 0):
        if (axis := _AXES.get(words[index])) and axis in "ZNEXY":
            return Component(" ".join(words[:index] + words[index + 1 :]), axis)
    last = component_of(words[-1])
    return last and Component(" ".join([*words[:-1], last.sensor]).strip(), last.axis)


def is_accelerometer(sensor: str) -> bool:
    """Whether a `Component.sensor` is an accelerometer: `ACC`, or SEED instrument code N or G."""
    return sensor.startswith("ACC") or (len(sensor) == 2 and sensor[1] in "NG")


def other_instrument(code: str) -> str | None:
    """What a SEED channel code stands for if that is no seismometer: "magnetometer" for `BFZ`."""
    seed_code = "(?!EW[12])[FGDCESHBMLVU]([A-Z])[ZNE12]"  # EW1 and EW2 are KiK-net's.
    match = re.fullmatch(seed_code, code.rpartition(".")[2].upper())
    return _OTHER_INSTRUMENTS.get(match[1]) if match else None


def assumed_orientation(names: list[str]) -> Finding | None:
    """A note if the names of the two horizontals, such as `HH1` and `HH2`, give no direction.

    Args:
        names: The channel that is used as north, then the one that is used as east.
    """
    axes = "".join(found.axis if (found := component_of(name)) else "?" for name in names)
    if axes not in ("12", "YX"):
        return None
    return note(
        "orientation_assumed",
        f"{names[0]} was taken as north and {names[1]} as east.",
        Remedy("If the sensor was turned, give $sensor_azimuth_deg."),
    )
