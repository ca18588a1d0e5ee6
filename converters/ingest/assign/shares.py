"""Split a file that has several auctions. Each auction's rows are then handled like a file of their own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...readers.grid import Mask
from ..cast.cell_types import cast_tables
from ..cast.typed import ABSENT, TypedTable

Shares = dict[int | None, list[TypedTable]]


def _is_a_slip(rows: Mask, typed: TypedTable) -> bool:
    """A lone row with another auction's number is taken for a slip, unless its round is its own too."""
    if np.count_nonzero(rows) > 1:
        return False
    rounds = typed.numbers.get(typed.raw_table.round)
    return rounds is None or bool(np.isin(rounds[typed.span][rows], rounds[typed.span][~rows]).all())


def _rows_by_auction(typed: TypedTable) -> dict[int, Mask]:
    """The longest first."""
    counts = typed.count_by("auction_id")
    found = {n: typed.numbers["auction_id"][typed.span] == n for n in sorted(counts, key=lambda n: -counts[n])}
    return {n: rows for at, (n, rows) in enumerate(found.items()) if at == 0 or not _is_a_slip(rows, typed)}


def _dealt(typed: TypedTable) -> Iterator[tuple[int | None, TypedTable]]:
    """What belongs to no auction stays with the longest, which reports it."""
    by_auction, table = _rows_by_auction(typed), typed.table
    if len(by_auction) < 2:
        yield next(iter(by_auction), table.title_hints.get("auction") if table.match else None), typed
        return
    (longest, _), *others = by_auction.items()
    rest = ~np.any([rows for _, rows in others], axis=0)
    for part in cast_tables([replace(table, grid=table.grid.only(rest))])[0]:
        blank = part.keep & (part.kept_numbers("auction_id") == ABSENT)
        message = "the cell is blank, in a table of several auctions"
        yield longest, part.reporting(blank, "missing_value", "auction_id", message, set_aside=True)
    of_header = [finding for finding in table.grid.findings if finding.is_of_header or finding.is_internal]
    for number, rows in others:
        grid = replace(table.grid.only(rows), findings=of_header, rejected=0, deleted=0, promised=0)
        yield from ((number, part) for part in cast_tables([replace(table, grid=grid, title_hints={})])[0])


def shares(tables: Sequence[TypedTable], named: int | None) -> list[list[TypedTable]]:
    """First that of the auction that the path names, else of the lowest. It has the tables that give none."""
    if len(tables) == 1 and "auction_id" not in tables[0].numbers:
        return [list(tables)]
    dealt = [pair for typed in tables for pair in _dealt(typed)]
    numbers = sorted({number for number, _ in dealt if number is not None})
    has_a_silent_table = any(number is None and typed.table.match for number, typed in dealt)
    first = named if named in numbers or (named is not None and has_a_silent_table) else next(iter(numbers), None)
    found: Shares = defaultdict(list, {first: []})
    for number, typed in dealt:
        found[first if number is None else number].append(typed)
    return list(found.values())
