"""Detect how a file writes dates, decimal marks, blanks and zeros."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.catalog import fields
from ...model.findings import Finding
from ...model.values import BLANK_WORDS, NULL_WORDS, Style, date_order
from ...readers.grid import rows_where, trimmed, with_texts
from ..detect.documents import DATABASE_FORMATS, TEXT_FORMATS
from ..detect.numbers import NUMERIC, decimal_mark
from .typed import TextColumns

_AMOUNTS = ("count", "money")
_DATES = ("date", "timestamp")
_NEEDS_CONVENTION = r",|(^|[^\d.])[1-9]\d{0,2}\.\d{3}(\D|$)"
_MANY_DATES = 10  # that one date makes day first; it may then be a slip
_BLOCK_FIELDS = ("freq_block", "block", "category")
_ACCOUNTING_ZERO = r"^(\s*\$\s*-\s*| +- +)$"
_ANY_DASH = r"^\s*\$?\s*-\s*$"


class Conventions(NamedTuple):
    style: Style
    date_orders: list[str | None]  # that each table shows
    findings: list[Finding]


def _needs_convention(column: pa.DictionaryArray) -> bool:
    """Whether some number's value depends on which of . and , is the decimal mark."""
    return bool(pc.match_substring_regex(column.dictionary, _NEEDS_CONVENTION).true_count)


def _columns_of(text: TextColumns, kinds: Sequence[str]) -> list[pa.DictionaryArray]:
    return [column for name, column in text.by_field.items() if fields()[name].type in kinds]


def _date_orders(text: TextColumns) -> list[str | None]:
    shown = {order: np.zeros(len(text.tables), bool) for order in ("month", "day", "assumed")}
    for column in _columns_of(text, _DATES):
        numeric = pc.match_substring_regex(column.dictionary, r"^[\s{#]*(\d\d?[-/.] ?\d|\d{4}(19|20)\d\d\b)")
        if numeric.true_count:
            orders = np.full(len(numeric), "", object)
            chosen = numeric.to_numpy(zero_copy_only=False)
            orders[chosen] = [date_order(cell) for cell in column.dictionary.filter(numeric).to_pylist()]
            for order in shown.keys() & set(orders):
                shown[order] |= text.tables_with(rows_where(column, pa.array(orders == order)))
    if text.is_of_one_file:
        shown = {order: np.full(len(tables), tables.any()) for order, tables in shown.items()}
    declared = text.match.layout.date_order
    return [declared or next((o for o in shown if shown[o][i]), None) for i in range(len(text.tables))]


def _day_first_finding(text: TextColumns) -> Finding:
    orders: Counter[str] = Counter()
    for column in _columns_of(text, _DATES):
        for entry in column.value_counts().to_pylist():
            orders[date_order(entry["values"] or "")] += entry["counts"]
    if orders["day"] == 1 and orders["assumed"] >= _MANY_DATES:
        message = f"one date made {orders['assumed']} others be read day first; if it is a slip, correct it"
        return Finding("date_order", f'{message}, or else say date_order = "day" in fcc-rounds.toml')
    return Finding("day_first", "its dates were read day first, as some could not be otherwise")


def conventions(text: TextColumns) -> Conventions | None:
    """The tables' spelling conventions, or None if they are of several files, which might differ in them."""
    layout, file_format = text.match.layout, text.tables[0].format
    date_orders = _date_orders(text)
    day_first = "day" in date_orders
    guessed_day = day_first and not layout.date_order
    numbers = _columns_of(text, NUMERIC)
    open_question = not layout.decimal and file_format not in DATABASE_FORMATS and any(map(_needs_convention, numbers))
    if not text.is_of_one_file and (open_question or guessed_day):
        return None
    mark = decimal_mark(numbers) if open_question else layout.decimal
    if open_question and mark == "." and not decimal_mark(_columns_of(text, _AMOUNTS)):
        mark = ""  # a credit of 0.25 says too little to make 500 of 500.000
    findings = [_day_first_finding(text)] if guessed_day else []
    if open_question and mark == ",":
        findings.append(Finding("decimal_comma", "its numbers were read with a decimal comma"))
    # In text, a person or a spreadsheet may have chosen the spelling, so no mark is assumed.
    return Conventions(Style(day_first, mark or ("" if file_format in TEXT_FORMATS else ".")), date_orders, findings)


def without_blank_words(text: TextColumns) -> dict[str, pa.DictionaryArray]:
    """The columns by field, with R's NA, pandas' NaN and a database's NULL made blank.

    A bidder can be named NA. It can be named NULL only in a file that has no such blanks.
    """
    columns = dict(text.by_field)
    if text.tables[0].format in ("dbf", *DATABASE_FORMATS):
        return columns
    found = {
        name: pc.is_in(trimmed(column), pa.array(BLANK_WORDS))
        for name, column in columns.items()
        if not fields()[name].is_name
    }
    found = {name: is_blank for name, is_blank in found.items() if is_blank.true_count}
    nulls = pa.array(NULL_WORDS)
    if any(pc.is_in(trimmed(columns[name]), nulls).true_count for name in found):
        found |= {name: pc.is_in(trimmed(column), nulls) for name, column in columns.items() if fields()[name].is_name}
    for name, is_blank in found.items():
        two_letters = pc.match_substring_regex(trimmed(columns[name]), "^[A-Z]{2}$").true_count
        is_a_block = name in _BLOCK_FIELDS and two_letters > 1 and len(found) == 1
        if not is_a_block:
            columns[name] = with_texts(columns[name], pc.if_else(is_blank, "", columns[name].dictionary))
    return columns


def with_dashes_as_zero(text: TextColumns, columns: Mapping[str, pa.DictionaryArray]) -> dict[str, pa.DictionaryArray]:
    """A spreadsheet's accounting format shows 0 as a dash, with a dollar sign or spaces.

    A bare dash may as well mean "unknown". It counts only in a list of holders, where a blank and 0 mean the same.
    """
    raw_table, found = text.match.layout.raw_table, dict(columns)
    pattern = _ANY_DASH if raw_table.by_words else _ACCOUNTING_ZERO
    for name, column in columns.items() if text.tables[0].format not in ("dbf", *DATABASE_FORMATS) else ():
        if fields()[name].type in NUMERIC and name not in ("auction_id", raw_table.round):
            is_dash = pc.match_substring_regex(column.dictionary, pattern)
            if is_dash.true_count:
                found[name] = with_texts(column, pc.if_else(is_dash, "0", column.dictionary))
    return found
