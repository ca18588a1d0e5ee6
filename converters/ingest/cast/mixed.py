"""Split a table that has both bids and high bids, as Auction 4's bid file has. See `mixed` in raw_tables.toml."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...model.layouts import get_raw_table, raw_columns
from ...readers.grid import Mask, rows_where, trimmed
from ..detect.documents import MatchedTable
from ..detect.matching import Match
from .typed import TextColumns


def is_mixed(match: Match) -> bool:
    return match.layout.raw_table.mixed.get("column", "") in match.fields


def _rows_saying(text: TextColumns, field: str, word: str) -> Mask:
    if field not in text.by_field:
        return np.zeros(text.bounds[-1], bool)
    column = text.by_field[field]
    return rows_where(column, pc.equal(pc.utf8_lower(trimmed(column)), word.lower()))


def _other_match(match: Match) -> Match:
    mixed = match.layout.raw_table.mixed
    other = get_raw_table(mixed["table"])
    renamed = [mixed["rename"].get(field, field) for field in match.fields if field]
    columns = tuple(match.column(field) for field in match.fields if field)
    fields = tuple(field if field in raw_columns(other) else None for field in renamed)
    slots = iter(range(len(columns)))
    layout = replace(match.layout, raw_table=other, columns=columns, fields=fields, custom=True)
    return Match(layout, tuple(next(slots) if field else None for field in match.fields))


def parted(text: TextColumns) -> list[MatchedTable]:
    """The one table of `text` as a table for each table. A row of neither kind is set aside."""
    [table] = text.tables
    mixed = text.match.layout.raw_table.mixed
    own, other = (_rows_saying(text, mixed["column"], mixed[kind]) for kind in ("own", "other"))
    message = f"is neither {mixed['own']} nor {mixed['other']}"
    strays = np.flatnonzero(~(own | other)).tolist()
    findings = [text.finding(row, "bad_key_or_amount", mixed["column"], message, set_aside=True) for row in strays]
    for field, word in mixed["filler"].items():
        own &= ~_rows_saying(text, field, word)
    grid = replace(table.grid, findings=[*table.grid.findings, *findings], rejected=table.grid.rejected + len(strays))
    # What could not be read may have been a row of either table. It is reported and counted once.
    own_grid = grid.only(own)
    other_grid = replace(grid.only(other), findings=(), rejected=0, deleted=0)
    tables = [replace(table, grid=own_grid)]
    if other.any():
        tables.append(replace(table, grid=other_grid, match=_other_match(text.match)))
    return tables
