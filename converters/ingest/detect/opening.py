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
from .databases import access_sheets
from .documents import DATABASE_FORMATS, TEXT_FORMATS, WORKBOOK_FORMATS, Document, Likeness, Sheet
from .formats import file_format
from .holders.word_tables import settled
from .text.files import text_sheet
from .worksheets import repeated_sheets, workbook_sheets

# An unreadable file is taken at its extension.
_FORMATS = ("dbf", "zip", *TEXT_FORMATS, *DATABASE_FORMATS, *WORKBOOK_FORMATS)


def _memo_beside(source: SourceFile) -> bytes | None:
    path = Path(source.location)
    for extension in (".dbt", ".DBT", ".fpt", ".FPT"):
        if path.with_suffix(extension).is_file():
            return path.with_suffix(extension).read_bytes()
    return None


def _content(source: SourceFile) -> tuple[str, bytes]:
    """The file's format and all its bytes; no bytes for XML, which is streamed."""
    with source.open() as stream:
        small = source.size < BLOCK_BYTES
        head = stream.read(-1 if small else BLOCK_BYTES)
    kind = file_format(head, source.hints.extension)
    if kind == "xml":
        return kind, b""
    if small:
        return kind, head
    if source.size > MAX_FILE_BYTES:
        raise ReadError(f"is no XML, and over the limit of {in_gib(MAX_FILE_BYTES)} for other files", "over_limit")
    if kind in TEXT_FORMATS:
        with source.open() as stream:
            refuse_long_lines(stream)
    with source.open() as stream:
        return kind, stream.read()


def _tables(source: SourceFile, kind: str, data: bytes, options: Options) -> tuple[list[Sheet], Sequence[Finding]]:
    """The file's sheets, and the findings about the file as a whole."""
    promised, layouts = source.hints.table, layouts_for(source.entries)
    if kind == "dbf":
        grid = read_dbf(data, options.encoding, lambda: _memo_beside(source))
        return [Sheet(grid, match_named(grid.names, lambda: grid.first_rows(SAMPLE_ROWS), promised, layouts), kind)], ()
    if kind == "mdb":
        jet = JetFile(data)
        return access_sheets(data, jet, source.entries, options.mdb_driver), jet.findings
    if kind in WORKBOOK_FORMATS:
        book = read_workbook(data, options.encoding)
        book = book._replace(sheets=[sheet for sheet in book.sheets if not skips(source.entries, sheet.name)])
        repeats = repeated_sheets(book)
        book = book._replace(sheets=[sheet for sheet in book.sheets if sheet.name not in repeats])
        notes = [Finding("not_data", f"sheet {name} only repeats sheet {first}") for name, first in repeats.items()]
        sheets = list(workbook_sheets(book, kind, source))
        if not sheets:
            raise ReadError("has only empty sheets", "empty_file")
        return sheets, notes
    return [text_sheet(data, kind, promised, layouts, options.encoding)], ()


def _with_likeness(sheet: Sheet, source: SourceFile) -> Sheet:
    if sheet.match or sheet.likeness or not len(sheet.grid.rows):
        return sheet
    if not (layouts := layouts_for(source.entries, sheet.name)):
        return replace(sheet, is_table=True)
    table = resembled_round_file(sheet.grid.first_rows(SAMPLE_ROWS), layouts)
    return replace(sheet, likeness=Likeness(table), is_table=True) if table else sheet


def open_file(source: SourceFile, options: Options) -> Document:
    """An XML file is only told by its format here. `databases.xml_sheets` streams its sheets."""
    extension = source.hints.extension
    document = Document(source, extension if extension in _FORMATS else None)
    try:
        kind, data = _content(source)
        if kind == "xml":
            return replace(document, format=kind)
        document = replace(document, sha256=hashlib.sha256(data).hexdigest())
        sheets, findings = _tables(source, kind, data, options)
        del data  # so that a large file is never held three times
        sheets = [replace(sheet, grid=sheet.grid.whole()) for sheet in sheets]
        sheets = [settled(_with_likeness(sheet, source)) for sheet in sheets]
        unmatched_text = kind in TEXT_FORMATS and not sheets[0].match
        kind = document.format if unmatched_text and document.format else kind
        return replace(document, format=kind, sheets=sheets, findings=findings)
    except ReadError as error:
        return replace(document, fault=error)
