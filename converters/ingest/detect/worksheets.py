"""Find the table on each sheet of a workbook."""

from collections.abc import Iterator
from dataclasses import replace

from ...model.findings import Finding
from ...model.layouts import Layouts, SourceTable
from ...readers.grid import Grid, row_numbers, text_column
from ...readers.workbook.worksheet import Workbook, Worksheet
from ..discover.naming import numbers_in_name, numbers_in_title, table_named
from ..discover.source_file import SourceFile
from ..overrides.user_layouts import layouts_for, promised_table
from .databases import layouts_named
from .documents import Sheet
from .headings import HEAD_ROWS, Head
from .non_data_rows import without_asides
from .text.files import text_sheet


def _promised(worksheet: Worksheet, of_file: SourceTable | None, layouts: Layouts) -> SourceTable | None:
    named = layouts_named(worksheet.name, layouts)
    return of_file or table_named(worksheet.name.lower()) or (named[0].source if named else None)


def _sheet(
    worksheet: Worksheet, book: Workbook, file_format: str, promised: SourceTable | None, layouts: Layouts
) -> Sheet:
    rows = worksheet.rows
    if len(rows[0]) == 1:  # text that was opened without being split into columns
        as_text = text_sheet("".join(f"{line}\n" for (line,) in rows).encode(), "txt", promised, layouts, "utf-8")
        if as_text.match:
            return replace(as_text, name=worksheet.name, hidden=worksheet.hidden)
    first = rows[:HEAD_ROWS]
    heading = Head(first, [",".join(row) for row in first], promised, layouts).heading()
    body = rows[heading.first_row :]
    columns = [text_column(cells) for cells in zip(*body, strict=True)] or [text_column([])] * len(rows[0])
    names, match = heading.names, heading.match
    while len(columns) > len(names) and not any(text.strip() for text in columns[-1].dictionary.to_pylist()):
        columns.pop()
    nameless = len(columns) - len(names)  # with cells only far below the header
    if match:
        match = replace(match, slots=(*match.slots, *[None] * nameless))
    grid = Grid([*names, *[""] * nameless], row_numbers(len(body)), columns, book.dialect)
    # A sheet often keeps the name of the template that it came from, so an auction there is a last resort.
    in_name = numbers_in_name(worksheet.name.lower())
    said = {"auction_in_name" if what == "auction" else what: number for what, number in in_name.items()}
    said |= numbers_in_title(worksheet.name)
    if match is None or match.layout.source.by_words:
        said |= numbers_in_title(heading.title)
    if match and not match.layout.source.by_words:
        grid = without_asides(grid, match)
    if match is None and heading.title:
        grid = replace(grid, findings=[Finding("not_data", "left out the title", value=heading.title)])
    sheet = Sheet(grid, match, file_format, worksheet.name, said, is_table=len(columns) > 1 and bool(body))
    return replace(sheet, hidden=worksheet.hidden, unsaved=worksheet.unsaved, merged=worksheet.merged)


def _sheets(book: Workbook, file_format: str, source: SourceFile) -> list[Sheet]:
    filled, promised = [worksheet for worksheet in book.sheets if worksheet.rows], source.hints.table

    def read(worksheet: Worksheet, with_names: bool) -> Sheet:
        layouts, table = layouts_for(source.entries, worksheet.name), promised_table(source.entries, worksheet.name)
        if with_names and not table:
            table = _promised(worksheet, promised, layouts)
        return _sheet(worksheet, book, file_format, table, layouts)

    if promised and promised.by_words and len(filled) > 1:
        # Once one sheet is plainly the list of holders, the file's name doesn't vouch for a summary beside it.
        unaided = [read(worksheet, with_names=False) for worksheet in filled]
        if any(sheet.match and sheet.match.layout.source is promised for sheet in unaided):
            return unaided
    return [read(worksheet, with_names=True) for worksheet in filled]


def workbook_sheets(book: Workbook, file_format: str, source: SourceFile) -> Iterator[Sheet]:
    """Rows are numbered on from sheet to sheet within one table, so that a file and a number name one row."""
    counts: dict[SourceTable | None, int] = {}
    for sheet in _sheets(book, file_format, source):
        table = sheet.match.layout.source if sheet.match else None
        before = counts.get(table, 0)
        grid = replace(sheet.grid, rows=sheet.grid.rows + before)
        counts[table] = int(grid.rows.max(initial=before))
        yield replace(sheet, grid=grid)


def repeated_sheets(book: Workbook) -> dict[str, str]:
    """The sheets that only repeat an earlier one, in any order of rows, each with that one's name."""
    found = {}
    for at, sheet in enumerate(book.sheets):
        same_place = (
            s for s in book.sheets[:at] if numbers_in_name(s.name.lower()) == numbers_in_name(sheet.name.lower())
        )
        alike = (s for s in same_place if sheet.rows and len(s.rows) == len(sheet.rows))
        if original := next((s for s in alike if sorted(s.rows) == sorted(sheet.rows)), None):
            found[sheet.name] = original.name
    return found
