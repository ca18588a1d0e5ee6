"""Cast the cells of matched tables, and set aside the rows that can't be kept."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.catalog import fields
from ...model.domains import domain_of
from ...model.findings import excerpt
from ...model.tables import stored_table
from ...model.values import HAS_A_TIME, IS_AN_ERROR, WAS_ROUNDED, Reading, Style
from ...readers.grid import Mask, trimmed
from ..detect.documents import WORKBOOK_FORMATS, MatchedTable
from ..detect.matching import Match
from .coerce import Coerced, coerce
from .domains import odd_values, validated
from .header_rows import without_headers_and_totals
from .holders import anonymous_rows, is_null, tables_with_repeats, unpriced_holdings
from .json_cells import json_objects
from .mixed import is_mixed, split_by_kind
from .style import Conventions, conventions, with_dashes_as_zero, without_blank_words
from .typed import ABSENT, OddValues, TextColumns, TypedTable

_FEWEST_IN_AN_ODD_COLUMN = 2


class _Fault(NamedTuple):
    row: int
    code: str
    field: str
    message: str
    set_aside: bool


def _needs(text: TextColumns) -> list[list[str]]:
    """The groups of columns of which every row must fill one."""
    layout = text.match.layout
    groups = layout.needs(text.match.fields, in_every_row=True)
    needs = [[name for name in group if name in text.by_field] for group in groups]
    return [*filter(None, needs), *([[layout.raw_table.round]] if layout.raw_table.round in text.by_field else [])]


def _vital_fields(text: TextColumns) -> set[str]:
    """The fields that say what a row is about. An unreadable cell there costs its whole row."""
    raw_table = text.match.layout.raw_table
    if raw_table.by_words:  # of the many columns that can name the license, the first that the file has does
        return {"auction_id", raw_table.round, *raw_table.keys, _needs(text)[0][0]}
    needed = (name for group in _needs(text) for name in group)
    return {"auction_id", *raw_table.keys, raw_table.standing.get("amount", ""), *needed}


def _costly_tables(text: TextColumns, name: str, coerced: Coerced) -> Mask:
    """The tables in which an unreadable cell of this field costs its row.

    An unreadable amount is a sign of damage to its row, unless most of its column is so. That is only a spelling.
    """
    is_vital = name in _vital_fields(text)
    if is_vital or fields()[name].type != "money" or text.match.layout.raw_table.by_words:
        return np.full(len(text.tables), is_vital)
    unreadable = (text.table_of(row) for row, _, reading in coerced.faulty_rows() if not reading.kept)
    counts = np.bincount(np.fromiter(unreadable, np.int64), minlength=len(text.tables))
    found: Mask = (counts < _FEWEST_IN_AN_ODD_COLUMN) | (2 * counts <= text.lengths)
    return found


def _code(reading: Reading, name: str, vital: bool, text: TextColumns) -> str:
    if reading.kept:
        return "rounded" if reading.fault == WAS_ROUNDED else "odd_label" if fields()[name].is_label else "odd_cell"
    if vital:
        return "bad_key_or_amount"
    is_excels_error = reading.fault == IS_AN_ERROR and text.tables[0].format in WORKBOOK_FORMATS
    return "error_cell" if is_excels_error or text.match.layout.raw_table.by_words else "bad_cell"


def _faults(text: TextColumns, name: str, coerced: Coerced) -> Iterator[_Fault]:
    costly, rounded = _costly_tables(text, name, coerced), set()  # the tables with a note of that
    for row, cell, reading in coerced.faulty_rows():
        if reading.fault == HAS_A_TIME and _keeps_times(text):
            continue
        code = _code(reading, name, costly[text.table_of(row)], text)
        if code == "rounded":
            if text.table_of(row) in rounded:
                continue
            rounded.add(text.table_of(row))
        yield _Fault(row, code, name, f"{excerpt(cell)} {reading.fault}", code == "bad_key_or_amount")


def _keeps_times(text: TextColumns) -> bool:
    return "time" in stored_table(text.match.layout.raw_table).columns


def _times_in_dates(dates: Coerced, style: Style) -> pa.Array:
    """NULL where a date has none, or only the midnight that programs add."""
    has_a_time = [at in dates.faults and dates.faults[at].fault == HAS_A_TIME for at in range(len(dates.distinct))]
    times = coerce(dates.cells, fields()["time"], style).distinct
    return pc.if_else(pa.array(has_a_time), times, None).take(dates.cells.indices)


class _Cast(NamedTuple):
    values: dict[str, pa.Array]
    faults: list[_Fault]
    odd_rows: dict[tuple[str, str], Mask]  # by field and code


def _cast(text: TextColumns, style: Style) -> _Cast:
    raw_table = text.match.layout.raw_table
    columns = with_dashes_as_zero(text, without_blank_words(text))
    found, times = _Cast({}, [], {}), None
    for name, column in columns.items():
        coerced, odd_rows = validated(column, fields()[name], domain_of(name, raw_table), style)
        found.values[name] = coerced.values
        found.odd_rows.update({(name, code): rows for code, rows in odd_rows.items()})
        if coerced.faults:
            found.faults.extend(_faults(text, name, coerced))
            times = _times_in_dates(coerced, style) if name == "date" and _keeps_times(text) else times
    if times is not None:
        found.values["time"] = pc.coalesce(found.values.get("time", times), times)
    for name, origin in raw_table.also.items():
        if origin in columns:
            found.values[name] = coerce(columns[origin], fields()[name], style).values
    return found


def _odd_values(text: TextColumns, odd_rows: dict[tuple[str, str], Mask], keep: Mask) -> list[list[OddValues]]:
    """For each table. A row that was set aside has its finding already."""
    found: list[list[OddValues]] = [[] for _ in text.tables]
    for (name, code), rows in odd_rows.items():
        domain = domain_of(name, text.match.layout.raw_table)
        for index, odd in odd_values(text, name, domain.expected if domain else "", code, rows & keep):
            found[index].append(odd)
    return found


def _blanks(text: TextColumns, values: dict[str, pa.Array], keep: Mask) -> Iterator[_Fault]:
    """The rows, of those kept so far, that lack something."""
    raw_table, keep = text.match.layout.raw_table, keep.copy()
    lacking = []
    for group in _needs(text):
        if all(values[name].null_count for name in group):
            lacking.append((np.all([is_null(values[name]) for name in group], axis=0), group[0], "the cell is blank"))
    unpriced = unpriced_holdings(raw_table, values, len(keep))
    if raw_table.standing:
        lacking.append((unpriced.blank, raw_table.standing["amount"], "the license has a holder, but no amount"))
    for rows, field, message in lacking:
        yield from (_Fault(row, "missing_value", field, message, True) for row in np.flatnonzero(rows & keep).tolist())
        keep &= ~rows
    for row in np.flatnonzero(unpriced.zero & keep).tolist():
        message = "the license has a holder, but an amount of 0; took it as unsold"
        yield _Fault(row, "odd_cell", raw_table.bidder["name"], message, False)


def _extra(text: TextColumns) -> dict[str, pa.DictionaryArray]:
    """The columns that no stored field takes, by name."""
    pairs = enumerate(zip(text.match.fields, text.tables[0].grid.names, strict=False))
    not_stored = (None, *text.match.layout.raw_table.not_stored)
    unread = (
        at for at, (field, name) in pairs if field in not_stored and (name or any(trimmed(text.cells[at]).to_pylist()))
    )
    return {text.names[at]: text.cells[at] for at in unread}


def _provisional(text: TextColumns, values: dict[str, pa.Array], faults: Sequence[_Fault]) -> Mask:
    """The tables in which the column that a closed round fills is blank."""
    name = text.match.layout.raw_table.closed_by
    if name not in values:
        return np.zeros(len(text.tables), bool)
    filled = ~is_null(values[name])
    filled[[fault.row for fault in faults if fault.field == name]] = True
    return ~text.tables_with(filled)


def _typed(text: TextColumns, shown: Conventions) -> list[TypedTable]:
    layout = text.match.layout
    raw_table, keep = layout.raw_table, np.ones(text.bounds[-1], bool)
    values, faults, odd_rows = _cast(text, shown.style)
    keep[[fault.row for fault in faults if fault.set_aside]] = False
    faults += _blanks(text, values, keep)
    keep[[fault.row for fault in faults if fault.set_aside]] = False
    if extra := _extra(text):
        values["extra"] = json_objects(extra)
    findings = [[*table.grid.findings, *shown.findings] for table in text.tables]
    for fault in faults:
        findings[text.table_of(fault.row)].append(text.finding(*fault))

    numbered = ("auction_id", raw_table.round, raw_table.not_after)
    numbers = {name: values[name].fill_null(ABSENT).to_numpy() for name in numbered if name in values}
    anonymous = np.zeros(len(text.tables), bool)
    if layout.anonymous or raw_table.snapshot:
        anonymous = text.tables_with(anonymous_rows(raw_table, values, len(keep)) & keep)
    provisional, repeats = _provisional(text, values, faults), tables_with_repeats(text, values)
    odd = _odd_values(text, odd_rows, keep)
    return [
        TypedTable(
            text,
            values,
            numbers,
            index,
            keep[text.bounds[index] : text.bounds[index + 1]],
            findings[index],
            shown.date_orders[index],
            bool(provisional[index]),
            bool(anonymous[index]),
            bool(repeats[index]),
            odd[index],
        )
        for index in range(len(text.tables))
    ]


def _typed_by_kind(text: TextColumns, shown: Conventions) -> list[TypedTable]:
    own, *others = (TextColumns(part.match or text.match, [part]) for part in split_by_kind(text))
    return _typed(own, shown) + [typed for part in others for typed in _typed(part, shown._replace(findings=[]))]


def _type_alike(match: Match, tables: Sequence[MatchedTable]) -> list[list[TypedTable]]:
    text = TextColumns(match, tables)
    if (shorter := without_headers_and_totals(text)) is not None:
        return cast_tables(shorter)
    if (shown := conventions(text)) is None:
        return [typed for table in tables for typed in _type_alike(match, [table])]
    if not is_mixed(match):
        return [[typed] for typed in _typed(text, shown)]
    return [
        _typed_by_kind(TextColumns(match, [table]), shown._replace(date_orders=[order]))
        for table, order in zip(tables, shown.date_orders, strict=True)
    ]


def cast_tables(tables: Sequence[MatchedTable]) -> list[list[TypedTable]]:
    """For each table, its typed rows: none if it matches no layout, and several tables if it mixes kinds of rows."""
    alike: dict[tuple[Match, type, object, str, object], list[int]] = {}
    for at, table in enumerate(tables):
        if table.match:
            alike.setdefault((table.match, type(table.grid), table.grid.shape, table.format, table.stack), []).append(
                at
            )
    found: list[list[TypedTable]] = [[] for _ in tables]
    for (match, *_), indices in alike.items():
        for at, typed in zip(indices, _type_alike(match, [tables[at] for at in indices]), strict=True):
            found[at] = typed
    return found
