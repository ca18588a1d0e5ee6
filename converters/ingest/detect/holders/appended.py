"""Read as one the lists of holders that were appended, each under its own era's headings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....model.findings import Finding
from ....readers.grid import text_column
from ..documents import MatchedTable
from ..matching import Match
from .columns import Columns


def _are_apart(columns: Columns, group: Sequence[int]) -> bool:
    """Whether each of several columns has cells, and no row has two."""
    if len(group) < 2:
        return False
    filled = np.array([list(map(bool, columns.texts(at))) for at in group], int)
    return bool(filled.any(axis=1).all() and filled.sum(axis=0).max() == 1)


def joined_lists(table: MatchedTable, match: Match) -> MatchedTable:
    """Such a table has each license in one of two columns. Each field's cells are gathered in the one that is read."""
    columns = Columns(table.grid, match)
    groups = {field: [at for at, own in enumerate(columns.spelled) if own == field] for field in match.fields if field}
    if not _are_apart(columns, groups.get(match.layout.raw_table.license["name"], [])):
        return table
    cells = dict(enumerate(table.grid.join([table.grid])))
    for field, group in groups.items():
        if _are_apart(columns, group):
            cells = {at: column for at, column in cells.items() if at not in group or match.fields[at] == field}
            rows = zip(*map(columns.texts, group), strict=True)
            cells[match.fields.index(field)] = text_column(list(map("".join, rows)))
    plain = table.grid.only(np.ones(len(table.grid.rows), bool))
    grid = replace(plain, names=[plain.names[at] for at in cells], columns=list(cells.values()))
    joined = replace(table, grid=grid, match=replace(match, slots=tuple(match.slots[at] for at in cells)))
    return joined.with_findings([Finding("appended", "has lists under different headings; read them as one")])
