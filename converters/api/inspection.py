"""inspect_file(): what a file is, how it would be read, and a layout to start from if it is unknown."""

import difflib
import os
import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..ingest.detect.databases import xml_sheets
from ..ingest.detect.documents import DATABASE_FORMATS, TEXT_FORMATS, Sheet
from ..ingest.detect.matching import Match
from ..ingest.detect.opening import open_file
from ..ingest.detect.proposals import nearest_match
from ..ingest.discover.discovery import discover
from ..ingest.discover.source_file import SourceFile
from ..ingest.overrides.apply import settle
from ..ingest.overrides.options import Options, checked_options
from ..ingest.overrides.user_layouts import layouts_for
from ..model.errors import FccRoundsError, ReadError
from ..model.layouts import builtin_layouts, source_fields
from ..outputs.draft_text import toml_value
from ..system.paths import user_path
from ..version import VERSION

_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class TableInspection:
    name: str | None  # of a table in a database, or of a sheet
    dialect: str = ""
    columns: list[str] = field(default_factory=list)
    row_count: int = 0
    rows: list[list[str]] = field(default_factory=list)  # the first few
    layout: str | None = None  # that matches
    nearest_layout: str | None = None  # where none does
    read_as: list[str | None] = field(default_factory=list)  # each column's raw column in that layout
    missing_columns: list[str] = field(default_factory=list)
    unknown_columns: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    starter_layout: str | None = None
    raw_table: str | None = None  # of that layout
    said: dict[str, int] = field(default_factory=dict)  # the auction and round in its title


@dataclass(frozen=True)
class FileInspection:
    path: str
    format: str | None
    error: str | None
    tables: list[TableInspection]
    size: int | None = None
    sha256: str | None = None
    auction: int | None = None  # that its path gives
    round: int | None = None


@dataclass(frozen=True)
class Inspection:
    files: list[FileInspection]  # several for an archive

    @property
    def exit_code(self) -> int:
        return 2 if all(file.error for file in self.files) else 0

    def to_dict(self) -> dict[str, Any]:
        return {"version": VERSION} | asdict(self)


def _starter(source: SourceFile, sheet: Sheet, nearest: Match) -> str:
    table = nearest.layout.source
    names = [name or f"column_{at}" for at, name in enumerate(sheet.grid.names, 1)]
    fields = [name for name in source_fields(table) if name not in nearest.fields]
    in_database = sheet.format in DATABASE_FORMATS
    lines = [
        "[[layout]]",
        f"name = {toml_value(sheet.name if in_database else f'my_{table.name}')}",
        f"table = {toml_value(table.name)}  # any raw table; `fcc-rounds schema` lists them",
        f"columns = {toml_value(names)}",
    ]
    if not in_database:
        pattern = re.sub(r"(?<=\D)\d+|[\[\]?]", "*", source.name)
        lines.append(f"files = {toml_value(pattern)}  # the files that it applies to")
    if sheet.format in TEXT_FORMATS:
        lines += [
            "# widths = [6, 2, 4]  # for fixed-width text: one for each column",
            "# skip_lines = 1      # lines above the table",
            '# date_order = "day"  # or "month"',
            '# decimal = ","       # or "."',
        ]
    lines += ["", '# What each column is. "extra" keeps one as text.']
    if lacking := nearest.layout.lacking(nearest.fields):
        lines.append(f"# Needed: {', '.join(lacking)}")
    lines += [f"# Not yet used: {', '.join(fields)}", "[layout.rename]"]
    for name, field_read in dict(zip(names, nearest.fields, strict=True)).items():
        close = [] if field_read else difflib.get_close_matches(name.lower(), fields, n=1)
        lines.append(
            f"{toml_value(name)} = {toml_value(field_read or 'extra')}" + "".join(f"  # {guess}?" for guess in close)
        )
    if nearest.layout.anonymous and not set(table.bidder.values()) & set(nearest.fields):
        lines.insert(3, "anonymous = true  # its rows name no bidder")
    return "\n".join(lines) + "\n"


def _table(source: SourceFile, sheet: Sheet, rows: int) -> TableInspection:
    if sheet.fault:
        return TableInspection(sheet.name, problems=[str(sheet.fault)])
    layouts = layouts_for(source.entries, sheet.name) or builtin_layouts()
    grid, match = sheet.grid, sheet.match or nearest_match(sheet, source.hints.table, layouts)
    findings = [finding for finding in grid.findings if not finding.is_mark]
    return TableInspection(
        sheet.name,
        grid.dialect,
        list(grid.names),
        len(grid.rows),
        [[text.strip(" \0") for text in row] for row in zip(*grid.first_rows(rows), strict=True)],
        layout=match.layout.name if sheet.match else None,
        nearest_layout=None if sheet.match else match.layout.name,
        read_as=match.fields,
        missing_columns=match.layout.lacking(match.fields) if match.layout.source.by_words else match.missing,
        unknown_columns=[name for name, slot in zip(grid.names, match.slots, strict=False) if slot is None],
        problems=[f"row {f.row}: {f.message}" if f.row else f.message for f in findings[:_MOST_PROBLEMS]],
        starter_layout=None if sheet.match else _starter(source, sheet, match),
        raw_table=match.layout.source.name,
        said=sheet.said,
    )


def _xml_tables(source: SourceFile, rows: int) -> tuple[list[TableInspection], ReadError | None]:
    tables: dict[str | None, TableInspection] = {}
    try:
        for sheet in xml_sheets(source.blocks(), source.entries):
            found = _table(source, sheet, rows)
            if earlier := tables.get(sheet.name):  # whose columns are the first of these
                first_rows = [row + [""] * (len(found.columns) - len(row)) for row in earlier.rows]
                found = replace(
                    found, row_count=earlier.row_count + found.row_count, rows=(first_rows + found.rows)[:rows]
                )
            tables[sheet.name] = found
    except ReadError as error:
        return list(tables.values()), error
    return list(tables.values()), None


def _file(source: SourceFile, options: Options, rows: int) -> FileInspection:
    document = open_file(source, options)
    tables, fault = [_table(source, sheet, rows) for sheet in document.sheets], document.fault
    sha256 = document.sha256
    if document.format == "xml" and not fault:
        tables, fault = _xml_tables(source, rows)
        sha256 = None if fault else source.sha256()
    error, place = str(fault) if fault else None, (source.hints.any_auction, source.hints.any_round)
    return FileInspection(source.location, document.format, error, tables, source.size, sha256, *place)


def inspect_file(
    file: str | os.PathLike[str],
    *,
    rows: int = 5,
    encoding: str | None = None,
    layouts: str | os.PathLike[str] | None = None,
) -> Inspection:
    """Look at a dbf, text, Access, Excel or XML file, or an archive of them, without converting it."""
    path = user_path(file)
    if path.is_dir():
        raise FccRoundsError(f"{path} is a folder; give one file in it")
    options = checked_options(encoding)
    sources = settle([path], discover([path], mock=True), None if layouts is None else user_path(layouts)).sources
    if not sources:
        raise FccRoundsError(f"{path} is an empty archive")

    def inspected(source: SourceFile) -> FileInspection:
        if source.skip and len(sources) > 1:
            return FileInspection(source.location, None, f"skipped as {source.skip}", [])
        return _file(source, options, rows)

    return Inspection(list(map(inspected, sources)))
