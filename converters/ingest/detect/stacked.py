"""Split a table that stacks several files, so that its rows convert as their own files would."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...model.findings import Finding, as_json, excerpt
from ...model.layouts import Layouts, RawTable, squeeze, words
from ...readers.grid import Grid, Ints, cell_texts, trimmed
from ..discover.naming import Hints, is_fcc_file_name, read_hints
from .by_cells import SAMPLE_ROWS, match_named
from .documents import MatchedTable
from .matching import Match, renamed_columns
from .non_data_rows import placeholder_rows

_NUMBER = re.compile(r"(\d{1,4})(\.0*)?")
_MOST_ROWS = 0.5  # must name their file or round, for a column to be one of origins


class _Origin(NamedTuple):
    """The file that some rows came from, as far as their columns say."""

    name: str = ""
    auction: int | None = None
    round: int | None = None
    raw_table: RawTable | None = None


Reader = Callable[[str], _Origin | None]  # of one cell


def _by_number(what: str, text: str) -> _Origin | None:
    number = _NUMBER.fullmatch(text)
    if number is None:
        return None
    return _Origin(auction=int(number[1])) if what == "auction" else _Origin(round=int(number[1]))


def _by_file_name(text: str) -> _Origin | None:
    name = re.split(r"[/\\]", text)[-1].lower()
    if not is_fcc_file_name(name):
        return None
    hints = read_hints(text)
    return _Origin(name, hints.any_auction, hints.any_round, hints.table)


def _reader(heading: str, cells: Sequence[str], has_own_auction: bool) -> Reader | None:
    """For a column of origins, how its cells are read."""
    readers: list[Reader] = [_by_file_name]
    for what in ("round",) if has_own_auction else ("auction", "round"):
        if squeeze(heading) in map(squeeze, words()[f"origin_{what}"]):
            readers.append(partial(_by_number, what))
    origins = ([read(cell.strip()) for cell in cells] for read in readers)
    fitting = (
        read for read, found in zip(readers, origins, strict=True) if sum(map(bool, found)) > _MOST_ROWS * len(cells)
    )
    return next(fitting, None)


def _origin_columns(table: MatchedTable) -> dict[int, Reader]:
    names, match = table.grid.names, table.match
    renamed = renamed_columns(tuple(names), match.layout) if match else {}
    free = [at for at in range(len(names)) if not (match and any(match.fields[at : at + 1])) and at not in renamed]
    sample = table.grid.first_rows(SAMPLE_ROWS) if free and len(table.grid.rows) else []
    has_own_auction = match is not None and "auction_id" in match.fields
    readers = {at: _reader(names[at], sample[at], has_own_auction) for at in free if at < len(sample)}
    return {at: reader for at, reader in readers.items() if reader}


def _joined(origins: Sequence[_Origin | None]) -> _Origin | None:
    """What several columns say together, the leftmost first. None if one of them can't be read."""
    known = [origin for origin in origins if origin is not None]
    if len(known) < len(origins):
        return None
    return _Origin(
        name=next((origin.name for origin in known if origin.name), ""),
        auction=next((origin.auction for origin in known if origin.auction is not None), None),
        round=next((origin.round for origin in known if origin.round is not None), None),
        raw_table=next((origin.raw_table for origin in known if origin.raw_table), None),
    )


def _rows_by_origin(cells: Sequence[pa.DictionaryArray], readers: dict[int, Reader]) -> dict[_Origin | None, Ints]:
    columns = {f"c{at}": trimmed(cells[at]).take(cells[at].indices).fill_null("") for at in readers}
    rows = pa.table(columns | {"row": np.arange(len(cells[0]))})
    groups = rows.group_by(list(columns), use_threads=False).aggregate([("row", "list")])
    found: dict[_Origin | None, list[Ints]] = {}
    for texts, group in zip(groups.select(list(columns)).to_pylist(), groups["row_list"], strict=True):
        origin = _joined([read(text) for read, text in zip(readers.values(), texts.values(), strict=True)])
        found.setdefault(origin, []).append(group.values.to_numpy())
    return {origin: np.sort(np.concatenate(parts)) for origin, parts in found.items()}


def _rejections(grid: Grid, column: int) -> Iterator[Finding]:
    rows = zip(*map(cell_texts, grid.columns), strict=True)
    for number, row in zip(grid.rows.tolist(), rows, strict=True):
        message = f"{excerpt(row[column])} doesn't say which file the row came from, so the row was set aside"
        record = as_json(zip(grid.names, row, strict=False))
        yield Finding("bad_key_or_amount", message, number, grid.names[column], row[column], record)


def _is_blank(column: pa.DictionaryArray) -> bool:
    return not any(trimmed(column).to_pylist())


