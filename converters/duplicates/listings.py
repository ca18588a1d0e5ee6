"""What one sheet or file lists of one round, in a form that compares across tables and spellings."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..identity.licenses import Product, identify_licenses
from ..model.bidder_names import FCC_NAME, FCC_NUMBERS, NOT_AUCTIONED
from ..model.layouts import SourceTable
from ..model.license_names import read_name
from ..model.registry import Auction
from .amounts import Amounts, Numbers, sense, total
from .evidence import Scores

_WHOLE = 0.75  # of the most bids that any rival lists; a damaged original must not lose to just any copy
_READABLE = 0.9


class ListedRow(NamedTuple):
    """One row. Its fields are the roles under `compared` in raw_tables.toml; a license with no bid has no gross."""

    gross: float | None = None
    net: float | None = None
    credit: float | None = None
    minimum: float | None = None
    holder: str | None = None
    population: float | None = None
    size: float | None = None
    description: str | None = None


@dataclass(frozen=True, eq=False)
class Listing:
    name: str  # of its sheet or file
    source: SourceTable
    rows: Sequence[tuple[Product, ListedRow]]
    facts: Scores  # the evidence that its rows don't show

    @cached_property
    def by_license(self) -> dict[str, list[ListedRow]]:
        found = defaultdict(list)
        for product, entry in self.rows:
            found[product.product_id].append(entry)
        return dict(found)

    @cached_property
    def bids(self) -> list[tuple[Product, ListedRow]]:
        return [(product, entry) for product, entry in self.rows if entry.gross]

    @cached_property
    def bid_count(self) -> int:
        """A license has one standing bid, however many rows repeat it."""
        return len({product for product, _ in self.bids} if self.source.standing else self.bids)

    @cached_property
    def amounts(self) -> Amounts:
        def column(role: str) -> Numbers:
            return np.array([getattr(entry, role) for _, entry in self.bids], np.float64)

        return Amounts(*map(column, Amounts._fields))

    @property
    def total(self) -> float:
        return total(self.amounts.gross)

    @cached_property
    def roles(self) -> set[str]:
        return {role for role in ListedRow._fields if any(getattr(entry, role) for _, entry in self.rows)}

    @cached_property
    def unreadable(self) -> int:
        return sum(not (product.is_package or read_name(product.area or "")) for product, _ in self.rows)


class RoundRows(NamedTuple):
    """Typed rows of a raw table, of one round."""

    name: str
    source: SourceTable
    columns: Mapping[str, pa.Array | pa.ChunkedArray]
    facts: Scores


def compared_columns(source: SourceTable) -> list[str]:
    holds = [source.standing["holds"]] if "holds" in source.standing else []
    return list(dict.fromkeys([*source.license.values(), *source.compared.values(), *source.bidder.values(), *holds]))


@cache
def _matches(pattern: str, name: object) -> bool:
    return isinstance(name, str) and re.search(pattern, name.lower()) is not None


def _entry(row: Mapping[str, Any], source: SourceTable, product: Product) -> ListedRow:
    given = {role: row[column] for role, column in source.compared.items() if row.get(column) is not None}
    values = {role: value if isinstance(value, str) else float(value) for role, value in given.items()}
    if product.is_package:  # the FCC's own files describe one in several ways
        values.pop("description", None)
    number, name = (row.get(source.bidder.get(role, "")) for role in ("number", "name"))
    if number in FCC_NUMBERS or _matches(FCC_NAME, name) or not values.get("gross"):
        return ListedRow(**values)._replace(gross=None, net=None, holder=None)  # type: ignore[arg-type]
    bidder = next((str(row[column]) for column in source.bidder.values() if row.get(column)), None)
    return ListedRow(**({"holder": bidder} | values))  # type: ignore[arg-type]


def _rows(table: RoundRows) -> list[dict[str, Any]]:
    source = table.source
    rows = pa.table({c: table.columns[c] for c in compared_columns(source) if c in table.columns}).to_pylist()
    name, holds = source.bidder.get("name"), source.standing.get("holds")
    return [row for row in rows if row.get(holds, True) and not _matches(NOT_AUCTIONED, row.get(name))]


def listings(tables: Sequence[RoundRows], auction: Auction) -> list[Listing]:
    """The licenses of all are identified together, so that two spellings of one are the same product."""
    rows = [_rows(table) for table in tables]
    occurrences: dict[tuple[SourceTable, tuple[tuple[str, Any], ...]], set[int]] = defaultdict(set)
    spellings = []
    for at, table in enumerate(tables):
        roles = [(role, column) for role, column in table.source.license.items() if column in table.columns]
        own = [tuple((role, row[c]) for role, c in roles if row[c] is not None) for row in rows[at]]
        spellings.append([(table.source, spelling) for spelling in own])
        for spelling in spellings[-1]:
            occurrences[spelling].add(at)
    mentions = [(source, dict(spelling)) for source, spelling in occurrences]
    products = dict(
        zip(occurrences, identify_licenses(mentions, auction, list(occurrences.values()).__getitem__), strict=True)
    )
    return [
        Listing(
            table.name,
            table.source,
            [
                (products[spelling], _entry(row, table.source, products[spelling]))
                for spelling, row in zip(spelled, own, strict=True)
            ],
            table.facts,
        )
        for table, spelled, own in zip(tables, spellings, rows, strict=True)
    ]


def sums_up(summary: Listing, other: Listing) -> bool:
    return summary.bid_count < other.bid_count and abs(summary.total - other.total) < 1


def scores(listing: Listing, rivals: Sequence[Listing]) -> Scores:
    """`rivals` includes the listing itself. A sound file of the FCC's own name is no part of a user's longer one."""
    is_the_fccs = listing.facts.get("fcc_name") and listing.facts.get("undamaged")
    peers = [rival for rival in rivals if rival.facts.get("fcc_name") or not is_the_fccs]
    is_a_part = listing.bid_count < _WHOLE * max(rival.bid_count for rival in peers)
    shown = {
        "whole": not (is_a_part or any(sums_up(listing, rival) for rival in peers)),
        "names_bidders": all(entry.holder for _, entry in listing.bids),
        "readable_licenses": listing.unreadable <= (1 - _READABLE) * len(listing.rows),
        "most_licenses": len(listing.by_license if listing.source.standing else listing.rows),
        "fullest": len(listing.roles) if listing.source.snapshot else None,
    }
    return {**shown, **sense(listing.amounts, [rival.amounts.gross for rival in rivals]), **listing.facts}
