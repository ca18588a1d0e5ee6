"""Find the table in a text file."""

import re
from dataclasses import replace

from ....model.errors import ReadError
from ....model.findings import Finding
from ....model.layouts import Layouts, RawTable
from ....readers.grid import Grid
from ....readers.text.dialect import DELIMITERS
from ....readers.text.lines import decode_text
from ....readers.text.rows import TextShape, read_text
from ...discover.naming import numbers_in_title
from ...discover.source_file import Series
from ..documents import MatchedTable
from .shape import find_shape

_BROKEN_SHARE = 0.2  # of the lines of a CSV file that is still a table
_WORDS_IN_A_HEADING = 6
_WHOLE_LINE_QUOTED = re.compile(r'"(?:[^"]|"")*+"')  # as a spreadsheet saves text that it never split into columns


def _is_table(grid: Grid, shape: TextShape, file_format: str) -> bool:
    """Prose has commas too, but not the same number on every line, and not without a space after them."""
    if shape.dialect.delimiter not in DELIMITERS and not (shape.dialect.starts and shape.header_cells):
        return False
    if file_format == "csv" or (shape.dialect.delimiter == "\t" and shape.header_cells and len(grid.rows) > 1):
        return grid.rejected <= max(_BROKEN_SHARE * len(grid.rows), 1) and len(grid.rows) > 0
    first_cells = [row[1] for row in shape.sample if row and len(row) > 1]
    sentences = shape.dialect.delimiter in ",;" and all(re.match(r" [A-Za-z]", cell) for cell in first_cells)
    wordy = any(len(name.split()) > _WORDS_IN_A_HEADING for name in grid.names)
    return len(grid.names) > 1 and grid.rejected < _BROKEN_SHARE * len(grid.rows) and not (sentences or wordy)


def text_table(
    data: bytes,
    file_format: str,
    promised: RawTable | None,
    layouts: Layouts,
    encoding: str | None,
    series: Series | None = None,
) -> MatchedTable:
    text = decode_text(data, encoding)
    if all(re.fullmatch(r'"?sep=."?', line) for _, line in text.lines()):
        raise ReadError("is empty", "empty_file")
    if all(_WHOLE_LINE_QUOTED.fullmatch(line) for _, line in text.lines()):
        lines = (line[1:-1].replace('""', '"') for _, line in text.lines())
        unquoted = decode_text("".join(f"{line}\n" for line in lines).encode(), "utf-8")
        if any(unquoted.lines()) and find_shape(unquoted, promised, layouts)[1].match:
            text = replace(unquoted, encoding=text.encoding, findings=text.findings)
    shape, heading = find_shape(text, promised, layouts, series)
    grid = read_text(text, shape)
    if heading.title and not (heading.match and shape.header_cells):  # with no header, it may be a broken first row
        grid = replace(grid, findings=[*grid.findings, Finding("not_data", "left out the title", value=heading.title)])
    if heading.match:
        title_hints = numbers_in_title(heading.title) if heading.match.layout.raw_table.by_words else {}
        return MatchedTable(grid, heading.match, file_format, title_hints=title_hints)
    is_table = bool(heading.near_match) or _is_table(grid, shape, file_format)
    return MatchedTable(grid, None, file_format, is_table=is_table, near_match=heading.near_match)
