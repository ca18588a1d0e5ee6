"""diff(): compare the unified tables of two datasets."""

import filecmp
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from string import Template
from typing import Any

from ..dataset import datapackage, engine, parquet
from ..dataset.connection import readable, stored_dataset
from ..dataset.store import Stored
from ..model import resources
from ..model.catalog import Table, unified_tables
from ..system import scratch
from ..system.paths import AnyPath, user_path
from .difference import Diff, TableDiff, key_of

# These say where the source files lay, and how they were read.
_OTHER_TABLES = ("files", "findings")
_OTHER_COLUMNS = ("source_file", "source_row")


def _files(dataset: Stored, table: Table) -> dict[str, Path]:
    return {path: file for path, file in dataset.files.items() if datapackage.table_of(path) is table}


def _lacked_columns(table: Table, sides: Sequence[dict[str, Path]]) -> list[str]:
    stored = [parquet.schema(next(iter(files.values()))).names for files in sides if files]
    return [name for name in table.columns if any(name not in names for names in stored)]


def _changes(table: Table, columns: Sequence[str], old: dict[str, Path], new: dict[str, Path]) -> str | None:
    """The query for the rows that differ, or None if the files have the same bytes."""
    same = {path for path in old.keys() & new.keys() if filecmp.cmp(old[path], new[path], shallow=False)}
    if same == old.keys() | new.keys():
        return None
    compared = Table(table.name, table.about, tuple(columns))
    scans = (engine.scan(compared, [files[path].resolve() for path in files.keys() - same]) for files in (old, new))
    old_rows, new_rows = (f"select {engine.typed_columns(compared)} from ({scan})" for scan in scans)
    key = [f"""coalesce("{name}"::varchar, '')""" for name in key_of(table) if name in columns]
    auction = "auction_id" if "auction_id" in columns else "null::integer"
    return Template(resources.text("diff.sql")).substitute(
        old=old_rows, new=new_rows, auction=auction, key=", ".join(key) or "''"
    )


def _table_diffs(db: engine.Connection, table: Table, changes: str, limit: int) -> Iterator[TableDiff]:
    db.execute(f"create or replace temp table changes as\n{changes}")
    counts: dict[int | None, Counter[str]] = defaultdict(Counter)
    for auction, change, count in db.execute(
        "select auction_id, change, count(*) from changes group by all"
    ).fetchall():
        counts[auction][change] = count
    order = 'change, "old", "new"'
    first = f"from changes qualify row_number() over (partition by auction_id, change order by {order}) <= {int(limit)}"
    examples: dict[int | None, list[dict[str, Any]]] = defaultdict(list)
    for row in db.sql(f"{first} order by {order}").to_arrow_table().to_pylist():
        examples[row.pop("auction_id")].append(row)
    for auction, found in counts.items():
        yield TableDiff(auction, table.name, found["added"], found["removed"], found["changed"], examples[auction])


def diff(old: AnyPath, new: AnyPath, *, limit: int = 3) -> Diff:
    """Compare the unified tables of two datasets of any format versions, ignoring where their source files lay.

    The tables `files` and `findings`, and the columns `source_file` and `source_row`, are not compared.

    Args:
        old: One dataset's folder.
        new: The other's.
        limit: How many examples to give of each kind of change, for each auction and table.

    Returns:
        A `Diff`, whose `exit_code` is 0 if the rows are the same, and 1 if not.

    Raises:
        FccRoundsError: One of them is no dataset, or can't be read.

    Example:
        >>> fcc_rounds.diff("out", "out").exit_code
        0
    """
    datasets = [stored_dataset(user_path(out)) for out in (old, new)]
    found: list[TableDiff] = []
    not_compared: list[str] = []
    with readable(f"{old} or {new}"), engine.open_engine(scratch.folder_name()) as db:
        for table in (table for table in unified_tables().values() if table.name not in _OTHER_TABLES):
            sides = [_files(dataset, table) for dataset in datasets]
            lacked = _lacked_columns(table, sides)
            not_compared += (f"{table.name}.{name}" for name in lacked)
            columns = [name for name in table.columns if name not in (*lacked, *_OTHER_COLUMNS)]
            if changes := _changes(table, columns, *sides):
                found += _table_diffs(db, table, changes, limit)
    return Diff(sorted(found, key=lambda table: table.auction_id or 0), not_compared)
