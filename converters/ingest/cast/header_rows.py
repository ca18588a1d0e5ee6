"""Leave repeated headers, totals, filler and placeholders out of any table."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...model.catalog import fields
from ...model.domains import domain_of
from ...model.findings import Finding, excerpt
from ...model.layouts import squeeze, words
from ...model.values import Style, loose_number
from ...model.wording import counted
from ...readers.grid import Mask, cell_texts, rows_where, trimmed
from ..detect.documents import MatchedTable
from ..detect.non_data_rows import is_totals_label, placeholder_rows
from .domains import ZERO
from .mixed import is_mixed
from .typed import TextColumns

_MOMENTS = ("date", "time", "timestamp")


def _key_column(text: TextColumns) -> int | None:
    raw_table = text.match.layout.raw_table
    keys = (raw_table.required or [raw_table.round])[0].split("|")
    return next((text.match.fields.index(key) for key in keys if key in text.match.fields), None)


def _suspects(text: TextColumns, key: int) -> Mask:
    """The rows whose key is blank, its own heading or the label of a total. No other is searched, for speed."""
    column = text.cells[key]
    texts = pc.utf8_lower(pc.utf8_trim(trimmed(column), '\ufeff"'))
    is_odd = pc.match_substring_regex(texts, f"^$|{words()['totals']}")
    is_heading = pc.equal(texts, text.tables[0].grid.names[key].lower())
    found: Mask = rows_where(column, pc.or_(is_odd, is_heading)) | column.is_null().to_numpy(zero_copy_only=False)
    return found


def _is_not_data(row: list[str], text: TextColumns, key: int) -> bool:
    """A bidder can be named Total, so the label must stand alone among the row's words. Nobody adds up dates."""
    headings = sum(squeeze(cell) == squeeze(name) for cell, name in zip(row, text.tables[0].grid.names, strict=False))
    with_letters = [cell for cell in row if any(map(str.isalpha, cell))]
    is_a_name = text.match.fields[key] in text.match.layout.raw_table.bidder.values() and len(row[key].split()) > 1
    is_total = bool(with_letters) and all(map(is_totals_label, with_letters)) and not is_a_name
    kinds = {fields()[field].type for field, cell in zip(text.match.fields, row, strict=False) if field and cell}
    return (is_total and kinds.isdisjoint(_MOMENTS)) or 2 * headings > len(row)


def _is_a_row_of_sums(row: list[str], at: int, text: TextColumns) -> bool:
    """Whether a table's last row has only numbers, and some amount of it is the sum of those above."""
    start, end = text.bounds[text.table_of(at) : text.table_of(at) + 2]
    if at != end - 1:
        return False
    numbers = [loose_number(cell, Style(decimal=".")) for cell in row]
    if any(cell and number is None for cell, number in zip(row, numbers, strict=True)):
        return False
    return any(
        number == sum(loose_number(cell, Style(decimal=".")) or 0 for cell in cell_texts(column[start:at]))
        for field, number, column in zip(text.match.fields, numbers, text.cells, strict=False)
        if number and field and fields()[field].type == "money"
    )


def _filler_rows(text: TextColumns) -> Mask:
    """As in a balanced panel: a bid of 0 that has no date or time, in a table whose other bids have."""

    def rows_with(name: str, pattern: str) -> Mask:
        return rows_where(text.by_field[name], pc.match_substring_regex(trimmed(text.by_field[name]), pattern))

    raw_table = text.match.layout.raw_table
    amount = next((name for name in text.by_field if fields()[name].domain == "bid"), "")
    domain = domain_of(amount, raw_table) if amount else None
    if not (domain and domain.excludes_zero and (zeros := rows_with(amount, ZERO)).any()):
        return np.zeros(text.bounds[-1], bool)
    dated = np.zeros(text.bounds[-1], bool)
    for name in (name for name in text.by_field if fields()[name].type in _MOMENTS):
        dated |= rows_with(name, "[1-9]")
    found: Mask = zeros & ~dated & np.repeat(text.tables_with(dated), text.lengths)
    return found


def _without_filler(table: MatchedTable, filler: Mask) -> MatchedTable:
    if not filler.any():
        return table
    message = f"left out {counted(int(filler.sum()), 'row')} with an amount of 0 and no date, as filler"
    note = Finding("not_data", message, int(table.grid.rows[filler][0]))
    return replace(table, grid=table.grid.only(~filler)).with_findings([note])


def _without(table: MatchedTable, non_data: dict[int, list[str]]) -> MatchedTable:
    keep = np.ones(len(table.grid.rows), bool)
    keep[list(non_data)] = False
    filled = ([cell for cell in row if cell] for row in non_data.values())
    notes = [Finding("not_data", f"left out {excerpt(' '.join(row))}", value=" | ".join(row)) for row in filled]
    return replace(table, grid=table.grid.only(keep)).with_findings(notes)


def without_headers_and_totals(text: TextColumns) -> list[MatchedTable] | None:
    """The tables without such rows, or None if they have none. A list of holders has shed them by now."""
    if text.match.layout.raw_table.by_words or (key := _key_column(text)) is None:
        return None
    placeholders = placeholder_rows(text.cells, text.match)
    if placeholders.any() and not is_mixed(text.match):  # else their kind is still needed
        keep = np.split(~placeholders, text.bounds[1:-1])
        return [replace(table, grid=table.grid.only(rows)) for table, rows in zip(text.tables, keep, strict=True)]
    if not is_mixed(text.match) and (filler := _filler_rows(text)).any():  # else they may be unsold licenses
        return list(map(_without_filler, text.tables, np.split(filler, text.bounds[1:-1])))
    rows = np.flatnonzero(_suspects(text, key))
    cells = zip(*(column.take(rows).to_pylist() for column in text.cells), strict=True) if len(rows) else ()
    non_data: dict[int, dict[int, list[str]]] = {}
    for at, row in zip(rows.tolist(), ([(cell or "").strip() for cell in row] for row in cells), strict=True):
        if _is_not_data(row, text, key) or _is_a_row_of_sums(row, at, text):
            non_data.setdefault(text.table_of(at), {})[at - text.bounds[text.table_of(at)]] = row
    return (
        [_without(s, non_data[at]) if at in non_data else s for at, s in enumerate(text.tables)] if non_data else None
    )
