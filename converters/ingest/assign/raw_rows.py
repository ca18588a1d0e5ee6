"""Turn typed tables, with their auction and round, into rows of the raw layer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...model.layouts import RawTable
from ...model.records import AuctionKey
from ...model.tables import stored_table
from ...readers.grid import TEXT_COLUMN, text_column
from ..cast.typed import ABSENT, TextColumns, TypedTable


class Placed(NamedTuple):
    typed: TypedTable
    key: AuctionKey
    file: int  # its file's place in the batch


class RawRows(NamedTuple):
    """Rows of one auction and raw table. Their `source_file` is a file's place in its batch, since StoredFiles has yet
    to give the files their paths."""

    key: AuctionKey
    raw_table: RawTable
    rows: pa.Table

    def with_paths(self, paths: Sequence[str]) -> pa.Table:
        files = self.rows["source_file"].combine_chunks().dictionary_encode()
        named = text_column([paths[file] for file in files.dictionary.to_pylist()]).take(files.indices)
        return self.rows.set_column(self.rows.schema.get_field_index("source_file"), "source_file", named)


def _table(members: Sequence[Placed]) -> pa.Table:
    """The kept rows of tables that were typed together."""
    first = members[0].typed
    text, raw_table = first.text, first.raw_table
    keep = np.zeros(text.bounds[-1], bool)
    of_table = np.zeros((3, len(text.tables)), np.int32)
    for typed, key, file in members:
        keep[typed.span] = typed.keep
        of_table[:, typed.index] = [ABSENT if number is None else number for number in (key.number, typed.round, file)]
    spread = (np.repeat(numbers, text.lengths) for numbers in of_table)
    auctions, rounds, files = (pa.array(numbers, mask=numbers == ABSENT) for numbers in spread)
    values = {
        **first.values,
        **({"round": first.values.get(raw_table.round, rounds)} if raw_table.round else {}),
        "auction_id": auctions,
        "source_file": files,
        "source_row": pa.array(np.concatenate([table.grid.rows for table in text.tables])),
    }
    schema = stored_table(raw_table).schema
    absent = (field for field in schema if field.name not in values)
    values |= {
        field.name: pa.nulls(len(keep), TEXT_COLUMN if field.type == pa.string() else field.type) for field in absent
    }
    rows = pa.table([values[name] for name in schema.names], schema.names)
    return rows if keep.all() else rows.filter(keep)


def raw_rows(tables: Sequence[Placed]) -> list[RawRows]:
    together: dict[tuple[AuctionKey, RawTable], dict[TextColumns, list[Placed]]] = {}
    for table in tables:
        if table.typed.kept:
            together.setdefault((table.key, table.typed.raw_table), {}).setdefault(table.typed.text, []).append(table)
    return [
        RawRows(key, raw_table, pa.concat_tables(map(_table, groups.values())))
        for (key, raw_table), groups in together.items()
    ]
