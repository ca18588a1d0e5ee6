"""Stage every table of the auctions that a run has changed."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from operator import attrgetter
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from ..dataset import parquet
from ..dataset.engine import Connection
from ..dataset.store import Transaction
from ..model.errors import FccRoundsError
from ..model.records import AuctionKey, FileRecord
from ..model.tables import stored_tables
from ..system.parallel import ordered_map
from ..unify.auction import unify
from ..unify.workspace import open_shared
from ..version import FORMAT_VERSION
from .migration import add_new_columns
from .raw_layer import RawLayer
from .stored_files import StoredFiles


def _auction_id(key: AuctionKey, stored_files: StoredFiles) -> int | None:
    """A mock auction gives up its number to a real auction, and takes the negative."""
    clash = key.mock and any(record.key == AuctionKey(key.number) for record in stored_files.records.values())
    return -key.number if clash and key.number else key.number


def _stage_ledger(
    transaction: Transaction, name: str, key: AuctionKey, number: int | None, dropped: set[str], new: Sequence[Any]
) -> None:
    table = stored_tables()[name]
    path = key.path_of(table)
    rows = parquet.from_rows(table.schema, [(number, *row) for row in new])
    if old := transaction.files.get(path):
        kept = parquet.read(old)
        kept = kept.filter(pc.invert(pc.is_in(kept["source_file"], pa.array(list(dropped), pa.string()))))
        rows = pa.concat_tables(
            [kept.set_column(0, "auction_id", pa.repeat(pa.scalar(number, pa.int32()), len(kept))), rows]
        )
    parquet.write(transaction.stage(path), table, [rows.sort_by("source_file")])


def _stage_auction(
    shared: Connection, transaction: Transaction, stored_files: StoredFiles, raw: RawLayer, key: AuctionKey
) -> None:
    records = sorted((r for r in stored_files.records.values() if r.key == key), key=attrgetter("path"))
    if not records:
        transaction.drop(lambda path: path.endswith(f"/{key.file_name}") and not path.startswith("ledger/layouts/"))
        return
    number, dropped = _auction_id(key, stored_files), stored_files.dropped.get(key, set())
    renumber = number if any(record.auction_id != number for record in records) else None
    raw.stage(key, dropped, renumber)

    files = stored_tables()["files"]
    cells_of = attrgetter(*files.columns[1:])
    rows = parquet.from_rows(files.schema, [(number, *cells_of(record)) for record in records])
    parquet.write(transaction.stage(key.path_of(files)), files, [rows])
    new: list[FileRecord] = [record for record in records if record in stored_files.added]
    parts = [(record.path, *part) for record in new for part in record.parts]
    findings = [
        (f.severity, f.code, record.path, f.row, f.column, f.value, f.message, f.table, f.record)
        for record in new
        for f in record.findings
    ]
    _stage_ledger(transaction, "ledger.parts", key, number, dropped, parts)
    _stage_ledger(transaction, "ledger.read_findings", key, number, dropped, findings)
    unify(shared, transaction, key, number)


def _fill_empty_tables(transaction: Transaction) -> None:
    """Every table has a file, so that a plain reader finds its columns; an empty one goes when others come."""
    filled = {
        folder for folder, _, name in (p.rpartition("/") for p in transaction.files) if name != AuctionKey().file_name
    }
    for table in stored_tables().values():
        spare, others = AuctionKey().path_of(table), table.folder in filled
        if spare not in transaction.files and not others:
            parquet.write(transaction.stage(spare), table, [])
        elif spare in transaction.files and others and not parquet.row_count(transaction.files[spare]):
            del transaction.files[spare]


def stage_changes(
    transaction: Transaction, stored_files: StoredFiles, raw: RawLayer, done: Callable[[int, int], None]
) -> None:
    pa.default_memory_pool().release_unused()  # DuckDB has an allocator of its own, and can't reuse it
    mocks = {r.key: r.auction_id for r in stored_files.records.values() if r.is_mock and r.key.mock}
    changed = stored_files.changed | {key for key, number in mocks.items() if number != _auction_id(key, stored_files)}
    if transaction.version < FORMAT_VERSION:
        add_new_columns(transaction)
        changed |= {record.key for record in stored_files.records.values()}
    rows = Counter[AuctionKey]()
    for record in stored_files.records.values():
        rows[record.key] += record.rows_kept
    keys = sorted(changed, key=lambda key: (-rows[key], key.file_name))  # so that the workers finish together
    done(0, len(keys))
    try:
        with open_shared(transaction.scratch()) as shared:
            staged = ordered_map(partial(_stage_auction, shared, transaction, stored_files, raw), keys, ahead=len(keys))
            with closing(staged):  # no worker may outlive the engine
                for index, _ in enumerate(staged, 1):
                    done(index, len(keys))
    except (duckdb.IOException, duckdb.OutOfMemoryException, duckdb.InvalidInputException) as error:
        raise FccRoundsError(f"Cannot update the dataset in {transaction.root}, which is unchanged: {error}") from error
    _fill_empty_tables(transaction)
