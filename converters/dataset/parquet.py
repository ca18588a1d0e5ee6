"""Read and write Parquet with Arrow, in the physical types that DuckDB writes too."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from ..model.catalog import Table
from ..model.errors import FccRoundsError

ROW_GROUP = 250_000


def dictionary_columns(schema: pa.Schema) -> list[str]:
    """Those to store with a dictionary. R's nanoparquet crashes on an empty one of decimals."""
    return [column.name for column in schema if not pa.types.is_decimal(column.type)]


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
                # Long pages let zstd see that one round repeats the last. Other statistics cost more than they save.
                max_rows_per_page=ROW_GROUP,
                write_batch_size=32_768,
                write_statistics=[name for name in ("auction_id", "round") if name in rows.column_names],
                store_decimal_as_integer=True,
                use_dictionary=[name for name in dictionary_columns(rows.schema) if name != "source_row"],
                column_encoding={"source_row": "DELTA_BINARY_PACKED"} if "source_row" in rows.column_names else None,
            )
        if len(rows):
            self._writer.write_table(rows, row_group_size=ROW_GROUP)

    def close(self) -> None:
        if self._writer is None:
            self.write(self.table.schema.empty_table())
        assert self._writer
        self._writer.close()
        self._writer.where.close()


def write(path: Path, table: Table, pieces: Iterable[pa.Table]) -> None:
    with closing(Writer(path, table)) as writer:
        for piece in pieces:
            writer.write(piece)


def from_rows(schema: pa.Schema, rows: Sequence[Sequence[Any]]) -> pa.Table:
    columns = zip(*rows, strict=True) if rows else [()] * len(schema)
    arrays = [pa.array(values, field.type) for values, field in zip(columns, schema, strict=True)]
    return pa.Table.from_arrays(arrays, schema=schema)


@contextmanager
def opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        with pa.OSFile(str(path)) as file:
            yield pq.ParquetFile(file)
    except (pa.ArrowInvalid, OSError) as error:
        if isinstance(error, OSError) and error.errno:  # the system's own, where Arrow's are about the content
            raise FccRoundsError(f"Cannot read {path}: {os.strerror(error.errno)}") from error
        raise FccRoundsError(f"{path} is damaged ({error}); convert again with --rebuild") from error


def read(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    with opened(path) as file:
        return file.read(columns, use_threads=False)


def schema(path: Path) -> pa.Schema:
    with opened(path) as file:
        return file.schema_arrow


def row_count(path: Path) -> int:
    with opened(path) as file:
        return int(file.metadata.num_rows)


def ascending(keys: Sequence[NDArray[Any]]) -> bool:
    """Whether rows with these keys are sorted. That is far cheaper to check than to ensure."""
    tied = np.ones(max(len(keys[0]) - 1, 0), bool)
    for key in keys:
        if (tied & (key[1:] < key[:-1])).any():
            return False
        tied &= key[1:] == key[:-1]
    return True


def write_if_sorted(path: Path, table: Table, pieces: Iterable[pa.Table], columns: Sequence[str]) -> bool:
    """Write the rows, and say whether they came in the order of these integer columns. If not, it stops short."""
    last = [np.zeros(0, np.int64)] * len(columns)
    with closing(Writer(path, table)) as writer:
        for piece in pieces:
            keys = [np.concatenate([end, piece[name].to_numpy()]) for end, name in zip(last, columns, strict=True)]
            if not ascending(keys):
                return False
            last = [key[-1:] for key in keys]
            writer.write(piece)
    return True
