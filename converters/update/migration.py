"""Bring a dataset of an earlier format version up to date, from its own files.

Versions differ only by added tables and columns. So the stored rows gain blank columns, and then every auction is
unified again, all in the one commit of the conversion.
"""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from ..dataset import datapackage, parquet
from ..dataset.store import Transaction
from ..model.catalog import Table


def _padded(file: Path, table: Table) -> Iterator[pa.Table]:
    with parquet.opened(file) as stored:
        for batch in stored.iter_batches(parquet.ROW_GROUP):
            yield pa.concat_tables([table.schema.empty_table(), pa.table(batch)], promote_options="default")


def add_new_columns(transaction: Transaction) -> None:
    for path, file in list(transaction.files.items()):
        table = datapackage.table_of(path)
        if table and parquet.schema(file).names != list(table.columns):
            parquet.write(transaction.stage(path), table, _padded(file, table))
