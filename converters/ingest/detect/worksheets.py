"""Find the table on each sheet of a workbook."""

from collections.abc import Iterator
from dataclasses import replace

from ...model.findings import Finding
from ...model.layouts import Layouts, RawTable
from ...readers.grid import Grid, row_numbers, text_column
from ...readers.workbook.worksheet import Workbook, Worksheet
from ..discover.naming import numbers_in_name, numbers_in_title, table_named
from ..discover.source_file import SourceFile
from ..overrides.user_layouts import layouts_for, promised_table
from .databases import layouts_named
from .documents import MatchedTable
from .headings import HEAD_ROWS, Head
from .non_data_rows import without_non_data_rows
from .text.files import text_table


def _promised(worksheet: Worksheet, of_file: RawTable | None, layouts: Layouts) -> RawTable | None:
    named = layouts_named(worksheet.name, layouts)
    return of_file or table_named(worksheet.name.lower()) or (named[0].raw_table if named else None)


def _table(
    worksheet: Worksheet, book: Workbook, file_format: str, promised: RawTable | None, layouts: Layouts
) -> MatchedTable:
    rows = worksheet.rows
    if len(rows[0]) == 1:  # text that was opened without being split into columns
        as_text = text_table("".join(f"{line}\n" for (line,) in rows).encode(), "txt", promised, layouts, "utf-8")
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
    title_hints = {"auction_in_name" if what == "auction" else what: number for what, number in in_name.items()}
    title_hints |= numbers_in_title(worksheet.name)
    if match is None or match.layout.raw_table.by_words:
        title_hints |= numbers_in_title(heading.title)
    if match and not match.layout.raw_table.by_words:
        grid = without_non_data_rows(grid, match)
    if match is None and heading.title:
        grid = replace(grid, findings=[Finding("not_data", "left out the title", value=heading.title)])
    table = MatchedTable(
        grid, match, file_format, worksheet.name, title_hints, is_table=len(columns) > 1 and bool(body)
    )
    return replace(table, hidden=worksheet.hidden, unsaved=worksheet.unsaved, merged=worksheet.merged)


def _tables(book: Workbook, file_format: str, file: SourceFile) -> list[MatchedTable]:
    filled, promised = [worksheet for worksheet in book.sheets if worksheet.rows], file.hints.table

    def read(worksheet: Worksheet, with_names: bool) -> MatchedTable:
        layouts, raw_table = layouts_for(file.overrides, worksheet.name), promised_table(file.overrides, worksheet.name)
        if with_names and not raw_table:
            raw_table = _promised(worksheet, promised, layouts)
        return _table(worksheet, book, file_format, raw_table, layouts)

    if promised and promised.by_words and len(filled) > 1:
        # Once one sheet is plainly the list of holders, the file's name doesn't vouch for a summary beside it.
        unaided = [read(worksheet, with_names=False) for worksheet in filled]
        if any(table.match and table.match.layout.raw_table is promised for table in unaided):
            return unaided
    return [read(worksheet, with_names=True) for worksheet in filled]


def workbook_tables(book: Workbook, file_format: str, file: SourceFile) -> Iterator[MatchedTable]:
    """Rows are numbered on from sheet to sheet within one table, so that a file and a number name one row."""
    counts: dict[RawTable | None, int] = {}
    for table in _tables(book, file_format, file):
        raw_table = table.match.layout.raw_table if table.match else None
        before = counts.get(raw_table, 0)
        grid = replace(table.grid, rows=table.grid.rows + before)
        counts[raw_table] = int(grid.rows.max(initial=before))
        yield replace(table, grid=grid)


def repeated_sheets(book: Workbook) -> dict[str, str]:
    """The sheets that only repeat an earlier one, in any order of rows, each with that one's name."""
    found = {}
    for at, worksheet in enumerate(book.sheets):
        same_place = (
            s for s in book.sheets[:at] if numbers_in_name(s.name.lower()) == numbers_in_name(worksheet.name.lower())
        )
        alike = (s for s in same_place if worksheet.rows and len(s.rows) == len(worksheet.rows))
        if original := next((s for s in alike if sorted(s.rows) == sorted(worksheet.rows)), None):
            found[worksheet.name] = original.name
    return found
