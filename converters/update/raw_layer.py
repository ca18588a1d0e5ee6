"""Write the raw layer: new rows as they arrive, merged with the stored rows that stay."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..dataset import engine, parquet
from ..dataset.store import Transaction
from ..model.catalog import Table
from ..model.layouts import raw_tables
from ..model.records import AuctionKey
from ..model.tables import stored_order, stored_table

_OPEN_WRITERS = 64
_NO_ROUND = 0  # where a row with none sorts
_SORT_MEMORY = "500MB"  # a larger sort goes through the disk


@dataclass
class _Spool:
    """New rows of one table and auction. Files come sorted, so it usually is the finished file."""

    files: list[Path]
    writer: parquet.Writer | None = None
    last: tuple[object, ...] = ()
    in_order: bool = True


def _sort_key(column: pa.Array) -> NDArray[np.int64]:
    is_text = pa.types.is_dictionary(column.type)
    numbers = pc.rank(column.dictionary, tiebreaker="dense").take(column.indices) if is_text else column
    key: NDArray[np.int64] = numbers.fill_null(_NO_ROUND).to_numpy()
    return key


def _key_at(rows: pa.Table, table: Table, at: int) -> tuple[object, ...]:
    cells = (rows[name][at].as_py() for name in stored_order(table))
    return tuple(_NO_ROUND if cell is None else cell for cell in cells)


class RawLayer:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._spools: dict[tuple[AuctionKey, str], _Spool] = {}
        self._open: list[_Spool] = []

    def add(self, key: AuctionKey, table: Table, rows: pa.Table) -> None:
        if rows["source_row"].num_chunks > 1:
            rows = rows.unify_dictionaries().combine_chunks()
        keys = [_sort_key(rows[name].combine_chunks()) for name in stored_order(table)]
        if not parquet.ascending(keys):
            rows = rows.take(np.lexsort(keys[::-1]))
        spool = self._spools.setdefault((key, table.name), _Spool([]))
        spool.in_order &= spool.last <= _key_at(rows, table, 0)
        spool.last = _key_at(rows, table, -1)
        if spool.writer is None:
            self.close(keep=_OPEN_WRITERS)
            spool.files.append(self._transaction.scratch())
            spool.writer = parquet.Writer(spool.files[-1], table)
            self._open.append(spool)
        spool.writer.write(rows)

    def close(self, keep: int = 0) -> None:
        while len(self._open) > keep:
            spool = self._open.pop(0)
            writer, spool.writer = spool.writer, None
            assert writer
            writer.close()

    def stage(self, key: AuctionKey, dropped: Collection[str], renumber: int | None) -> None:
        """Stage an auction's raw tables, without the rows of the dropped source files."""
        transaction, to_merge = self._transaction, {}
        for table in map(stored_table, raw_tables().values()):
            old = transaction.files.get(key.path_of(table))
            spool = self._spools.get((key, table.name), _Spool([]))
            if not old and len(spool.files) == 1 and spool.in_order and renumber is None:
                spool.files[0].replace(transaction.stage(key.path_of(table)))
            elif spool.files or (old and (dropped or renumber is not None)):
                to_merge[key.path_of(table)] = (table, [old] if old else [], spool.files)
        if not to_merge:
            return
        with engine.open_engine(transaction.scratch()) as db:
            db.execute(f"set memory_limit = '{_SORT_MEMORY}'")
            db.execute("create table dropped as select unnest(?::varchar[]) as source_file", [list(dropped)])
            for path, (table, stored, new) in to_merge.items():
                parquet.write(transaction.stage(path), table, _merged(db, table, stored, new, renumber))
                if not parquet.row_count(transaction.files[path]):
                    del transaction.files[path]


def _merged(
    db: engine.Connection, table: Table, stored: list[Path], new: list[Path], renumber: int | None
) -> Iterator[pa.Table]:
    columns = engine.typed_columns(table, {} if renumber is None else {"auction_id": str(renumber)})
    kept = f"from ({engine.scan(table, stored)}) anti join dropped using (source_file)"
    db.execute(f"create or replace view rows as {kept} union all ({engine.scan(table, new)})")
    conditions = ["true"]
    if "round" in table.columns:
        counts = db.execute("select round, count(*) from rows group by all order by all").fetchall()
        windows = engine.round_windows(count for count in counts if count[0] is not None)
        conditions = ["round is null", *(f"round between {a} and {b}" for a, b in windows)]
    for condition in conditions:
        query = f"select {columns} from rows where {condition} order by {', '.join(stored_order(table))}"
        yield from engine.batches(db, query)