def _match(grid: Grid, origins: Sequence[int], promised: RawTable | None, layouts: Layouts) -> Match | None:
    """By the grid's other columns."""
    own = [at for at in range(len(grid.names)) if at not in origins]
    sample = grid.first_rows(SAMPLE_ROWS)
    match = match_named([grid.names[at] for at in own], lambda: [sample[at] for at in own], promised, layouts)
    if match is None:
        return None
    slots = dict(zip(own, match.slots, strict=False))
    return replace(match, slots=tuple(slots.get(at) for at in range(len(grid.names))), origin_columns=tuple(origins))


def _of_one_kind(grid: Grid, rows: Ints, origins: Sequence[int]) -> tuple[Grid, list[int]]:
    """The grid without the columns that these rows leave blank, which are another kind of file's."""
    columns = grid.take(rows).columns
    kept = [at for at in range(len(grid.names)) if at in origins or not _is_blank(columns[at])]
    narrow = replace(grid, names=[grid.names[at] for at in kept], columns=[grid.columns[at] for at in kept])
    return narrow, [kept.index(at) for at in origins]


def _piece(table: MatchedTable, grid: Grid, match: Match | None, origin: _Origin) -> MatchedTable:
    numbers = {what: number for what in ("auction", "round") if (number := getattr(origin, what)) is not None}
    return replace(
        table,
        grid=grid,
        match=match,
        title_hints=table.title_hints | numbers,
        is_promised=match.layout.raw_table is origin.raw_table if match and origin.raw_table else table.is_promised,
        origin=origin.name or ", ".join(f"{what} {number}" for what, number in numbers.items()),
    )


def _with_what_was_lost(pieces: list[MatchedTable], grid: Grid, unplaced: Grid, column: int) -> list[MatchedTable]:
    """Nobody knows which file a rejected row was of, so it is reported and counted with the first."""
    findings = [*grid.findings, *_rejections(unplaced, column)]
    rejected = grid.rejected + len(unplaced.rows)
    first = replace(pieces[0].grid, findings=findings, rejected=rejected, deleted=grid.deleted)
    stack = object()
    return [replace(pieces[0], grid=first, stack=stack), *(replace(piece, stack=stack) for piece in pieces[1:])]


def _by_origin_columns(
    table: MatchedTable, readers: dict[int, Reader], promised: RawTable | None, layouts: Layouts
) -> list[MatchedTable]:
    whole = table.grid.take(np.arange(len(table.grid.rows)))
    groups = _rows_by_origin(whole.columns, readers)
    by_origin = {origin: rows for origin, rows in groups.items() if origin is not None}
    kinds = dict.fromkeys(origin.raw_table for origin in by_origin)
    pieces = []
    for kind in kinds:
        own = {origin: rows for origin, rows in by_origin.items() if origin.raw_table is kind}
        rows, grid, origins = np.concatenate(list(own.values())), whole, list(readers)
        if len(kinds) > 1:
            grid, origins = _of_one_kind(whole, rows, origins)
        match = _match(grid.take(rows[:SAMPLE_ROWS]), origins, kind or promised, layouts)
        pieces += [_piece(table, grid.take(rows), match, origin) for origin, rows in own.items()]
    if not any(piece.match for piece in pieces):
        return [table]
    return _with_what_was_lost(pieces, table.grid, whole.take(groups.get(None, np.arange(0))), min(readers))


def _by_stated_round(table: MatchedTable, match: Match) -> list[MatchedTable]:
    """Bids or withdrawals of 1994 to 1997 that were stacked with no column of origins. A round with none has a
    placeholder. The round of a withdrawal may be that of its bid, which questions/stacked_withdrawals.sql decides."""
    raw_table = match.layout.raw_table
    lists_events = raw_table.is_round_file and raw_table.may_be_empty and raw_table.stated_round in match.fields
    if not lists_events or raw_table.round in set(match.fields) - {raw_table.stated_round}:
        return [table]
    whole, column = table.grid.take(np.arange(len(table.grid.rows))), match.fields.index(raw_table.stated_round)
    is_open = raw_table.stated_round != raw_table.round and match.layout.inferred
    if not (is_open or placeholder_rows(whole.columns, match).any()):
        return [table]
    groups = _rows_by_origin(whole.columns, {column: partial(_by_number, "round")})
    pieces = [_piece(table, whole.take(rows), match, origin) for origin, rows in groups.items() if origin is not None]
    if len(pieces) < 2:
        return [table]
    first, *others = _with_what_was_lost(pieces, table.grid, whole.take(groups.get(None, np.arange(0))), column)
    return [first.with_findings([Finding("round_from_rows", "its rows give its rounds")] if is_open else []), *others]


def unstacked(table: MatchedTable, hints: Hints, layouts: Layouts) -> list[MatchedTable]:
    """The table itself, unless it stacks several files. `hints` are those of the file that holds it."""
    if not layouts or (table.match and table.match.layout.custom):
        return [table]
    if readers := _origin_columns(table):
        return _by_origin_columns(table, readers, hints.table, layouts)
    has_a_round = hints.any_round is not None or "round" in table.title_hints
    return _by_stated_round(table, table.match) if table.match and not has_a_round else [table]
