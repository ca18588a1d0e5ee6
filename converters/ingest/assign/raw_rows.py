"""Lay placed sheets out as rows of the raw layer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...model.layouts import SourceTable
from ...model.records import AuctionKey
from ...model.tables import raw_table
from ...readers.grid import TEXT_COLUMN, text_column
from ..cast.typed import ABSENT, TextColumns, TypedSheet


class Placed(NamedTuple):
    typed: TypedSheet
    key: AuctionKey
    file: int  # its file's place in the batch


class RawRows(NamedTuple):
    """Rows of one auction and raw table. Their `source_file` is a file's place in its batch, since StoredFiles has yet
    to give the files their paths."""

    key: AuctionKey
    source: SourceTable
    rows: pa.Table

    def with_paths(self, paths: Sequence[str]) -> pa.Table:
        files = self.rows["source_file"].combine_chunks().dictionary_encode()
        named = text_column([paths[file] for file in files.dictionary.to_pylist()]).take(files.indices)
        return self.rows.set_column(self.rows.schema.get_field_index("source_file"), "source_file", named)


def _table(members: Sequence[Placed]) -> pa.Table:
    """The kept rows of sheets that were typed together."""
    first = members[0].typed
    text, source = first.text, first.source
    keep = np.zeros(text.bounds[-1], bool)
    of_sheet = np.zeros((3, len(text.sheets)), np.int32)
    for typed, key, file in members:
        keep[typed.span] = typed.keep
        of_sheet[:, typed.index] = [ABSENT if number is None else number for number in (key.number, typed.round, file)]
    spread = (np.repeat(numbers, text.lengths) for numbers in of_sheet)
    auctions, rounds, files = (pa.array(numbers, mask=numbers == ABSENT) for numbers in spread)
    values = {
        **first.values,
        **({"round": first.values.get(source.round, rounds)} if source.round else {}),
        "auction_id": auctions,
        "source_file": files,
        "source_row": pa.array(np.concatenate([sheet.grid.rows for sheet in text.sheets])),
    }
    schema = raw_table(source).schema
    absent = (field for field in schema if field.name not in values)
    values |= {
        field.name: pa.nulls(len(keep), TEXT_COLUMN if field.type == pa.string() else field.type) for field in absent
    }
    table = pa.table([values[name] for name in schema.names], schema.names)
    return table if keep.all() else table.filter(keep)


def raw_rows(sheets: Sequence[Placed]) -> list[RawRows]:
    together: dict[tuple[AuctionKey, SourceTable], dict[TextColumns, list[Placed]]] = {}
    for sheet in sheets:
        if sheet.typed.kept:
            together.setdefault((sheet.key, sheet.typed.source), {}).setdefault(sheet.typed.text, []).append(sheet)
    return [
        RawRows(key, source, pa.concat_tables(map(_table, groups.values())))
        for (key, source), groups in together.items()
    ]
