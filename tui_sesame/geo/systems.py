"""Named coordinate systems, which relate metres east and north to longitude and latitude.

Degrees are always WGS84. A system is named by its EPSG code, as in `EPSG:32633`. pyproj does the
conversions, and is imported only when one is needed.
"""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

from tui_sesame.geo.position import Position, in_metres

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = "EPSG:4326"
"""Degrees. It says that a table's X and Y are longitude and latitude."""

_EPSG_CODE = re.compile(r"(?i)(?:epsg\W*)?(\d{4,6})")
_UTM_ZONE = re.compile(
    r"(?i)(?:wgs ?84\W*)?(?:utm\W*)?(?:zone\W*)?(\d\d?) ?([c-hj-np-x]|north|south)"
)
_AREA_MARGIN_DEG = 3.0
"""Half a UTM zone. Surveys often use a system somewhat beyond its official area."""
_SCALE_TOLERANCE = 0.01
"""Survey grids are true to 0.1 % or so. Web Mercator is 41 % off at latitude 45."""
_STEP_M = 100.0
_ROUND_TRIP_M = 10_000.0
"""More than any datum shift, since the way back may take another one."""
_GEOCENTRIC_RADIUS_M = 6378137.0
"""Of GRS80 and WGS84. Most datums on these lie within a few metres of each other."""


def system_name(text: str) -> str:
    """The EPSG name of a system that a user gave as an EPSG code or a UTM zone, or empty for none.

    The letter of a zone is N or S for the hemisphere, or another latitude band, as in 33T.

    >>> [system_name(text) for text in ("25832", "UTM 19S", "33T", "none")]
    ['EPSG:25832', 'EPSG:32719', 'EPSG:32633', '']

    Raises:
        ValueError: If the system is unknown, or is neither WGS84 nor a grid that can be converted.
    """
    text = text.strip()
    if text.lower() in ("", "none", "off", "auto"):
        return ""
    if (zone := _UTM_ZONE.fullmatch(text)) and 1 <= int(zone[1]) <= 60:
        letter = zone[2][0].upper()
        return utm_system(int(zone[1]), is_north=letter >= "N" and letter != "S")
    code = _EPSG_CODE.fullmatch(text)
    if not code:
        raise ValueError(
            "Give an EPSG code, such as EPSG:25832, or a UTM zone with N or S for its hemisphere, "
            "such as 19S."
        )
    system = f"EPSG:{int(code[1])}"
    if system == WGS84 or _wgs84_zone(system):
        return system
    from pyproj.exceptions import CRSError, ProjError

    try:
        crs = _crs(system)
    except CRSError:
        raise ValueError(f"There is no system {system}. Check the code.") from None
    if not crs.is_projected:
        raise ValueError(
            f"{system} ({crs.name}) is not a grid of east and north. Give a projected system."
        )
    try:
        _transformer(system)
    except ProjError:
        raise ValueError(
            f"{system} ({crs.name}) cannot be converted to degrees. Give another system, or none."
        ) from None
    return system


def utm_system(zone: int, is_north: bool) -> str:
    """The name of a UTM zone on WGS84."""
    return f"EPSG:{(32600 if is_north else 32700) + zone}"


def utm_zone_of(system: str) -> tuple[int, bool] | None:
    """The zone's number and whether it is northern, if `system` is UTM on any datum."""
    if not is_grid(system):
        return None
    if zone := _wgs84_zone(system):
        return zone
    name = _crs(system).utm_zone
    return (int(name[:-1]), name[-1] == "N") if name else None


def is_grid(system: str) -> bool:
    """Whether `system` names a grid of east and north."""
    return system not in ("", WGS84)


def system_title(system: str) -> str:
    """The system for a reader: `WGS 84 / UTM zone 33N (EPSG:32633)`."""
    return f"{_crs(system).name} ({system})"


def metres_per_unit(system: str) -> float:
    """The size of the unit in which the grid's coordinates are written. Some grids use feet."""
    if not is_grid(system) or _wgs84_zone(system):
        return 1.0
    return float(_crs(system).axis_info[0].unit_conversion_factor)


