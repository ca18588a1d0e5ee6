"""Deal the rows of a file that has several auctions. Each auction's share is then placed like a file of its own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...readers.grid import Mask
from ..cast.cell_types import type_sheets
from ..cast.typed import ABSENT, TypedSheet

Shares = dict[int | None, list[TypedSheet]]


def _is_a_slip(rows: Mask, typed: TypedSheet) -> bool:
    """A lone row with another auction's number is taken for a slip, unless its round is its own too."""
    if np.count_nonzero(rows) > 1:
        return False
    rounds = typed.numbers.get(typed.source.round)
    return rounds is None or bool(np.isin(rounds[typed.span][rows], rounds[typed.span][~rows]).all())


def _rows_by_auction(typed: TypedSheet) -> dict[int, Mask]:
    """The longest first."""
    counts = typed.count_by("auction_id")
    found = {n: typed.numbers["auction_id"][typed.span] == n for n in sorted(counts, key=lambda n: -counts[n])}
    return {n: rows for at, (n, rows) in enumerate(found.items()) if at == 0 or not _is_a_slip(rows, typed)}


def _dealt(typed: TypedSheet) -> Iterator[tuple[int | None, TypedSheet]]:
    """What belongs to no auction stays with the longest, which reports it."""
    by_auction, sheet = _rows_by_auction(typed), typed.sheet
    if len(by_auction) < 2:
        yield next(iter(by_auction), sheet.said.get("auction") if sheet.match else None), typed
        return
    (longest, _), *others = by_auction.items()
    rest = ~np.any([rows for _, rows in others], axis=0)
    for part in type_sheets([replace(sheet, grid=sheet.grid.only(rest))])[0]:
        blank = part.keep & (part.kept_numbers("auction_id") == ABSENT)
        message = "the cell is blank, in a table of several auctions"
        yield longest, part.reporting(blank, "missing_value", "auction_id", message, set_aside=True)
    of_header = [finding for finding in sheet.grid.findings if finding.is_of_header or finding.is_mark]
    for number, rows in others:
        grid = replace(sheet.grid.only(rows), findings=of_header, rejected=0, deleted=0, promised=0)
        yield from ((number, part) for part in type_sheets([replace(sheet, grid=grid, said={})])[0])


def shares(sheets: Sequence[TypedSheet], named: int | None) -> list[list[TypedSheet]]:
    """First that of the auction that the path names, else of the lowest. It has the sheets that give none."""
    if len(sheets) == 1 and "auction_id" not in sheets[0].numbers:
        return [list(sheets)]
    dealt = [pair for typed in sheets for pair in _dealt(typed)]
    numbers = sorted({number for number, _ in dealt if number is not None})
    has_a_silent_table = any(number is None and typed.sheet.match for number, typed in dealt)
    first = named if named in numbers or (named is not None and has_a_silent_table) else next(iter(numbers), None)
    found: Shares = defaultdict(list, {first: []})
    for number, typed in dealt:
        found[first if number is None else number].append(typed)
    return list(found.values())
