"""A replication package: a folder with one file for each table and view. The same inputs give the same bytes."""

import csv
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from ..dataset import datapackage
from ..dataset.engine import Connection, literal
from ..dataset.parquet import ROW_GROUP, dictionary_columns
from ..model import catalog, resources
from ..model.catalog import Table
from ..model.errors import FccRoundsError
from ..model.overrides import FILE_NAME
from ..system.windows import IN_USE, first_held_open
from ..version import VERSION
from . import portable_names
from .result_files import FORMULA
from .stata import write_stata

_DICTIONARY, _SOURCES, _README = "dictionary.csv", "sources.csv", "README.txt"
_DICTIONARY_COLUMNS = ["file", "table", "table_description", "column", "type", "unit", "description"]
_IS_LAYOUTS = "says how some source files were read. To convert them again, put it beside them."
_LEADING = ("auction_id", "round", "source_file", "source_row")
_ABOUT = f"""FCC spectrum-auction data, converted by fcc-rounds {VERSION}.

Each table and view is one file. raw/ has the FCC's own tables, with every copy of every row; unmapped/ has tables that
matched no layout, as text; ledger/ records how the files were read.

{_DICTIONARY} describes every column.
{_SOURCES} lists the source files with their SHA-256. Each row's source_file is one of its names.

results has a row for every round in which a bid stood, so don't sum it over rounds: use winners or license_prices.
Identifiers such as FRNs are text, with leading zeros. A bidder can be named NA.
"""


def _rows(table: Table) -> str:
    """A query for the table without local paths, in an order that leaves nothing to chance."""
    cells = {name: f't."{name}"' for name in table.columns}
    ours = [field.name for field in table.fields if field not in table.own_fields]
    joins = []
    for name in (name for name in ours if name in portable_names.COLUMNS):
        cells[name] = f'coalesce("{name}_renamed".new, t."{name}")'
        joins.append(f'left join renamings as "{name}_renamed" on "{name}_renamed".old = t."{name}"')
    if table.name == "files":
        cells["location"] = cells["path"]
    elif "location" in ours:
        cells["location"] = "parse_filename(t.location)"
    selected = ", ".join(f'{sql} as "{name}"' for name, sql in cells.items())
    leading = [name for name in _LEADING if name in ours]
    if table.name in catalog.views():
        leading = [resources.query("views", table.name).tags["order"]]
    order = ", ".join([*leading, *(f'"{name}"' for name in table.columns)])
    return f"from (select {selected} from {table.name} as t {' '.join(joins)}) order by {order}"


def _write_csv(db: Connection, table: Table, path: Path) -> list[str]:
    texts = [f'"{field.name}"' for field in table.fields if field.storage.sql == "VARCHAR"]
    quoting = f", force_quote ({', '.join(texts)})" if texts else ""
    db.execute(f"copy ({_rows(table)}) to {literal(str(path))} (format csv, header, new_line '\\n'{quoting})")
    tests = [f"regexp_matches({name}, {literal(f'^({FORMULA.pattern}).')})" for name in texts] or ["false"]
    [(formulas,)] = db.execute(f"select count(*) from {table.name} where {' or '.join(tests)}").fetchall()
    return [f"A spreadsheet would take text in {formulas:,} row(s) as formulas."] if formulas else []


def _write_parquet(db: Connection, table: Table, path: Path) -> list[str]:
    """Through Arrow, since DuckDB's row groups depend on how its threads ran."""
    batches = db.sql(_rows(table)).to_arrow_reader(ROW_GROUP)
    options = {"compression": "zstd", "use_dictionary": dictionary_columns(batches.schema)}
    with pa.OSFile(str(path), "wb") as file, pq.ParquetWriter(file, batches.schema, **options) as writer:
        for batch in batches:
            writer.write_batch(batch)
    return []


def _write_dta(db: Connection, table: Table, path: Path) -> list[str]:
    return write_stata(db.sql(_rows(table)), path, table.fields, table.about)


WRITERS: dict[str, Callable[[Connection, Table, Path], list[str]]] = {
    "csv": _write_csv,
    "dta": _write_dta,
    "parquet": _write_parquet,
}


def _write_list(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def _layouts_files(db: Connection) -> dict[str, str]:
    contents = db.execute("select distinct content from ledger.layouts order by all").fetchall()
    return {FILE_NAME.replace(".", f"-{at}." if at > 1 else "."): text for at, (text,) in enumerate(contents, 1)}


def _write_all(db: Connection, tables: dict[str, Table], file_format: str, folder: Path) -> list[str]:
    portable_names.create_renamings(db)
    warnings: list[str] = []
    for file, table in tables.items():
        (folder / file).parent.mkdir(exist_ok=True)
        warnings += (f"{file}: {warning}" for warning in WRITERS[file_format](db, table, folder / file))
    columns = (
        (file, table.name, table.about, field.name, field.storage.sql, field.unit, field.about)
        for file, table in tables.items()
        for field in table.fields
    )
    _write_list(folder / _DICTIONARY, _DICTIONARY_COLUMNS, columns)
    listed = ["path", "sha256", "size", "auction_id", "format", "status"]
    files = _rows(catalog.unified_tables()["files"])
    sources = db.execute(f"select {', '.join(listed)} from ({files}) where status <> 'skipped' order by all").fetchall()
    _write_list(folder / _SOURCES, ["source_file", *listed[1:]], sources)
    layouts = _layouts_files(db)
    for name, content in layouts.items():
        (folder / name).write_bytes(content.encode())
    (folder / _README).write_bytes("".join([_ABOUT, *(f"{name} {_IS_LAYOUTS}\n" for name in layouts)]).encode())
    return warnings


def _earlier_package(folder: Path) -> set[str]:
    """The files of a package that is in the folder already."""
    with suppress(OSError, ValueError, csv.Error), (folder / _DICTIONARY).open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
        if header == _DICTIONARY_COLUMNS:
            inside = {path.relative_to(folder).as_posix() for depth in ("*", "*/*") for path in folder.glob(depth)}
            copied = re.findall(rf"^(\S+\.toml) {_IS_LAYOUTS}", (folder / _README).read_text("utf-8"), re.MULTILINE)
            return {_DICTIONARY, _SOURCES, _README} | (inside & {*copied, *(row[0] for row in rows if row)})
    return set()


def write_package(db: Connection, tables: Iterable[Table], file_format: str, target: Path) -> list[str]:
    """It takes the place of an earlier package, and leaves any other file in the folder alone. Returns warnings."""
    by_file = {f"{table.folder}.{file_format}": table for table in tables}
    try:
        files = [*by_file, *_layouts_files(db), _SOURCES, _README, _DICTIONARY]
        if (target / datapackage.NAME).exists():
            raise FccRoundsError(f"{target} holds a dataset; choose another folder")
        earlier = _earlier_package(target)
        if in_the_way := [file for file in files if file not in earlier and os.path.lexists(target / file)]:
            raise FccRoundsError(f"{target / in_the_way[0]} is no part of an earlier export; choose another folder")
        if held := first_held_open(target / file for file in earlier):
            raise FccRoundsError(f"Cannot write {held}: {IN_USE}")
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".fcc-rounds-", dir=target) as staging:
            warnings = _write_all(db, by_file, file_format, Path(staging))
            for file in earlier.difference(files):
                (target / file).unlink()
            for file in files:
                (target / file).parent.mkdir(exist_ok=True)
                Path(staging, file).replace(target / file)
    except (OSError, duckdb.Error) as error:
        raise FccRoundsError(f"Cannot export to {target}: {getattr(error, 'strerror', None) or error}") from error
    return warnings
