"""The SQL that shows a dataset's Parquet files as tables."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path, PurePath

from ..model.catalog import Table
from ..model.tables import stored_tables
from ..version import FORMAT_VERSION
from . import datapackage, engine, parquet


def _rows(table: Table, rows: str, files: Sequence[Path], version: int) -> str:
    """The columns that an earlier version lacks are NULL, unless they are known anyway."""
    if table.name == "auctions":  # today's registry outranks the one that the dataset was written with
        own = "a.auction_id, format, is_mock, first_round, last_round"
        registered = "left join ledger.registry as r on r.auction_id = a.auction_id and not is_mock"
        return f"select {own}, r.* exclude (auction_id) from ({rows}) as a {registered} order by a.auction_id"
    lacking = set(table.columns) - set(parquet.schema(files[0]).names) if files and version < FORMAT_VERSION else set()
    if not lacking:
        return rows
    given = dict.fromkeys(lacking, "null") | ({"is_package": "false"} if "is_package" in lacking else {})
    return f"select {engine.typed_columns(table, given)} from ({rows})"


def table_statements(
    files: Mapping[str, Path], version: int, locate: Callable[[str], PurePath], only: Collection[str] | None = None
) -> Iterator[str]:
    """`locate` says how the SQL is to name one of the dataset's files."""
    by_table: dict[str, list[str]] = {name: [] for name in stored_tables()}
    for path in sorted(files, key=lambda path: (len(path), path)):  # by auction number
        if table := datapackage.table_of(path):
            by_table[table.name].append(path)
        elif only is None:
            rows = engine.scan_files([locate(path)])
            yield f"create or replace view unmapped.{datapackage.unmapped_name(path)} as {rows}"
    for name, paths in by_table.items():
        if only is None or name in only:
            table = stored_tables()[name]
            rows = _rows(table, engine.scan(table, list(map(locate, paths))), [files[path] for path in paths], version)
            kind = "table" if name == "auctions" else "view"  # nearly every query reads it, several times
            yield f"create or replace {kind} {name} as {rows}"
