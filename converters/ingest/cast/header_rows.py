"""Leave repeated headers and totals rows out of any table. Only its first key is searched, which costs little."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...model.catalog import fields
from ...model.findings import Finding, excerpt
from ...model.layouts import squeeze, words
from ...readers.grid import Mask, rows_where, trimmed
from ..detect.documents import Sheet
from ..detect.non_data_rows import is_totals_label
from .typed import TextColumns


def _key_column(text: TextColumns) -> int | None:
    source = text.match.layout.source
    keys = (source.required or [source.round])[0].split("|")
    return next((text.match.fields.index(key) for key in keys if key in text.match.fields), None)


def _suspects(text: TextColumns, key: int) -> Mask:
    """The rows whose key is blank, its own heading or the label of a total."""
    column = text.cells[key]
    texts = pc.utf8_lower(pc.utf8_trim(trimmed(column), '\ufeff"'))
    is_odd = pc.match_substring_regex(texts, f"^$|{words()['totals']}")
    is_heading = pc.equal(texts, text.sheets[0].grid.names[key].lower())
    found: Mask = rows_where(column, pc.or_(is_odd, is_heading)) | column.is_null().to_numpy(zero_copy_only=False)
    return found


def _is_aside(row: list[str], text: TextColumns, key: int) -> bool:
    """A bidder can be named Total, so the label must stand alone among the row's words. Nobody adds up dates."""
    headings = sum(squeeze(cell) == squeeze(name) for cell, name in zip(row, text.sheets[0].grid.names, strict=False))
    with_letters = [cell for cell in row if any(map(str.isalpha, cell))]
    is_a_name = text.match.fields[key] in text.match.layout.source.bidder.values() and len(row[key].split()) > 1
    is_total = bool(with_letters) and all(map(is_totals_label, with_letters)) and not is_a_name
    kinds = {fields()[field].type for field, cell in zip(text.match.fields, row, strict=False) if field and cell}
    return (is_total and kinds.isdisjoint(("date", "time", "timestamp"))) or 2 * headings > len(row)


def _without(sheet: Sheet, asides: dict[int, list[str]]) -> Sheet:
    keep = np.ones(len(sheet.grid.rows), bool)
    keep[list(asides)] = False
    filled = ([cell for cell in row if cell] for row in asides.values())
    notes = [Finding("not_data", f"left out {excerpt(' '.join(row))}", value=" | ".join(row)) for row in filled]
    return replace(sheet, grid=sheet.grid.only(keep)).with_findings(notes)


def without_headers_and_totals(text: TextColumns) -> list[Sheet] | None:
    """The sheets without such rows, or None if they have none. A list of holders has shed them by now."""
    if text.match.layout.source.by_words or (key := _key_column(text)) is None:
        return None
    rows = np.flatnonzero(_suspects(text, key))
    cells = zip(*(column.take(rows).to_pylist() for column in text.cells), strict=True) if len(rows) else ()
    asides: dict[int, dict[int, list[str]]] = {}
    for at, row in zip(rows.tolist(), ([(cell or "").strip() for cell in row] for row in cells), strict=True):
        if _is_aside(row, text, key):
            asides.setdefault(text.sheet_of(at), {})[at - text.bounds[text.sheet_of(at)]] = row
    return [_without(s, asides[at]) if at in asides else s for at, s in enumerate(text.sheets)] if asides else None
