"""Infer from its title and cells what the headings of a list of holders leave open."""

import re
from dataclasses import replace

from ....model.catalog import fields
from ....model.errors import ReadError
from ....model.findings import Finding
from ....model.layouts import squeeze
from ....model.license_names import is_area_code
from ....model.wording import counted
from ....readers.grid import Grid
from ..by_cells import SAMPLE_ROWS, misfit
from ..documents import TEXT_FORMATS, MatchedTable
from ..guesses import Guess, with_guesses
from ..header import header_of
from ..matching import Match, renamed_columns
from ..non_data_rows import without_non_data_rows
from .appended import joined_lists
from .candidate_columns import choose_columns
from .columns import Columns
from .odd_amounts import has_scale_mark, odd_amounts, without_misleading

_NEARLY_ALL = 0.9
_MOST_MISFIT = 0.5  # of the filled cells of a column


def _with_round_placed(table: MatchedTable, match: Match) -> tuple[Match, list[Guess]]:
    """A market analysis says in its title which round it describes, and its one Round column is that of the bid.

    With no such title, it is a guess that a Round is that of the bid, where it varies and no license comes twice.
    """
    raw_table, columns = match.layout.raw_table, Columns(table.grid, match)
    if raw_table.round not in match.fields or raw_table.not_after in match.fields:
        return match, []
    at = match.fields.index(raw_table.round)
    if at in columns.renamed or squeeze(table.grid.names[at]) != squeeze(raw_table.round):
        return match, []

    def count(*names: str) -> int:
        cells = (columns.texts(at) for at, field in enumerate(match.fields) if field in ("auction_id", *names))
        return len(set(zip(*cells, strict=True))) or 1

    varies, placed = count(raw_table.round) > count(), match.reading(at, raw_table.not_after)
    if "round" in table.title_hints and (varies or "auction_id" not in match.fields):
        return placed, []
    if varies and count(*raw_table.license.values()) >= _NEARLY_ALL * len(table.grid.rows):
        return placed, [Guess(f'read "{table.grid.names[at]}" as the round in which each bid was placed', [at])]
    return match, []


def _with_market_found(table: MatchedTable, match: Match) -> Match:
    """Where no known word heads the license or the market, a column of nothing but area codes is the market."""
    roles = match.layout.raw_table.license
    if roles["name"] in match.fields or roles["market"] in match.fields:
        return match
    renamed = renamed_columns(tuple(table.grid.names), match.layout)
    for at, cells in enumerate(table.grid.first_rows(SAMPLE_ROWS)):
        filled = [cell for cell in cells if cell.strip()]
        is_free = match.fields[at] in (None, roles["sort_col_1"], roles["sort_col_2"]) and at not in renamed
        if is_free and len(filled) > len(cells) / 2 and all(map(is_area_code, filled)):
            narrower = any(roles[role] in match.fields for role in ("bta", "cma", "ea", "minor"))
            return match if narrower else match.reading(at, roles["market"])
    return match


def _without_misfits(grid: Grid, match: Match) -> Match:
    """A heading that isn't the FCC's is not believed against its cells, unless the table needs the column."""
    header = header_of(tuple(grid.names), match)
    for at in (at for at in header.unexplained if header.fields[at]):
        cells, unread = grid.first_rows(SAMPLE_ROWS)[at], match.reading(at, None)
        if unread.usable and misfit(header.fields[at], [cell for cell in cells if cell.strip()]) > _MOST_MISFIT:
            match = unread
    return match


def _without_zero_holders(grid: Grid, match: Match) -> tuple[Match, list[Guess], list[Finding]]:
    """Excel saves a blank holder as 0, which means unsold. LibreOffice does the same to a formula's text."""
    columns = Columns(grid, match)
    if (at := columns.index_of("holder")) is None:
        return match, [], []
    priced = [text for text, gross in zip(columns.texts(at), columns.in_role("gross"), strict=True) if gross > 0]
    if not (zeros := priced.count("0")):
        return match, [], []
    text = f'"{grid.names[at]}" is 0 for {counted(zeros, "license")} with a price'
    if set(priced) <= {"0", ""} and at not in columns.renamed:
        return match.reading(at, None), [Guess(f"{text}, so read all holders as anonymous", [at])], []
    return match, [], [Finding("odd_value", f"{text}; took that for unsold", column=grid.names[at], value="0")]


def _scale_guesses(table: MatchedTable, match: Match) -> list[Guess]:
    """Saved as text, a workbook's cells can be what they displayed: 549 for 548,888."""
    at = match.fields.index(match.layout.raw_table.standing["amount"])
    name = table.grid.names[at]
    if table.format not in TEXT_FORMATS or not has_scale_mark(name):
        return []
    if any(re.search(r"[$,]|\.\d*[1-9]", cell) for cell in table.grid.first_rows(len(table.grid.rows))[at]):
        message = f'"{name}" seems to be saved as displayed, which drops digits; convert the workbook itself'
        raise ReadError(message, "scaled_amounts")
    if match.layout.custom or at in renamed_columns(tuple(table.grid.names), match.layout):
        return []
    text = f'read "{name}" as plain dollars; if it was saved as displayed, convert the workbook itself'
    return [Guess(text, [at], "maybe_scaled")]


def _stored_cell_findings(table: MatchedTable) -> list[Finding]:
    """About the cells of a workbook that are not what they seem. Only the columns that are read matter."""
    names = table.grid.names
    read = {at: field for at, field in enumerate(table.match.fields) if field} if table.match else {}
    findings = []
    for at, count in table.unsaved.items():
        if at in read or not table.match:
            message = f"{count:,} formulas have no saved value; open the workbook, save it, and convert again"
            findings.append(Finding("unsaved_formula", message, column="".join(names[at : at + 1]) or None))
    for at, count in table.merged.items():
        if at in read and fields()[read[at]].type == "money":
            message = f"{count:,} rows take their amount from a merged cell; if that is a sum for all, unmerge it"
            findings.append(Finding("odd_amounts", message, column=names[at]))
    return findings


def _by_its_words(table: MatchedTable, match: Match) -> tuple[MatchedTable, list[Guess]]:
    if match.layout.custom:
        table = replace(table, grid=without_non_data_rows(table.grid, match))
        return table, _scale_guesses(table, match)
    table = joined_lists(table, match)
    first = _with_market_found(table, table.match or match)
    rows = without_non_data_rows(table.grid, first)
    match, of_candidates = choose_columns(rows, first)
    match, misleading = without_misleading(rows, match)
    match = _without_misfits(rows, match)
    table = replace(table, grid=rows if match == first else without_non_data_rows(table.grid, match))
    of_scale = _scale_guesses(table, match)
    match, of_round = _with_round_placed(table, match)
    match, of_holders, zero_holders = _without_zero_holders(table.grid, match)
    oddities = [*misleading, *odd_amounts(table.grid, match)]
    flags = [Finding("round_of_bid", "its only round was taken for that of each bid")] if of_round else []
    guesses = [*of_candidates, *of_round, *of_holders, *(() if oddities else of_scale)]
    return replace(table, match=match).with_findings([*oddities, *zero_holders, *flags]), guesses


def infer_columns(table: MatchedTable) -> MatchedTable:
    """The table as it is to be typed, with a warning if that rests on a guess."""
    if table.match:
        table, guesses = _by_its_words(table, table.match) if table.match.layout.raw_table.by_words else (table, [])
        table = with_guesses(table, guesses)
    return table.with_findings(_stored_cell_findings(table)) if table.unsaved or table.merged else table
