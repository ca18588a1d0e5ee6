"""The one way that Parquet is written here, so that all files of a table have the same schema."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ..catalog import Table
from ..errors import FccRoundsError

_ROW_GROUP = 250_000


class Writer:
    """Appends rows to a file. Text may come dictionary-encoded; readers see plain text all the same."""

    def __init__(self, path: Path, table: Table) -> None:
        self.path, self.table = path, table
        self._writer: pq.ParquetWriter | None = None

    def write(self, rows: pa.Table) -> None:
        if self._writer is None:
            self._writer = pq.ParquetWriter(
                pa.OSFile(str(self.path), "wb"),
                rows.schema,
                compression="zstd",
                store_schema=False,
                store_decimal_as_integer=True,
                use_dictionary=[name for name in rows.column_names if name != "source_row"],
                column_encoding={"source_row": "DELTA_BINARY_PACKED"} if "source_row" in rows.column_names else None,
            )
        if len(rows):
            self._writer.write_table(rows, row_group_size=_ROW_GROUP)

    def close(self) -> None:
        if self._writer is None:
            self.write(self.table.schema.empty_table())
        assert self._writer
        self._writer.close()
        self._writer.where.close()


def write(path: Path, table: Table, pieces: Iterable[pa.Table]) -> None:
    writer = Writer(path, table)
    try:
        for piece in pieces:
            writer.write(piece)
    finally:
        writer.close()


def from_rows(table: Table, rows: Sequence[Sequence[Any]]) -> pa.Table:
    columns = zip(*rows, strict=True) if rows else [()] * len(table.columns)
    arrays = [pa.array(values, field.type) for values, field in zip(columns, table.schema, strict=True)]
    return pa.Table.from_arrays(arrays, schema=table.schema)


def read(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    try:
        with pq.ParquetFile(pa.OSFile(str(path))) as file:
            return file.read(columns, use_threads=False)
    except (pa.ArrowInvalid, OSError) as error:
        raise FccRoundsError(f"{path} is damaged ({error}); convert again with --rebuild") from error


def row_count(path: Path) -> int:
    return read(path, []).num_rows  # type: ignore[no-any-return]


def in_order(rows: pa.Table, keys: Sequence["np.ndarray[Any, Any]"]) -> pa.Table:
    """The rows sorted by these keys. They nearly always are already, which is far cheaper to check."""
    undecided = np.ones(max(len(rows) - 1, 0), bool)
    for key in keys:
        if (undecided & (key[1:] < key[:-1])).any():
            return rows.take(np.lexsort(keys[::-1]))
        undecided &= key[1:] == key[:-1]
    return rows
