"""Warn of a file with no header whose first row R or pandas took for one, and saved with changes."""

import re
from collections.abc import Sequence

from ...model.findings import Finding, excerpt
from .documents import MatchedTable

_FEWEST_MANGLED_BY_R = 2


def _mangled_by_r(names: Sequence[str]) -> str | None:
    """R puts an X before a heading that starts with a digit. X1, X2, X3 are just its names for columns."""
    mangled = [name for at, name in enumerate(names, 1) if re.fullmatch(r"X\d[\d.]*", name) and name != f"X{at}"]
    is_numbering = [name[1:] for name in mangled] == [str(number) for number in range(len(mangled))]
    return mangled[0] if len(mangled) >= _FEWEST_MANGLED_BY_R and not (is_numbering or "X1" in names[:2]) else None


def _mangled_by_pandas(row: Sequence[str]) -> str | None:
    """pandas makes a second 8000 into 8000.1, and a blank into Unnamed: 3."""
    for at, cell in enumerate(row):
        if re.fullmatch(r"Unnamed: \d+", cell) or (cell.endswith(".1") and cell[:-2] in row[:at]):
            return cell
    return None


def with_mangled_row_reported(table: MatchedTable) -> MatchedTable:
    if not table.match or not len(table.grid.rows):
        return table
    if table.has_no_header:
        cell, outcome = _mangled_by_pandas([column[0].strip() for column in table.grid.first_rows(1)]), "was changed"
    else:
        cell, outcome = _mangled_by_r(table.grid.names), "is lost"
    if cell is None:
        return table
    message = f"a program took the first row for a header, as {excerpt(cell)} shows, so that row {outcome}"
    return table.with_findings([Finding("first_row_as_header", f"{message}; convert the original file", value=cell)])
