"""The sheets of an Excel workbook (.xlsx) as tab-separated text, with a line for each row."""

import re
import warnings
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from tui_sesame.errors import SesameError
from tui_sesame.formats import limits
from tui_sesame.plain_text import some_of

_ZIP_MAGIC = b"PK\x03\x04"
_ROW_OF_NUMBERS = re.compile(r"(?m)(^|\t)-?[0-9][^\t\n]*\t(.*\t)?-?[0-9]")
_CALCULATED_ON_OPENING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_CONTROL_CHARACTER = re.compile(r"_x00[01][0-9A-Fa-f]_")
"""As a workbook stores one. openpyxl leaves it in the text."""


def is_workbook(file: BinaryIO) -> bool:
    """Whether an open file is an .xlsx workbook. The file is left at its start."""
    try:
        if file.read(len(_ZIP_MAGIC)) != _ZIP_MAGIC:
            return False
        from zipfile import BadZipFile, ZipFile

        try:
            return "xl/workbook.xml" in ZipFile(file).namelist()
        except (BadZipFile, ValueError, NotImplementedError):
            return False
    finally:
        file.seek(0)


def sheet_texts(path: Path, file: BinaryIO, first_characters: int | None = None) -> dict[str, str]:
    """The text of each visible sheet that is not empty, by its name.

    Args:
        path: The workbook, for messages.
        file: The workbook, open.
        first_characters: Stop reading a sheet after about this many characters.
    """
    from zipfile import ZipFile

    from openpyxl import load_workbook

    if sum(part.file_size for part in ZipFile(file).infolist()) > limits.MAX_WHOLE_FILE_BYTES:
        raise SesameError(f"{path}: the workbook is too large to read. Save its table as CSV.")
    texts = {}
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in load_workbook(file, read_only=True, data_only=True).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some programs store a wrong size.
                    texts[sheet.title] = _text(sheet.iter_rows(), first_characters)
            last_rows = {title: text.count("\n") for title, text in texts.items()}
            uncalculated = next(_uncalculated_cells(file, last_rows), None)
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise SesameError(
            f"{path}: the workbook is damaged ({str(error)[:80]}). Save it again, or as CSV."
        ) from error
    if uncalculated:
        raise SesameError(
            f"{path}: the formula in {uncalculated} has no stored result. "
            "Open the workbook in a spreadsheet program, recalculate it and save it."
        )
    return {name: text for name, text in texts.items() if text.strip()}


def workbook_text(path: Path, file: BinaryIO, first_characters: int | None = None) -> str:
    """The text of the one sheet that has rows of numbers. Arguments are as for `sheet_texts`.

    Several such sheets are an error, unless only the first characters are asked for.
    """
    texts = sheet_texts(path, file, first_characters)
    names = [name for name, text in texts.items() if _ROW_OF_NUMBERS.search(text)] or [*texts][:1]
    if len(names) > 1 and first_characters is None:
        raise several_sheets_error(path, names)
    return texts[names[0]] if names else ""


def several_sheets_error(path: Path, names: list[str]) -> SesameError:
    """The error for a workbook in which more than one sheet could be meant."""
    return SesameError(
        f"{path}: several sheets hold such a table ({some_of(names)}). "
        "Hide the others, or save the right one by itself."
    )


def _uncalculated_cells(file: BinaryIO, last_rows: dict[str, int]) -> Iterator[str]:
    """The formulas without a result, in these sheets down to these rows.

    A library that writes formulas stores no result, or stores 0 and asks for a calculation on
    opening. openpyxl gives either the formulas or the results, so the sheets are read again.
    """
    from zipfile import ZipFile

    from openpyxl import load_workbook

    archive = ZipFile(file)
    parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
    if not any(_FORMULA.search(archive.read(name)) for name in parts):
        return
    # Not `Workbook.calculation`, which says so of every workbook that does not deny it.
    is_zero_unsure = bool(_CALCULATED_ON_OPENING.search(archive.read("xl/workbook.xml")))
    books = [load_workbook(file, read_only=True, data_only=only) for only in (False, True)]
    for title, last_row in last_rows.items():
        sheets: list[Any] = [book[title] for book in books]
        for sheet in sheets:
            sheet.reset_dimensions()
        for rows in islice(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), last_row):
            for formula, result in zip(*rows, strict=True):
                # A result of type "str" without a value is an empty text.
                is_missing = result.value is None and result.data_type != "str"
                if formula.data_type == "f" and (
                    is_missing or (is_zero_unsure and result.value == 0)
                ):
                    yield f'cell {formula.coordinate} of sheet "{title}"'


def _text(rows: Iterable[Iterable[Any]], first_characters: int | None) -> str:
    lines, length = [], 0
    for row in rows:
        lines.append("\t".join(map(_cell_text, row)))
        length += len(lines[-1]) + 1
        if length > (first_characters or limits.MAX_WHOLE_FILE_BYTES):
            break
    return "\n".join([*lines, ""])


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):  # Also how degrees, minutes and seconds are often kept.
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float | int) and not isinstance(value, bool):
        if cell.number_format.endswith("0%"):
            return f"{100 * value:.12g}%"
        # A fourth decimal shows that the point does not separate thousands.
        return re.sub(r"\.[0-9]{3}$", r"\g<0>0", repr(value))
    text = " ".join(_CONTROL_CHARACTER.sub(" ", str(value)).split())
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
