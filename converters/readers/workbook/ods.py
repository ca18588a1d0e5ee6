"""OpenDocument spreadsheets. python-calamine tells neither their errors nor their merged cells from blanks."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...model.errors import ReadError
from ...model.limits import MAX_COLUMNS, MAX_LINE_BYTES, MAX_REPEATED_BYTES, MAX_SHEET_ROWS
from .ods_cells import OFFICE, STYLE, TABLE, UNREADABLE, cell_value, count, text_size
from .worksheet import Merge, Workbook, Worksheet, too_wide, worksheet

_CELL, _COVERED_CELL, _ROW = (f"{TABLE}{name}" for name in ("table-cell", "covered-table-cell", "table-row"))
_ROW_GROUPS = tuple(f"{TABLE}{name}" for name in ("table-header-rows", "table-rows", "table-row-group"))
_BYTES_OF_A_CELL = 8
_MANIFEST = "META-INF/manifest.xml"


@dataclass
class _Budget:
    """The bytes of text that the rest of a workbook may expand to. Spaces, cells and rows can each be repeated."""

    left: int

    def spend(self, size: int, name: str) -> None:
        self.left -= size
        if self.left < 0:
            raise ReadError(f"sheet {name} repeats cells, rows or spaces far more than any table does", "over_limit")


class _Cell(NamedTuple):
    column: int
    value: Any
    element: Element


def _rows(table: Element) -> Iterator[Element]:
    """Without those of a table inside a cell or a drawing."""
    for child in table:
        if child.tag == _ROW:
            yield child
        elif child.tag in _ROW_GROUPS:
            yield from _rows(child)


def _cells(row: Element, name: str, budget: _Budget) -> Iterator[_Cell]:
    """Those that have something. A run of equal cells is written once."""
    column, is_out_of_step = 0, False
    for cell in (child for child in row if child.tag in (_CELL, _COVERED_CELL)):
        repeats = cell.get(f"{TABLE}number-columns-repeated", "1").strip()
        is_out_of_step |= not repeats.isdecimal()  # nobody knows then which columns the rest are in
        end = column + (1 if is_out_of_step else int(repeats))
        if (size := text_size(cell)) > MAX_LINE_BYTES:
            raise ReadError(f"sheet {name} has a cell of over {MAX_LINE_BYTES:,} characters", "over_limit")
        budget.spend(size, name)
        value = "" if cell.tag == _COVERED_CELL else UNREADABLE if is_out_of_step else cell_value(cell)
        if str(value).strip() or f"{TABLE}formula" in cell.attrib:
            if end > MAX_COLUMNS:
                raise too_wide(name)
            yield from (_Cell(at, value, cell) for at in range(column, end))
        column = end


def _worksheet(table: Element, hidden_styles: set[str | None], budget: _Budget) -> Worksheet:
    name, number = table.get(f"{TABLE}name", ""), 0
    rows: list[tuple[int, list[Any]]] = []
    merges, unsaved = [], []
    for row in _rows(table):
        values: list[Any] = []
        for column, value, cell in _cells(row, name, budget):
            values += [*[""] * (column - len(values)), value]
            if (height := count(cell, f"{TABLE}number-rows-spanned")) > 1:
                merges.append(Merge(column, number, number + height - 1))
            if not len(cell) and value == "" and f"{OFFICE}value-type" not in cell.attrib:
                unsaved.append((number, column))
        end = number + int(row.get(f"{TABLE}number-rows-repeated", 1))
        if values and end > MAX_SHEET_ROWS:
            raise ReadError(f"sheet {name} has more rows than Excel allows", "over_limit")
        budget.spend(max(end - number, 0) * sum(_BYTES_OF_A_CELL + len(str(value)) for value in values), name)
        rows += ((at, values) for at in (range(number, end) if values else ()))
        number = end
    return worksheet(name, rows, table.get(f"{TABLE}style-name") in hidden_styles, merges, unsaved)


def read_ods(archive: zipfile.ZipFile) -> Workbook:
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise ReadError("is a workbook with a password; open it and save it as xlsx, without one")
    content = ElementTree.fromstring(archive.read("content.xml"))
    hiding = content.iterfind(f".//{STYLE}table-properties[@{TABLE}display='false']/..")
    hidden_styles = {style.get(f"{STYLE}name") for style in hiding}
    tables = content.iterfind(f"{OFFICE}body/{OFFICE}spreadsheet/{TABLE}table")
    budget = _Budget(2 * archive.getinfo("content.xml").file_size + MAX_REPEATED_BYTES)
    return Workbook("OpenDocument", [_worksheet(table, hidden_styles, budget) for table in tables])
