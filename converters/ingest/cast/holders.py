"""What typed columns show about bidders and standing bids, before any other file is known."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.bidder_names import FCC_NAME, FCC_NUMBERS, NOT_AUCTIONED
from ...model.layouts import RawTable
from ...model.values import R_BLANK
from ...readers.grid import Mask, rows_where
from .typed import TextColumns

Values = Mapping[str, pa.Array]
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, with its bits well spread
_IDENTIFYING = ("name", "market", "major", "minor", "block", "sub_market")


def is_null(values: pa.Array) -> Mask:
    found: Mask = values.is_null().to_numpy(zero_copy_only=False)
    return found


class Unpriced(NamedTuple):
    """Rows that name a holder, and give no price."""

    blank: Mask
    zero: Mask  # where the holder has only a name, which may be one more word for "unsold"


def unpriced_holdings(raw_table: RawTable, values: Values, length: int) -> Unpriced:
    nothing = np.zeros(length, bool)
    amounts = values.get(raw_table.standing.get("amount", ""))
    if amounts is None:
        return Unpriced(nothing, nothing)
    numbers, names = (values.get(raw_table.bidder.get(role, "")) for role in ("number", "name"))
    named = zero = nothing
    if names is not None:
        no_bidder = pc.match_substring_regex(pc.utf8_lower(names.dictionary), f"{FCC_NAME}|{NOT_AUCTIONED}")
        named = rows_where(names, pc.and_(pc.invert(no_bidder), pc.not_equal(names.dictionary, R_BLANK)))
    if numbers is None:
        zero = named & pc.equal(amounts, 0).fill_null(False).to_numpy(zero_copy_only=False)
    elif amounts.null_count:
        numbered = ~np.isin(numbers.fill_null(FCC_NUMBERS[0]).to_numpy(), FCC_NUMBERS)
        if (placed := values.get(raw_table.standing.get("placed", ""))) is not None:
            numbered &= placed.fill_null(0).to_numpy() > 0  # with no bid at all, the number may prove to be the FCC's
        named = numbered | (named & is_null(numbers))
    return Unpriced(named & is_null(amounts), zero)


def anonymous_rows(raw_table: RawTable, values: Values, length: int) -> Mask:
    """The bids, and the holdings with a price, that name no bidder."""
    found = np.ones(length, bool)
    for column in raw_table.bidder.values():
        if column in values:
            found &= is_null(values[column])
    amounts = values.get(raw_table.standing.get("amount", ""))
    if amounts is not None and found.any():
        found &= pc.greater(amounts, 0).fill_null(False).to_numpy(zero_copy_only=False)
    return found


def tables_with_repeats(text: TextColumns, values: Values) -> Mask:
    """The tables that may list a license twice in a round. Looking here spares SQL a search of all their rows."""
    raw_table = text.match.layout.raw_table
    found = np.zeros(len(text.tables), bool)
    if not raw_table.standing or raw_table.snapshot:
        return found | raw_table.snapshot
    keys = np.zeros(text.bounds[-1], np.uint64)
    for field in (raw_table.round, *(raw_table.license.get(role, "") for role in _IDENTIFYING)):
        if field in values:
            column = values[field]
            numbers = column.indices if pa.types.is_dictionary(column.type) else column
            keys *= _MIXER
            keys += numbers.fill_null(-1).to_numpy().view(np.uint32)
    holds = values.get(raw_table.standing.get("holds", ""))
    holding = None if holds is None else holds.fill_null(False).to_numpy(zero_copy_only=False)
    before, has_repeats = keys[:0], False
    for index in np.flatnonzero(text.lengths > 1):
        span = slice(text.bounds[index], text.bounds[index + 1])
        listed = keys[span] if holding is None else keys[span][holding[span]]
        if not np.array_equal(listed, before):  # most files list just what the one before did
            before, ordered = listed, np.sort(listed)
            has_repeats = bool((ordered[1:] == ordered[:-1]).any())
        found[index] = has_repeats
    return found
