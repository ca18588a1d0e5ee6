"""Split a table whose column `row_kind` marks bids, high bids and withdrawals. See `row_kinds` in raw_tables.toml."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...model.layouts import RawTable, get_raw_table, raw_columns
from ...readers.grid import Mask, rows_where, trimmed
from ..detect.documents import MatchedTable
from ..detect.matching import Match
from ..detect.non_data_rows import placeholder_rows
from .typed import TextColumns

_KIND = "row_kind"


def is_mixed(match: Match) -> bool:
    return _KIND in match.fields


def _rows_by_table(text: TextColumns) -> dict[RawTable, Mask]:
    """The table's own come first, even if there are none."""
    own, column = text.match.layout.raw_table, text.by_field[_KIND]
    targets = [
        next((name for pattern, name in own.row_kinds.items() if re.fullmatch(pattern, kind.lower())), None)
        for kind in trimmed(column).to_pylist()
    ]
    names = dict.fromkeys([own.name, *filter(None, targets)])
    return {
        get_raw_table(name): rows_where(column, pa.array([t == name for t in targets], pa.bool_())) for name in names
    }


def _match_as(match: Match, other: RawTable) -> Match:
    """The same columns, read as those of another table."""
    own = match.layout.raw_table
    if other is own:
        return match
    renamed = [other.stated_round if field == own.stated_round else field for field in match.fields if field]
    columns = tuple(match.column(field) for field in match.fields if field)
    fields = tuple(field if field in raw_columns(other) else None for field in renamed)
    slots = iter(range(len(columns)))
    layout = replace(match.layout, raw_table=other, columns=columns, fields=fields, custom=True)
    return Match(layout, tuple(next(slots) if field else None for field in match.fields))


def split_by_kind(text: TextColumns) -> list[MatchedTable]:
    """The one table of `text` as a table for each kind of row. A row of no known kind is set aside."""
    [table] = text.tables
    own, by_table = text.match.layout.raw_table, _rows_by_table(text)
    strays = np.flatnonzero(~np.any(list(by_table.values()), axis=0)).tolist()
    message = "is neither All nor High, nor a word for a withdrawal"
    findings = [text.finding(row, "bad_key_or_amount", _KIND, message, set_aside=True) for row in strays]
    # With no row and no name to say so, a list of high bids doesn't show that nobody bid.
    if not (table.is_promised or by_table[own].any() or len(by_table) == 1):
        del by_table[own]
    lists_bids = any(raw_table.feeds == ["bids"] for raw_table in by_table)
    is_data = ~placeholder_rows(text.cells, text.match)
    # What could not be read may have been a row of any of the tables. It is reported and counted with the first.
    grid = replace(table.grid, findings=[*table.grid.findings, *findings], rejected=table.grid.rejected + len(strays))
    tables = []
    for raw_table, rows in by_table.items():
        part = replace(table, grid=grid.only(rows & is_data), match=_match_as(text.match, raw_table))
        tables.append(replace(part, is_before_withdrawals=lists_bids and bool(raw_table.standing)))
        grid = replace(grid, findings=(), rejected=0, deleted=0)
    return tables
