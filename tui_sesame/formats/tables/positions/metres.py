"""East and north from a table, with their unit and any UTM zone or EPSG code that it states."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tui_sesame.findings import Finding, Remedy, doubt, note
from tui_sesame.formats.tables.positions import vocabulary as words
from tui_sesame.formats.tables.positions.columns import filled_cells
from tui_sesame.formats.tables.positions.vocabulary import heading_words
from tui_sesame.formats.tables.table import Row, Table
from tui_sesame.formats.text.angles import SIDES
from tui_sesame.formats.text.numbers import plain_characters
from tui_sesame.formats.text.units import LENGTH
from tui_sesame.formats.text.words import folded
from tui_sesame.geo import systems
from tui_sesame.geo.position import Position

ZONE = re.compile(r"(?i)(0?[1-9]|[1-5][0-9]|60) ?([c-hj-np-x]|north|south|norte|sur|sul)?")
"""A UTM zone in a cell: its number, and a latitude band or a hemisphere."""
UTM_EASTINGS_M = (100_000, 900_000)
"""A zone is at most 668 km wide, around 500 km. This allows for some use beyond its edges."""

_ZONE_BEFORE_EASTING = re.compile(r"(?i)(\d\d? ?[c-x]) +(?=\d{6})")
_AXIS_LETTER = re.compile(r"^([EN]) ?(?=[-\d])|(?:(?<=[\d m])|(?<=ft))([EN])$")
_STATED_ZONE = re.compile(
    rf"(?:utm|{'|'.join(words.ZONE)})[\W_]*(\d\d?)[ _]?"
    r"(north|south|norte|sur|sul|[c-x])?(?![a-z\d])"
)
_BAND_S_NORTHINGS_M = (3_540_000, 4_440_000)
"""Latitude band S is 32 to 40 degrees north. In the south these are 50 to 58 degrees."""
_ZONES_OF_PATAGONIA = range(18, 25)
"""Elsewhere there is almost no land at 50 to 58 degrees south."""
_NAME_THE_SYSTEM = Remedy("Give the zone and its hemisphere with $coordinate_system.")


class _Zone(NamedTuple):
    number: int
    is_north: bool | None


@dataclass
class GridReader:
    """Reads east and north of rows, and keeps the findings.

    `system` starts as the project's, and ends as that of the positions that were read.
    """

    table: Table
    rows: Sequence[Row]
    system: str = ""
    findings: list[Finding] = field(default_factory=list)

    def points(self, east: int, north: int) -> list[tuple[float, float]]:
        """Metres east and north of each row, from these two columns."""
        unit = self.table.unit(east, LENGTH) or self.table.unit(north, LENGTH)
        return [
            (self._metres(row, east, "E", unit), self._metres(row, north, "N", unit))
            for row in self.rows
        ]

    def _metres(self, row: Row, column: int, letter: str, unit: str | None) -> float:
        cell = _ZONE_BEFORE_EASTING.sub("", plain_characters(row.cell(column)))
        marked = _AXIS_LETTER.search(cell)
        if marked and letter in marked.groups():
            cell = _AXIS_LETTER.sub("", cell).strip()
        cells = (*row.cells[:column], cell, *row.cells[column + 1 :])
        bare = replace(row, cells=cells) if column < len(row.cells) else row
        meaning = "metres east" if letter == "E" else "metres north"
        metres = self.table.measure(bare, column, LENGTH, meaning, unit or "")
        if unit or cell[-1].isalpha():
            return metres
        return metres * systems.metres_per_unit(self.stated_code() or self.system)

    def stated_code(self) -> str:
        """The system that a title or a heading names by its EPSG code, or empty."""
        for code in re.findall(r"(?i)epsg[\W_]*(\d{4,6})", self._captions()):
            with suppress(ValueError):
                return systems.system_name(code)
        return ""

    def placed(self, positions: list[Position], east: int) -> list[Position]:
        """The positions in the project's system, or in degrees if the table's is another one."""
        own = [self.stated_code()] * len(positions)
        if not systems.is_grid(own[0]):
            own = self._zone_systems(positions, east)
        self._check_area(positions, own)
        if len(set(own)) == 1 and (own[0] == self.system or not systems.is_grid(self.system)):
            self.system = own[0]
            return positions
        text = "its coordinates are in several zones or in another system, so they became degrees."
        self.findings.append(note("converted_to_degrees", text))
        return [
            systems.to_degrees(p, system) or p for p, system in zip(positions, own, strict=True)
        ]

    def _captions(self) -> str:
        return "\n".join((*self.table.titles, *self.table.header))

    def _check_area(self, positions: list[Position], own: list[str]) -> None:
        for row, position, system in zip(self.rows, positions, own, strict=True):
            if systems.is_grid(system) and not systems.is_in_area(position, system):
                swapped = systems.is_in_area(Position(position.y, position.x), system)
                raise self.table.error(
                    row,
                    f"{position} lies outside {systems.system_title(system)}. "
                    + ("East and north seem to be swapped." if swapped else "Check the unit."),
                    Remedy("Correct the table, or $coordinate_system."),
                )
        if systems.lacks_datum_shift(positions[0], own[0]):
            text = (
                f"no shift from {systems.system_title(own[0])} to WGS84 is known there, so "
                "longitudes and latitudes may be wrong by hundreds of metres."
            )
            remedy = Remedy("For a map, give the positions in WGS84.")
            self.findings.append(doubt("datum_shift_unknown", text, remedy))
        zone = systems.utm_zone_of(own[0])
        if zone and not zone[1] and _is_band_s(zone[0], positions[0].y):
            text = f"in zone {zone[0]} south, the places lie in the Southern Ocean."
            remedy = Remedy(
                "If S is the latitude band, give $coordinate_system.",
                coordinate_system=f"{zone[0]}N",
            )
            self.findings.append(doubt("hemisphere_assumed", text, remedy))

    def _zone_systems(self, positions: list[Position], east: int) -> list[str]:
        """The system of each row: that of its UTM zone if it has one, or else the project's."""
        texts = self._zone_texts(east)
        in_range = all(UTM_EASTINGS_M[0] < position.x < UTM_EASTINGS_M[1] for position in positions)
        if not in_range or not any(texts):
            return [self.system] * len(positions)
        only = next(filter(None, texts)) if len(set(texts) - {""}) == 1 else ""
        zones = [
            self._zone(row, text or only, position.y)
            for row, text, position in zip(self.rows, texts, positions, strict=True)
        ]
        project = systems.utm_zone_of(self.system)
        if all(zone.is_north is not None for zone in zones):
            return [
                self.system
                if zone == project
                else systems.utm_system(zone.number, bool(zone.is_north))
                for zone in zones
            ]
        numbers = sorted({zone.number for zone in zones})
        if len(numbers) > 1 or (
            systems.is_grid(self.system) and numbers != [project and project[0]]
        ):
            raise self.table.error(
                None,
                f"it gives zone {' and '.join(map(str, numbers[:4]))} without a hemisphere, beside "
                "another zone or system. Add north or south to each zone, or remove the column.",
            )
        if not project:
            text = f"it gives UTM zone {numbers[0]} but not the hemisphere, so it has no degrees."
            self.findings.append(note("hemisphere_unknown", text, _NAME_THE_SYSTEM))
        return [self.system] * len(positions)

    def _zone_texts(self, east: int) -> list[str]:
        """Each row's zone: from its easting, from columns, or from the headings and titles."""
        table = self.table
        columns = zone_columns(table)
        stated = {
            " ".join(found).strip() for found in _STATED_ZONE.findall(folded(self._captions()))
        }
        is_utm = "utm" in self._captions().lower()
        texts = []
        for row in self.rows:
            inside = _ZONE_BEFORE_EASTING.match(plain_characters(row.cell(east)))
            text = inside[1] if inside else " ".join(row.cell(c) for c in columns).strip()
            texts.append(text or (next(iter(stated)) if len(stated) == 1 and is_utm else ""))
        return texts

    def _zone(self, row: Row, text: str, north_m: float) -> _Zone:
        parts = ZONE.fullmatch(text)
        if not parts:
            found = f'"{text[:40]}"' if text else "nothing"
            raise self.table.error(row, f"expected a UTM zone such as 33T, found {found}.")
        number, letter = int(parts[1]), (parts[2] or "").lower()
        if len(letter) != 1:
            return _Zone(number, SIDES[letter] == "N" if letter else None)
        if letter != "s" or not _BAND_S_NORTHINGS_M[0] < north_m < _BAND_S_NORTHINGS_M[1]:
            return _Zone(number, letter >= "n" and letter != "s")
        # S is the southern hemisphere, but also a latitude band in the northern.
        return _Zone(number, True if _is_band_s(number, north_m) else None)


def _is_band_s(zone: int, north_m: float) -> bool:
    in_band = _BAND_S_NORTHINGS_M[0] < north_m < _BAND_S_NORTHINGS_M[1]
    return in_band and zone not in _ZONES_OF_PATAGONIA


def zone_columns(table: Table) -> list[int]:
    """The column of UTM zones, and then any of their bands or hemispheres. May be empty."""
    headings = [set(heading_words(heading)) for heading in table.header]
    zones = [
        column
        for column, found in enumerate(headings)
        if (found & words.ZONE or found == {"utm"})
        and any(map(ZONE.fullmatch, filled_cells(table, column)))
    ]
    if headings.count({"utm"}) > 1:
        raise table.error(None, 'its headings do not line up. Write "UTM E" as UTM_E, and so on.')
    if len(zones) > 1:
        raise table.twice_error(zones, "the zone")
    letters = [
        column
        for column, found in enumerate(headings)
        if (found & (words.BAND | words.HEMISPHERE) or found == {"n", "s"}) and column not in zones
    ]
    is_bare = zones and all(map(str.isdecimal, filled_cells(table, zones[0])))
    return zones + letters[:1] if is_bare else zones
