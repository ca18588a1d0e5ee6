"""xlsx, through python-calamine. It reads errors and unsaved formulas as blanks, so those are looked up in the XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...model.errors import ReadError
from ...model.limits import MAX_COLUMNS
from .worksheet import Merge, Place, Workbook, Worksheet, too_wide, worksheet
from .xlsx_parts import find_parts, local, mended

# Each starts with fixed bytes, which makes it far quicker to search for than one pattern for all.
_ERROR_OR_FORMULA = [re.compile(pattern) for pattern in (rb"""t=["']e["']""", rb"<f[ >/]", rb":f[ >/]")]
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_PLACEHOLDER = "0"  # that XlsxWriter saves for every formula


class _Marks(NamedTuple):
    errors: dict[Place, str]
    formulas: dict[Place, str | None]  # with their saved values


def _column_number(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _cells(xml: bytes) -> Iterator[tuple[Place, ElementTree.Element]]:
    """A row or cell that doesn't give its place follows the one before."""
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if local(element.tag) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                column = _column_number(cell.attrib["r"]) if "r" in cell.attrib else column + 1
                yield (row, column), cell
            element.clear()


def _marks(xml: bytes) -> _Marks:
    found = _Marks({}, {})
    if not any(pattern.search(xml) for pattern in _ERROR_OR_FORMULA):
        return found
    for place, cell in _cells(xml):
        parts = {local(part.tag): part.text or "" for part in cell}
        if cell.get("t") == "e":
            found.errors[place] = parts.get("v") or "#N/A"
        elif "f" in parts:  # only a formula of text can have given nothing
            found.formulas[place] = parts.get("v") if cell.get("t") == "str" else parts.get("v") or None
    return found


def _unsaved(formulas: dict[Place, str | None], never_calculated: bool) -> list[Place]:
    if never_calculated and set(formulas.values()) <= {None, _PLACEHOLDER}:
        return list(formulas)
    return [place for place, saved in formulas.items() if saved is None]


def _values(sheet: CalamineSheet) -> dict[int, list[Any]]:
    if sheet.start is None:
        return {}
    rows, margin = {}, sheet.start[1]
    for number, cells in enumerate(sheet.iter_rows()):
        row = [""] * margin + cells
        if any(str(value).strip() for value in set(row[MAX_COLUMNS:])):
            raise too_wide(sheet.name)
        if row.count("") < len(row):
            rows[number] = row[:MAX_COLUMNS]
    return rows


def _worksheet(sheet: CalamineSheet, hidden: bool, xml: bytes, never_calculated: bool) -> Worksheet:
    rows, marks = _values(sheet), _marks(xml)
    unsaved = _unsaved(marks.formulas, never_calculated)
    for (number, column), text in (marks.errors | dict.fromkeys(unsaved, "")).items():
        row = rows.setdefault(number, [])
        row += [""] * (column + 1 - len(row))
        row[column] = text
    merges = (Merge(start[1], start[0], end[0]) for start, end in sheet.merged_cell_ranges or ())
    return worksheet(sheet.name, sorted(rows.items()), hidden, merges, unsaved)


def read_xlsx(data: bytes, archive: zipfile.ZipFile) -> Workbook:
    parts = find_parts(archive)
    never_calculated = _NEVER_CALCULATED.search(archive.read(parts.workbook)) is not None
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(mended(data, archive, parts))), []
    for entry in book.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        try:
            sheet = book.get_sheet_by_name(entry.name)
        except CalamineError as error:
            if "Cell limit" in str(error):
                message = f"sheet {entry.name} has a stray cell far from its table; delete it"
                raise ReadError(message, "over_limit") from error
            raise
        hidden = entry.visible != SheetVisibleEnum.Visible
        sheets.append(_worksheet(sheet, hidden, archive.read(parts.sheets[entry.name]), never_calculated))
    return Workbook("Excel, xlsx", sheets)
