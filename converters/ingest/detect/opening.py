"""Open a file by its content, and give its tables with the layout that each matches."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...model.errors import ReadError
from ...model.findings import Finding
from ...model.limits import MAX_FILE_BYTES, in_gib
from ...readers.dbf.records import read_dbf
from ...readers.jet.tables import JetFile
from ...readers.text.lines import refuse_long_lines
from ...readers.workbook.book import read_workbook
from ..discover.source_file import BLOCK_BYTES, SourceFile
from ..overrides.options import Options
from ..overrides.user_layouts import layouts_for, skips
from .by_cells import SAMPLE_ROWS, match_named, resembled_round_file
from .databases import access_tables
from .documents import DATABASE_FORMATS, TEXT_FORMATS, WORKBOOK_FORMATS, Document, MatchedTable, NearMatch
from .formats import file_format
from .holders.inference import infer_columns
from .mangled_row import with_mangled_row_reported
from .stacked import unstacked
from .text.files import text_table
from .worksheets import repeated_sheets, workbook_tables

# An unreadable file is taken at its extension.
_FORMATS = ("dbf", "zip", *TEXT_FORMATS, *DATABASE_FORMATS, *WORKBOOK_FORMATS)


def _memo_beside(file: SourceFile) -> bytes | None:
    path = Path(file.location)
    for extension in (".dbt", ".DBT", ".fpt", ".FPT"):
        if path.with_suffix(extension).is_file():
            return path.with_suffix(extension).read_bytes()
    return None


def _content(file: SourceFile) -> tuple[str, bytes]:
    """The file's format and all its bytes; no bytes for XML, which is streamed."""
    with file.open() as stream:
        small = file.size < BLOCK_BYTES
        head = stream.read(-1 if small else BLOCK_BYTES)
    kind = file_format(head, file.hints.extension)
    if kind == "xml":
        return kind, b""
    if small:
        return kind, head
    if file.size > MAX_FILE_BYTES:
        raise ReadError(f"is no XML, and over the limit of {in_gib(MAX_FILE_BYTES)} for other files", "over_limit")
    if kind in TEXT_FORMATS:
        with file.open() as stream:
            refuse_long_lines(stream)
    with file.open() as stream:
        return kind, stream.read()


def _tables(file: SourceFile, kind: str, data: bytes, options: Options) -> tuple[list[MatchedTable], Sequence[Finding]]:
    """The file's tables, and the findings about the file as a whole."""
    promised, layouts = file.hints.table, layouts_for(file.overrides)
    if kind == "dbf":
        grid = read_dbf(data, options.encoding, lambda: _memo_beside(file))
        return [
            MatchedTable(grid, match_named(grid.names, lambda: grid.first_rows(SAMPLE_ROWS), promised, layouts), kind)
        ], ()
    if kind == "mdb":
        jet = JetFile(data)
        return access_tables(data, jet, file.overrides, options.mdb_driver), jet.findings
    if kind in WORKBOOK_FORMATS:
        book = read_workbook(data, options.encoding)
        book = book._replace(
            sheets=[worksheet for worksheet in book.sheets if not skips(file.overrides, worksheet.name)]
        )
        repeats = repeated_sheets(book)
        book = book._replace(sheets=[worksheet for worksheet in book.sheets if worksheet.name not in repeats])
        notes = [Finding("not_data", f"sheet {name} only repeats sheet {first}") for name, first in repeats.items()]
        tables = list(workbook_tables(book, kind, file))
        if not tables:
            raise ReadError("has only empty sheets", "empty_file")
        return tables, notes
    return [text_table(data, kind, promised, layouts, options.encoding, file.series)], ()


def _pieces(table: MatchedTable, file: SourceFile) -> list[MatchedTable]:
    is_promised = table.match is not None and table.match.layout.raw_table is file.hints.table
    table = replace(table, is_promised=is_promised)
    if table.format in DATABASE_FORMATS:
        return [table]
    return unstacked(table, file.hints, layouts_for(file.overrides, table.name))


def _text_copy(whole: MatchedTable, pieces: Sequence[MatchedTable]) -> MatchedTable | None:
    """Up to release 0.4, some stacked files matched no layout. Nor did the edition of 1994 without its header."""
    match = next((piece.match for piece in pieces if piece.match), None)
    if match is None or not len(whole.grid.rows):
        return None
    layout = match.layout
    if pieces[0].origin:
        was_text = whole.match is None or layout.needs_name or layout.raw_table.also_as_text
    else:
        is_of_1994 = layout.inferred or "row_kind" in layout.fields
        was_text = is_of_1994 and whole.has_no_header and not layout.raw_table.also_as_text
    return replace(whole, match=match) if was_text else None


def _with_near_match(table: MatchedTable, file: SourceFile) -> MatchedTable:
    if table.match or table.near_match or not len(table.grid.rows):
        return table
    if not (layouts := layouts_for(file.overrides, table.name)):
        return replace(table, is_table=True)
    raw_table = resembled_round_file(table.grid.first_rows(SAMPLE_ROWS), layouts)
    return replace(table, near_match=NearMatch(raw_table), is_table=True) if raw_table else table


def open_file(file: SourceFile, options: Options) -> Document:
    """An XML file is only told by its format here. `databases.xml_tables` streams its tables."""
    extension = file.hints.extension
    document = Document(file, extension if extension in _FORMATS else None)
    try:
        kind, data = _content(file)
        if kind == "xml":
            return replace(document, format=kind)
        document = replace(document, sha256=hashlib.sha256(data).hexdigest())
        tables, findings = _tables(file, kind, data, options)
        del data  # so that a large file is never held three times
        tables = [with_mangled_row_reported(replace(table, grid=table.grid.whole())) for table in tables]
        pieces = [_pieces(table, file) for table in tables]
        as_text = [copy for pair in zip(tables, pieces, strict=True) if (copy := _text_copy(*pair))]
        tables = [infer_columns(_with_near_match(piece, file)) for of_table in pieces for piece in of_table]
        unmatched_text = kind in TEXT_FORMATS and not tables[0].match
        kind = document.format if unmatched_text and document.format else kind
        return replace(document, format=kind, tables=tables, findings=findings, also_as_text=as_text)
    except ReadError as error:
        return replace(document, fault=error)
