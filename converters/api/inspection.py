"""inspect_file(): what a file is, how it would be read, and a layout to start from if it is unknown."""

import difflib
import os
import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..ingest.detect.databases import xml_tables
from ..ingest.detect.documents import DATABASE_FORMATS, TEXT_FORMATS, MatchedTable
from ..ingest.detect.matching import Match
from ..ingest.detect.opening import open_file
from ..ingest.detect.proposals import nearest_match
from ..ingest.discover.discovery import discover
from ..ingest.discover.source_file import SourceFile
from ..ingest.overrides.apply import apply_overrides
from ..ingest.overrides.options import Options, checked_options
from ..ingest.overrides.user_layouts import layouts_for
from ..model.errors import FccRoundsError, ReadError
from ..model.layouts import builtin_layouts, raw_columns
from ..outputs.draft_text import toml_value
from ..system.paths import user_path
from ..version import VERSION

_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class TableInspection:
    """One table of an inspected file, and the layout that it matches or is nearest to."""

    name: str | None  # of a table in a database, or of a table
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
    """One inspected file."""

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
    """What `inspect_file` found."""

    files: list[FileInspection]  # several for an archive

    @property
    def exit_code(self) -> int:
        return 2 if all(file.error for file in self.files) else 0

    def to_dict(self) -> dict[str, Any]:
        return {"version": VERSION} | asdict(self)


def _starter(file: SourceFile, table: MatchedTable, nearest: Match) -> str:
    raw_table = nearest.layout.raw_table
    names = [name or f"column_{at}" for at, name in enumerate(table.grid.names, 1)]
    fields = [name for name in raw_columns(raw_table) if name not in nearest.fields]
    in_database = table.format in DATABASE_FORMATS
    lines = [
        "[[layout]]",
        f"name = {toml_value(table.name if in_database else f'my_{raw_table.name}')}",
        f"table = {toml_value(raw_table.name)}  # any raw table; `fcc-rounds schema` lists them",
        f"columns = {toml_value(names)}",
    ]
    if not in_database:
        pattern = re.sub(r"(?<=\D)\d+|[\[\]?]", "*", file.name)
        lines.append(f"files = {toml_value(pattern)}  # the files that it applies to")
    if table.format in TEXT_FORMATS:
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
    if nearest.layout.anonymous and not set(raw_table.bidder.values()) & set(nearest.fields):
        lines.insert(3, "anonymous = true  # its rows name no bidder")
    return "\n".join(lines) + "\n"


def _table(file: SourceFile, table: MatchedTable, rows: int) -> TableInspection:
    if table.fault:
        return TableInspection(table.name, problems=[str(table.fault)])
    layouts = layouts_for(file.overrides, table.name) or builtin_layouts()
    grid, match = table.grid, table.match or nearest_match(table, file.hints.table, layouts)
    findings = [finding for finding in grid.findings if not finding.is_internal]
    return TableInspection(
        table.name,
        grid.dialect,
        list(grid.names),
        len(grid.rows),
        [[text.strip(" \0") for text in row] for row in zip(*grid.first_rows(rows), strict=True)],
        layout=match.layout.name if table.match else None,
        nearest_layout=None if table.match else match.layout.name,
        read_as=match.fields,
        missing_columns=match.layout.lacking(match.fields) if match.layout.raw_table.by_words else match.missing,
        unknown_columns=[name for name, slot in zip(grid.names, match.slots, strict=False) if slot is None],
        problems=[f"row {f.row}: {f.message}" if f.row else f.message for f in findings[:_MOST_PROBLEMS]],
        starter_layout=None if table.match else _starter(file, table, match),
        raw_table=match.layout.raw_table.name,
        said=table.title_hints,
    )


def _xml_tables(file: SourceFile, rows: int) -> tuple[list[TableInspection], ReadError | None]:
    by_name: dict[str | None, TableInspection] = {}
    try:
        for table in xml_tables(file.blocks(), file.overrides):
            found = _table(file, table, rows)
            if earlier := by_name.get(table.name):  # whose columns are the first of these
                first_rows = [row + [""] * (len(found.columns) - len(row)) for row in earlier.rows]
                found = replace(
                    found, row_count=earlier.row_count + found.row_count, rows=(first_rows + found.rows)[:rows]
                )
            by_name[table.name] = found
    except ReadError as error:
        return list(by_name.values()), error
    return list(by_name.values()), None


def _file(file: SourceFile, options: Options, rows: int) -> FileInspection:
    document = open_file(file, options)
    inspections, fault = [_table(file, table, rows) for table in document.tables], document.fault
    sha256 = document.sha256
    if document.format == "xml" and not fault:
        inspections, fault = _xml_tables(file, rows)
        sha256 = None if fault else file.sha256()
    error, place = str(fault) if fault else None, (file.hints.any_auction, file.hints.any_round)
    return FileInspection(file.location, document.format, error, inspections, file.size, sha256, *place)


def inspect_file(
    file: str | os.PathLike[str],
    *,
    rows: int = 5,
    encoding: str | None = None,
    layouts: str | os.PathLike[str] | None = None,
) -> Inspection:
    """Show how a file would be read, without converting it.

    Args:
        file: A dbf, text, Access, Excel or XML file, or an archive of them.
        rows: How many rows of each table to show.
        encoding: The encoding of a text or dbf file. By default it is detected.
        layouts: A file of overrides, which outranks an fcc-rounds.toml beside the file.

    Returns:
        An `Inspection`. A file that can't be read has an `error` there.

    Raises:
        FccRoundsError: The path is missing, a folder or an empty archive.

    Example:
        >>> [file] = fcc_rounds.inspect_file("fixtures/simulated/Auction_20/Results/dbf/D001_050/20_001S.DBF").files
        >>> file.tables[0].raw_table
        'all_bids'
    """
    path = user_path(file)
    if path.is_dir():
        raise FccRoundsError(f"{path} is a folder; give one file in it")
    options = checked_options(encoding)
    members = apply_overrides(
        [path], discover([path], mock=True), None if layouts is None else user_path(layouts)
    ).files
    if not members:
        raise FccRoundsError(f"{path} is an empty archive")

    def inspected(member: SourceFile) -> FileInspection:
        if member.skip and len(members) > 1:
            return FileInspection(member.location, None, f"skipped as {member.skip}", [])
        return _file(member, options, rows)

    return Inspection(list(map(inspected, members)))
