"""Leave out the rows of a table that are not data: footnotes, totals, and the header again.

A row that could be a damaged row of data is kept, so that typing reports it.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.catalog import Field, fields
from ...model.findings import Finding, excerpt
from ...model.layouts import words
from ...model.license_names import is_package, read_name
from ...readers.grid import Grid, Mask, cell_texts, rows_where, trimmed
from .matching import Match

_NOT_SUMMED = ("text", "code", "integer", "account", "date", "time", "timestamp")
_NUMBER = re.compile(r"[-$(\s]*\d[\d.,\s]*\)?")
_CODE = r"^[A-Za-z][A-Za-z-]*[0-9][A-Za-z0-9-]*$"  # of a market or a license
_CODED_SHARE = 0.3  # of the rows of a list that has codes; in a short one, footers can be the rest
_LEAST_BID = 100  # dollars; a smaller number is a rank or a round
_WORDS_IN_A_VALUE = 3  # of a column that is not text, as in Dec 3, 1998
_VALUES_BESIDE_A_LABEL = 3  # "Total" can be a bidder's name too, but a row of totals has fewer


@lru_cache(maxsize=1 << 14)
def is_totals_label(text: str) -> bool:
    return re.search(words()["totals"], text.lower()) is not None


def _is_value(field: Field, text: str) -> bool:
    """Whether a cell could be a value that nobody adds up, and not a remark."""
    if field.type not in _NOT_SUMMED or is_totals_label(text):
        return False
    plain = len(text.split()) <= _WORDS_IN_A_VALUE and not text.endswith(":")
    return field.type == "text" or (plain and (field.type == "code" or any(map(str.isdigit, text))))


def _amount(text: str) -> float | None:
    try:
        return float(re.sub(r"[$,\s]", "", text))
    except ValueError:
        return None


@dataclass(frozen=True)
class _Searched:
    grid: Grid
    match: Match

    @cached_property
    def keys(self) -> list[str]:
        raw_table = self.match.layout.raw_table
        return [key for key in (raw_table.required or [raw_table.round])[0].split("|") if key in self.match.fields]

    def rows_with(self, pattern: str, only: Sequence[str] | None = None) -> Mask:
        found = np.zeros(len(self.grid.rows), bool)
        for field, name, column in zip(self.match.fields, self.grid.names, self.grid.join([self.grid]), strict=False):
            if only is None or field in only:
                texts = trimmed(column)
                fits = pc.match_substring_regex(texts, pattern, ignore_case=True)
                found |= rows_where(column, pc.and_(fits, pc.not_equal(texts, name)))
        return found

    @cached_property
    def coded(self) -> Mask:
        return self.rows_with(_CODE, self.keys)

    @cached_property
    def has_codes(self) -> bool:
        return bool(self.coded.mean() >= _CODED_SHARE)

    @cached_property
    def total(self) -> float:
        """Of the standing bids, and of any footer under them."""
        amounts = self.grid.join([self.grid])[self.match.fields.index(self.match.layout.raw_table.standing["amount"])]
        return sum(_amount(text) or 0 for text in cell_texts(amounts))


def _names_a_license(text: str, searched: _Searched) -> bool:
    is_a_number = not searched.has_codes and re.fullmatch(r"\S*\d\S*", text)
    return bool(re.match(_CODE, text) or is_package(text) or is_a_number)


def _could_be_a_license(cells: Mapping[str, str], has_label: bool, searched: _Searched) -> bool:
    """Whether a row has anything that the rows of a list of holders have in common."""
    raw_table = searched.match.layout.raw_table
    holder = cells.get(raw_table.bidder["name"])  # None if there is no such column
    amount = _amount(cells.get(raw_table.standing["amount"], ""))
    names = [cells[key] for key in searched.keys if key != raw_table.license["description"]]
    auction_and_rounds = [cells.get(field, "") for field in ("auction_id", raw_table.round, raw_table.not_after)]
    if holder and amount is not None:
        return True
    is_the_sum = holder == "" and not cells.get(raw_table.not_after) and amount and abs(2 * amount - searched.total) < 1
    if is_the_sum or any(map(is_totals_label, auction_and_rounds)):
        return False
    if any(_names_a_license(name, searched) for name in names):
        return True
    # Where only a description names the license, an unsold one has nothing else to show.
    could_be_unsold = not names and (holder is None or not amount)
    return not has_label and (could_be_unsold or any(map(str.isdigit, auction_and_rounds[1:])))


def _has_a_license_and_an_amount(row: Sequence[str]) -> bool:
    """In any columns, read or not."""
    names = (read_name(cell) for cell in row if re.match(_CODE, cell))
    return any(name and name.is_certain for name in names) and any((_amount(cell) or 0) >= _LEAST_BID for cell in row)


def _is_data(row: Sequence[str], is_coded: bool, is_marked: bool, searched: _Searched) -> bool:
    """The first case that fits decides."""
    raw_table = searched.match.layout.raw_table
    cells = {field: text for field, text in zip(searched.match.fields, row, strict=False) if field}
    values = [fields()[field] for field, text in cells.items() if text and _is_value(fields()[field], text)]
    kinds = {field.type for field in values}
    has_key = any(field.name in searched.keys for field in values)
    has_amount = any(fields()[field].type == "money" and _NUMBER.fullmatch(text) for field, text in cells.items())
    has_label = any(map(is_totals_label, row))
    if list(row) == list(searched.grid.names):
        return False
    if is_marked:  # as a footnote, which may well name a license
        bid = (raw_table.bidder["name"], raw_table.standing["amount"], raw_table.not_after)
        if not (any(map(cells.get, bid)) or cells.get(raw_table.round, "").isdigit()):
            return False
    if is_coded or (not (is_marked or has_label) and _has_a_license_and_an_amount(row)):
        return True
    if raw_table.by_words and not _could_be_a_license(cells, has_label, searched):
        return False
    if has_label:
        return has_key and len(values) >= _VALUES_BESIDE_A_LABEL
    if len(values) > 1:
        return has_key or has_amount or kinds != {"text"}
    return has_amount and kinds == {"text"}  # a name beside an amount is more than a remark or a bare sum


def placeholder_rows(cells: Sequence[pa.DictionaryArray], match: Match) -> Mask:
    """The rows that stand for "no bids" or "no withdrawals". They have a round, but no market, amount or bidder."""
    raw_table, columns = match.layout.raw_table, dict(zip(match.fields, cells, strict=False))

    def is_blank(field: str, or_zero: bool = False) -> Mask:
        pattern = r"^(0*\.?0*|NA|NaN)$" if or_zero else "^(|NA|NaN)$"
        return ~rows_where(columns[field], pc.invert(pc.match_substring_regex(trimmed(columns[field]), pattern)))

    if not (raw_table.row_kinds and {"market", "bid_amt", raw_table.stated_round} <= columns.keys()):
        return np.zeros(len(cells[0]), bool)
    found = is_blank("market")
    if found.any():
        found &= is_blank("bid_amt", or_zero=True) & ~is_blank(raw_table.stated_round, or_zero=True)
        for field in columns.keys() & {"bidder_num", "license_name"}:
            found &= is_blank(str(field), or_zero=True)
    return found


def without_non_data_rows(grid: Grid, match: Match) -> Grid:
    searched = _Searched(grid, match)
    marked = searched.rows_with(words()["footnote"], None if match.layout.raw_table.by_words else ())
    data = (searched.coded & ~marked) | placeholder_rows(grid.join([grid]), match)  # which casting leaves out
    if data.all():
        return grid
    doubtful, notes = np.flatnonzero(~data), []
    for index, cells in zip(doubtful, zip(*grid.only(~data).first_rows(len(doubtful)), strict=True), strict=True):
        row = [cell.strip() for cell in cells]
        data[index] = _is_data(row, searched.coded[index], marked[index], searched)
        if not data[index]:
            filled = [text for text in row if text]
            notes.append(Finding("not_data", f"left out {excerpt(' '.join(filled))}", value=" | ".join(filled)))
    return replace(grid.only(data), findings=[*grid.findings, *notes]) if notes else grid