def to_degrees(position: Position, system: str) -> Position | None:
    """The position as longitude and latitude. None if `system` cannot place its metres."""
    if position.geographic:
        return position
    if not is_grid(system):
        return None
    unit_m = metres_per_unit(system)
    on_grid, transformer = (position.x / unit_m, position.y / unit_m), _transformer(system)
    longitude, latitude = transformer.transform(*on_grid)
    # Projections repeat around the Earth, so a northing with a digit too many can give a place.
    back = transformer.transform(longitude, latitude, direction="INVERSE")
    if not math.dist(back, on_grid) * unit_m < _ROUND_TRIP_M:
        return None
    # Nine decimals are 0.1 mm.
    return Position(round(longitude, 9), round(latitude, 9), position.elevation_m, geographic=True)


def to_grid(position: Position, system: str) -> Position | None:
    """The position in metres east and north. None if `system` cannot place its degrees."""
    if not position.geographic:
        return position
    if not is_grid(system) or not is_in_area(position, system):
        return None
    east, north = _transformer(system).transform(position.x, position.y, direction="INVERSE")
    unit_m = metres_per_unit(system)
    return Position(round(east * unit_m, 3), round(north * unit_m, 3), position.elevation_m)


def is_in_area(position: Position, system: str) -> bool:
    """Whether the position lies in or near the area for which the grid is meant."""
    degrees, area = to_degrees(position, system), _crs(system).area_of_use
    if degrees is None or area is None:
        return degrees is not None
    # Measured eastwards from the western edge, since an area may straddle the 180th meridian.
    width = (area.east - area.west) % 360 or 360
    east_of_edge = (degrees.x - area.west + _AREA_MARGIN_DEG) % 360
    return bool(
        east_of_edge <= width + 2 * _AREA_MARGIN_DEG
        and area.south - _AREA_MARGIN_DEG <= degrees.y <= area.north + _AREA_MARGIN_DEG
    )


def is_true_to_scale(position: Position, system: str) -> bool:
    """Whether the grid can stand for metres east and north on the ground near `position`.

    Its distances must be right within 1 %, and it must not count westwards or southwards, as
    South Africa's Lo grids and Krovak's do.
    """
    degrees = to_degrees(position, system) if is_grid(system) else None
    if degrees is None or position.geographic:
        return True
    directions = {axis.direction for axis in _crs(system).axis_info[:2]}
    # Both axes of a polar grid have one direction, along different meridians.
    if len(directions) == 2 and directions != {"east", "north"}:
        return False
    # Measured, since `Proj.get_factors` counts longitude from the grid's own prime meridian.
    for east_m, north_m in ((_STEP_M, 0), (0, _STEP_M)):
        moved = to_degrees(Position(position.x + east_m, position.y + north_m), system)
        if moved and abs(math.dist(*in_metres([degrees, moved])) / _STEP_M - 1) >= _SCALE_TOLERANCE:
            return False
    return True


def lacks_datum_shift(position: Position, system: str) -> bool:
    """Whether an old local datum is taken as WGS84 there, because pyproj knows no shift for it."""
    if not is_grid(system) or _wgs84_zone(system):
        return False
    ellipsoid = _crs(system).ellipsoid
    if not ellipsoid or ellipsoid.semi_major_metre == _GEOCENTRIC_RADIUS_M:
        return False
    unit_m, transformer = metres_per_unit(system), _transformer(system)
    transformer.transform(position.x / unit_m, position.y / unit_m)
    if "unavailable" in transformer.description:  # It chooses among several shifts by the place.
        transformer = transformer.get_last_used_operation()
    return "ballpark" in transformer.description.lower()


def _wgs84_zone(system: str) -> tuple[int, bool] | None:
    zone = re.fullmatch(r"EPSG:32([67])(\d\d)", system)
    return (int(zone[2]), zone[1] == "6") if zone and 1 <= int(zone[2]) <= 60 else None


@lru_cache(maxsize=16)
def _crs(system: str) -> CRS:
    from pyproj import CRS

    return CRS(system)


@lru_cache(maxsize=16)
def _transformer(system: str) -> Transformer:
    from pyproj import Transformer

    return Transformer.from_crs(_crs(system), WGS84, always_xy=True)
