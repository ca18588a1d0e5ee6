"""Write the raw layer: new rows as they arrive, merged with the stored rows that stay."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..dataset import engine, parquet
from ..dataset.store import Transaction
from ..model.catalog import Table
from ..model.records import AuctionKey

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


def _order(table: Table) -> list[str]:
    return [name for name in ("round", "source_file", "table_name", "source_row") if name in table.columns]


def _sort_key(column: pa.Array) -> NDArray[np.int64]:
    is_text = pa.types.is_dictionary(column.type)
    numbers = pc.rank(column.dictionary, tiebreaker="dense").take(column.indices) if is_text else column
    key: NDArray[np.int64] = numbers.fill_null(_NO_ROUND).to_numpy()
    return key


def _key_at(rows: pa.Table, table: Table, at: int) -> tuple[object, ...]:
    cells = (rows[name][at].as_py() for name in _order(table))
    return tuple(_NO_ROUND if cell is None else cell for cell in cells)


class RawLayer:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._spools: dict[tuple[AuctionKey, str], _Spool] = {}
        self._open: list[_Spool] = []

    def add(self, key: AuctionKey, table: Table, rows: pa.Table) -> None:
        if rows["source_row"].num_chunks > 1:
            rows = rows.unify_dictionaries().combine_chunks()
        keys = [_sort_key(rows[name].combine_chunks()) for name in _order(table)]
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

    def settle(self, key: AuctionKey, table: Table, dropped: Collection[str], renumber: int | None) -> None:
        """Stage the table's file for one auction, without the rows of the dropped source files."""
        path = key.path_of(table)
        old = self._transaction.files.get(path)
        spool = self._spools.get((key, table.name), _Spool([]))
        if not spool.files and not (old and (dropped or renumber is not None)):
            return
        if not old and len(spool.files) == 1 and spool.in_order and renumber is None:
            spool.files[0].replace(self._transaction.stage(path))
            return
        staged = self._transaction.stage(path)
        parquet.write(staged, table, self._merged(table, old, spool.files, dropped, renumber))
        if not parquet.row_count(staged):
            del self._transaction.files[path]

    @cached_property
    def _sorter(self) -> engine.Connection:
        db = engine.open_engine(self._transaction.scratch())
        db.execute(f"set memory_limit = '{_SORT_MEMORY}'")
        return db

    def _merged(
        self, table: Table, old: Path | None, new: list[Path], dropped: Collection[str], renumber: int | None
    ) -> Iterator[pa.Table]:
        columns = engine.typed_columns(table, {} if renumber is None else {"auction_id": str(renumber)})
        with self._sorter.cursor() as db:
            db.execute("create temp table dropped as select unnest(?::varchar[]) as source_file", [list(dropped)])
            kept = f"from ({engine.scan(table, [old] if old else [])}) anti join dropped using (source_file)"
            db.execute(f"create temp view rows as {kept} union all ({engine.scan(table, new)})")
            conditions = ["true"]
            if "round" in table.columns:
                counts = db.execute("select round, count(*) from rows group by all order by all").fetchall()
                windows = engine.round_windows(count for count in counts if count[0] is not None)
                conditions = ["round is null", *(f"round between {a} and {b}" for a, b in windows)]
            for condition in conditions:
                query = f"select {columns} from rows where {condition} order by {', '.join(_order(table))}"
                yield from engine.batches(db, query)
