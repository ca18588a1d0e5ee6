"""Warn of a column in a list of holders whose amounts seem rescaled or derived."""

import re
from collections.abc import Iterator

import numpy as np

from ....duplicates.amounts import CENT, Numbers, has_fraction, nearly_all
from ....model.findings import Finding
from ....model.layouts import words
from ....readers.grid import Grid
from ..matching import Match
from .columns import Columns

# Under a heading such as "Pops (k)", the FCC's cells hold plain numbers. A median below these shows scaled ones.
_FEW_PEOPLE = 10_000
_FEW_DOLLARS = 1_000


def has_scale_mark(heading: str) -> bool:
    mark = re.search(words()["display_mark"], heading, re.IGNORECASE)
    return bool(mark and mark["scale"])


def _seems_scaled(heading: str, values: Numbers, least: int) -> bool:
    return has_scale_mark(heading) and bool((values > 0).any()) and bool(np.median(values[values > 0]) < least)


def _misleading(columns: Columns) -> Iterator[tuple[int, str]]:
    """The columns that are better left unread."""
    for role in ("net", "minimum", "population"):
        if (at := columns.index_of(role)) is not None and "%" in columns.grid.names[at]:
            yield at, "is a percentage"
    at = columns.index_of("population")
    if at is not None and _seems_scaled(columns.grid.names[at], columns.in_role("population"), _FEW_PEOPLE):
        yield at, "is far too small to be people, and seems to be in thousands or millions"


def _odd(columns: Columns) -> Iterator[tuple[int | None, str]]:
    amounts, gross, net = columns.amounts, columns.index_of("gross"), columns.index_of("net")
    if gross is not None and _seems_scaled(columns.grid.names[gross], amounts.gross, _FEW_DOLLARS):
        yield gross, "seems to be in thousands or millions, though the FCC's files have plain dollars there"
    elif count := np.count_nonzero(has_fraction(amounts.gross, CENT)):
        yield gross, f"has fractions of a cent in {count:,} rows, which no bid had"
    elif count := np.count_nonzero(amounts.nets_above_gross):
        yield net, f"is above the gross in {count:,} rows"
    elif nearly_all(amounts.slivers, amounts.has_net):
        yield net, "is far too small a share of the gross"
    elif nearly_all(amounts.odd_nets, amounts.has_net):
        yield net, "has fractions of a cent throughout, which no bidding credit explains"


def _warning(grid: Grid, at: int, problem: str, outcome: str) -> Finding:
    return Finding("odd_amounts", f'"{grid.names[at]}" {problem}; {outcome}', column=grid.names[at])


def without_misleading(grid: Grid, match: Match) -> tuple[Match, list[Finding]]:
    columns, findings = Columns(grid, match), []
    for at, problem in (found for found in _misleading(columns) if found[0] not in columns.renamed):
        findings.append(_warning(grid, at, problem, "left it unread"))
        match = match.reading(at, None)
    return match, findings


def odd_amounts(grid: Grid, match: Match) -> list[Finding]:
    odd = _odd(Columns(grid, match))
    return [_warning(grid, at, problem, "read it as dollars") for at, problem in odd if at is not None]
