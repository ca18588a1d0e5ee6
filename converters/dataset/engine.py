"""DuckDB connections with the dataset's tables as views."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePath

import duckdb
import pyarrow as pa

from ..model.catalog import Table
from ..model.layouts import raw_tables
from ..system.parallel import cores, limit_arrow_threads, memory_setting
from ..system.windows import without_long_prefix
from .parquet import ROW_GROUP

Connection = duckdb.DuckDBPyConnection
SCHEMAS = ("raw", "ledger", "unmapped")
CREATE_SCHEMAS = "; ".join(f"create schema if not exists {name}" for name in SCHEMAS)
_WINDOW_ROWS = 125_000  # held in memory at a time, by each thread


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def open_engine(spill: Path) -> Connection:
    """`spill` is where DuckDB may put what doesn't fit in memory; it makes and removes the folder."""
    settings = {"autoinstall_known_extensions": False, "temp_directory": str(spill), "threads": cores()}
    connection = duckdb.connect(config={name: str(value) for name, value in settings.items()} | memory_setting())
    limit_arrow_threads()
    # In a notebook without ipywidgets, DuckDB refuses any change to its progress bar, and shows none.
    with suppress(duckdb.InvalidInputException):
        connection.execute("set enable_progress_bar = false")
    connection.execute(CREATE_SCHEMAS)
    return connection


def use_hidden_catalog(db: Connection, name: str) -> None:
    """What is defined from now on goes there. DuckDB 1.5 can't hide it from a list of all tables."""
    try:
        db.execute(f"attach ':memory:' as {name} (hidden true)")
    except duckdb.BinderException:
        db.execute(f"attach ':memory:' as {name}")
    db.execute(f"use {name}; {CREATE_SCHEMAS}")


def survive_binder_errors(db: Connection) -> None:
    """A statement that fails before it runs leaves its transaction open, so that it can be tried again."""
    with suppress(duckdb.CatalogException):  # DuckDB 1.5 has no such setting, and always does so
        db.execute("set default_transaction_invalidation_policy = 'SYNTACTIC_ERRORS_DO_NOT_INVALIDATE'")


def typed_columns(table: Table, given: Mapping[str, str] | None = None) -> str:
    """A select list that casts each column, or the expression given for it, to its declared type."""
    return ", ".join(
        f"({(given or {}).get(field.name, quoted)})::{field.storage.sql} as {quoted}"
        for field in table.fields
        for quoted in [f'"{field.name}"']
    )


def scan(table: Table, files: Sequence[PurePath]) -> str:
    """A query for the rows in these files of a table."""
    if not files:
        return f"select {typed_columns(table, dict.fromkeys(table.columns, 'null'))} where false"
    return scan_files(files)


def scan_files(files: Sequence[PurePath]) -> str:
    # DuckDB takes a path as a glob, even the ? of Windows' prefix, and a folder like year=1998 as a column.
    paths = ", ".join(literal(re.sub(r"[*?\[]", r"[\g<0>]", without_long_prefix(str(file)))) for file in files)
    return f"from read_parquet([{paths}], hive_partitioning = false)"


def create(kind: str, name: str, table: Table, files: Sequence[Path]) -> str:
    """A statement that makes a view or a table of these files; an empty table if there are none."""
    if files:
        return f"create {kind} {name} as {scan(table, files)}"
    columns = ", ".join(f'"{field.name}" {field.storage.sql}' for field in table.fields)
    return f"create table {name} ({columns})"


def copy(db: Connection, query: str, path: Path, parameters: Mapping[str, object] | None = None) -> None:
    options = (
        f"format parquet, compression zstd, row_group_size {ROW_GROUP}, write_bloom_filter false, use_tmp_file false"
    )
    db.execute(f"copy ({query}) to {literal(str(path))} ({options})", parameters)


def batches(db: Connection, query: str) -> Iterator[pa.Table]:
    """A query's rows, some at a time. Arrow writes many rows to Parquet in half of DuckDB's time."""
    return (pa.table(batch) for batch in db.sql(query).to_arrow_reader(_WINDOW_ROWS))


def create_from_arrow(db: Connection, name: str, rows: pa.Table) -> None:
    db.from_arrow(rows).create(name)


def create_from_rows(db: Connection, name: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    """`columns` are names and types in SQL. The rows go through Arrow, which is far quicker than parameters."""
    db.execute(f"create table {name} ({columns})")
    if rows:
        cells = {f"c{at}": pa.array(column) for at, column in enumerate(zip(*rows, strict=True))}
        db.from_arrow(pa.table(cells)).insert_into(name)


@cache
def raw_table_descriptions() -> pa.Table:
    """What raw_tables.toml says, for SQL. There, as in the table `auctions`, the type of auction is called `format`."""
    names = ("name", "auction_type", "feeds", "cumulative", "no_substitute", "owner", "snapshot", "partial")
    tables = raw_tables().values()
    columns = {
        name.replace("auction_type", "format"): [getattr(raw_table, name) for raw_table in tables] for name in names
    }
    columns["is_compared"] = [bool(raw_table.compared) for raw_table in tables]
    columns["is_a_list"] = [raw_table.snapshot or raw_table.auction_type == "reverse" for raw_table in tables]
    return pa.table(columns)


def round_windows(counts: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Runs of rounds, from each round's row count in order. One run at a time keeps memory flat."""
    windows: list[tuple[int, int]] = []
    rows = 0
    for number, count in counts:
        if windows and rows + count <= _WINDOW_ROWS:
            windows[-1] = (windows[-1][0], number)
            rows += count
        else:
            windows.append((number, number))
            rows = count
    return windows
