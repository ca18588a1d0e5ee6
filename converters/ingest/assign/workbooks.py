"""Assign each sheet of a workbook to its own round. A sheet that can't be used is kept as text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...model import registry
from ...model.errors import ReadError
from ...model.findings import Finding
from ..cast.cell_types import cast_tables
from ..cast.typed import TypedTable
from ..detect.documents import MatchedTable
from ..discover.naming import Hints
from ..overrides.options import Options
from .auction_and_round import named_round, placed
from .duplicate_sheets import resolve_sheets, rounds_of, rows_of
from .unmapped import as_unmapped


def _as_text(sheet: MatchedTable, hints: Hints, findings: Sequence[Finding]) -> TypedTable:
    about_it = [finding._replace(value=sheet.name) for finding in dict.fromkeys(findings)]
    return replace(as_unmapped(replace(sheet, match=None), hints), findings=about_it)


def _placed_or_text(sheets: Sequence[TypedTable], auction: int, hints: Hints, options: Options) -> list[TypedTable]:
    found, fault = [], None
    for typed in sheets:
        try:
            found.append(placed(typed, auction, named_round(hints).number, options.round))
        except ReadError as error:
            fault = error
            finding = Finding(error.code, f'sheet "{typed.table.name}": {error}')
            found += [_as_text(typed.table, hints, [finding])] if len(typed.keep) else []
    if fault and not any(typed.table.match for typed in found):
        raise fault
    return found


def _without_lost_rounds(typed: TypedTable, lost: Mapping[int | None, Finding], hints: Hints) -> Iterator[TypedTable]:
    sheet = typed.table
    if not lost:
        yield typed
    elif lost.keys() >= set(rounds_of(typed)):
        yield _as_text(sheet, hints, list(lost.values()))
    else:
        rows = np.any([rows_of(typed, number) for number in lost], axis=0)
        yield from cast_tables([replace(sheet, grid=sheet.grid.only(~rows))])[0]
        yield _as_text(replace(sheet, grid=sheet.grid.only(rows)), hints, list(lost.values()))


def placed_sheets(sheets: Sequence[TypedTable], auction: int, hints: Hints, options: Options) -> list[TypedTable]:
    sheets = _placed_or_text(sheets, auction, hints, options)
    losers, rounds = resolve_sheets(sheets, registry.auction(auction, hints.mock))
    found: list[TypedTable] = []
    for at, typed in enumerate(sheets):
        lost = {share.round: finding for share, finding in losers.items() if share.sheet == at}
        found += _without_lost_rounds(typed if lost else replace(typed, round=rounds.get(at, typed.round)), lost, hints)
    return found
